"""Reads a file of results from elsewhere, figure by figure."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from fjsp.analysis.grouping import grouped
from fjsp.analysis.outside.cells import Figure, figures_in, is_word, numbers_in, read_figure, without_emphasis
from fjsp.analysis.outside.columns import FigureColumn, result_columns, row_label
from fjsp.analysis.outside.footers import footers
from fjsp.analysis.outside.sheets import result_sheets
from fjsp.analysis.outside.vocabulary import TERMS, is_summary
from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import TableRow, column_name, table_of
from fjsp.inputs.text import as_name, name_of
from fjsp.instances.layouts.table.values.decimal_marks import decimal_mark

_NAMES = {"instance", "algorithm"}
_LARGEST_LIKELY_SPREAD = 0.5
"""As a share of the mean. A larger number in brackets may well be a second result."""
_MARK_REMEDY = "write the numbers without thousands marks, and one of them with more or fewer than three decimals"


class ReportedFigure(NamedTuple):
    """One figure of a table, with all that the table says of it."""

    place: str
    instance: str
    algorithm: str
    terms: tuple[tuple[str, str], ...]
    """The filled cells that choose a comparison, with their columns."""
    run: str
    """The number or the seed of its run, or else its place."""
    statistic: str
    """`value` for the result of one run."""
    figure: Figure


class OutsideFile(NamedTuple):
    """A file's figures, and what its user should be told of how they were read."""

    path: Path
    figures: list[ReportedFigure]
    notes: list[str]


def read_outside_file(path: Path) -> OutsideFile:
    sheets, figures, notes = result_sheets(path), list[ReportedFigure](), list[str]()
    with located(str(path)):
        for sheet in sheets:
            reader = _TableReader(sheet, sheet.title if sheets[1:] else name_of(path))
            figures += reader.figures()
            notes += reader.notes()
        if not figures:
            raise InputError("; ".join(["the table has no results", *notes]))
    return OutsideFile(path, figures, list(dict.fromkeys(notes)))


class _TableReader:
    """Reads one table. `name` is the algorithm's, if the table names none."""

    def __init__(self, sheet: Sheet, name: str) -> None:
        self._name, self._delimiter, self._columns = name, sheet.delimiter, result_columns(sheet)
        self._header, self._notes = sheet.rows[0], dict.fromkeys(sheet.notes)
        self._unread_rows: dict[str, None] = {}
        self._left_out = defaultdict[str, list[str]](list)
        self._taken_as_means: dict[str, None] = {}
        table = table_of(sheet, self._columns.roles, self._columns.figures)
        self._rows = list(self._named(table.rows))
        named = [column for column in self._columns.figures.values() if column.algorithm]
        self._algorithms = list(dict.fromkeys(column.algorithm for column in named))
        self._has_runs = "run" in table.header.cells or self._infer_runs()

    def notes(self) -> Iterator[str]:
        if unread := self._columns.unread:
            yield f"these columns are not read: {', '.join(unread)}"
        if self._unread_rows:
            yield f"these rows are not read: {', '.join(self._unread_rows)}"
        for reason, (first, *more) in self._left_out.items():
            yield f"{first} is left out, since {reason}" + f"; so are {len(more):,} more like it" * bool(more)
        if names := list(self._taken_as_means):
            yield (
                f"each number under {', '.join(names)} is taken as the mean of an algorithm of that name; for its best"
                f" run, head the column {names[0] + ' best'!r}"
            )
        yield from self._notes

    def figures(self) -> Iterator[ReportedFigure]:
        cells = [
            (row, column, row.other_cells[index], texts)
            for row in self._rows
            for index, column in self._columns_in(row)
            if (texts := figures_in(row.other_cells.get(index, ""), len(column.statistics) > 1))
        ]
        numbers = ((row.place, each.lstrip("+-")) for row, *_, texts in cells for t in texts for each in numbers_in(t))
        mark = _decimal_mark(numbers, self._delimiter)
        for row, column, cell, texts in cells:
            terms = {"objective": column.measure} | {key: row.cells[key] for key in TERMS if key in row.cells}
            chosen = tuple(item for item in terms.items() if item[1])
            run = column.run or row.cells.get("run", row.place)
            instance = without_emphasis(row.cells["instance"])
            with located(row.place):
                figures = [read_figure(text, mark) for text in texts]
                statistics = self._statistics(column, cell, figures)
                for statistic, text, figure in zip(statistics, texts, figures, strict=False):
                    _check(statistic, text, figure)
                    if figure.is_fuzzy:
                        self._notes["a fuzzy number (a, b, c) counts with its expected value, (a + 2b + c) / 4"] = None
                    for name in self._algorithms_of(row, column):
                        yield ReportedFigure(row.place, instance, name, chosen, run, statistic, figure)

    def _named(self, rows: list[TableRow]) -> Iterator[TableRow]:
        """Yield the rows that have results, with the names that merged cells leave out."""
        roles, above = set(self._columns.roles.values()), dict[str, str]()
        may_be_merged = not roles.isdisjoint({"algorithm", "statistic", "run"})
        with_figures = [
            row for row in rows if any(figures_in(row.other_cells.get(index, "")) for index in self._columns.figures)
        ]
        places, left_out = {row.place for row in with_figures}, footers(with_figures, self._columns.figures)
        for row in rows:
            names = {key: as_name(text) for key, text in row.cells.items() if key in _NAMES}
            # A footer's word is no name for the rows below it.
            above |= {key: name for key, name in names.items() if row.place not in left_out or not is_summary(name)}
            instance = without_emphasis(names.get("instance") or above.get("instance", ""))
            if row.place not in places or is_summary(instance):
                continue
            if row.place in left_out:
                self._left_out[left_out[row.place]].append(row.place)
                continue
            for key in sorted(roles & _NAMES - names.keys()):
                if key not in above or not may_be_merged or not row.cells:
                    raise InputError(f"{row.place}: the cell under {key} is empty; fill it, or remove the row")
                self._notes[f"an empty cell under {key} repeats the one above it"] = None
            if "statistic" in roles and "statistic" not in row.cells:
                raise InputError(f"{row.place}: the cell that says what the row holds is empty; fill it")
            if "statistic" in roles and not row_label(row.cells["statistic"]):
                self._unread_rows[row.cells["statistic"]] = None
            else:
                yield row._replace(cells=row.cells | above)

    def _columns_in(self, row: TableRow) -> Iterator[tuple[int, FigureColumn]]:
        """Yield the columns of results, each with what the row's label adds to its header."""
        label = row_label(row.cells.get("statistic", "")) or FigureColumn()
        for index, column in self._columns.figures.items():
            is_open = column.statistics in ((), ("value",)) and not column.run
            if not is_open and label.statistics not in ((), ("value",), column.statistics):
                raise InputError(
                    f"{row.place}: the row says {brief(row.cells['statistic'])} and the header"
                    f" {brief(self._header.cell(index))}; name the statistic in only one of them"
                )
            statistics = (is_open and label.statistics) or column.statistics
            measure, run = label.measure or column.measure, column.run or label.run
            yield index, FigureColumn(column.algorithm, statistics, measure, run)

    def _infer_runs(self) -> bool:
        """Whether a table with a column an algorithm has a row a run, though it does not number them.

        Rows of any table that differ in a text which is not read are refused, since they need not be runs.
        """
        alike = grouped(self._rows, lambda row: tuple(sorted(row.cells.items())))
        for rows in alike.values():
            self._refuse_different(rows)
        fewest, columns = min(map(len, alike.values()), default=0), self._columns.figures
        if "statistic" in self._columns.roles.values():
            return False
        if self._algorithms and fewest > 1 and not any(column.statistics for column in columns.values()):
            self._notes["every instance has several rows, so each row is taken as a run"] = None
            return True
        for index, column in columns.items() if fewest == 1 else ():
            header = self._header.cell(index)
            is_run = not column.algorithm and not column.run and column.statistics in ((), ("value",))
            if is_run and column_name(header) != "value":
                self._notes[
                    f"a single number under {header} is taken as one run; if it sums up several, head the column"
                    " 'mean' or 'best'"
                ] = None
        return False

    def _refuse_different(self, rows: list[TableRow]) -> None:
        firsts: dict[int, str] = {}
        for row in rows:
            for index, text in row.other_cells.items():
                if index in self._columns.figures or not is_word(text):
                    continue
                if index not in firsts and not all(is_word(each.other_cells.get(index, "")) for each in rows):
                    self._notes[f"{row.place} counts like the rows beside it, though it has {brief(text)}"] = None
                if firsts.setdefault(index, text) != text:
                    raise InputError(
                        f"{row.place}: rows of {row.cells['instance']} have {brief(firsts[index])} and {brief(text)}"
                        f" under {self._header.cell(index) or f'column {index + 1}'}, which is not read; if they are"
                        " runs of one algorithm, number them in a column run, or else put that text into the"
                        " algorithm's name, or head the column 'statistic'"
                    )

    def _statistics(self, column: FigureColumn, cell: str, figures: list[Figure]) -> tuple[str, ...]:
        """Tell what the one or two figures of a cell are."""
        named, is_spread = column.statistics, "±" in without_emphasis(cell)
        if figures[1:] and is_spread and named[1:] not in ((), ("std",)):
            raise InputError(f"{brief(cell)} has a spread, but its header names the {named[1]}; correct the header")
        if figures[1:] and not named[1:]:
            if named not in ((), ("mean",), ("value",)) or self._has_runs:
                raise InputError(f"{brief(cell)} has two figures; give each its own column")
            if not is_spread and figures[1].value > _LARGEST_LIKELY_SPREAD * abs(figures[0].value):
                raise InputError(
                    f"it is not clear what the two figures of {brief(cell)} are; end the header with 'best (mean)' or"
                    " 'mean (sd)'"
                )
            if not is_spread:
                self._notes["a number in brackets is taken as the standard deviation of the mean before it"] = None
            return "mean", "std"
        is_only_figure = all(each.statistics == column.statistics for each in self._columns.figures.values())
        if self._has_runs and (not named or (named == ("best",) and is_only_figure)):
            return ("value",)
        if not named and column.algorithm:
            self._taken_as_means[column.algorithm] = None
        return named or ("mean" if column.algorithm else "value",)

    def _algorithms_of(self, row: TableRow, column: FigureColumn) -> list[str]:
        if name := column.algorithm or row.cells.get("algorithm"):
            return [as_name(name)]
        if not self._algorithms:
            self._notes[f"no column names the algorithm, so it is called {self._name!r}"] = None
        return list(map(as_name, self._algorithms or [self._name]))


def _decimal_mark(numbers: Iterable[tuple[str, str]], delimiter: str) -> str:
    try:
        return decimal_mark(numbers, delimiter)
    except InputError as error:
        # Its advice is an option that only instances have.
        cause, advice, _ = str(error).partition("; say which mark")
        raise InputError(cause + f"; {_MARK_REMEDY}" * bool(advice)) from None


def _check(statistic: str, text: str, figure: Figure) -> None:
    if statistic == "runs" and not (figure.value >= 1 and figure.value.is_integer()):
        raise InputError(f"the number of runs must be a whole number from 1, got {text}")
    if statistic == "std" and (figure.value < 0 or numbers_in(text)[1:]):
        raise InputError(f"a standard deviation must be one number from 0, got {text}")
