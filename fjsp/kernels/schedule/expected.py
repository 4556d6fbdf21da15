"""A shop with its expected durations, on which the simulators run. What they decide is then timed in TFNs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import stage
from fjsp.kernels.schedule.decoders import ScoringContext, score_table
from fjsp.kernels.schedule.options import assign
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices, TickScale
from fjsp.kernels.schedule.timetable import append, clear
from fjsp.model.instance import Instance
from fjsp.model.tfn import Exact

Moments = NDArray[np.int64]


class ExpectedDurationShop(NamedTuple):
    """A shop with crisp, expected durations.

    Times are whole steps and leave `job_bits` free, so that `time << job_bits | job` sorts events in the order in which
    they are taken.
    """

    steps_per_unit: float
    job_bits: int
    first_operation: Indices
    """By job, and one more for the end."""
    release: Moments
    due: NDArray[np.float64]
    """NaN for a job that has none."""
    first_option: Indices
    machine: Indices
    length: Moments


class DispatchDecisions(NamedTuple):
    """What a simulation has decided: each operation's machine, and an order in which to append them."""

    option: Indices
    """By operation."""
    sequence: Indices
    """The jobs, in an order from which appending gives the schedule."""


def build_expected(instance: Instance, ticks: TickScale, context: ScoringContext) -> ExpectedDurationShop:
    job_bits = len(instance.jobs).bit_length()
    # Quarter ticks are exact. Only times of some 15 digits leave no room for the job, and are simulated less finely.
    coarseness = max(0, (4 * ticks.of(instance.extent.horizon)).bit_length() + job_bits - 62)

    def steps(times_four: Exact) -> int:
        return ticks.of(times_four) >> coarseness

    return ExpectedDurationShop(
        steps_per_unit=4 * ticks.per_unit / 2**coarseness,
        job_bits=job_bits,
        first_operation=np.append(context.shop.first_operation, np.uint32(instance.operation_count)),
        release=np.array([steps(4 * job.release) for job in instance.jobs], np.int64),
        due=np.array([steps(4 * job.due.corners[2]) if job.due else math.nan for job in instance.jobs], np.float64),
        first_option=context.options.first,
        machine=context.options.machine,
        length=np.array([steps(time.ranking()[0]) for time in instance.durations], np.int64),
    )


def build_decisions(context: ScoringContext) -> DispatchDecisions:
    return DispatchDecisions(np.zeros_like(context.shop.job), np.zeros_like(context.shop.job))


@stage
def score_decisions(context: ScoringContext, decisions: DispatchDecisions, row: Scores) -> None:
    """Time the decisions in fuzzy numbers and score them. The schedule stays in the timetable."""
    for operation in range(len(decisions.option)):
        assign(context.shop, context.options, operation, decisions.option[operation])
    clear(context.shop, context.table)
    for job in decisions.sequence:
        append(context.shop, context.table, job)
    score_table(context, row)
