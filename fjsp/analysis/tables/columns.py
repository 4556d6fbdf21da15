"""The leading columns of a table's rows, by which the tables can be joined."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fjsp.analysis.run_sets import RunSet

if TYPE_CHECKING:
    from fjsp.analysis.comparison import Comparison


@dataclass(frozen=True, kw_only=True)
class ComparisonColumns:
    """The columns that say to which comparison a row belongs."""

    block: str
    objective: str
    max: str
    due_dates: str


@dataclass(frozen=True, kw_only=True)
class JudgedColumns(ComparisonColumns):
    """The leading columns of ranks and tests. Only results with fronts show `indicator`."""

    indicator: str | None


def judged_columns(comparison: "Comparison") -> dict[str, Any]:
    return comparison_columns(comparison) | {"indicator": comparison.goal.measure if comparison.has_fronts else None}


def comparison_columns(comparison: "Comparison") -> dict[str, Any]:
    terms = comparison.terms
    return {"block": terms.block, "objective": terms.objective, "max": terms.max, "due_dates": comparison.due_dates}


def run_set_columns(run_set: RunSet) -> dict[str, Any]:
    """Return a run set's leading columns, as its summary has them."""
    keys = "block", "objective", "max", "due_dates", "instance", "algorithm"
    return {key: getattr(run_set.summary, key) for key in keys}
