"""The set-up and transport times that no schedule can spare an operation, for the lower bounds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import product

from fjsp.model.instance import Instance
from fjsp.model.setups import Before, Kind, setup_time
from fjsp.model.tfn import TFN, ZERO


class LeastLags:
    """The least set-up before each kind, and the least transport between two operations, in whole ticks."""

    def __init__(self, instance: Instance, ticks: Callable[[TFN], int]) -> None:
        self._setups, self._transport, self._ticks = instance.setups, instance.transport, ticks
        self._kinds: dict[int, Counter[Kind]] = defaultdict(Counter)
        self._named: dict[tuple[int | None, Kind], set[Kind]] = defaultdict(set)
        for options, kind in zip(instance.operations, instance.kinds, strict=True) if instance.setups else ():
            for machine in options:
                self._kinds[machine][kind] += 1
        for place, before, after in instance.setups:
            self._named[place, after].update(() if isinstance(before, Before) else (before,))
        self._found: dict[tuple[int, Kind], tuple[int, int]] = {}

    def transport(self, sources: Iterable[int], targets: Iterable[int]) -> int:
        ways = product(sources, targets) if self._transport else ()
        return min((self._ticks(self._transport.get(way, ZERO)) for way in ways), default=0)

    def setup(self, kind: Kind, machines: Iterable[int]) -> tuple[int, int]:
        """Return the least set-up after another operation, and the least after that or on the empty machine."""
        if not self._setups:
            return 0, 0
        after_another, on_empty = zip(*(self._on(machine, kind) for machine in machines), strict=True)
        return min(after_another), min(*after_another, *on_empty)

    def _on(self, machine: int, kind: Kind) -> tuple[int, int]:
        if (machine, kind) not in self._found:
            present, absent = self._kinds[machine], {kind} if self._kinds[machine][kind] == 1 else set()
            named = {each for place in (machine, None) for each in self._named[place, kind] if each in present} - absent
            others = [Before.ANYTHING] * (len(named) + len(absent) < len(present))
            empty, *times = (
                self._ticks(setup_time(self._setups, machine, before, kind))
                for before in (Before.EMPTY, *named, *others)
            )
            self._found[machine, kind] = min(times, default=empty), empty
        return self._found[machine, kind]
