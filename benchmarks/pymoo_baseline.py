"""What a researcher would write first: pymoo's random key GA around a plain-Python decoder."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.brkga import BRKGA
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize

from fjsp import Instance

Triple = tuple[int, int, int]
Routes = list[list[tuple[int, Triple]]]


def routes_of(instance: Instance) -> Routes:
    return [
        [(machine - 1, tuple(time)) for options in job.operations for machine, time in options.items()]
        for job in instance.jobs
    ]


def _rank(time: Triple) -> Triple:
    return time[0] + 2 * time[1] + time[2], time[1], time[2] - time[0]


def makespan(routes: Routes, machines: int, keys: np.ndarray) -> Triple:
    return max(job_ends(routes, machines, keys.argsort().argsort() // machines), key=_rank)


def job_ends(routes: Routes, machines: int, order: np.ndarray) -> list[Triple]:
    """Insertion decoding under the `rank` maximum."""
    done, ready = [0] * len(routes), [(0, 0, 0)] * len(routes)
    busy: list[list[tuple[Triple, Triple]]] = [[] for _ in range(machines)]
    for job in order.tolist():
        machine, (low, mode, high) = routes[job][done[job]]
        done[job] += 1
        start, position = ready[job], 0
        for next_start, next_end in busy[machine]:
            if _rank((start[0] + low, start[1] + mode, start[2] + high)) <= _rank(next_start):
                break
            if _rank(next_end) > _rank(start):
                start = next_end
            position += 1
        ready[job] = start[0] + low, start[1] + mode, start[2] + high
        busy[machine].insert(position, (start, ready[job]))
    return ready


class _JobShop(ElementwiseProblem):
    def __init__(self, instance: Instance) -> None:
        super().__init__(n_var=instance.operation_count, n_obj=1, xl=0.0, xu=1.0)
        self._routes, self._machines = routes_of(instance), instance.machines

    def _evaluate(self, keys: np.ndarray, out: dict[str, float], *_: object, **__: object) -> None:
        out["F"] = _rank(makespan(self._routes, self._machines, keys))[0] / 4


def run(instance: Instance, seed: int, generations: int) -> tuple[int, float]:
    """The number of candidates, and the best expected makespan."""
    algorithm = BRKGA(n_elites=20, n_offsprings=85, n_mutants=15, bias=0.7, eliminate_duplicates=False)
    result = minimize(_JobShop(instance), algorithm, ("n_gen", generations + 1), seed=seed)
    return result.algorithm.evaluator.n_eval, float(result.F[0])
