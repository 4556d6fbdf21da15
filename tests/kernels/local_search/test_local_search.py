from itertools import pairwise

import numpy as np
import pytest

import fjsp
from benchmarks.climbing_speed import FJSP, FROM_SCRATCH, KEPT_ORDER, climbs
from fjsp.kernels.neighbourhoods.critical_arcs import find_arcs
from fjsp.kernels.neighbourhoods.reversals import ReversibleGraph
from fjsp.kernels.schedule.times import unpack
from fjsp.model.metrics import measure
from fjsp.model.schedule import ScheduleError, orders_of, time_orders
from tests.helpers import OBJECTIVES, compiled, instance_of, task_of, tied_shop, with_windows

load, store, score, reverse, keep, undo = (
    compiled(getattr(ReversibleGraph, name)) for name in ("load", "store", "score", "reverse", "keep", "undo")
)
count_arcs = compiled(find_arcs)


class Walk:
    """A random schedule as a compiled graph, and as plain machine orders."""

    def __init__(self, instance, seed, objective="makespan", rule="componentwise"):
        search = task_of(instance, {"generations": 0}, objective, rule, "memetic", population=2).search()
        self.shop, self.solution = search.context.shop, search.method.descent.solution
        self.instance, self.rule, self.rng = instance, rule, np.random.default_rng(seed)
        self.sequence = self.rng.permutation(self.shop.job)
        load(self.solution, self.sequence)
        score(self.solution, search.blank(1).scores[0])
        self.schedule = fjsp.evaluate(instance, self.sequence + 1, max=rule).schedule
        self.node = {(row.job, row.operation): node for node, row in enumerate(self.schedule)}


def orders(schedule):
    return orders_of((row.position, row.machine, row.job, row.operation) for row in schedule)


def reversals(schedule):
    """For each pair of neighbours on a machine: the second of them, and the orders with the two exchanged."""
    for machine, order in orders(schedule).items():
        for index, (first, second) in enumerate(pairwise(order)):
            yield second, orders(schedule) | {machine: [*order[:index], second, first, *order[index + 2 :]]}


@pytest.mark.parametrize(("rule", "windows"), [("componentwise", False), ("rank", True)])
@pytest.mark.thorough
def test_a_reversal_is_refused_exactly_when_it_would_make_a_cycle_and_is_timed_as_the_checker_does(rule, windows):
    refused = 0
    for seed in range(80):
        walk = Walk(instance_of(with_windows(tied_shop(seed), seed) if windows else tied_shop(seed)), seed, rule=rule)
        for _ in range(25 if any(reversals(walk.schedule)) else 0):
            options = list(reversals(walk.schedule))
            second, changed = options[walk.rng.integers(len(options))]
            try:
                expected = time_orders(walk.instance, changed, rule)
            except ScheduleError:
                expected, refused = None, refused + 1
            reverse(walk.solution, walk.node[second])
            wanted = walk.rng.random() < 0.7
            if wanted:
                assert keep(walk.solution) == bool(expected)
            if wanted and expected:
                walk.schedule = expected
            else:
                undo(walk.solution)
            assert unpack(walk.solution.graph.end)[: len(walk.node)].tolist() == [
                list(row.end) for row in walk.schedule
            ]
            store(walk.solution, walk.sequence)
            assert fjsp.evaluate(walk.instance, walk.sequence + 1, max=rule).schedule == walk.schedule
    assert refused > 100


def plain_critical_arcs(instance, schedule, objective):
    """The heads of the machine arcs on a longest path, in one of the three graphs, to a job that could gain."""
    ends = {row.job: row for row in schedule}
    index = {number: job.due.agreement(ends[number].end) for number, job in enumerate(instance.jobs, 1) if job.due}
    limit = min(index.values()) if objective == "ai_min" else 1
    by_job, by_machine = {(r.job, r.operation): r for r in schedule}, {(r.machine, r.position): r for r in schedule}
    arcs = set()
    for part in ("low", "mode", "high"):
        pending = {ends[job] for job, own in index.items() if own < 1 and own <= limit}
        while pending:
            row = pending.pop()
            in_job, on_machine = (
                by_job.get((row.job, row.operation - 1)),
                by_machine.get((row.machine, row.position - 1)),
            )
            tight = {own for own in (in_job, on_machine) if own and getattr(own.end, part) == getattr(row.start, part)}
            arcs |= {(row.job, row.operation)} if on_machine in tight else set()
            pending |= tight
    return arcs


@pytest.mark.parametrize("objective", ["ai_min", "ai_avg"])
def test_both_neighbourhoods_are_the_papers(objective):
    for seed in range(150):
        walk = Walk(instance_of(tied_shop(seed)), seed, objective)
        critical = walk.solution.critical
        found = critical.arcs[: count_arcs(walk.solution.goals, walk.solution.graph, critical)].tolist()
        assert found == sorted(walk.node[arc] for arc in plain_critical_arcs(walk.instance, walk.schedule, objective))


@pytest.mark.parametrize("objective", ["makespan", "max_tardiness", "mean_tardiness"])
def test_no_reversal_at_all_improves_where_a_climb_ends(objective):
    for seed in range(60):
        instance = instance_of(tied_shop(seed))
        result = fjsp.solve(instance, "multistart", seed=seed, generations=0, objective=objective)
        for _, changed in reversals(result.schedule):
            try:
                neighbour = measure(instance, time_orders(instance, changed, "componentwise"), "componentwise")
            except ScheduleError:
                continue
            assert neighbour.values[objective] >= result.exact.values[objective]


def test_climbing_takes_the_same_steps_as_with_everything_timed_again():
    for seed in range(70):
        instance = instance_of(tied_shop(seed)) if seed >= len(OBJECTIVES) else fjsp.load_instance("lei01")
        run = climbs(instance, 5, objective=OBJECTIVES[seed % len(OBJECTIVES)])
        for way in (FROM_SCRATCH, KEPT_ORDER):
            assert all((ours == theirs).all() for ours, theirs in zip(run(FJSP), run(way), strict=True))
