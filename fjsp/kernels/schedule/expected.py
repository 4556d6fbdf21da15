"""A shop with its expected durations, on which the simulators run. What they decide is then timed in TFNs."""

import math

import numpy as np

from fjsp.kernels.compiler.decorators import stage
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Floats, Indices, Integers, Scores, copy_row
from fjsp.kernels.schedule.context import ScoringContext, score_table
from fjsp.kernels.schedule.shop import Shop, TickScale
from fjsp.kernels.schedule.times import Times, in_quarters
from fjsp.kernels.schedule.timetable import append_as, clear, take_next
from fjsp.model.instance import Instance


class ExpectedShop(Shop):
    """A shop with crisp, expected times and no maintenance.

    Times are whole steps and leave `job_bits` free, so that `time << job_bits | job` sorts events in the order in which
    they are taken.
    """

    steps_per_unit: float
    job_bits: int
    due: Floats
    """NaN for a job that has none."""


class DispatchDecisions(Struct):
    """What a simulation has decided: each operation's option, and an order in which to append them."""

    option: Indices
    """By operation."""
    sequence: Indices
    """The jobs, in an order from which appending gives the schedule."""


def build_expected(instance: Instance, ticks: TickScale, shop: Shop) -> ExpectedShop:
    job_bits = len(instance.jobs).bit_length()
    # Quarter ticks are exact. Only times of some 15 digits leave no room for the job, and are simulated less finely.
    coarseness = max(0, (4 * ticks.of(instance.extent.horizon)).bit_length() + job_bits - 62)

    def steps(times: Times) -> Integers:
        return in_quarters(times) >> coarseness

    if lags := shop.lags:
        longest = lags.longest_setup >> coarseness
        lags = lags.replace(setup=steps(lags.setup), longest_setup=longest, transport=steps(lags.transport))
    options = shop.options.replace(duration=steps(shop.options.duration))
    crisp = shop.replace(release=steps(shop.release), options=options, calendar=None, lags=lags)
    dates = [ticks.of(4 * job.due.corners[2]) >> coarseness if job.due else math.nan for job in instance.jobs]
    steps_per_unit = 4 * ticks.per_unit / 2**coarseness
    return ExpectedShop(**crisp.as_dict(), steps_per_unit=steps_per_unit, job_bits=job_bits, due=np.array(dates, float))


def build_decisions(shop: Shop) -> DispatchDecisions:
    return DispatchDecisions(np.zeros_like(shop.job), np.zeros_like(shop.job))


@stage
def score_decisions(context: ScoringContext, decisions: DispatchDecisions, row: Scores) -> None:
    """Time the decisions in fuzzy numbers and score them. The schedule stays in the timetable."""
    copy_row(decisions.option, context.shop.option)
    clear(context.table)
    for job in decisions.sequence:
        operation = take_next(context.table, job)
        append_as(context.table, operation, decisions.option[operation])
    score_table(context, row)
