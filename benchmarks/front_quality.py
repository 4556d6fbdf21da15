"""The three methods for fronts on makespan against total workload, and `nsga2` beside pymoo's. It takes an hour.

Name `against_baselines` or `against_pymoo` to run only that part. The table is printed again after each seed.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product
from pathlib import Path
from statistics import fmean
from time import thread_time

import moocore
import numpy as np
from scipy.stats import mannwhitneyu

import fjsp
from benchmarks.public import field, public, verdict
from fjsp.search import running

SEEDS, SECONDS = range(1, 11), 10
PYMOO_SEEDS, EVALUATIONS = range(1, 31), 20_000
SHOPS = [*(f"LD{number}" for number in range(1, 7)), *(f"FMk{number:02}" for number in range(1, 11))]
METHODS = ("pareto-memetic", "nsga2", "moead")
PYMOO = str(Path(__file__).parents[1] / "examples/pymoo_nsga2.py")


@cache
def _shop(name: str) -> fjsp.Instance:
    return field(f"fuzzy-flexible/{name}.txt") if name.startswith("FMk") else public(name)


def _count_processor_time() -> None:
    """Let a limit in seconds count this thread's processor time, so that other work on the machine takes none of it."""
    running.perf_counter = thread_time


def _front(name: str, method: str, seed: int, measures: str = "makespan,total_workload", **stop: int) -> np.ndarray:
    """Return the keys of a run's front. `tabu-memetic` seeks the makespan alone."""
    pareto = None if method == "tabu-memetic" else measures
    result = fjsp.solve(_shop(name), method, pareto=pareto, seed=seed, **stop)
    return np.array([result.problem.objective.key(point.exact) for point in result.front or [result]], float)


def _hypervolumes(*methods: Sequence[np.ndarray]) -> list[list[float]]:
    """Scale each measure from 0 to 1 over the joint front of all runs, and take 1.1 in each as the reference point."""
    joint = moocore.filter_dominated(np.vstack([front for fronts in methods for front in fronts]))
    ideal, spans = joint.min(axis=0), np.where(np.ptp(joint, axis=0) > 0, np.ptp(joint, axis=0), 1)
    return [[moocore.hypervolume((front - ideal) / spans, ref=1.1) for front in fronts] for fronts in methods]


def _print_table(fronts: dict[tuple[str, str], list[np.ndarray]]) -> dict[str, bool]:
    losses, gaps = 0, []
    print(f"{'':8}", *(f"{method:>15}" for method in METHODS), "  shortest   default")
    for name in SHOPS:
        ours, *others = map(fmean, _hypervolumes(*(fronts[name, method] for method in METHODS)))
        shortest, alone = (fmean(front[0, 0] for front in fronts[name, each]) for each in (METHODS[0], "tabu-memetic"))
        losses += ours < max(others)
        gaps.append(100 * (shortest / alone - 1))
        volumes = (f"{each:15.3f}" for each in (ours, *others))
        print(f"{name:8}", *volumes, f"{shortest:10.2f}{alone:10.2f} {gaps[-1]:+.2f}%", flush=True)
    return {"the best hypervolume on all but at most one": losses <= 1, "the makespan within 1%": max(gaps) <= 1}


def against_baselines(pool: ProcessPoolExecutor) -> dict[str, bool]:
    cases, fronts = list(product(SHOPS, (*METHODS, "tabu-memetic"))), defaultdict(list)
    rounds = [[pool.submit(_front, *case, seed, seconds=SECONDS) for case in cases] for seed in SEEDS]
    for count, runs in enumerate(rounds, 1):
        for case, run in zip(cases, runs, strict=True):
            fronts[case].append(run.result())
        print(f"\nMeans of {count} seed(s)")
        targets = _print_table(fronts)
    return targets


def against_pymoo(pool: ProcessPoolExecutor) -> dict[str, bool]:
    targets = {}
    for name, measures in (
        ("LD1", "makespan,total_workload"),
        ("FMk04", "makespan,total_workload"),
        ("LD3", "makespan,energy,ai_avg"),
        ("lei01", "makespan,ai_avg"),
    ):
        runs = [
            [pool.submit(_front, name, method, seed, measures, evaluations=EVALUATIONS) for seed in PYMOO_SEEDS]
            for method in ("nsga2", PYMOO)
        ]
        ours, theirs = _hypervolumes(*([run.result() for run in each] for each in runs))
        chance = mannwhitneyu(ours, theirs, alternative="less").pvalue
        print(f"{name}, {measures}: ours {fmean(ours):.3f}, pymoo {fmean(theirs):.3f}, p = {chance:.2f}", flush=True)
        targets[f"{name} not significantly worse"] = chance >= 0.05
    return targets


if __name__ == "__main__":
    parts = [against_pymoo, against_baselines]
    with ProcessPoolExecutor(2, initializer=_count_processor_time) as workers:
        sys.exit(max([verdict(part(workers)) for part in [p for p in parts if p.__name__ in sys.argv] or parts]))
