"""The measures that follow from the machines' loads. Kernels for other objectives are compiled without this code."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.scoring import GoalArrays, Scores
from fjsp.kernels.schedule.shop import ShopArrays
from fjsp.kernels.schedule.times import get, weight
from fjsp.kernels.schedule.timetable import Timetable
from fjsp.model.instance import Power
from fjsp.model.problem import Problem


class LoadArrays(NamedTuple):
    """The machines' powers, and what is noted of each machine in one schedule. Times are weights."""

    active: Scores
    idle: Scores
    load: NDArray[np.int64]
    span: NDArray[np.int64]
    """From its first start to its last end, or 0 without work."""
    measures: Scores
    """The goals' own array."""


def build_loads(problem: Problem, goal_arrays: GoalArrays) -> LoadArrays | None:
    if not problem.objective.needs_loads:
        return None
    powers = [problem.instance.power.get(machine, Power(0, 0)) for machine in problem.instance.used_machines]
    active, idle = np.array(powers, np.float64).T.copy()
    load, span = np.zeros((2, len(powers)), np.int64)
    return LoadArrays(active, idle, load, span, goal_arrays.load_measures)


@step
def measure_table_loads(loads: LoadArrays | None, shop: ShopArrays, table: Timetable) -> None:
    if loads is not None:
        for machine in range(len(table.guard)):
            first, last = table.guard[machine] + 1, table.last_slot[machine]
            loads.span[machine] = weight(get(table.end, last)) - weight(get(table.start, first)) if first <= last else 0
        measure_loads(loads, shop)


@step
def measure_loads(loads: LoadArrays, shop: ShopArrays) -> None:
    """Work out the measures, once the spans are noted."""
    for machine in range(len(loads.load)):
        loads.load[machine] = 0
    for operation in range(len(shop.job)):
        loads.load[shop.machine[operation]] += weight(get(shop.duration, operation))
    total, most, energy, squares = 0, 0, 0.0, 0.0
    for machine, load in enumerate(loads.load):
        total, most, squares = total + load, max(most, load), squares + float(load) ** 2
        energy += loads.active[machine] * load + loads.idle[machine] * (loads.span[machine] - load)
    loads.measures[0], loads.measures[1], loads.measures[2] = total / 4, most / 4, energy / 4
    loads.measures[3] = squares / max(most, 1)
