"""The default method on shops of every shape, a core a run.

Name some parts, objectives or families to run only those. With `--quick`, the matrix gives each other method one short
run, and only the best of them the full time.
"""

import sys
from collections.abc import Callable, Collection
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import product
from random import Random
from statistics import fmean
from typing import Any

import fjsp
from benchmarks.iterated_greedy import iterated_greedy
from benchmarks.public import field, verdict
from fjsp.algorithms.registry import ALGORITHMS
from fjsp.model.instance import Instance, Job
from fjsp.model.metrics import MAXIMISED

SEEDS, MATRIX_SECONDS, SCREENING_SECONDS = (1, 2, 3), 5, 0.5
OBJECTIVES = ("makespan", "mean_tardiness", "max_tardiness", "ai_avg", "ai_min", "max_idleness")
CONDITIONS = ("moderate", "low-utilisation", "tight", "small", "imbalanced")
# The file, the seconds, and the target: a makespan, from the best known ones of ScheduleOpt/benchmarks.
LARGE = {
    "dmu56": ("job-shop/dmu56.txt", 30, 4934 * 1.03),
    "dmu76": ("job-shop/dmu76.txt", 30, 6708 * 1.05),
    "100x100": ("large/tai_j100_m100_1.data.gz", 60, 81_000),
    "1000x100": ("large/tai_j1000_m100_1.data.gz", 60, 525_343 * 1.01),
    "long-js": ("large/long-js-600000-100-10000-1.data.gz", 30, None),
    "short-js": ("large/short-js-600000-100-10000-1.data.gz", 30, None),
}


def _changed(shop: Instance, change: Callable[[Job], Any]) -> Instance:
    return replace(shop, jobs=tuple(replace(job, operations=tuple(change(job))) for job in shop.jobs))


@cache
def families() -> dict[str, Instance]:
    rng, hybrid = Random(1), fjsp.generate("flow-shop", settings={"size": "large"})
    medium = fjsp.generate("flow-shop", settings={"size": "medium"})
    job_shop = fjsp.generate("fuzzify", "la32").with_due_dates("total-work")
    flow = _changed(hybrid, lambda job: (dict([min(options.items())]) for options in job.operations))
    skipping = _changed(hybrid, lambda job: [step for step in job.operations if rng.random() < 0.7] or job.operations)
    return {
        "job shop": job_shop,
        "flow shop": fjsp.generate("fuzzify", replace(flow, jobs=flow.jobs[:50])),
        "hybrid flow, medium": fjsp.generate("fuzzify", medium),
        "hybrid flow, large": hybrid,
        "skipped stages": skipping,
        **{f"centres, {name}": fjsp.generate("work-centre", settings={"condition": name}) for name in CONDITIONS},
        "flexible": fjsp.generate("random-shop"),
        "maintenance": fjsp.generate("maintenance", job_shop),
    }


def _value(shop: Instance, algorithm: str, objective: str, seconds: float, seed: int) -> float:
    return fjsp.solve(shop, algorithm, objective=objective, seconds=seconds, seed=seed).value


def _means(pool: ProcessPoolExecutor, *calls: tuple[Any, ...]) -> list[float]:
    """Make each call with each seed as its last argument."""
    runs = [[pool.submit(*call, seed) for seed in SEEDS] for call in calls]
    return [fmean(run.result() for run in own) for own in runs]


def _rivals(pool: ProcessPoolExecutor, shop: Instance, objective: str, sign: int) -> list[str]:
    able = [
        method for method in ALGORITHMS.values() if method.search and method.handles(shop) and not method.needs_front
    ]
    instant = [method.name for method in able if method.is_deterministic]
    searches = [method.name for method in able if not method.is_deterministic and method.name != "tabu-memetic"]
    if "--quick" in sys.argv:
        trials = {name: pool.submit(_value, shop, name, objective, SCREENING_SECONDS, 0) for name in searches}
        searches = [min(searches, key=lambda name: sign * trials[name].result())]
    return searches + instant


def _best_rival(pool: ProcessPoolExecutor, shop: Instance, objective: str, sign: int) -> tuple[float, str]:
    names = _rivals(pool, shop, objective, sign)
    means = _means(pool, *((_value, shop, name, objective, MATRIX_SECONDS) for name in names))
    return min(zip(means, names, strict=True), key=lambda pair: sign * pair[0])


def _named(names: Collection[str]) -> Collection[str]:
    return [name for name in names if name in sys.argv] or names


def matrix(pool: ProcessPoolExecutor) -> dict[str, bool]:
    cells = list(product(_named(OBJECTIVES), _named(families())))
    calls = [(_value, families()[family], "tabu-memetic", objective, MATRIX_SECONDS) for objective, family in cells]
    losses = 0
    print(f"{'':26}{'':16}{'default':>10}{'rival':>10}  behind by")
    for (objective, family), ours in zip(cells, _means(pool, *calls), strict=True):
        shop, sign = families()[family], -1 if objective in MAXIMISED else 1
        if ours == fjsp.solve(shop, objective=objective, generations=0).bound:
            print(f"{family:26}{objective:16}{ours:10.3f}{'':18}  none can beat the bound", flush=True)
            continue
        best, rival = _best_rival(pool, shop, objective, sign)
        behind = f"{100 * sign * (ours - best) / best:+7.1f}%" if best else " " * 8
        losses += sign * (ours - best) > 0.01 * best
        print(f"{family:26}{objective:16}{ours:10.3f}{best:10.3f}{behind}  {rival}", flush=True)
    return {f"never over 1% behind ({losses} times)": not losses}


def flow_shops(pool: ProcessPoolExecutor) -> dict[str, bool]:
    targets = {}
    for name in ("ta051", "ta081", "ta101"):
        shop = field(f"flow-shop/{name}:1")
        ours, theirs = _means(pool, (_value, shop, "tabu-memetic", "makespan", 10), (iterated_greedy, shop, 10))
        print(f"{name}: default {ours:.1f}, iterated greedy {theirs:.1f}", flush=True)
        targets[f"{name} level with iterated greedy"] = ours <= theirs
    return targets


def large_shops(pool: ProcessPoolExecutor) -> dict[str, bool]:
    calls = [(_value, field(file), "tabu-memetic", "makespan", seconds) for file, seconds, _ in LARGE.values()]
    means = dict(zip(LARGE, _means(pool, *calls), strict=True))
    print(*(f"{name}: {mean:.1f} in {LARGE[name][1]} s" for name, mean in means.items()), sep="\n")
    return {f"{name} at most {most:.0f}": means[name] <= most for name, (*_, most) in LARGE.items() if most}


if __name__ == "__main__":
    parts = [matrix, flow_shops, large_shops]
    with ProcessPoolExecutor(2) as workers:
        sys.exit(max([verdict(part(workers)) for part in [p for p in parts if p.__name__ in sys.argv] or parts]))
