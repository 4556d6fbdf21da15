"""The baseline for flow shops: Ruiz and Stützle's (2007) iterated greedy, with Taillard's acceleration."""

from time import perf_counter

import numpy as np
from numba import njit
from numpy.typing import NDArray

import fjsp

Matrix = NDArray[np.int64]
_REMOVED, _HEAT = 4, 0.04
"""The paper's settings: the jobs that a step removes, and the temperature as a share of the mean duration."""


@njit
def _insert(times: Matrix, order: Matrix, count: int, job: int, heads: Matrix, tails: Matrix) -> int:
    """Put a job at its best place among the first `count` of the order, and return the makespan."""
    stages = times.shape[1]
    for place in range(count):
        head = tail = 0
        for stage in range(stages):
            back = stages - 1 - stage
            head = heads[place + 1, stage] = max(head, heads[place, stage]) + times[order[place], stage]
            tail = tails[place + 1, back] = max(tail, tails[place, back]) + times[order[count - 1 - place], back]
    best, least = 0, 2**62
    for place in range(count + 1):
        end = longest = 0
        for stage in range(stages):
            end = max(end, heads[place, stage]) + times[job, stage]
            longest = max(longest, end + tails[count - place, stage])
        best, least = (place, longest) if longest < least else (best, least)
    for place in range(count, best, -1):
        order[place] = order[place - 1]
    order[best] = job
    return least


@njit
def _remove(order: Matrix, place: int) -> int:
    job = int(order[place])
    for later in range(place + 1, len(order)):
        order[later - 1] = order[later]
    return job


@njit
def _rebuild(times: Matrix, order: Matrix, jobs: Matrix, rng: np.random.Generator) -> int:
    """Insert the missing jobs, then reinsert every job in random order until that gains nothing."""
    heads, tails, makespan, before = np.zeros_like(times), np.zeros_like(times), 0, 2**62
    for index, job in enumerate(jobs):
        makespan = _insert(times, order, len(order) - len(jobs) + index, job, heads, tails)
    while makespan < before:
        before = makespan
        for job in rng.permutation(order):
            _remove(order, int(np.argmax(order == job)))
            makespan = _insert(times, order, len(order) - 1, job, heads, tails)
    return makespan


def iterated_greedy(shop: fjsp.Instance, seconds: float, seed: int) -> float:
    """Return the least makespan that it finds, as fjsp times that order. Compiling is not counted."""
    times = np.array([[time.mode for step in job.operations for time in step.values()] for job in shop.jobs], np.int64)
    rng, order = np.random.default_rng(seed), np.zeros(len(times), np.int64)
    _rebuild(times[:2], order[:2], np.arange(2), rng)
    deadline = perf_counter() + seconds
    makespan = _rebuild(times, order, np.argsort(-times.sum(axis=1)), rng)
    best = makespan, order.tolist()
    while perf_counter() < deadline:
        trial = order.copy()
        removed = np.array([_remove(trial, int(rng.integers(len(trial) - gone))) for gone in range(_REMOVED)])
        value = _rebuild(times, trial, removed, rng)
        if value <= makespan - _HEAT * times.mean() * np.log1p(-rng.random()):
            order, makespan, best = trial, value, min(best, (value, trial.tolist()))
    return fjsp.evaluate(shop, [job + 1 for job in best[1] for _ in range(times.shape[1])]).value
