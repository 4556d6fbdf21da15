"""How well the lines of a file of bare numbers fit each layout: the share of them that have its shape."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

from fjsp.instances.layouts.text.fjs import has_shape
from fjsp.instances.layouts.text.lines import LONGEST_HEADER, TextLine, count_in
from fjsp.instances.layouts.text.numbers import parts_of
from fjsp.instances.layouts.text.orlib import ROUTE_END

_PLAUSIBLE_STAGE = 20
"""A first row with larger numbers than this and than the number of jobs is taken for times, not for machines."""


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

    def orlib(self) -> float:
        return _share(len(row) == 2 * self.machines for row in self.rows)

    def fjs(self) -> float:
        return _share(has_shape(row, 1) for row in self.rows)

    def fuzzy_fjs(self) -> float:
        return _share(has_shape(row, 3) for row in self.rows)

    def fjs_setups(self) -> float:
        routes, matrices = self.rows[: self.jobs], self.rows[self.jobs :]
        if not matrices or not any(all(has_shape(row, parts) for row in routes) for parts in (1, 3)):
            return 0
        operations = sum(count_in(row[0]) or 0 for row in routes)
        return _share([True] * len(routes) + [len(row) == operations for row in matrices])

    def fuzzy_orlib(self) -> float:
        return _share(len(row) == 4 * self.machines and is_each_machine_once(row[::4]) for row in self.rows)

    def due_weight(self) -> float:
        return _share(len(row) == 2 * self.machines + 2 and self._are_pairs(row[2:]) for row in self.rows)

    def uneven(self) -> float:
        """One route of another length, or a few among many, are taken for slips in a square shop."""
        others = sum(len(row) != 2 * self.machines for row in self.rows)
        is_meant = others >= max(2, len(self.rows) / 4) and not self._is_like_fjs()
        return _share(map(self._are_pairs, self.rows)) if is_meant else 0

    def is_plainly_uneven(self) -> bool:
        """Whether the routes have end marks, or so many lengths that nothing else can be meant."""
        if self.rows and all(row[-2:] == ROUTE_END for row in self.rows[:2]):
            return True
        lengths, count = Counter(map(len, self.rows)), len(self.rows)
        are_pairs = 10 * sum(len(row) % 2 for row in self.rows) < count
        is_varied = len(lengths) > 2 and 2 * lengths[2 * self.machines] < count
        return are_pairs and is_varied and not self._is_like_fjs()

    def has_only_pairs(self) -> bool:
        return all(map(self._are_pairs, self.rows))

    def headless(self) -> float:
        return self._headless(2) if len(self.header) >= 4 else 0

    def fuzzy_rows(self) -> float:
        return self._headless(4) if len(self.header) >= 8 else 0

    def taillard(self) -> float:
        routes = self.rows[self.jobs :]
        has_routes = 2 * sum(map(is_each_machine_once, routes)) > len(routes)
        return self._matrix(self.rows, 2 * self.jobs, self.machines) if has_routes else 0

    def flow_by_machine(self) -> float:
        return self._matrix(self.rows, self.machines, self.jobs) if self._may_be_times else 0

    def flow_by_job(self) -> float:
        return self._matrix(self.rows, self.jobs, self.machines) if self._may_be_times else 0

    def hybrid_flow(self) -> float:
        sizes = [count_in(word) or 0 for row in self.rows[:1] for word in row]
        if not sizes or len(sizes) != self.machines or min(sizes) < 1 or max(sizes) > max(self.jobs, _PLAUSIBLE_STAGE):
            return 0
        times = self.rows[1:]
        return max(self._matrix(times, self.machines, self.jobs), self._matrix(times, self.jobs, self.machines))

    @cached_property
    def _may_be_times(self) -> bool:
        """Whether the rows are no routes. A 10x5 job shop that is cut in half has the shape of a flow shop."""
        if any(len(parts_of(word)) == 2 for row in self.rows[:1] for word in row):
            return False  # `(0, 3)` is more often a machine and a duration than an interval.
        if not all(self._are_pairs(row) and len(set(row[::2])) == len(row) // 2 for row in self.rows):
            return True
        return sum(map(len, self.rows)) < 20 and self.orlib() < 1

    def _is_like_fjs(self) -> bool:
        return max(self.fjs(), self.fuzzy_fjs()) >= 0.5

    def _are_pairs(self, row: list[str]) -> bool:
        machines = map(count_in, row[::2])
        return len(row) % 2 == 0 and all(machine is not None and machine <= self.machines for machine in machines)

    def _headless(self, width: int) -> float:
        fits = (len(row) == len(self.header) and is_each_machine_once(row[::width]) for row in self.rows)
        has_route = len(self.header) % width == 0 and is_each_machine_once(self.header[::width])
        return _share([True, *fits]) if has_route and self.rows else 0

    @staticmethod
    def _matrix(rows: list[list[str]], height: int, width: int) -> float:
        return sum(len(row) == width for row in rows[:height]) / max(len(rows), height, 1)


def is_each_machine_once(words: list[str]) -> bool:
    machines = set(map(count_in, words))
    return any(machines == set(range(first, first + len(words))) for first in (0, 1))


def _share(fits: Iterable[bool]) -> float:
    counts = Counter(fits)
    return counts[True] / max(counts.total(), 1)
