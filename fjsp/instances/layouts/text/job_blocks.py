"""Fuzzy flexible shops as papers print them: a heading for each job, and a line for each of its operations."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fjsp.inputs.errors import InputError, brief, located
from fjsp.instances.layouts.layout import LineLayout
from fjsp.instances.layouts.text.lines import TextLine, shop_size
from fjsp.instances.layouts.text.numbers import TextNumbers, parts_of
from fjsp.model.instance import Instance, Job, Operation

_HEADING = re.compile(r"j(?:ob)?[ \t_]{0,9}([0-9]{1,9})[ \t]?:?", re.IGNORECASE)
_LABEL = re.compile(r"(?:op?)?([0-9]{1,9})[:.]?", re.IGNORECASE)
_CANNOT_RUN = ("-", "--", "\N{EN DASH}", "\N{EM DASH}")


def has_job_blocks(lines: Sequence[TextLine]) -> bool:
    """Whether the first job's heading is followed by a number, and then by nothing but triples."""
    row = next((row for line, row in pairwise(lines) if _HEADING.fullmatch(line.text)), None)
    if row is None or not _LABEL.fullmatch(row.words[0]):
        return False
    return {len(parts_of(word)) for word in row.words[1:] if word not in _CANNOT_RUN} == {3}


def read_job_blocks(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    """Read for each job a line `Job 1`, and for each operation its number and a duration or `-` for every machine."""
    above, blocks = _blocks(lines)
    machines = len(blocks[0][0].words) - 1
    jobs = tuple(
        Job(tuple(_operation(row, step, machines, numbers) for step, row in enumerate(rows, 1))) for rows in blocks
    )
    for header in above:
        if (size := shop_size(header, numbers, 3)) != (len(jobs), machines):
            raise InputError(
                f"{header.place} announces {size[0]} jobs and {size[1]} machines, but {len(jobs)} jobs with durations"
                f" for {machines} machines follow"
            )
    return Instance(name, machines, jobs)


def _blocks(lines: Sequence[TextLine]) -> tuple[list[TextLine], list[list[TextLine]]]:
    """Return the lines of data above the first heading, and the lines under each heading."""
    above: list[TextLine] = []
    headings: list[TextLine] = []
    blocks: list[list[TextLine]] = []
    first = 1
    for line in lines:
        if heading := _HEADING.fullmatch(line.text):
            first = first if blocks else min(int(heading[1]), 1)
            if int(heading[1]) != first + len(blocks):
                raise InputError(f"{line.place}: expected job {first + len(blocks)}, got {brief(line.text)}")
            headings.append(line)
            blocks.append([])
        elif blocks and not line.is_comment:
            blocks[-1].append(line)
        elif line.is_data:
            above.append(line)
    if not blocks:
        raise InputError("no line is a job's heading, such as 'Job 1'")
    for line, rows in zip(headings, blocks, strict=True):
        if not rows:
            raise InputError(f"{line.place}: no operation follows {brief(line.text)}")
    return above, blocks


def _operation(row: TextLine, step: int, machines: int, numbers: TextNumbers) -> Operation:
    label, *words = row.words
    with located(row.place):
        if not (match := _LABEL.fullmatch(label)) or int(match[1]) != step or len(words) != machines:
            raise InputError(
                f"expected operation {step}: its number, then a duration such as 3/4/7, or a dash, for each of"
                f" {machines} machines; got {brief(row.text)}{row.cut_hint}"
            )
        options = {at: numbers.duration(word) for at, word in enumerate(words, 1) if word not in _CANNOT_RUN}
        if not options:
            raise InputError("there are no eligible machines")
    return options


_TITLE = "a flexible shop with a line for each operation and a column for each machine"
JOB_BLOCKS = LineLayout("job-blocks", _TITLE, read_job_blocks, is_marked=has_job_blocks)
