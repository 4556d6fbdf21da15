"""The layout of Lei's fuzzy flexible job shops, LD1 to LD6, in which every machine can run every operation."""

import re
from collections.abc import Iterator, Sequence

from fjsp.inputs.errors import InputError, brief, located
from fjsp.instances.layouts.layout import LineLayout
from fjsp.instances.layouts.text.lines import TextLine, cut_off, header_and_rows, shop_size
from fjsp.instances.layouts.text.numbers import TextNumbers
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, Job, Operation, Power
from fjsp.model.tfn import duration

JOB_HEADING = re.compile(r"([0-9]+)\s*\[([^\[\]]*)\]")
_POWER = re.compile(r"[0-9]{1,12}(?:\.[0-9]{1,9})?")


def read_ld(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    """Read a line `jobs machines x`, and for each job a line `operations [d1, d2]` and a line for each operation."""
    header, _ = header_and_rows(lines)
    job_count, machines = shop_size(header, numbers, 3)
    rows = (line for line in lines if line.number > header.number and not line.is_comment)
    jobs = tuple(_job(rows, number, machines, numbers, lines) for number in range(1, job_count + 1))
    closing = list(rows)
    for row in closing:
        if not row.text.startswith("["):
            raise InputError(f"{row.place}: this line follows the {job_count} jobs that {header.place} announces")
    power = _power(closing, machines, numbers)
    return Instance(name, machines, jobs, power=power, is_power_inferred=bool(power))


def _power(closing: list[TextLine], machines: int, numbers: TextNumbers) -> dict[int, Power]:
    """Read the two lists that close the file as active and idle powers. Lists of any other shape are passed over."""
    lists = [[word.strip() for word in row.text.strip("[]").split(",")] for row in closing if row.text.endswith("]")]
    if [len(each) for each in lists] != [machines] * 2 or not all(map(_POWER.fullmatch, lists[0] + lists[1])):
        return {}
    return {machine: Power(*map(numbers.time, pair)) for machine, pair in enumerate(zip(*lists, strict=True), 1)}


def _job(rows: Iterator[TextLine], number: int, machines: int, numbers: TextNumbers, lines: Sequence[TextLine]) -> Job:
    if (heading := next(rows, None)) is None:
        raise cut_off(lines, f"job {number}")
    with located(heading.place):
        if not (match := JOB_HEADING.fullmatch(heading.text)):
            raise InputError(f"job {number} must begin like '4 [35, 50]', got {brief(heading.text)}")
        count = numbers.whole(match[1], "the number of operations", least=1)
        due = DueDate(tuple(numbers.time(date.strip()) for date in match[2].split(",")))
    operations = []
    for step in range(1, count + 1):
        if (row := next(rows, None)) is None:
            raise cut_off(lines, f"operation {step} of job {number}")
        with located(row.place):
            operations.append(_operation(row, step, machines, numbers))
    return Job(tuple(operations), due=due)


def _operation(row: TextLine, step: int, machines: int, numbers: TextNumbers) -> Operation:
    label, *triples = ",".join(part.strip() for part in row.text.split(",")).split()
    if label != str(step) or len(triples) != machines or any(triple.count(",") != 2 for triple in triples):
        raise InputError(
            f"expected operation {step}: its number, then a duration such as 3,4,7 for each of {machines} machines;"
            f" got {brief(row.text)}{row.cut_hint}"
        )
    return {machine: duration(*map(numbers.time, triple.split(","))) for machine, triple in enumerate(triples, 1)}


def _has_job_heading(lines: Sequence[TextLine]) -> bool:
    first = next((at for at, line in enumerate(lines) if line.is_data), len(lines))
    top = lines[first : first + 2]
    return any(JOB_HEADING.fullmatch(line.text) for line in top) and len(top[0].text.split()) <= 3


LD = LineLayout("ld", "LD", read_ld, is_marked=_has_job_heading)
