"""Candidates a second on lei01: fjsp's RKGA against two baselines. Exits with 1 if a target is missed."""

import platform
import statistics
import sys
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import NamedTuple

import fjsp
from benchmarks import numba_baseline, pymoo_baseline

GENERATIONS = 500
SEEDS = range(1, 11)
OURS = "fjsp, rank, makespan"


class Contender(NamedTuple):
    run: Callable[[fjsp.Instance, int, int], tuple[int, float]]
    seeds: range = SEEDS
    at_least: float = 0.0
    at_most: float = float("inf")
    """The targets, for the time of a candidate as a multiple of that of OURS."""


def _ours(instance: fjsp.Instance, seed: int, generations: int, **model: str) -> tuple[int, float]:
    result = fjsp.solve(instance, "rkga", seed=seed, generations=generations, **model)
    return result.evaluations, result.value


CONTENDERS = {
    OURS: Contender(partial(_ours, max="rank")),
    "fjsp, componentwise, makespan": Contender(partial(_ours, max="componentwise"), at_most=2),
    "fjsp, rank, ai_min": Contender(partial(_ours, max="rank", objective="ai_min"), at_most=2),
    "fjsp, componentwise, ai_min": Contender(partial(_ours, max="componentwise", objective="ai_min"), at_most=2),
    "straightforward Numba": Contender(numba_baseline.run, at_least=4),
    "pymoo, plain-Python decoder": Contender(pymoo_baseline.run, range(1, 2), at_least=200),
}


def _measure(instance: fjsp.Instance) -> dict[str, list[tuple[int, float, float]]]:
    """Whole calls, set-up and checking included. The contenders take turns, so that they meet the same noise."""
    for contender in CONTENDERS.values():
        contender.run(instance, 0, 1)
    runs: dict[str, list[tuple[int, float, float]]] = {name: [] for name in CONTENDERS}
    for seed in SEEDS:
        for name, contender in CONTENDERS.items():
            if seed in contender.seeds:
                began = perf_counter()
                candidates, value = contender.run(instance, seed, GENERATIONS)
                runs[name].append((candidates, value, perf_counter() - began))
    return runs


def main() -> int:
    print(f"lei01, {GENERATIONS} generations of 100, one core, {platform.machine()}, compilation left out\n")
    runs = _measure(fjsp.load_instance("lei01"))
    rates = {name: sum(run[0] for run in own) / sum(run[2] for run in own) for name, own in runs.items()}
    print(f"{'':30}{'runs':>5}{'mean value':>12}{'candidates/s':>14}{'time ratio':>12}  target")
    missed = False
    for name, (_, _, at_least, at_most) in CONTENDERS.items():
        ratio, value = rates[OURS] / rates[name], statistics.fmean(run[1] for run in runs[name])
        met = at_least <= ratio <= at_most
        target = f"at least {at_least}" if at_least else f"at most {at_most}"
        verdict = "" if name == OURS else f"{target}: {'met' if met else 'MISSED'}"
        print(f"{name:30}{len(runs[name]):>5}{value:>12.3f}{rates[name]:>14,.0f}{ratio:>12.2f}  {verdict}")
        missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
