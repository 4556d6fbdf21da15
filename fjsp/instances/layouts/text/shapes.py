"""The shape of a file of bare numbers, by which each layout tells how well the file fits it."""

from collections.abc import Iterable, Sequence
from statistics import fmean

from fjsp.instances.layouts.text.lines import LONGEST_HEADER, TextLine, count_in


class Shape:
    """The words of a file's lines of data. The first line is taken to give the numbers of jobs and machines."""

    def __init__(self, data: Sequence[TextLine]) -> None:
        self.header, *self.rows = (line.words for line in data)
        has_size = 2 <= len(self.header) <= LONGEST_HEADER
        self.jobs, self.machines = (count_in(word) or 0 for word in self.header[:2]) if has_size else (0, 0)

    def __str__(self) -> str:
        widths = sorted({len(row) for row in self.rows})
        span = " to ".join(map(str, dict.fromkeys(widths[:1] + widths[-1:])))
        return f"{len(self.rows)} row(s) of {span} numbers" if self.rows else "no rows"

    def share_of_width(self, width: int) -> float:
        return share(len(row) == width for row in self.rows)

    def are_pairs(self, row: list[str]) -> bool:
        """Whether a row could be pairs of a machine and a duration."""
        machines = map(count_in, row[::2])
        return len(row) % 2 == 0 and all(machine is not None and machine <= self.machines for machine in machines)


def matrix_fit(rows: list[list[str]], height: int, width: int) -> float:
    return sum(len(row) == width for row in rows[:height]) / max(len(rows), height, 1)


def is_each_machine_once(words: list[str]) -> bool:
    machines = set(map(count_in, words))
    return any(machines == set(range(first, first + len(words))) for first in (0, 1))


def share(fits: Iterable[bool]) -> float:
    return fmean([*fits] or [0])
