"""Candidates a second on lei01: `nsga2` against pymoo's around a plain-Python decoder. Exits with 1 under 100 times."""

import sys
from time import perf_counter

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize

import fjsp
from benchmarks.public import verdict
from benchmarks.pymoo_baseline import job_ends, routes_of

ROUNDS, GENERATIONS, LEAST_RATIO = 3, 250, 100


class _MakespanAndFlowTime(ElementwiseProblem):
    def __init__(self, instance: fjsp.Instance) -> None:
        super().__init__(n_var=instance.operation_count, n_obj=2, xl=0.0, xu=1.0)
        self._routes, self._machines = routes_of(instance), instance.machines

    def _evaluate(self, keys: np.ndarray, out: dict[str, list[float]], *_: object, **__: object) -> None:
        ends = job_ends(self._routes, self._machines, keys.argsort() // self._machines)
        expected = [(low + 2 * mode + high) / 4 for low, mode, high in ends]
        out["F"] = [max(expected), sum(expected) / len(expected)]


def _ours(instance: fjsp.Instance, seed: int) -> int:
    model = {"pareto": "makespan,mean_flow_time", "max": "rank"}
    return fjsp.solve(instance, "nsga2", seed=seed, generations=GENERATIONS, **model).evaluations


def _theirs(instance: fjsp.Instance, seed: int) -> int:
    algorithm = NSGA2(pop_size=100, eliminate_duplicates=False)
    return minimize(
        _MakespanAndFlowTime(instance), algorithm, ("n_gen", GENERATIONS // 5), seed=seed
    ).algorithm.evaluator.n_eval


def main() -> int:
    """Time whole calls, checking included. The two take turns, so that they meet the same noise."""
    instance, effort = fjsp.load_instance("lei01"), {_ours: [0, 0.0], _theirs: [0, 0.0]}
    _ours(instance, 0)
    for seed in range(1, ROUNDS + 1):
        for run, spent in effort.items():
            began = perf_counter()
            spent[0] += run(instance, seed)
            spent[1] += perf_counter() - began
    ours, theirs = (candidates / seconds for candidates, seconds in effort.values())
    print(f"nsga2: {ours:,.0f} candidates a second; pymoo: {theirs:,.0f}; ratio {ours / theirs:.0f}")
    return verdict({f"at least {LEAST_RATIO} times": ours >= LEAST_RATIO * theirs})


if __name__ == "__main__":
    sys.exit(main())
