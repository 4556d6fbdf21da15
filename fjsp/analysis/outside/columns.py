"""Tells what each column of a table of results holds."""

from collections.abc import Sequence
from typing import NamedTuple

from fjsp.analysis.outside.cells import figures_in, has_figure, without_emphasis
from fjsp.analysis.outside.vocabulary import (
    describes_instance,
    is_numbered_run,
    is_other_figure,
    is_summary,
    measure_of,
    role_of,
    split_statistics,
)
from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import REMARK, column_name


class FigureColumn(NamedTuple):
    """What a column's header says of its figures. Each part may be empty."""

    algorithm: str = ""
    statistics: tuple[str, ...] = ()
    """Two, if each cell has two figures."""
    measure: str = ""
    run: str = ""


class ResultColumns(NamedTuple):
    """A table's columns, by their places."""

    roles: dict[int, str]
    figures: dict[int, FigureColumn]
    unread: list[str]


def result_columns(sheet: Sheet) -> ResultColumns:
    """Sort the columns of a sheet that begins with its header."""
    header, *body = sheet.rows
    rows = [row for row in body if row.cells != header.cells]
    if not rows:
        raise InputError(f"{header.place}: no rows follow the header")
    cells = [[text for row in rows if (text := row.cell(index))] for index in range(len(header.cells))]
    roles: dict[int, str] = {}
    for index, text in enumerate(header.cells):
        if (role := _role(text, cells[index])) and role not in roles.values():
            roles[index] = role
        elif role and role != "run":
            raise InputError(f"{header.place}: two columns have the {role}, of which one is {brief(text)}; remove one")
    others = {index: text for index, text in enumerate(header.cells) if index not in roles and cells[index]}
    figures = {index: column for index, text in others.items() if (column := _figure_column(text, header.cells))}
    with located(header.place):
        figures = _of_long_table(figures) if "algorithm" in roles.values() else _of_wide_table(figures, others, cells)
    unread = [text or f"column {index + 1}" for index, text in others.items() if index not in figures]
    unread = [text for text in unread if role_of(text) != "run" and not REMARK.fullmatch(column_name(text))]
    if not figures:
        raise InputError(
            f"{header.place}: no column has results, which are numbers under value, mean, best or 'mean (sd)', or under"
            " an algorithm's name"
            + f"; these are not understood as such: {', '.join(map(brief, unread))}" * bool(unread)
            + f"; the next row is {brief(' | '.join(rows[0].cells))}"
        )
    for index, column in figures.items():
        if list(figures.values()).count(column) > 1:
            raise InputError(f"{header.place}: two columns hold the same thing, {brief(others[index])}; rename one")
    return ResultColumns(roles, figures, unread)


def row_label(text: str) -> FigureColumn | None:
    """Read a cell such as `Avg` or `makespan`, which heads its row. None if the row has no results, as under `Time`."""
    label = _figure_column(without_emphasis(text), ())
    return label if label and not label.algorithm else None


def _role(header: str, cells: Sequence[str]) -> str | None:
    role = role_of(header)
    has_no_names = any(map(has_figure, cells)) or not any(map(figures_in, cells))
    if role in ("max", "objective", "statistic") and has_no_names:
        return None
    return role or ("statistic" if not has_no_names and _heads_rows(header, set(cells)) else None)


def _heads_rows(header: str, cells: set[str]) -> bool:
    """Whether a column says what each row holds. A setting whose values are `best` and `first` does not."""
    results = {text for text in cells if row_label(text)}
    is_understood = column_name(header) in ("", "variable") or all(map(is_other_figure, cells - results))
    return bool(results - {"n", "N"}) and is_understood and not REMARK.fullmatch(column_name(header))


def _figure_column(header: str, headers: Sequence[str]) -> FigureColumn | None:
    name = column_name(header)
    if name == "n" and {"m", "machines"}.isdisjoint(map(column_name, headers)):
        return FigureColumn(statistics=("runs",))
    if is_numbered_run(header):
        return FigureColumn(statistics=("value",), run=header)
    rest, statistics = split_statistics(header)
    if measure := measure_of(rest):
        return None if "%" in rest else FigureColumn("", statistics, measure)
    if is_summary(rest) and not statistics:
        return None
    if describes_instance(header) or is_other_figure(rest) or REMARK.fullmatch(name) or role_of(header) == "run":
        return None
    return FigureColumn("" if role_of(rest) == "objective" else rest, statistics)


def _of_long_table(figures: dict[int, FigureColumn]) -> dict[int, FigureColumn]:
    """Keep the columns of results. One named after a measure counts only if there is no `value`, `mean` or the like."""
    figures = {index: column for index, column in figures.items() if not column.algorithm}
    has_results = any(set(column.statistics) - {"runs", "std"} for column in figures.values())
    return {index: column for index, column in figures.items() if column.statistics or not has_results}


def _of_wide_table(
    figures: dict[int, FigureColumn], headers: dict[int, str], cells: Sequence[Sequence[str]]
) -> dict[int, FigureColumn]:
    """Keep the algorithms' columns. Beside them, `n` counts the jobs, and one bare `best` or `mean` sums up a row."""
    figures = {index: each for index, each in figures.items() if any(map(has_figure, cells[index]))}
    # Beside `TS best`, a column `TS feasible` is no further algorithm.
    detailed = tuple(f"{each.algorithm} " for each in figures.values() if each.algorithm and each.statistics)
    names = [each.algorithm for each in figures.values() if each.algorithm]
    bare = [name for each in figures.values() if not each.algorithm for name in each.statistics if name != "runs"]
    if names[1:] and bare[1:] and not detailed:
        raise InputError(
            f"it is not clear whose {' and '.join(bare)} these are, beside {', '.join(map(brief, names))}; put the"
            " algorithm's name before each, as in 'TS best', or remove the columns that are no algorithm's results"
        )
    if not names or (not names[1:] and not detailed and bare not in ([], ["best"])):
        return _of_long_table(figures)
    return {
        index: column
        for index, column in figures.items()
        if (column.algorithm and (column.statistics or not column.algorithm.startswith(detailed)))
        or (column.statistics == ("runs",) and column_name(headers[index]) != "n")
    }
