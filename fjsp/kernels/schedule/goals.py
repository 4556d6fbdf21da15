"""An objective as arrays, with room for all that the measures read of a schedule."""

import math

import numpy as np

from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Flags, Floats, Indices, Integers
from fjsp.kernels.schedule.shop import Shop, TickScale
from fjsp.kernels.schedule.times import Times, zeros_like
from fjsp.model.due import DueDate
from fjsp.model.instance import Power
from fjsp.model.measures import BUILT_IN, Basis
from fjsp.model.problem import Problem

COMPLETION, IDLENESS, AGREEMENT, TARDINESS, FLOW_TIME, LOAD = map(int, Basis)
MAKESPAN_WIDTH = 4
"""The length of the score of a makespan that is compared as a whole TFN."""


class MachineLoads(Struct):
    """The machines' powers, and their work in the schedule that was last scored. Times are in quarters."""

    active_power: Floats
    idle_power: Floats
    first_operation: Indices
    load: Integers
    span: Integers
    """From a machine's first start to its last end, or 0 without work."""


class GoalArrays(Struct):
    """The goals and the due dates, and the ends of the schedule that was last scored."""

    ranks_makespan: bool
    measure: Indices
    basis: Indices
    is_sum: Flags
    """These three by goal, from its record in `model/measures.py`."""
    direction: Floats
    """1 if a goal is minimised, and -1 if it is maximised."""
    target: Floats
    """NaN where a goal has none."""
    dated_job: Indices
    due: Integers
    """The four corners of each dated job's due date."""
    weight: Floats
    """Of each dated job; 1 unless a goal is weighted."""
    is_one_sided: bool
    release: Integers
    ticks_per_unit: float
    job_end: Times
    machine_end: Times
    """Empty unless a goal rests on the idleness."""
    needs_loads: bool
    loads: MachineLoads

    @property
    def score_width(self) -> int:
        return MAKESPAN_WIDTH if self.ranks_makespan else 1 + len(self.measure)


def build_goals(problem: Problem, shop: Shop, ticks: TickScale) -> GoalArrays:
    objective, jobs = problem.objective, problem.instance.jobs
    # A user's own measure is scored afterwards, over its stand-in.
    records = [BUILT_IN["makespan" if goal.own else goal.measure] for goal in objective.goals]
    bases, is_weighted = [record.basis for record in records], any(record.is_weighted for record in records)
    dated = {index: job.due for index, job in enumerate(jobs) if job.due}
    if Basis.FLOW_TIME in bases and not objective.needs_due_dates:
        # Local searches then treat the flow time as they treat tardiness.
        dated = {index: DueDate((job.release,)) for index, job in enumerate(jobs)}
    powers = [problem.instance.power.get(machine, Power(0, 0)) for machine in problem.instance.used_machines]
    (active, idle), (load, span) = np.array(powers, np.float64).T.copy(), np.zeros((2, len(powers)), np.int64)
    return GoalArrays(
        ranks_makespan=objective.ranks_makespan,
        measure=np.array([list(BUILT_IN).index(record.name) for record in records], np.uint32),
        basis=np.array(bases, np.uint32),
        is_sum=np.array([record.is_sum for record in records], np.uint8),
        direction=np.array([-1.0 if goal.maximised else 1.0 for goal in objective.goals]),
        target=np.array([math.nan if goal.target is None else float(goal.target) for goal in objective.goals]),
        dated_job=np.array(list(dated), np.uint32),
        due=np.array([list(map(ticks.of, due.corners)) for due in dated.values()], np.int64).reshape(-1, 4),
        weight=np.array([jobs[index].weight if is_weighted else 1 for index in dated], float),
        is_one_sided=any(due.is_one_sided for due in dated.values()),
        release=np.array([ticks.of(job.release) for job in jobs], np.int64),
        ticks_per_unit=float(ticks.per_unit),
        job_end=shop.release.copy(),
        machine_end=zeros_like(shop.release, shop.machine_count * (Basis.IDLENESS in bases)),
        needs_loads=objective.needs_loads,
        loads=MachineLoads(active, idle, np.zeros(len(powers), np.uint32), load, span),
    )
