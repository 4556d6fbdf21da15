"""The fjs layout of flexible job shops, with one number or three for a duration."""

from collections.abc import Sequence
from functools import partial

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.layout import LineLayout, Writer
from fjsp.instances.layouts.text.lines import TextLine, check_machine, count_in, job_rows
from fjsp.instances.layouts.text.numbers import TextNumbers
from fjsp.instances.layouts.text.shapes import Shape, share
from fjsp.instances.layouts.text.writing import has_crisp_durations, text_of
from fjsp.model.instance import Instance, Job, Operation
from fjsp.model.tfn import Exact


def read_fjs(lines: Sequence[TextLine], name: str, numbers: TextNumbers, parts: int) -> Instance:
    """Read a line `jobs machines [mean options]`, and then a line for each job."""
    machines, routes = job_rows(lines, numbers, 3, lambda row, _: (row, _route(row, parts, numbers)))
    with_zero = next((row for row, route in routes if any(0 in options for options in route)), None)
    first = int(with_zero is None)
    since = f", since {with_zero.place} has a machine 0" if with_zero else ""
    for row, route in routes:
        check_machine(row, max(map(max, route)), first, machines, since)
    jobs = (Job(tuple({m + 1 - first: time for m, time in each.items()} for each in route)) for _, route in routes)
    return Instance(name, machines, tuple(jobs))


def has_shape(words: list[str], parts: int) -> bool:
    """Whether the counts in a row add up to its length."""
    at = 1
    for _ in range(count_in(words[0]) or 0):
        if at >= len(words) or (options := count_in(words[at])) is None:
            return False
        at += 1 + options * (1 + parts)
    return at == len(words) > 1


def _route(row: TextLine, parts: int, numbers: TextNumbers) -> list[Operation]:
    """Read a job: the number of operations, and for each the number of its machines, then each of those with its
    duration.
    """
    words = iter(row.words)

    def take() -> str:
        if (word := next(words, None)) is None:
            raise InputError("the line ends too early" + row.cut_hint)
        return word

    route: list[Operation] = []
    with located(row.place):
        for step in range(1, numbers.whole(take(), "the number of operations", least=1) + 1):
            with located(f"operation {step}"):
                options = {}
                for _ in range(numbers.whole(take(), "the number of machines", least=0)):
                    if (machine := numbers.whole(take(), "a machine", least=0)) in options:
                        raise InputError(f"machine {machine} is listed twice")
                    options[machine] = numbers.duration_of([take() for _ in range(parts)])
                if not options:
                    raise InputError("there are no eligible machines")
            route.append(options)
        if rest := list(words):
            raise InputError(f"{len(rest)} more number(s) follow the job's {len(route)} operation(s)")
    return route


def fit(shape: Shape, parts: int) -> float:
    return share(has_shape(row, parts) for row in shape.rows)


def _write(shop: Instance) -> bytes:
    rows, is_crisp = [], has_crisp_durations(shop)
    for job in shop.jobs:
        rows.append(row := list[Exact]([len(job.operations)]))
        for options in job.operations:
            row += [
                len(options),
                *(n for m, time in options.items() for n in (m, *([time.mode] if is_crisp else time))),
            ]
    return text_of([[len(shop.jobs), shop.machines, f"{len(shop.durations) / shop.operation_count:.3g}"]], rows)


FJS = LineLayout(
    "fjs", "fjs", partial(read_fjs, parts=1), partial(fit, parts=1), writer=Writer(_write, fuzzy_layout="fuzzy-fjs")
)
FUZZY_FJS = LineLayout("fuzzy-fjs", "fuzzy fjs", partial(read_fjs, parts=3), partial(fit, parts=3))
