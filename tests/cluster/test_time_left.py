"""The range of the time left, held against the truth on a simulated clock."""

import heapq
from dataclasses import replace
from types import SimpleNamespace

import pyarrow as pa
import pytest

from fjsp.cluster.runner import _in_order
from fjsp.cluster.time_left import TimeLeftEstimator
from fjsp.results.arrivals import Arrivals
from fjsp.results.checkpoints import RunProgress
from fjsp.results.run_index import RunIndex
from fjsp.search.stop import SpentBudget
from fjsp.study.loading import load_study
from tests.helpers import groups_of, runs_of, write_study


@pytest.fixture
def study(tmp_path):
    return lambda **keys: load_study(write_study(tmp_path, **{"algorithms": ["rkga"]} | keys))


def rkga(label, islands=None, **stop):
    return {"name": "rkga", "label": label, "stop": stop} | ({"islands": islands} if islands else {})


def ended(run, seconds):
    return Arrivals([{"runs": pa.table({"run_id": [run.id], "group_id": [run.group.id], "seconds": [float(seconds)]})}])


def checkpoint(run, generations, seconds):
    tally = SimpleNamespace(spent=SpentBudget(generations, 0, seconds, 0))
    return Arrivals(checkpoints=[(run, RunProgress(SimpleNamespace(tally=tally), started=1.0))])


def planned(study, missing=None):
    estimator = TimeLeftEstimator(missing or study.size)
    estimator.plan(study, RunIndex(), now=0.0)
    return estimator


def played(study, cpus, length, overhead=0.0):
    """Yield the share of the study's time that has passed, the estimate and the truth, whenever a run ends."""
    free, ends = [0.0] * cpus, []
    for run in _in_order(study, groups_of(study), RunIndex()):
        heapq.heappush(free, end := heapq.heappop(free) + length(run) + overhead)
        ends.append((end, run))
    estimator, whole = planned(study), max(free)
    for now, run in sorted(ends, key=lambda end: end[0]):
        estimator.note(ended(run, length(run)), cpus, now)
        yield now / whole, estimator.estimate(cpus, now), whole - now


def by_work(run):
    return run.group.task.stop.generations * run.group.task.problem.instance.operation_count / 1e5


SHAPES = {
    "even runs": ({"runs": 35}, lambda run: 4, 0),
    "uneven runs": ({"runs": 100}, lambda run: 3 + run.seed % 3, 0),
    "runs that are mostly overhead": ({"runs": 1000}, lambda run: 0.001, 0.004),
    "a small instance, then large ones": ({"runs": 30, "instances": ["ft06", "lei01", "la21"]}, by_work, 0),
    "short runs, then long ones": (
        {"runs": 30, "algorithms": [rkga("a", generations=50), rkga("b", generations=4000)]},
        by_work,
        0.01,
    ),
}


@pytest.mark.parametrize("cpus", [1, 2, 5])
@pytest.mark.parametrize("shape", SHAPES)
def test_after_the_first_fifth_the_range_holds_the_truth(study, shape, cpus):
    keys, length, overhead = SHAPES[shape]
    samples = [each for each in played(study(**keys), cpus, length, overhead) if 0.2 <= each[0] <= 0.9]
    assert len(samples) > 10
    for share, left, truth in samples:
        assert left.least <= truth <= left.most, share
        assert left.most <= 3 * truth or share > 0.5


def test_timed_runs_are_foreseen_before_any_has_run_and_follow_the_cpus(study):
    estimator = planned(study(stop={"seconds": 60}))
    assert estimator.estimate(2, now=0.0) == (68, 150) and estimator.estimate(1, now=0.0) == (144, 225)
    assert estimator.estimate(100, now=0.0).least == 48 and estimator.estimate(0, now=0.0) is None
    on_islands = planned(study(algorithms=[rkga("a", islands=4, seconds=60)]))
    assert on_islands.estimate(2, now=0.0) == (144, 225)


def test_there_is_nothing_and_then_a_lower_bound_until_each_kind_is_known(study):
    both = study(algorithms=[rkga("a", generations=1000), rkga("b", stall=5)])
    estimator, (first, *_, last) = planned(both), runs_of(both)
    assert estimator.estimate(1, now=0.0) is None
    estimator.note(checkpoint(first, 100, 5.0), 1, now=5.0)
    estimator.note(checkpoint(last, 100, 5.0), 1, now=5.0)
    assert estimator.estimate(1, now=5.0) == (145 / 1.25, None)
    estimator.note(ended(last, 10), 1, now=10.0)
    assert estimator.estimate(1, now=10.0) == (165 / 1.25, 165 * 1.25)


def test_a_block_that_waits_for_its_limit_leaves_a_lower_bound(study):
    blocks = [{"name": "first", "stop": {"seconds": 20}}, {"name": "second", "stop": {"seconds": "mean(first)"}}]
    assert planned(study(blocks=blocks)).estimate(1, now=0.0) == (48, None)


def test_runs_that_end_at_a_bound_shorten_the_time_for_their_instance_only(study):
    timed = study(instances=["ft06", "lei01"], stop={"seconds": 10})
    estimator = planned(timed)
    estimator.note(ended(runs_of(timed)[0], 5), 1, now=5.0)
    assert estimator.estimate(1, now=5.0) == (32, 50)


def test_compiling_is_not_taken_for_the_cost_of_a_run(study):
    even = study(runs=10)
    estimator, runs = planned(even), runs_of(even)
    estimator.note(ended(runs[0], 1), 1, now=30.0)
    estimator.pause(now=70.0)
    estimator.note(ended(runs[1], 1), 1, now=71.0)
    assert estimator.estimate(1, now=71.0) == (6.4, 10)


def test_a_tuning_is_foreseen_to_the_end_of_its_budget(study):
    step = study(algorithms=[rkga("a", seconds=4), rkga("b", seconds=4)])
    raced = replace(step, raced_runs={(group.label, group.instance): 3 for group in groups_of(step)})
    assert planned(raced, missing=30).estimate(1, now=0.0) == (96, 150)
