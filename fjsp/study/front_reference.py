"""The file in which a user fixes the points that the indicators of fronts are measured against."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief, located, unknown, warn
from fjsp.inputs.spreadsheets import inert
from fjsp.inputs.text import read_text
from fjsp.model.metrics import column_of
from fjsp.model.objective import Goal
from fjsp.model.problem import Problem

REFERENCE_FILE = "front_reference.csv"
KINDS = IDEAL, NADIR, REFERENCE_POINT, FRONT = "ideal", "nadir", "reference_point", "front"
_TEXT_COLUMNS = ("instance", "kind", "objective", "max", "due_dates", "source")
_LARGEST = 1e100


class ReferenceRow(NamedTuple):
    """One point, in the measures' own units. An empty `max` or `due_dates` holds for every rule."""

    place: str
    instance: str
    kind: str
    max: str
    due_dates: str
    values: dict[str, float]

    def is_for(self, problem: Problem) -> bool:
        """Whether the point has just the problem's measures, under its rules."""
        has_measures = self.values.keys() == set(map(heading_of, problem.objective.goals))
        return has_measures and self.max in ("", problem.rule) and self.due_dates in ("", problem.due_dates)


def heading_of(goal: Goal) -> str:
    """Return the name of a measure's column in a table of points."""
    return goal.measure if goal.own else column_of(goal.measure)


class FrontReference:
    """The rows of one or more such files."""

    def __init__(self, rows: Iterable[ReferenceRow] = ()) -> None:
        self.rows = list(rows)
        self._by_instance: dict[object, list[ReferenceRow]] = {}
        for row in self.rows:
            self._by_instance.setdefault(row.instance, []).append(row)

    def _rows_for(self, name: str, problem: Problem) -> list[ReferenceRow]:
        """`name` may have a mark that tells two instances apart. Rows without the mark then serve for both."""
        for each in (name, inert(name), problem.instance.name):
            if rows := [row for row in self._by_instance.get(each, ()) if row.is_for(problem)]:
                return rows
        return []

    def points(self, name: str, problem: Problem) -> dict[str, list[list[float]]]:
        """Return the points that are fixed for a problem, by their kind, with its order of the measures."""
        goals, rows = problem.objective.goals, self._rows_for(name, problem)
        found: dict[str, list[list[float]]] = {}
        for row in rows:
            point, earlier = [row.values[heading_of(goal)] for goal in goals], found.setdefault(row.kind, [])
            if row.kind != FRONT and earlier and earlier != [point]:
                raise InputError(f"{row.place}: {name} has another {row.kind} already; it can have only one")
            earlier += [point] * (row.kind == FRONT or not earlier)
        if found:
            with located(next((row for row in rows if row.kind != FRONT), rows[0]).place):
                _check_order(name, goals, found)
        return found

    def check(self, problems: Iterable[tuple[str, Problem]]) -> None:
        """Refuse points that contradict each other, and say if some are for none of these named problems."""
        used, wanted = set(), ""
        for name, problem in problems:
            self.points(name, problem)
            used |= {row.place for row in self._rows_for(name, problem)}
            headings = ", ".join(map(heading_of, problem.objective.goals))
            wanted = wanted or f"a row for {name} has numbers in just the columns {headings}"
        if unused := [row for row in self.rows if row.place not in used]:
            if not used:
                raise InputError(f"{unused[0].place}: no row fits an instance with fronts and its rules; {wanted}")
            warn(
                f"{unused[0].place}: {len(unused):,} row(s), of which this is the first, fit no instance with those"
                " measures and rules, and are not used"
            )


def _check_order(name: str, goals: Sequence[Goal], found: dict[str, list[list[float]]]) -> None:
    if (IDEAL in found) != (NADIR in found):
        raise InputError(f"{name} has only one of ideal and nadir; give both, or neither")
    for kind in (kind for kind in (NADIR, REFERENCE_POINT) if kind in found and IDEAL in found):
        for goal, best, worse in zip(goals, found[IDEAL][0], found[kind][0], strict=True):
            if best < worse if goal.maximised else best > worse:
                raise InputError(
                    f"{goal.measure} is {'maximised' if goal.maximised else 'minimised'}, so on {name} its ideal"
                    f" ({best:g}) cannot be worse than its {kind} ({worse:g})"
                )


def read_reference(path: Path) -> FrontReference:
    text = read_text(path)
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        lines = [(f"{path}: line {reader.line_num}", cells) for cells in reader if "".join(cells).strip()]
    except csv.Error as error:
        raise InputError(f"{path}: line {reader.line_num}: {error}") from None
    header = [_heading(cell.strip()) for cell in lines[0][1]] if lines else []
    if not {"instance", "kind"} <= set(header) or len(lines) < 2:
        raise InputError(f"{path}: expected a header with instance, kind and the measures, and then a row a point")
    if len(set(filter(None, header))) < len(list(filter(None, header))):
        raise InputError(f"{lines[0][0]}: a column is named twice")
    return FrontReference(_row(place, header, cells) for place, cells in lines[1:])


def _heading(cell: str) -> str:
    return cell.lower() if cell.lower() in _TEXT_COLUMNS else column_of(cell)


def _row(place: str, header: list[str], cells: list[str]) -> ReferenceRow:
    filled = {key: cell.strip() for key, cell in zip(header, cells, strict=False) if cell.strip()}
    with located(place):
        if "" in filled or "".join(cells[len(header) :]).strip():
            raise InputError("a cell has no heading; write decimals with a point")
        if (kind := filled.get("kind", "").lower()) not in KINDS:
            raise unknown("kind", kind, KINDS)
        values = {key: _number(key, cell) for key, cell in filled.items() if key not in _TEXT_COLUMNS}
    instance, rule, due_dates = (filled.get(key, "") for key in ("instance", "max", "due_dates"))
    return ReferenceRow(place, instance, kind, rule, due_dates, values)


def _number(column: str, cell: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST:
        raise InputError(f"expected a number such as 12.5 under {brief(column)}, got {brief(cell)}")
    return value
