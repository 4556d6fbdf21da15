"""A shop as a constraint model for OR-Tools' CP-SAT. Only `cpsat` imports this, since OR-Tools is an extra."""

import math
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product
from time import perf_counter
from typing import Any

from ortools.sat.python import cp_model

from fjsp.algorithms.cpsat_orders import MachineOrders, Step
from fjsp.model.metrics import LOAD_MEASURES
from fjsp.model.problem import Problem
from fjsp.model.schedule import Orders, Schedule, ScheduleError
from fjsp.model.tfn import TFN, ZERO

Weights = tuple[int, int, int]
"""A crisp shop's durations, as a weighted sum of the three parts."""
EXPECTED: list[Weights] = [(1, 2, 1)]
THREE_PARTS: list[Weights] = [(1, 0, 0), (0, 2, 0), (0, 0, 1)]
"""Either way, the crisp shops' objectives add up to four times an expected value."""


class CpsatModel:
    """A constraint model with a crisp schedule for each of `lanes`. All share their machines and the order on each."""

    def __init__(self, problem: Problem, lanes: Sequence[Weights], at_least: Fraction) -> None:
        instance, self._problem, self._lanes = problem.instance, problem, lanes
        self._model: Any = cp_model.CpModel()
        self._unit = instance.extent.denominator
        self._horizon = int(4 * instance.extent.horizon * instance.extent.denominator)
        self._options = instance.options_by_step()
        self._chosen = {
            key: {machine: self._model.new_bool_var("") for machine in each} for key, each in self._options.items()
        }
        for literals in self._chosen.values():
            self._model.add_exactly_one(literals.values())
        self._starts = [{key: self._time() for key in self._options} for _ in lanes]
        self._ends = [{key: self._time() for key in self._options} for _ in lanes]
        self._weight_unit = math.lcm(*(job.weight.denominator for job in instance.jobs))
        total = sum(map(self._add_schedule, lanes, self._starts, self._ends))
        self._orders = MachineOrders(self._model, instance, self._chosen, self._require_gap)
        self._orders.add(has_lanes=len(lanes) > 1)
        divisors = {
            "mean_tardiness": len(instance.due_dates),
            "mean_flow_time": len(instance.jobs),
            "weighted_tardiness": self._weight_unit,
        }
        self._scale = 4 * self._unit * divisors.get(self._measure, 1)
        self._model.add(total >= math.ceil(at_least * self._scale))
        self._model.minimize(total)

    @property
    def _measure(self) -> str:
        return self._problem.objective.goals[0].measure

    def _time(self) -> Any:
        return self._model.new_int_var(0, self._horizon, "")

    def _ticks(self, time: TFN, weights: Weights) -> int:
        return int(sum(weight * part for weight, part in zip(weights, time, strict=True)) * self._unit)

    def _add_schedule(self, weights: Weights, starts: dict[Any, Any], ends: dict[Any, Any]) -> Any:
        """Add one crisp schedule to the model, and return its objective."""
        model, jobs, intervals = self._model, self._problem.instance.jobs, defaultdict(list)
        for (job, step), options in self._options.items():
            start, end, chosen = starts[job, step], ends[job, step], self._chosen[job, step]
            lengths = {machine: self._ticks(time, weights) for machine, time in options.items()}
            model.add(
                start >= (ends[job, step - 1] if step > 1 else self._ticks(TFN.crisp(jobs[job - 1].release), weights))
            )
            self._add_transport(weights, ends.get((job, step - 1)), start, (job, step))
            model.add(end == start + sum(length * chosen[machine] for machine, length in lengths.items()))
            for machine, length in lengths.items():
                intervals[machine].append(
                    model.new_optional_fixed_size_interval_var(start, length, chosen[machine], "")
                )
        for each in intervals.values():
            model.add_no_overlap(each)
        return self._workload(weights) if self._measure in LOAD_MEASURES else self._of_ends(weights, ends)

    def _add_transport(self, weights: Weights, previous_end: Any, start: Any, key: Step) -> None:
        if key[1] > 1 and (transport := self._problem.instance.transport):
            sources, targets = self._chosen[key[0], key[1] - 1], self._chosen[key]
            for source, target in product(sources, targets):
                if gap := self._ticks(transport.get((source, target), ZERO), weights):
                    self._model.add(start >= previous_end + gap).only_enforce_if([sources[source], targets[target]])

    def _require_gap(self, one: Step | None, other: Step, gap: TFN, conditions: list[Any]) -> None:
        """Let an operation start this long after another's end, or after time 0, in every lane."""
        for weights, starts, ends in zip(self._lanes, self._starts, self._ends, strict=True):
            free = (ends[one] if one else 0) + self._ticks(gap, weights)
            self._model.add(free <= starts[other]).only_enforce_if(conditions)

    def _workload(self, weights: Weights) -> Any:
        loads: dict[int, Any] = defaultdict(int)
        for key, options in self._options.items():
            for machine, time in options.items():
                loads[machine] += self._ticks(time, weights) * self._chosen[key][machine]
        return sum(loads.values()) if self._measure == "total_workload" else self._greatest(list(loads.values()))

    def _of_ends(self, weights: Weights, ends: dict[Step, Any]) -> Any:
        jobs = [(job, ends[number, len(job.operations)]) for number, job in enumerate(self._problem.instance.jobs, 1)]
        if self._measure == "makespan":
            return self._greatest([end for _, end in jobs])
        if self._measure == "mean_flow_time":
            return sum(end - self._ticks(TFN.crisp(job.release), weights) for job, end in jobs)
        excesses = [(job, end - self._ticks(TFN.crisp(job.due.corners[2]), weights)) for job, end in jobs if job.due]
        if self._measure == "max_tardiness":
            return self._greatest([excess for _, excess in excesses])
        if self._measure == "mean_tardiness":
            return sum(self._greatest([excess]) for _, excess in excesses)
        return sum(int(job.weight * self._weight_unit) * self._greatest([excess]) for job, excess in excesses)

    def _greatest(self, values: list[Any]) -> Any:
        variable = self._time()
        self._model.add_max_equality(variable, [0, *values])
        return variable

    def start_from(self, schedule: Schedule) -> None:
        rows = {(row.job, row.operation): row for row in schedule}
        for key, row in rows.items():
            for machine, literal in self._chosen[key].items():
                self._model.add_hint(literal, machine == row.machine)
            for weights, starts, ends in zip(self._lanes, self._starts, self._ends, strict=True):
                self._model.add_hint(starts[key], self._ticks(row.start, weights))
                self._model.add_hint(ends[key], self._ticks(row.end, weights))
        self._orders.start_from(rows)

    def solve(self, deadline: float, workers: int, seed: int) -> tuple[Orders | None, Fraction]:
        """Return the best machine orders that the solver finds, and a lower bound."""
        solver: Any = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(deadline - perf_counter(), 0.01)
        solver.parameters.num_workers, solver.parameters.random_seed = workers, seed % 2**31
        solver.parameters.catch_sigint_signal = False
        with ThreadPoolExecutor(1) as thread:
            # Python hears Ctrl-C only while it waits, and not inside the solver.
            answer = thread.submit(solver.solve, self._model)
            try:
                status = answer.result()
            finally:
                solver.stop_search()
        if status == cp_model.UNKNOWN:
            return None, Fraction(0)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise ScheduleError(f"CP-SAT calls the model {solver.status_name(status)}")
        times = {key: sum(solver.value(each[key]) for each in self._starts + self._ends) for key in self._options}
        return self._orders.read(solver, times), Fraction(math.floor(solver.best_objective_bound + 1e-6), self._scale)
