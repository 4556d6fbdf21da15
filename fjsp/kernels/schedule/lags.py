"""Set-ups and transport as arrays: the times that must pass between two operations on a machine, or along a route."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fjsp.inputs.errors import InputError
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.times import TimePacking, TimeParts, Times, pack
from fjsp.model.instance import Instance
from fjsp.model.setups import Before, Kind
from fjsp.model.tfn import TFN, ZERO

_MOST_CELLS = 30_000_000
_Entries = dict[tuple[Kind | Before, Kind], TimeParts]


class TimeLags(Struct):
    """The set-ups and transport times as arrays."""

    setup: Times
    row: Indices
    column: Indices
    """By machine and operation: a set-up stands at the row of the one before plus the column of the one after. One
    more operation stands for none: the empty machine as a row, and no set-up as a column."""
    longest_setup: int
    """In quarters."""
    transport: Times
    """A row of machines for each machine. It is empty if the shop has none."""


def build_lags(instance: Instance, layout: TimePacking, parts: Callable[[TFN], TimeParts]) -> TimeLags | None:
    if not instance.setups and not instance.transport:
        return None
    used = instance.used_machines if instance.transport else []
    transport = [parts(instance.transport.get((source, target), ZERO)) for source in used for target in used]
    times, row, column = _setup_matrices(instance, parts)
    return TimeLags(pack(layout, times), row, column, int((times @ (1, 2, 1)).max()), pack(layout, transport))


def _setup_matrices(
    instance: Instance, parts: Callable[[TFN], TimeParts]
) -> tuple[NDArray[np.int64], NDArray[np.uint32], NDArray[np.uint32]]:
    """Lay out a matrix for each machine. Kinds that no set-up names share a line, and like machines share a matrix."""
    entries: dict[int | None, _Entries] = defaultdict(dict)
    for (place, before, after), time in instance.setups.items():
        entries[place][before, after] = parts(time)
    work: dict[int, dict[int, Kind]] = defaultdict(dict)
    for operation, (options, kind) in enumerate(zip(instance.operations, instance.kinds, strict=True)):
        for machine in options:
            work[machine][operation] = kind
    row, column = np.zeros((2, len(work), instance.operation_count + 1), np.uint32)
    matrices: dict[object, tuple[int, _SetupMatrix]] = {}
    cells = 0
    for index, (machine, kinds) in enumerate(sorted(work.items())):
        key = machine if machine in entries else frozenset(kinds.values())
        if key not in matrices:
            matrices[key] = cells, _SetupMatrix(entries[None] | entries.get(machine, {}), set(kinds.values()))
            cells += matrices[key][1].size
        if cells > _MOST_CELLS:
            raise InputError(
                f"{instance.name}: the machines' set-up matrices would have over {_MOST_CELLS:,} cells; give"
                " operations that need the same set-ups one kind"
            )
        first, matrix = matrices[key]
        row[index] = first
        row[index, list(kinds)] = [first + matrix.width * matrix.rows.get(kind, 1) for kind in kinds.values()]
        column[index, list(kinds)] = [matrix.columns.get(kind, 0) for kind in kinds.values()]
    return np.concatenate([matrix.times() for _, matrix in matrices.values()]), row, column


class _SetupMatrix:
    """One machine's set-ups. Row 0 is the empty machine; row 1 and column 0 serve the kinds that are not named."""

    def __init__(self, entries: _Entries, kinds: set[Kind]) -> None:
        self._entries = {
            (before, after): time
            for (before, after), time in entries.items()
            if after in kinds and (before in kinds or isinstance(before, Before))
        }
        befores = dict.fromkeys([Before.EMPTY, Before.ANYTHING, *(before for before, _ in self._entries)])
        self.rows = {before: row for row, before in enumerate(befores)}
        self.columns = {kind: at for at, kind in enumerate(dict.fromkeys(after for _, after in self._entries), 1)}
        self.width = len(self.columns) + 1
        self.size = len(self.rows) * self.width

    def times(self) -> NDArray[np.int64]:
        times = np.zeros((len(self.rows), self.width, 3), np.int64)
        for (before, after), time in sorted(self._entries.items(), key=lambda each: each[0][0] is not Before.ANYTHING):
            times[slice(None) if before is Before.ANYTHING else self.rows[before], self.columns[after]] = time
        return times.reshape(-1, 3)
