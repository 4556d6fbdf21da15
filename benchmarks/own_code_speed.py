"""What a candidate costs a user's own code on lei01, against a decoder in plain Python."""

import statistics
from collections.abc import Callable
from time import perf_counter

import numpy as np

import fjsp
from benchmarks import pymoo_baseline
from fjsp.api.problems import build_problem
from fjsp.extend.evaluator import CandidateScorer, Evaluator
from fjsp.study.shipped import shipped_folder

POPULATION, ROUNDS = 100, 200
TOTAL = str(shipped_folder("examples") / "total_completion.py")


def main() -> None:
    shop = fjsp.load_instance("lei01")
    built_in, own = (Evaluator(CandidateScorer(build_problem(shop, goal, "rank"))) for goal in ("makespan", TOTAL))
    routes, rng = pymoo_baseline.routes_of(shop), np.random.default_rng(1)
    ways: dict[str, Callable[[np.ndarray, np.ndarray], object]] = {
        "score_orders": lambda _, orders: built_in.score_orders(orders),
        "score_keys": lambda keys, _: built_in.score_keys(keys),
        "score_orders, own objective": lambda _, orders: own.score_orders(orders),
        "score_orders, a row at a time": lambda _, orders: [built_in.score_orders(order) for order in orders],
        "plain Python": lambda keys, _: [pymoo_baseline.makespan(routes, shop.machines, row) for row in keys],
    }
    seconds: dict[str, list[float]] = {name: [] for name in ways}
    for _ in range(ROUNDS):
        keys = rng.random((POPULATION, built_in.key_count))
        orders = built_in.shop.job[keys.argsort()]
        for name, way in ways.items():
            began = perf_counter()
            way(keys, orders)
            seconds[name].append((perf_counter() - began) / POPULATION)
    medians = {name: statistics.median(times) for name, times in seconds.items()}
    print(f"lei01, rank, populations of {POPULATION}\n\n{'':32}{'µs a candidate':>15}{'times as fast':>15}")
    for name, median in medians.items():
        print(f"{name:32}{1e6 * median:>15.1f}{medians['plain Python'] / median:>15.1f}")


if __name__ == "__main__":
    main()
