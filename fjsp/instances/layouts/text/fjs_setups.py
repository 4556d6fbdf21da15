"""The fjs layout followed by a matrix of set-ups for each machine, from the row's operation to the column's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, islice

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.layout import LineLayout
from fjsp.instances.layouts.text.fjs import has_shape, read_fjs
from fjsp.instances.layouts.text.lines import TextLine, count_in, header_and_rows, shop_size
from fjsp.instances.layouts.text.numbers import TextNumbers
from fjsp.instances.layouts.text.shapes import Shape, share
from fjsp.model.instance import Instance
from fjsp.model.setups import SetupKey
from fjsp.model.tfn import TFN, ZERO


def read_fjs_setups(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    """Give each operation a kind of its own: its number among all operations. A machine's first has no set-up."""
    header, rows = header_and_rows(lines)
    jobs, machines = shop_size(header, numbers, 3)
    matrices = rows[jobs:]
    parts = 3 if sum(has_shape(row.words, 3) - has_shape(row.words, 1) for row in rows[:jobs]) > 0 else 1
    shop = read_fjs([line for line in lines if not matrices or line.number < matrices[0].number], name, numbers, parts)
    size = shop.operation_count
    for row in matrices:
        if (found := len(row.words)) != size:
            raise InputError(
                f"{row.place}: a row of set-ups needs a time for each of the {size} operations, got {found} numbers"
            )
    if len(matrices) != machines * size:
        raise InputError(
            f"{lines[-1].place}: the set-ups need {size} rows for each of {machines} machines, which makes"
            f" {machines * size}, and have {len(matrices)}"
        )
    if not (setups := dict(_possible_setups(shop, matrices, numbers))):
        return shop
    kinds = count(1)
    with_kinds = tuple(replace(job, kinds=tuple(islice(kinds, len(job.operations)))) for job in shop.jobs)
    return replace(shop, jobs=with_kinds, setups=setups)


def _possible_setups(shop: Instance, rows: list[TextLine], numbers: TextNumbers) -> Iterator[tuple[SetupKey, TFN]]:
    """Yield the set-ups that a schedule can have. Files fill the other cells with stand-ins such as 1000000."""
    job_of = [job for job, _ in shop.options_by_step()]
    eligible: dict[int, list[int]] = {}
    for operation, options in enumerate(shop.operations):
        for machine in options:
            eligible.setdefault(machine, []).append(operation)
    for machine, operations in sorted(eligible.items()):
        for before in operations:
            row = rows[(machine - 1) * len(job_of) + before]
            words = row.words
            with located(row.place):
                for after in operations:
                    can_follow = job_of[after] != job_of[before] or after > before
                    if can_follow and (time := numbers.duration(words[after])) != ZERO:
                        yield (machine, before + 1, after + 1), time


def _fit(shape: Shape) -> float:
    routes, matrices = shape.rows[: shape.jobs], shape.rows[shape.jobs :]
    if not matrices or not any(all(has_shape(row, parts) for row in routes) for parts in (1, 3)):
        return 0
    operations = sum(count_in(row[0]) or 0 for row in routes)
    return share([True] * len(routes) + [len(row) == operations for row in matrices])


_TITLE = "fjs with a matrix of set-ups for each machine, from the row's operation to the column's"
FJS_SETUPS = LineLayout("fjs-setups", _TITLE, read_fjs_setups, _fit)
