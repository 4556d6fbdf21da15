"""The non-delay simulator of a flexible job shop, in which a choice goes by gene times priority."""

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.dispatching.rules import NOBODY, RuleInputs, beats, job_priority, machine_priority
from fjsp.kernels.dispatching.shop_floor import NEVER, is_idle, join, leave, set_completion
from fjsp.kernels.operators.population import Population
from fjsp.kernels.rows import Indices, fill_row
from fjsp.kernels.schedule.context import ScoringContext
from fjsp.kernels.schedule.expected import DispatchDecisions, score_decisions
from fjsp.kernels.sorting import Keys

HALF = 2**31 - 1
"""The gene 0.5. Its weight is exactly 1, so it leaves every priority as it is."""


class DispatchingWorkspace(Struct):
    """The inputs and scratch arrays of the simulator."""

    inputs: RuleInputs
    job_genes: int
    """A chromosome begins with one for each operation, or with none. The machine genes, if any, follow."""
    by_number: bool
    """Whether a machine gene names an operation's machine, as Norman and Bean's do, or weighs one option."""
    decisions: DispatchDecisions


@kernel
def evaluate(context: ScoringContext, dispatcher: DispatchingWorkspace, population: Population, rows: Indices) -> None:
    for row in rows:
        simulate(dispatcher, population.genes[row])
        score_decisions(context, dispatcher.decisions, population.scores[row])


@kernel
def simulate(dispatcher: DispatchingWorkspace, genes: Keys) -> None:
    """Run the shop to its end. Events at one time are taken completions first, then releases, each kind by job."""
    shop, floor, chosen = dispatcher.inputs.shop, dispatcher.inputs.floor, dispatcher.decisions.option
    job_genes, machine_genes = genes[: dispatcher.job_genes], genes[dispatcher.job_genes :]
    job_mask = (1 << shop.job_bits) - 1
    fill_row(floor.busy_until, 0)
    released = started = 0
    for _ in range(len(shop.release) + len(chosen)):
        arrival, completion = floor.arrivals[released], floor.completions[1]
        is_release = (arrival | job_mask) < (completion | job_mask)
        event = arrival if is_release else completion
        now, job = event >> shop.job_bits, event & job_mask
        if is_release:
            released, operation, freed = released + 1, shop.first_operation[job], shop.options.machine[0]
        else:
            operation, freed = floor.operation[job] + 1, shop.options.machine[chosen[floor.operation[job]]]
            set_completion(floor, freed, NEVER)
        machine = freed
        if operation < shop.first_operation[job + 1]:
            floor.operation[job] = operation
            chosen[operation] = _choose_machine(dispatcher, machine_genes, operation, now)
            join(shop, floor, chosen[operation])
            machine = shop.options.machine[chosen[operation]]
        # An idle machine never has a job waiting between events, so any machine can stand in for "none".
        for candidate in (machine, freed):
            if is_idle(floor, candidate) & (floor.waiting[candidate] > 0):
                dispatcher.decisions.sequence[started] = _start(dispatcher.inputs, job_genes, candidate, now)
                started += 1


@step
def _weight(genes: Keys, index: int) -> float:
    return (genes[index] + 1.0) / (HALF + 1) if len(genes) else 1.0


@step
def _choose_machine(dispatcher: DispatchingWorkspace, genes: Keys, operation: int, now: int) -> int:
    options = dispatcher.inputs.shop.options
    first, stop = options.first[operation] + 0, options.first[operation + 1] + 0
    if dispatcher.by_number:
        return int(first + ((stop - first) * genes[operation] >> 32))
    chosen, best = first, NOBODY
    for option in range(first, stop):
        cost, exponent = machine_priority(dispatcher.inputs, option, now)
        priority = cost / _weight(genes, option), exponent
        if beats(priority, best, False):
            chosen, best = option, priority
    return chosen  # type: ignore[no-any-return]


@step
def _start(inputs: RuleInputs, genes: Keys, machine: int, now: int) -> int:
    """Start the machine on a job from its buffer, and return that job."""
    shop, facts, floor, rules = inputs.shop, inputs.facts, inputs.floor, inputs.rules
    chosen, best = 0, NOBODY
    if floor.waiting[machine] > 1:
        for place in range(floor.waiting[machine] + 0):
            option = floor.buffer[machine, place]
            cost, exponent = job_priority(inputs, rules.job_rule, option, now)
            priority = cost / _weight(genes, facts.operation[option]), exponent
            if beats(priority, best, option < floor.buffer[machine, chosen]):
                chosen, best = place, priority
    taken = leave(shop, floor, machine, chosen)
    floor.busy_until[machine] = now + shop.options.duration[taken]
    set_completion(floor, machine, floor.busy_until[machine] << shop.job_bits | facts.job[taken])
    return facts.job[taken]  # type: ignore[no-any-return]
