"""The leading columns of a table's rows, by which the tables can be joined."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fjsp.analysis.run_sets import RunSet

if TYPE_CHECKING:
    from fjsp.analysis.comparison import Comparison


@dataclass(frozen=True, kw_only=True)
class Placed:
    """The columns that say to which comparison a row belongs."""

    block: str
    objective: str
    max: str
    due_dates: str


def place_of(comparison: "Comparison") -> dict[str, Any]:
    aim = comparison.aim
    return {"block": aim.block, "objective": aim.objective, "max": aim.max, "due_dates": comparison.due_dates}


def place_of_cell(cell: RunSet) -> dict[str, Any]:
    """As in its summary, so that the tables can be joined."""
    return {
        key: getattr(cell.summary, key) for key in ("block", "objective", "max", "due_dates", "instance", "algorithm")
    }
