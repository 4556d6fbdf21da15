"""The three local searches over lists of neighbourhoods, and what those count."""

import math

import numpy as np
import pytest

import fjsp
from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.local_search.annealing import AnnealedState, Annealer, anneal
from fjsp.kernels.local_search.descent import Descent, descend
from fjsp.kernels.neighbourhoods.protocol import Neighbourhood, supported
from fjsp.kernels.neighbourhoods.solutions import EncodedSolution
from fjsp.kernels.rng import seeded
from tests.helpers import compiled, task_of

SHOP = fjsp.load_instance("ft06")


class Sum(EncodedSolution):
    @step
    def score(self, row):
        row[1] = self.trial[0] + self.trial[1]


class Flip(Neighbourhood):
    name, handles = "flip", frozenset()

    @step
    def draw(self, solution, rng):
        solution.trial[0] = 1 - solution.trial[0]
        return True

    @step
    def try_next(self, solution, rng):
        return solution.trial[0] == 1 and self.draw(solution, rng)


class Lower(Neighbourhood):
    name, handles = "lower", frozenset()

    @step
    def draw(self, solution, rng):
        if solution.trial[1] == 0:
            return False
        solution.trial[1] -= 1
        return True

    @step
    def try_next(self, solution, rng):
        return self.draw(solution, rng)


class ForSetups(Flip):
    name, handles, needs = "for set-ups", frozenset({"set-ups"}), frozenset({"set-ups"})


def plain(counts):
    return {name: each.tolist() for name, each in counts.items()}


def test_descent_goes_through_its_neighbourhoods_until_none_has_a_move():
    counts, genes, score = {}, np.array([1, 3], np.uint32), np.zeros(2)
    descent = Descent(Sum(*np.zeros((2, 2), np.uint32)), supported(SHOP, counts, [Flip(), Lower()]), np.zeros(2))
    compiled(descend)(descent, seeded(1), genes, score)
    assert (genes.tolist(), score[1], plain(counts)) == ([0, 0], 0, {"flip": [1, 1], "lower": [3, 3]})


def test_annealing_draws_by_the_weights_and_is_in_each_state_as_often_as_boltzmann_says():
    counts, rng, scores = {}, seeded(1), np.full((3, 2), np.inf)
    moves = supported(SHOP, counts, [Flip(), ForSetups(), Lower()], weights=[3, 5, 1])
    annealer = Annealer(Sum(*np.zeros((2, 2), np.uint32)), moves, scores[2])
    state = AnnealedState(np.array([1, 5], np.uint32), scores[0], np.zeros(2, np.uint32), scores[1])
    raised = 0
    for _ in range(4000):
        anneal(annealer, rng, state, np.full(2, 2.0), 0.0, 10)
        raised += int(state.current[0])
    assert raised / 4000 == pytest.approx(1 / (1 + math.exp(1 / 2)), abs=0.025)
    assert set(counts) == {"flip", "lower"} and counts["flip"][0] / 40_000 == pytest.approx(0.75, abs=0.01)
    assert counts["lower"][0] == 5 and 0 < counts["lower"][1] <= 5 and state.best.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("shop", "names"),
    [
        ("lei01", {"block moves"}),
        (fjsp.generate("random-shop", settings={"jobs": 12}), {"block moves", "machine moves"}),
        (fjsp.generate("setups", "la21"), {"block moves", "set-up moves"}),
    ],
    ids=["plain", "flexible", "set-ups"],
)
def test_a_run_of_the_default_counts_the_moves_of_the_neighbourhoods_that_its_shop_gets(shop, names):
    search = task_of(shop, {"generations": 3}, "makespan", "componentwise", "tabu-memetic").search()
    for seed in (1, 2):
        state, first = search.start(seed)
        evaluations = first.evaluations.sum() + search.advance(state, 3, 10**9).evaluations.sum()
        counts = {name.removeprefix("moves/"): each for name, each in state.items() if name.startswith("moves/")}
        tries, gains = np.array(list(counts.values())).T
        assert set(counts) == names and (gains < tries).all() and 0 < gains.sum() < tries.sum() <= evaluations
