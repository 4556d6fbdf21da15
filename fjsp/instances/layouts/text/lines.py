"""What the line-based layouts share."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.numbers import NUMBER
from fjsp.instances.layouts.text.numbers import TextNumbers, parts_of
from fjsp.model.instance import Job
from fjsp.model.tfn import TFN

Read = TypeVar("Read")
LONGEST_HEADER = 7
_WORD = re.compile(r"[(\[][^()\[\]]*[)\]]|[^\s(\[]+|\S")
_CUT_HINT = "; the file may be cut off"
_COMMENT_MARKS = ("#", "//")


class TextLine(NamedTuple):
    """A line of a file, with its number."""

    number: int
    text: str
    is_data: bool
    lacks_line_end: bool = False

    @property
    def place(self) -> str:
        return f"line {self.number}"

    @property
    def words(self) -> list[str]:
        return _words(self.text)

    @property
    def is_comment(self) -> bool:
        return self.text.startswith(_COMMENT_MARKS)

    @property
    def cut_hint(self) -> str:
        """What to add to the fault of a line that is too short. A line that has its end was not cut."""
        return _CUT_HINT * self.lacks_line_end


class RouteAsRead(NamedTuple):
    """A job as a file gives it, before it is known where the machines are counted from."""

    line: TextLine
    machines: list[int]
    durations: list[TFN]


def split_lines(text: str) -> list[TextLine]:
    """The lines that are not blank."""
    lines = [line.strip() for line in text.split("\n")]
    unended = len(lines) if text == text.rstrip() else None
    return [TextLine(number, line, _is_data(line), number == unended) for number, line in enumerate(lines, 1) if line]


def _words(text: str) -> list[str]:
    """Split at blanks, but keep whole what stands in brackets."""
    return _WORD.findall(text) if "(" in text or "[" in text else text.split()


def count_in(word: str) -> int | None:
    """The whole number that a word is, if it is one that could count something."""
    return int(word) if word.isascii() and word.isdigit() and len(word) < 10 else None


def _is_data(text: str) -> bool:
    """Whether a line is mostly numbers. So a row with a typo in it is refused, and not passed over as a heading."""
    if text.startswith(_COMMENT_MARKS):
        return False
    words = re.findall(r"[^\s(),]+", text)
    if not words or 2 * sum(NUMBER.fullmatch(word) is not None for word in words) > len(words):
        return True
    # A date or some references, such as 1/2/2020 or [3] [4], are no data.
    groups = [parts_of(word) for word in _words(text)]
    has_durations = len(groups) > 1 and any(len(group) > 1 for group in groups)
    return has_durations and all(NUMBER.fullmatch(part) for group in groups for part in group)


def cut_off(lines: Sequence[TextLine], missing: str) -> InputError:
    return InputError(
        f"{lines[-1].place}: the file ends before {missing}; it may be cut off, or a count in it may be too high"
    )


def header_and_rows(lines: Sequence[TextLine]) -> tuple[TextLine, list[TextLine]]:
    """Return the first line of data, which gives the shop's size, and the others."""
    data = [line for line in lines if line.is_data]
    if not data:
        raise cut_off(lines, "the numbers of jobs and machines")
    return data[0], data[1:]


def numbered_sections(lines: Sequence[TextLine], starts: Sequence[int]) -> dict[str, Sequence[TextLine]]:
    """Split the lines at these places, into sections that are numbered from 1. Each begins with the file's titles."""
    spans = zip(starts, [*starts[1:], None], strict=False)
    titles = [line for line in lines[: min(starts, default=0)] if not line.is_data]
    return {str(number): [*titles, *lines[start:stop]] for number, (start, stop) in enumerate(spans, 1)}


def shop_size(header: TextLine, numbers: TextNumbers, usual_width: int) -> tuple[int, int]:
    """Read the numbers of jobs and machines. Further numbers are ignored, with a note if the layout has none."""
    with located(header.place):
        if not 2 <= len(words := header.words) <= LONGEST_HEADER:
            raise InputError("expected two numbers: jobs and machines")
        jobs, machines = (numbers.whole(word, "the size of the shop", least=1) for word in words[:2])
    if len(words) > usual_width:
        numbers.note(f"{header.place} gives {jobs} jobs and {machines} machines, and its other numbers are ignored")
    return jobs, machines


def job_rows(
    lines: Sequence[TextLine], numbers: TextNumbers, usual_width: int, read: Callable[[TextLine, int], Read]
) -> tuple[int, list[Read]]:
    """The number of machines, and each job, of a layout with a header and a line for each job."""
    header, rows = header_and_rows(lines)
    job_count, machines = shop_size(header, numbers, usual_width)
    jobs = read_each(rows[:job_count], lambda row: read(row, machines))
    if len(rows) < job_count:
        raise cut_off(lines, f"job {len(rows) + 1} of {job_count}")
    if len(rows) > job_count:
        raise InputError(f"{rows[job_count].place}: more jobs than the {job_count} that {header.place} announces")
    return machines, jobs


def read_each(rows: Sequence[TextLine], read: Callable[[TextLine], Read]) -> list[Read]:
    """Read each line, and name the first few faults together, since tables that were typed in seldom have one slip
    only.
    """
    found, faults = [], []
    for row in rows:
        try:
            found.append(read(row))
        except InputError as error:
            faults.append(str(error))
            if len(faults) == 3:
                break
    if faults:
        # A cut explains no fault but the last.
        raise InputError("\n  ".join(fault.removesuffix(_CUT_HINT) if faults[1:] else fault for fault in faults))
    return found


def check_machine(line: TextLine, machine: int, first: int, machines: int, since: str = "") -> None:
    if machine >= first + machines:
        span = f"{first} to {first + machines - 1}"
        raise InputError(f"{line.place}: machine {machine} is out of range: this file's machines are {span}{since}")


def jobs_of(routes: Sequence[RouteAsRead], machines: int) -> tuple[Job, ...]:
    """Turn routes into jobs. Machines count from 0, unless none is 0 and one equals their number."""
    used = {machine for route in routes for machine in route.machines}
    first = int(0 not in used and machines in used)
    for route in routes:
        check_machine(route.line, max(route.machines), first, machines)
    return tuple(
        Job(tuple({machine + 1 - first: time} for machine, time in zip(route.machines, route.durations, strict=True)))
        for route in routes
    )
