"""The dispatching rules of Kaweegitbundit (2019), sections 3.3.1 and 4.3.2.

A priority is a pair (cost, exponent), which stands for exp(-exponent) / cost. Only a difference of two exponents
ever goes into `exp`, so none can overflow or drown a gene. An endless priority has the exponent -FAR, so that genes
still decide between two of them.
"""

import math
from typing import Literal, get_args

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.dispatching.shop_floor import RemainingWorkTable, ShopFloor
from fjsp.kernels.schedule.expected import ExpectedShop

JobRule = Literal["slrpn+spt", "cr+spt", "atc", "slack", "edd"]
LoadRule = Literal["pt", "ninq", "winq", "winq+rpt+pt", "(winq+rpt+pt)*pt"]
UrgencyRule = Literal[
    "min-max-slrpn+spt",
    "min-total-slrpn+spt",
    "min-max-cr+spt",
    "min-total-cr+spt",
    "min-max-atc",
    "min-total-atc",
    "max-min-slack",
    "max-total-slack",
    "max-min-edd",
    "max-total-edd",
]
"""Two for each job rule, in their order: by the most urgent job in a buffer, and by all of them."""
MachineRule = Literal[LoadRule, UrgencyRule]

NO_RULE = -1
_SLRPN_SPT, _CR_SPT, _ATC, _SLACK, _EDD = range(len(get_args(JobRule)))
_PT, _NINQ, _WINQ, _WINQ_RPT_PT, _WINQ_RPT_PT_TIMES_PT, _FIRST_URGENCY_RULE = range(len(get_args(LoadRule)) + 1)

Priority = tuple[float, float]
FAR = 1e300
NOBODY = (math.inf, 0.0)
_TIE = 1e-12
"""Priorities this close are equal: they may be the same number, rounded in two ways."""


class DispatchingRules(Struct):
    """The chosen job rule and machine rule, with their parameters."""

    job_rule: int
    machine_rule: int
    """Their places in JobRule and MachineRule."""
    atc_kappa: float
    atc_b: float
    slack_scale: float
    undated: float
    """The exponent for a job without a due date: FAR, or 0 if no job has one."""


class RuleInputs(Struct):
    """All that a rule can look at."""

    shop: ExpectedShop
    facts: RemainingWorkTable
    floor: ShopFloor
    rules: DispatchingRules


@step
def beats(first: Priority, second: Priority, wins_tie: bool) -> bool:
    cost = first[0] if first[1] == second[1] or second[0] == math.inf else first[0] * math.exp(first[1] - second[1])
    return cost < second[0] * (1 + _TIE if wins_tie else 1 - _TIE)


@step
def _inverse_of(cost: float, exponent: float) -> Priority:
    return (cost, exponent) if cost > 0 else (1.0, -FAR)


@step
def job_priority(inputs: RuleInputs, rule: int, option: int, now: int) -> Priority:
    """Return a job's priority, by equations 3.2 to 3.6.

    Jobs without a due date come last, shortest first; if none has one, all are due at 0.
    """
    shop, facts, floor, rules = inputs.shop, inputs.facts, inputs.floor, inputs.rules
    due, length, work = shop.due[facts.job[option]], float(shop.options.duration[option]), facts.remaining_work[option]
    is_dated = not math.isnan(due)
    due = due if is_dated else 0.0
    slack = due - now - work
    if rule == _SLRPN_SPT:
        cost, exponent = _inverse_of(
            length * (max(slack / facts.remaining_operations[option], 0) + shop.steps_per_unit), 0.0
        )
    elif rule == _CR_SPT:
        cost, exponent = _inverse_of(length * max((due - now) / work, 1) if length else 0.0, 0.0)
    elif rule == _ATC:
        machine = shop.options.machine[option]
        horizon = rules.atc_kappa * floor.waiting_work[machine] / floor.waiting[machine]
        cost, exponent = _inverse_of(length, max(slack - rules.atc_b * (work - length), 0) / horizon)
    elif rule == _SLACK:
        cost, exponent = 1.0, slack / shop.steps_per_unit / rules.slack_scale
    elif rule == _EDD:
        cost, exponent = _inverse_of(due, 0.0)
    else:
        return 1.0, 0.0
    if is_dated or not rules.undated:
        return cost, exponent
    return (length, rules.undated) if length else (1.0, rules.undated / 2)


@step
def machine_priority(inputs: RuleInputs, option: int, now: int) -> Priority:
    """Return a machine's priority, by equations 3.7 to 3.11 and the rules of chapter 4."""
    shop, floor, rule = inputs.shop, inputs.floor, inputs.rules.machine_rule
    machine, length = shop.options.machine[option], shop.options.duration[option]
    if rule >= _FIRST_URGENCY_RULE:
        job_rule, total = (rule - _FIRST_URGENCY_RULE) // 2, (rule - _FIRST_URGENCY_RULE) % 2 == 1
        if job_rule >= _SLACK:
            return _by_leeway(inputs, machine, now, job_rule == _SLACK, total)
        return _by_urgency(inputs, machine, now, job_rule, total)
    if rule >= _WINQ_RPT_PT:
        done_in = float(floor.waiting_work[machine] + max(floor.busy_until[machine] - now, 0) + length)
        return _inverse_of(done_in * length if rule == _WINQ_RPT_PT_TIMES_PT else done_in, 0.0)
    if rule == _WINQ:
        return _inverse_of(float(floor.waiting_work[machine]), 0.0)
    if rule == _NINQ:
        return floor.waiting[machine] + 1.0, 0.0
    return _inverse_of(float(length), 0.0) if rule == _PT else (1.0, 0.0)


@stage
def _by_leeway(inputs: RuleInputs, machine: int, now: int, by_slack: bool, total: bool) -> Priority:
    """The least or the total of the slacks in a buffer, as exp(slack); or of the due dates, as they are."""
    least, summed = math.inf, 0.0
    for option in inputs.floor.buffer[machine, : inputs.floor.waiting[machine]]:
        due = inputs.shop.due[inputs.facts.job[option]]
        if not math.isnan(due):
            leeway = due - now - inputs.facts.remaining_work[option] if by_slack else due
            least, summed = min(least, leeway), summed + leeway
    if least == math.inf:
        return 1.0, -FAR
    leeway = summed if total else least
    if by_slack:
        return 1.0, -leeway / inputs.shop.steps_per_unit
    return (1 / leeway, 0.0) if leeway else (1.0, FAR)


@stage
def _by_urgency(inputs: RuleInputs, machine: int, now: int, job_rule: int, total: bool) -> Priority:
    """One over the greatest or the total of the job priorities in a buffer."""
    urgency, least_exponent = 0.0, FAR
    for option in inputs.floor.buffer[machine, : inputs.floor.waiting[machine]]:
        if not math.isnan(inputs.shop.due[inputs.facts.job[option]]):
            cost, exponent = job_priority(inputs, job_rule, option, now)
            # The urgency so far is a multiple of exp(-least_exponent).
            term, scale = 1 / cost, math.exp(-abs(exponent - least_exponent))
            term, urgency = (term, urgency * scale) if exponent < least_exponent else (term * scale, urgency)
            urgency, least_exponent = term + urgency if total else max(term, urgency), min(least_exponent, exponent)
    return (urgency if abs(least_exponent) < FAR else 1.0), -least_exponent
