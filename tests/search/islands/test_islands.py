import subprocess
import sys
import time
from collections import Counter
from typing import get_args

import numpy as np
import pytest

from fjsp.search.islands import epochs, threads
from fjsp.search.islands.host import IslandHost
from fjsp.search.islands.migration import choose_emigrants, choose_places
from fjsp.search.islands.settings import Emigrants, IslandSettings, Replacement, Topology
from fjsp.search.islands.topology import links
from tests.helpers import instance_of, run_islands, task_of, tied_shop, untimed


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def scores(*keys):
    # The value runs against the key, so a choice that looked at it would show.
    return np.array([[-key, key] for key in keys], float)


def test_fixed_topologies(rng):
    assert links("ring", 3, rng) == [(1, 2), (2, 3), (3, 1)]
    assert links("star", 3, rng) == [(1, 2), (1, 3), (2, 1), (3, 1)]
    assert links("complete", 3, rng) == [(1, 2), (1, 3), (2, 1), (2, 3), (3, 1), (3, 2)]
    assert [target for source, target in links("torus", 12, rng) if source == 1] == [2, 4, 5, 9]
    assert all(links(topology, 1, rng) == [] for topology in get_args(Topology))


def test_the_random_topology_changes_and_leaves_no_island_out(rng):
    draws = [links("random", 6, rng) for _ in range(5)]
    assert all(sorted(side) == [1, 2, 3, 4, 5, 6] for draw in draws for side in zip(*draw, strict=True))
    assert len(set(map(tuple, draws))) > 1


def test_choice_of_emigrants(rng):
    population = scores(5, 1, 9, 3)
    assert choose_emigrants("best", population, 2, rng).tolist() == [1, 3]
    for choice, share_of_best in (("random", 1 / 4), ("tournament", 7 / 16)):
        assert sorted(choose_emigrants(choice, population, 4, rng)) == [0, 1, 2, 3]
        picks = Counter(choose_emigrants(choice, population, 1, rng)[0] for _ in range(2000))
        assert picks[1] / 2000 == pytest.approx(share_of_best, abs=0.04)


def test_replacement(rng):
    def pairs(policy, *immigrants):
        return list(zip(*choose_places(policy, scores(5, 1, 9, 3), scores(*immigrants), rng), strict=True))

    assert pairs("worst", 8, 7) == [(1, 2), (0, 0)]
    assert pairs("worst-if-better", 8, 7) == [(1, 2)]
    assert pairs("worst", 4, 3, 2, 1, 0) == [(4, 2), (3, 0), (2, 3)]
    assert {pairs("random", 8)[0][1] for _ in range(50)} == {0, 2, 3}


@pytest.mark.parametrize("topology", get_args(Topology))
@pytest.mark.parametrize(("emigrants", "replacement"), list(zip(*map(get_args, (Emigrants, Replacement)), strict=True)))
def test_every_migration_is_recorded_and_hosts_do_not_matter(topology, emigrants, replacement, rng):
    task = task_of(instance_of(tied_shop(11)), {"generations": 12}, "makespan<=9,ai_avg", population=5)
    islands = IslandSettings(count=6, topology=topology, interval=4, emigrants=emigrants, replacement=replacement)
    one, four = run_islands(task, islands, 1), run_islands(task, islands, 1, hosts=4)
    assert (untimed(one.result), one.migrations) == (untimed(four.result), four.migrations)
    per_migration = 2 * len(links(topology, 6, rng))
    assert Counter(migration.generation for migration in one.migrations) == {4: per_migration, 8: per_migration}
    assert one.result.trace[-1].value == one.result.value


def test_migrants_arrive_and_breed():
    task = task_of("lei01", {"generations": 60}, population=40)
    joined, apart = (
        run_islands(task, IslandSettings(count=3, interval=5, migrants=migrants), 1) for migrants in (1, 0)
    )
    assert apart.migrations == [] and untimed(joined.result) != untimed(apart.result)
    # What an island sends is never worse than what it was sent before.
    sent = {(migration.generation, migration.source): migration.value for migration in joined.migrations}
    assert all(
        sent.get((migration.generation + 5, migration.target), 0) <= migration.value for migration in joined.migrations
    )


def test_limits_count_over_all_islands():
    def run(**stop):
        return run_islands(task_of("lei01", stop, population=10), IslandSettings(count=4, interval=7), 1).result

    assert (run(evaluations=1000).evaluations, run(evaluations=1000).generations) == (1000, 24)
    assert run(evaluations=1001).evaluations == 1040
    *_, last_improvement, end = run(stall=10).trace
    assert end.generation - last_improvement.generation == 10
    assert run(seconds=0.1).seconds >= 0.1


def test_an_answer_that_is_held_up_does_not_count_as_search_time():
    class CutOff(IslandHost):
        def advance(self, epochs):
            reports = super().advance(epochs)
            time.sleep(1.5)
            return reports

    island_run = epochs.IslandRun(
        task_of("lei01", {"generations": 2, "seconds": 1}), IslandSettings(count=2, interval=1), 1
    )
    assert threads.run_islands(island_run, [CutOff()]).end.generations == 2


def test_solve_runs_built_in_islands_without_ray():
    code = "import fjsp, sys; fjsp.solve('ft06', 'rkga', islands=2, stall=2, max='rank'); print('ray' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


def test_an_error_or_an_interrupt_ends_the_other_threads_in_the_middle_of_their_epoch():
    class Interrupted(IslandHost):
        def advance(self, epochs):
            raise KeyboardInterrupt

    endless = epochs.IslandRun(task_of("lei01", {"generations": 10**9}), IslandSettings(count=2, interval=10**9), 1)
    with pytest.raises(KeyboardInterrupt):
        threads.run_islands(endless, [Interrupted(), IslandHost()])
