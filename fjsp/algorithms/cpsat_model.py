"""A shop as a constraint model for OR-Tools' CP-SAT. Only `cpsat` imports this, since OR-Tools is an extra."""

import math
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations
from time import perf_counter
from typing import Any

from ortools.sat.python import cp_model

from fjsp.model.problem import Problem
from fjsp.model.schedule import Orders, Schedule, ScheduleError
from fjsp.model.tfn import TFN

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
        self._on_machine: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for key, literals in self._chosen.items():
            self._model.add_exactly_one(literals.values())
            for machine in literals:
                self._on_machine[machine].append(key)
        self._starts = [{key: self._time() for key in self._options} for _ in lanes]
        self._ends = [{key: self._time() for key in self._options} for _ in lanes]
        self._before: dict[tuple[int, tuple[int, int], tuple[int, int]], Any] = {}
        total = sum(map(self._add_schedule, lanes, self._starts, self._ends))
        if len(lanes) > 1:
            self._share_orders()
        self._scale = 4 * self._unit * (len(instance.due_dates) if self._measure == "mean_tardiness" else 1)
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
            model.add(end == start + sum(length * chosen[machine] for machine, length in lengths.items()))
            for machine, length in lengths.items():
                intervals[machine].append(
                    model.new_optional_fixed_size_interval_var(start, length, chosen[machine], "")
                )
        for each in intervals.values():
            model.add_no_overlap(each)
        excesses = [
            ends[number, len(job.operations)]
            - (self._ticks(TFN.crisp(job.due.corners[2]), weights) if job.due and self._measure != "makespan" else 0)
            for number, job in enumerate(jobs, 1)
            if job.due or self._measure == "makespan"
        ]
        groups = [[excess] for excess in excesses] if self._measure == "mean_tardiness" else [excesses]
        greatest = [self._time() for _ in groups]
        for variable, group in zip(greatest, groups, strict=True):
            model.add_max_equality(variable, [0, *group])
        return sum(greatest)

    def _share_orders(self) -> None:
        for machine, keys in self._on_machine.items():
            for one, other in combinations(keys, 2):
                if one[0] != other[0]:
                    self._before[machine, one, other] = before = self._model.new_bool_var("")
                    both = [self._chosen[key][machine] for key in (one, other) if len(self._chosen[key]) > 1]
                    for starts, ends in zip(self._starts, self._ends, strict=True):
                        self._model.add(ends[one] <= starts[other]).only_enforce_if([before, *both])
                        self._model.add(ends[other] <= starts[one]).only_enforce_if([~before, *both])

    def start_from(self, schedule: Schedule) -> None:
        rows = {(row.job, row.operation): row for row in schedule}
        for key, row in rows.items():
            for machine, literal in self._chosen[key].items():
                self._model.add_hint(literal, machine == row.machine)
            for weights, starts, ends in zip(self._lanes, self._starts, self._ends, strict=True):
                self._model.add_hint(starts[key], self._ticks(row.start, weights))
                self._model.add_hint(ends[key], self._ticks(row.end, weights))
        for (_, one, other), before in self._before.items():
            self._model.add_hint(before, rows[one].position < rows[other].position)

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
        orders: dict[int, list[tuple[int, int]]] = defaultdict(list)
        # By time, and not by the literals: between operations of no length, those may form a cycle.
        for key in sorted(
            self._options, key=lambda key: sum(solver.value(each[key]) for each in self._starts + self._ends)
        ):
            orders[next(machine for machine, literal in self._chosen[key].items() if solver.value(literal))].append(key)
        return dict(orders), Fraction(math.floor(solver.best_objective_bound + 1e-6), self._scale)
