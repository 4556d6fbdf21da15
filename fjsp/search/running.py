"""Runs a search with one population."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from time import perf_counter, process_time, thread_time
from typing import cast

import numpy as np

from fjsp.kernels.operators.archive import Archive
from fjsp.model.checker import ClaimedSchedule, check
from fjsp.model.fronts import front_of
from fjsp.model.result import Result
from fjsp.search.checkpoint import Checkpoint, own_copy
from fjsp.search.fronts import archive_of, claim_front, members_of
from fjsp.search.protocol import FrontSearch, GenerationHistory, Search, State
from fjsp.search.stop import RemainingBudget, SpentBudget
from fjsp.search.tally import RunTally
from fjsp.search.task import SearchTask

OnProgress = Callable[[float], None]
"""Told how far a run is, from 0 to 1."""

_STRIDE_SECONDS = 0.02


class SearchStepper:
    """Advances a search in short strides, between which the clock and Ctrl-C are seen."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._stride, self._generation_seconds = 1, 1e-9

    def advance(self, state: State, allowance: RemainingBudget) -> Iterator[GenerationHistory]:
        """Run at least one generation, and go on until the allowance is used up."""
        deadline = perf_counter() + allowance.seconds
        while True:
            began = perf_counter()
            affordable = int(min(_STRIDE_SECONDS, deadline - began) / self._generation_seconds)
            self._stride = max(1, min(2 * self._stride, affordable))
            history = self._search.advance(state, min(self._stride, allowance.generations), allowance.evaluations)
            generations = len(history.evaluations)
            self._generation_seconds = max(1e-9, (perf_counter() - began) / generations)
            yield history
            evaluations = allowance.evaluations - int(history.evaluations.sum())
            allowance = RemainingBudget(allowance.generations - generations, evaluations, deadline - perf_counter())
            if allowance.used_up:
                return


def run_alone(task: SearchTask, seed: int, on_progress: OnProgress | None = None) -> Result:
    result = run_segment(task, task.search(), seed, Checkpoint(), math.inf, on_progress)
    assert isinstance(result, Result)
    return result


def run_segment(
    task: SearchTask,
    search: Search | None,
    seed: int,
    before: Checkpoint,
    seconds: float,
    on_progress: OnProgress | None = None,
) -> Result | Checkpoint:
    """Run a search from its checkpoint, until it ends or `seconds` have passed."""
    if search is None:
        return _run_solver(task, seed)
    tally, stepper, earlier = before.tally.copy(), SearchStepper(search), before.tally.seconds
    began, cpu_began = perf_counter(), thread_time()
    if before.states:
        state = own_copy(before.states[1])
    else:
        state, history = search.start(seed)
        tally.record(history, perf_counter() - began)
    while not task.is_over(tally):
        allowance = task.stop.allowance(tally.spent)
        if task.problem.objective.is_front:
            if tally.generations_to_snapshot <= 0:
                tally.note_front(members_of(archive_of(state)).scores)
            allowance = allowance._replace(generations=min(allowance.generations, tally.generations_to_snapshot))
        if (left := seconds - (tally.seconds - earlier)) <= 0:
            return Checkpoint(tally, before.cpu_seconds + thread_time() - cpu_began, {1: state})
        for history in stepper.advance(state, allowance._replace(seconds=min(allowance.seconds, left))):
            tally.record(history, earlier + perf_counter() - began)
            if on_progress:
                on_progress(task.stop.progress(tally.spent))
            if task.is_solved(tally):
                break
    cpu_seconds = before.cpu_seconds + thread_time() - cpu_began
    if task.problem.objective.is_front:
        return checked_front(task, seed, search, [archive_of(state)], tally, cpu_seconds)
    return checked_result(task, seed, search.best(state), tally, cpu_seconds)


def spent_by(end: Result | Checkpoint) -> SpentBudget:
    """Return what a run has spent up to the end of a segment."""
    if isinstance(end, Checkpoint):
        return end.tally.spent
    return SpentBudget(end.generations, end.evaluations, end.seconds, stall=0)


def _run_solver(task: SearchTask, seed: int) -> Result:
    assert task.algorithm.solver and task.stop.seconds
    problem, began, cpu_began, tally = task.problem, perf_counter(), process_time(), RunTally()
    found = task.algorithm.solver(problem, task.settings, seed, task.stop.seconds)
    metrics = problem.measure(found.schedule)
    value, *key = map(float, (problem.objective.value(metrics), *problem.objective.key(metrics)))
    seconds = perf_counter() - began if found.seconds is None else found.seconds
    cpu_seconds = process_time() - cpu_began if found.cpu_seconds is None else found.cpu_seconds
    tally.record(GenerationHistory(np.array([1]), np.array([[value, *key]])), seconds)
    result = checked_result(task, seed, ClaimedSchedule(found.schedule, value, tuple(key)), tally, cpu_seconds)
    result = result if task.algorithm.counts_evaluations else replace(result, trace=())
    return result if found.bound is None else result.with_bound(found.bound)


def checked_result(task: SearchTask, seed: int, claim: ClaimedSchedule, tally: RunTally, cpu_seconds: float) -> Result:
    """Check a search's best schedule and make it a result. There is no other way from a search to a result."""
    schedule, metrics = check(task.problem, claim)
    generations, evaluations, seconds, _ = tally.spent
    effort = generations, evaluations, seconds, tally.trace, cpu_seconds
    return Result(task.problem, schedule, metrics, task.algorithm.name, seed, *effort)


def checked_front(
    task: SearchTask, seed: int, search: Search, archives: Sequence[Archive], tally: RunTally, cpu_seconds: float
) -> Result:
    """Check every schedule of a run's archives. Dominance is then settled in exact arithmetic."""
    objective, claims = task.problem.objective, claim_front(cast(FrontSearch, search), archives)
    points = (replace(checked_result(task, seed, claim, tally, cpu_seconds), trace=()) for claim in claims)
    front = front_of(points, key=lambda point: objective.key(point.exact))
    tally = tally.copy()
    tally.note_front(np.array([[point.value, *objective.key(point.exact)] for point in front], float))
    return replace(front[0], trace=tally.trace, front=tuple(front), front_trace=tally.front_trace)
