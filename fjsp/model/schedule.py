"""A schedule is the order of operations on each machine; its times follow from that."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from fjsp.model.instance import Instance
from fjsp.model.tfn import TFN, ZERO, Exact, MaxRule, maximum

Orders = Mapping[int, Sequence[tuple[int, int]]]
"""For each machine, its (job, operation) pairs from first to last."""


class ScheduleError(Exception):
    """Raised when a schedule is infeasible, or its times or metrics are not what a search has claimed."""


@dataclass(frozen=True, slots=True)
class ScheduledOperation:
    """One operation of a schedule: its job, its machine, its position there, and its fuzzy start and end."""

    job: int
    operation: int
    machine: int
    position: int
    start: TFN
    end: TFN


Schedule = tuple[ScheduledOperation, ...]
"""Every operation, by job and then along the route."""


def orders_of(places: Iterable[tuple[int, int, int, int]]) -> Orders:
    """Build the machine orders from each operation's (position, machine, job, operation)."""
    orders: dict[int, list[tuple[int, int]]] = {}
    for _, machine, job, operation in sorted(places):
        orders.setdefault(machine, []).append((job, operation))
    return orders


def machine_orders(schedule: Schedule) -> Orders:
    return orders_of((row.position, row.machine, row.job, row.operation) for row in schedule)


def time_orders(instance: Instance, orders: Orders, rule: MaxRule) -> Schedule:
    """Start every operation as early as its job, its transport, its machine's order and its set-up allow."""
    timed: list[list[ScheduledOperation]] = [[] for _ in instance.jobs]
    last_on: dict[int, ScheduledOperation] = {}
    for job, operation, machine in operations_in_turn(instance, orders):
        route, before = timed[job - 1], last_on.get(machine)
        start, end = run_after(instance, rule, (job, operation, machine), route[-1] if route else None, before)
        last_on[machine] = ScheduledOperation(job, operation, machine, before.position + 1 if before else 1, start, end)
        route.append(last_on[machine])
    if instance.permutation:
        _require_one_job_order(instance, orders)
    return tuple(row for route in timed for row in route)


def run_after(
    instance: Instance,
    rule: MaxRule,
    placed: tuple[int, int, int],
    on_route: ScheduledOperation | None,
    on_machine: ScheduledOperation | None,
) -> tuple[TFN, TFN]:
    """Time an operation, given as (job, operation, machine), after those before it on its route and its machine."""
    job, operation, machine = placed
    ready = on_route.end if on_route else TFN.crisp(instance.jobs[job - 1].release)
    free = on_machine.end if on_machine else ZERO
    if instance.transport and on_route:
        ready += instance.transport.get((on_route.machine, machine), ZERO)
    if instance.setups:
        before = (on_machine.job, on_machine.operation) if on_machine else None
        free += instance.setup(machine, before, (job, operation))
    length = instance.jobs[job - 1].operations[operation - 1][machine]
    return run_from(instance, machine, maximum(rule, ready, free), length)


def _require_one_job_order(instance: Instance, orders: Orders) -> None:
    (first, first_order), *others = sorted((machine, order) for machine, order in orders.items() if order)
    for machine, order in others:
        for position, ((job, _), (first_job, _)) in enumerate(zip(order, first_order, strict=True), 1):
            if job != first_job:
                raise ScheduleError(
                    f"all machines must take the jobs in one order, but at position {position} machine"
                    f" {instance.machine_name(first)} has job {instance.job_label(first_job)}, and machine"
                    f" {instance.machine_name(machine)} has job {instance.job_label(job)}"
                )


def operations_in_turn(instance: Instance, orders: Orders) -> Iterator[tuple[int, int, int]]:
    """Yield each operation's job, number and machine, after all that it waits for."""
    machine_of = _assignment(instance, orders)
    done, job_done = dict.fromkeys(orders, 0), [0] * (len(instance.jobs) + 1)
    to_visit = list(orders)
    while to_visit:
        machine = to_visit.pop()
        while done[machine] < len(orders[machine]):
            job, operation = orders[machine][done[machine]]
            if operation > job_done[job] + 1:
                break
            done[machine], job_done[job] = done[machine] + 1, operation
            yield job, operation, machine
            to_visit.append(machine_of.get((job, operation + 1), machine))
    if stuck := [order[done[machine]] for machine, order in orders.items() if done[machine] < len(order)]:
        named = ", ".join(f"{instance.job_label(job)}.{step}" for job, step in stuck[:5])
        raise ScheduleError(
            f"the machine orders and the job routes form a cycle: each of {named} is next on its machine, and waits"
            " for an earlier operation of its job"
        )


def _assignment(instance: Instance, orders: Orders) -> dict[tuple[int, int], int]:
    """Each operation's machine, once it is certain that each stands once, on a machine that can run it."""
    unplaced = instance.options_by_step()
    machine_of = {}
    for machine, order in orders.items():
        for job, operation in order:
            if (job, operation) not in unplaced:
                raise ScheduleError(
                    f"job {instance.job_label(job)} operation {operation} stands twice or does not exist"
                )
            if machine not in unplaced.pop((job, operation)):
                label, name = instance.job_label(job), instance.machine_name(machine)
                raise ScheduleError(f"job {label} operation {operation} cannot run on machine {name}")
            machine_of[job, operation] = machine
    if unplaced:
        job, operation = min(unplaced)
        raise ScheduleError(f"job {instance.job_label(job)} operation {operation} is missing")
    return machine_of


def run_from(instance: Instance, machine: int, earliest: TFN, length: TFN) -> tuple[TFN, TFN]:
    """The start and end of work that may begin at `earliest`, around the machine's maintenance."""
    windows = instance.windows.get(machine, [])
    windows = windows[bisect_right(windows, earliest.low, key=lambda window: window[1]) :]
    if windows and instance.resumable:
        starts, ends = zip(*(_paused(*part, windows) for part in zip(earliest, length, strict=True)), strict=True)
        return TFN(*starts), TFN(*ends)
    start = earliest
    for down, up in windows:
        if start.high + length.high <= down:
            break
        start = maximum("componentwise", start, TFN.crisp(up))
    return start, start + length


def _paused(start: Exact, length: Exact, windows: list[tuple[Exact, Exact]]) -> tuple[Exact, Exact]:
    for down, up in windows:
        if down <= start < up:
            start = up
    end = start + length
    for down, up in windows:
        if start <= down < end:
            end += up - down
    return start, end
