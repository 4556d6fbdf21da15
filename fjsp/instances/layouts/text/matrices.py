"""Settles what a bare matrix of times is, by the format and by the file's own words."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from fjsp.inputs.errors import InputError
from fjsp.instances.layouts.captions import FLOW_SHOP, OPERATION_ROWS, PARALLEL, Captions, check_gaps, no_flow_shop
from fjsp.instances.layouts.options import MACHINES_FIRST
from fjsp.instances.layouts.registry import LINE_LAYOUTS
from fjsp.instances.layouts.text.choosing import Reading
from fjsp.instances.layouts.text.flow_shop import HYBRID
from fjsp.instances.layouts.text.lines import TextLine
from fjsp.instances.layouts.text.orlib import ORLIB, UNEVEN
from fjsp.instances.layouts.text.sizes import with_sizes_swapped
from fjsp.model.instance import Instance
from fjsp.model.tfn import ZERO


def layouts_for(kind: str | None) -> list[str]:
    """Return the layouts that can hold a kind of matrix."""
    if kind in (None, OPERATION_ROWS):
        return [kind] if kind else []
    return [name for name, each in LINE_LAYOUTS.items() if each.rows] + [ORLIB.name, UNEVEN.name] * (kind == PARALLEL)


def has_operation_rows(lines: Sequence[TextLine], captions: Captions) -> bool:
    return captions.rows_are() == "operation" and len({*[len(line.words) for line in lines if line.is_data][1:]}) == 1


def _is_matrix(reading: Reading) -> bool:
    return bool(reading.layout.rows) or reading.layout is HYBRID


def in_either_order(
    lines: Sequence[TextLine],
    read: Callable[[Sequence[TextLine]], list[Reading]],
    captions: Captions,
    has_machines_first: bool,
) -> list[Reading]:
    """Return the readings with the jobs' number first. A bare matrix also has those with the machines' number first."""

    def swapped() -> list[Reading]:
        return [each._replace(has_machines_first=True) for each in read(with_sizes_swapped(lines))]

    if has_machines_first:
        return swapped()
    others = []
    try:
        readings = read(lines)
    except InputError as error:
        with suppress(InputError):
            others = swapped()
        if not others:
            raise
        if captions.order_of_sizes() == ("machine", True):
            return others
        raise InputError(f"{error}; if the number of machines comes first, give --format {MACHINES_FIRST}") from None
    if readings[0].layout.rows or captions.order_of_sizes() == ("machine", True):
        with suppress(InputError):
            others = swapped()
    return [*readings, *filter(_is_matrix, others)]


def as_captioned(readings: list[Reading], captions: Captions) -> list[Reading]:
    """Keep the readings of a matrix that agree with what the file says of its sizes and its rows."""
    if not _is_matrix(readings[0]):
        return readings
    rows, (first, is_sure) = captions.rows_are(), captions.order_of_sizes() or (None, False)

    def agrees(reading: Reading) -> bool:
        jobs, stages = len(reading.instance.jobs), len(reading.instance.jobs[0].operations)
        has_order = first == ("machine" if reading.has_machines_first else "job")
        its_rows = reading.layout.rows
        return (
            captions.count_of("job") in (None, jobs)
            and captions.count_of("machine") in (None, stages, reading.instance.machines)
            and (not (rows and its_rows) or rows == its_rows)
            and (not first or (has_order if is_sure else first == its_rows or (has_order and jobs != stages)))
        )

    if kept := [*filter(agrees, readings)]:
        return kept
    raise InputError(
        f"the numbers fit {readings[0].layout.title}, with {readings[0].size}, but the file's headings"
        f" give other sizes or rows; correct them, or give --format {readings[0].layout.name}"
    )


def stated_kind(reading: Reading, captions: Captions) -> str | None:
    """Return the kind of shop that a file's words give, and refuse a flow shop that they speak against."""
    if reading.layout.rows:
        kind = captions.matrix_kind()
        if kind != FLOW_SHOP and (quote := captions.other_data()):
            raise no_flow_shop(f"{quote} suggests that not all of these numbers are durations")
        if kind == OPERATION_ROWS:
            raise no_flow_shop("the rows are said to be operations")
        if kind is None:
            check_gaps(reading.instance.durations.count(ZERO), reading.instance.operation_count)
        return kind
    quote = None if captions.naming(FLOW_SHOP) else captions.naming(PARALLEL) or captions.naming("job shop")
    if reading.layout is HYBRID and quote:
        raise InputError(f"the numbers fit a hybrid flow shop (--format hybrid-flow), but the file says {quote}")
    if reading.layout not in (ORLIB, UNEVEN) or not captions.parallel_machines():
        return None
    # Alternatives are listed by their numbers, and any other order is a route.
    routes = ([machine for operation in job.operations for machine in operation] for job in reading.instance.jobs)
    return PARALLEL if all(route == sorted(route) for route in routes) else None


def on_parallel_machines(shop: Instance) -> Instance:
    """Make the machines of each job's route the alternatives for its one operation."""
    jobs = []
    for number, job in enumerate(shop.jobs, 1):
        options = {machine: time for operation in job.operations for machine, time in operation.items()}
        if len(options) < sum(map(len, job.operations)):
            raise InputError(f"job {number} lists a machine twice, so these are no parallel machines")
        jobs.append(replace(job, operations=(options,), kinds=job.kinds[:1]))
    return replace(shop, jobs=tuple(jobs))
