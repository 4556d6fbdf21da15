"""The part of the constraint model that says in which order each machine works, where the times alone cannot."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import combinations, permutations
from typing import Any

from fjsp.model.instance import Instance
from fjsp.model.schedule import Orders, ScheduledOperation
from fjsp.model.tfn import TFN, ZERO

Step = tuple[int, int]
"""An operation, as its job's number and its own."""
_RequireGap = Callable[[Step | None, Step, TFN, list[Any]], None]


class MachineOrders:
    """Literals for the machines' orders: a circuit on each machine if there are set-ups, and otherwise pairs."""

    def __init__(self, model: Any, instance: Instance, chosen: Mapping[Step, Any], require_gap: _RequireGap) -> None:
        self._model, self._instance, self._chosen, self._require_gap = model, instance, chosen, require_gap
        self._on_machine: dict[int, list[Step]] = defaultdict(list)
        for key, literals in chosen.items():
            for machine in literals:
                self._on_machine[machine].append(key)
        self._before: dict[object, tuple[Step, Step, Any]] = {}
        self._next: dict[object, tuple[int, Step | None, Step | None, Any]] = {}
        self._ranks: dict[Step, Any] = {}

    def add(self, has_lanes: bool) -> None:
        """Add the constraints. One crisp schedule of a plain shop needs none."""
        instance = self._instance
        if (instance.setups or instance.permutation) and any(time.high == 0 for time in instance.durations):
            # Operations of no length could wait for each other in a cycle, and their order matters here.
            self._ranks = {key: self._model.new_int_var(0, len(self._chosen), "") for key in self._chosen}
            for job, step in (key for key in self._ranks if key[1] > 1):
                self._model.add(self._ranks[job, step - 1] < self._ranks[job, step])
        for machine, keys in self._on_machine.items():
            if instance.setups:
                self._add_circuit(machine, keys)
            elif has_lanes or instance.permutation:
                self._add_pairs(machine, keys)

    def _name(self, machine: int, one: Step | None, other: Step | None) -> object:
        """Return what tells a literal from the others. With one job order, all machines share theirs."""
        return (one and one[0], other and other[0]) if self._instance.permutation else (machine, one, other)

    def _follow(self, one: Step | None, other: Step, gap: TFN, conditions: list[Any]) -> None:
        self._require_gap(one, other, gap, conditions)
        if self._ranks and one:
            self._model.add(self._ranks[one] < self._ranks[other]).only_enforce_if(conditions)

    def _add_pairs(self, machine: int, keys: list[Step]) -> None:
        for one, other in combinations(keys, 2):
            if one[0] != other[0]:
                if (name := self._name(machine, one, other)) not in self._before:
                    self._before[name] = one, other, self._model.new_bool_var("")
                before = self._before[name][2]
                both = [self._chosen[key][machine] for key in (one, other) if len(self._chosen[key]) > 1]
                self._follow(one, other, ZERO, [before, *both])
                self._follow(other, one, ZERO, [~before, *both])

    def _add_circuit(self, machine: int, keys: list[Step]) -> None:
        """Node 0 is the machine while it is empty, and after its last operation."""
        nodes: list[Step | None] = [None, *keys]
        arcs = [(node, node, ~self._chosen[key][machine]) for node, key in enumerate(keys, 1)]
        arcs.append((0, 0, is_unused := self._model.new_bool_var("")))
        for key in keys:
            self._model.add_implication(is_unused, ~self._chosen[key][machine])
        for (source, one), (target, other) in permutations(enumerate(nodes), 2):
            if not (one and other and one[0] == other[0] and one > other):
                if (name := self._name(machine, one, other)) not in self._next:
                    self._next[name] = machine, one, other, self._model.new_bool_var("")
                arcs.append((source, target, literal := self._next[name][3]))
                if other:
                    self._follow(one, other, self._instance.setup(machine, one, other), [literal])
        self._model.add_circuit(arcs)

    def start_from(self, rows: Mapping[Step, ScheduledOperation]) -> None:
        for one, other, before in self._before.values():
            self._model.add_hint(before, rows[one].position < rows[other].position)
        at = {(row.machine, row.position): key for key, row in rows.items()}
        for machine, first, second, literal in self._next.values():
            is_there = first is None or rows[first].machine == machine
            following = at.get((machine, rows[first].position + 1 if first else 1))
            self._model.add_hint(literal, is_there and following == second)

    def read(self, solver: Any, times: Mapping[Step, int]) -> Orders:
        """Return the orders of a solution. They go by time, since between operations of no length the literals of a
        plain shop may form a cycle.
        """
        orders: dict[int, list[Step]] = defaultdict(list)
        for key in sorted(
            times, key=(lambda key: solver.value(self._ranks[key])) if self._ranks else times.__getitem__
        ):
            orders[next(machine for machine, literal in self._chosen[key].items() if solver.value(literal))].append(key)
        return dict(orders)
