"""Set-ups and transport: the times that must pass between two operations on a machine, or along a route.

Kernels for a shop that has neither are compiled without this code.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.inputs.errors import InputError
from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.times import Time, TimePacking, TimeParts, Times, get, pack, plus, weight
from fjsp.model.instance import Instance
from fjsp.model.setups import Before, Kind
from fjsp.model.tfn import TFN, ZERO

_MOST_CELLS = 30_000_000
_Entries = dict[tuple[Kind | Before, Kind], TimeParts]


class TimeLags(NamedTuple):
    """The set-ups and transport times as arrays."""

    setup: Times
    row: NDArray[np.uint32]
    column: NDArray[np.uint32]
    """By machine and operation: a set-up stands at the row of the one before plus the column of the one after. One
    more operation stands for none: the empty machine as a row, and no set-up as a column."""
    longest_setup: int
    """As a weight."""
    transport: Times
    """A row of machines for each machine. It is empty if the shop has none."""
    machine: NDArray[np.uint32]
    """The shop's own array."""
    is_first: NDArray[np.bool_]
    """By operation, and true for one more: whether it begins a route."""


def build_lags(
    instance: Instance, layout: TimePacking, parts: Callable[[TFN], TimeParts], machine: NDArray[np.uint32]
) -> TimeLags | None:
    if not instance.setups and not instance.transport:
        return None
    used = instance.used_machines if instance.transport else []
    transport = [parts(instance.transport.get((source, target), ZERO)) for source in used for target in used]
    is_first = np.array([operation == 1 for _, operation in instance.options_by_step()] + [True])
    times, row, column = _setup_matrices(instance, parts)
    longest = int((times @ (1, 2, 1)).max())
    return TimeLags(pack(layout, times), row, column, longest, pack(layout, transport), machine, is_first)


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


@step
def has_lags(lags: TimeLags | None) -> bool:
    return lags is not None


@step
def has_setups(lags: TimeLags | None) -> bool:
    if lags is None:
        return False
    return lags.longest_setup > 0


@step
def with_setup(lags: TimeLags | None, time: Time, machine: Any, before: Any, after: Any) -> Time:
    """Add to a time the machine's set-up between two operations."""
    if lags is None:
        return time
    return plus(time, get(lags.setup, lags.row[machine, before] + lags.column[machine, after]))


@step
def setup_weight(lags: TimeLags | None, machine: Any, before: Any, after: Any) -> int:
    if lags is None:
        return 0
    return weight(get(lags.setup, lags.row[machine, before] + lags.column[machine, after]))


@step
def with_transport(lags: TimeLags | None, time: Time, source: Any, target: Any) -> Time:
    if lags is None:
        return time
    return plus(time, get(lags.transport, source * len(lags.row) + target)) if len(lags.transport) else time


@step
def transport_weight(lags: TimeLags | None, source: Any, target: Any) -> int:
    if lags is None:
        return 0
    return weight(get(lags.transport, source * len(lags.row) + target)) if len(lags.transport) else 0


@step
def with_arrival(lags: TimeLags | None, time: Time, operation: Any, machine: Any) -> Time:
    """Add to a time the transport that brings a job to this machine for an operation."""
    if lags is None:
        return time
    if len(lags.transport) == 0 or lags.is_first[operation]:
        return time
    return with_transport(lags, time, lags.machine[np.uint64(operation - 1)], machine)


@step
def with_departure(lags: TimeLags | None, time: Time, operation: Any, machine: Any) -> Time:
    """Add to a time the transport that takes a job on, after an operation on this machine."""
    if lags is None:
        return time
    if len(lags.transport) == 0 or lags.is_first[np.uint64(operation + 1)]:
        return time
    return with_transport(lags, time, machine, lags.machine[np.uint64(operation + 1)])
