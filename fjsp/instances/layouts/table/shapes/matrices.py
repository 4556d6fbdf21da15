"""What all tables share whose rows and columns both have labels."""

import re
from collections.abc import Iterable
from itertools import chain, islice
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.sheets import MOST_ROWS, Sheet, SheetRow
from fjsp.inputs.tables import TableRow
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.vocabulary import are_numbered, bare, is_nothing, word_of_numbered
from fjsp.instances.layouts.table.values.cells import looks_like_time
from fjsp.instances.layouts.table.values.units import MINUTES_AND_SECONDS, known_unit, unit_of


class MatrixLabels(NamedTuple):
    """Whether a matrix has a header, and a first column of labels."""

    has_header: bool
    has_row_labels: bool


def labels_of(sheet: Sheet) -> MatrixLabels:
    corner, *rest = cells = sheet.rows[0].cells
    if cells == [str(number) for number in range(len(cells))]:
        return MatrixLabels(True, False)
    is_label = word_of_numbered(corner) is not None
    if sheet.rows[1:] and are_numbered((corner, sheet.rows[1].cells[0]), words.JOB):
        return MatrixLabels(False, True)
    if not all(looks_like_time(cell) or is_nothing(cell) for cell in rest):
        is_like_the_rest = is_label and word_of_numbered(corner) == word_of_numbered(rest[0])
        return MatrixLabels(True, not is_like_the_rest)
    counts = any(rest == [str(number + first) for number in range(len(rest))] for first in (0, 1))
    if not corner or names_rows(corner) or (counts and not is_label):
        return MatrixLabels(True, True)
    return MatrixLabels(False, not looks_like_time(corner))


def names_rows(corner: str) -> bool:
    """Whether a matrix's first cell says what its rows are."""
    word = corner_words(corner)[0]
    return any(each.fullmatch(word) for each in (words.JOB, words.MACHINE, words.STEP, words.ANY_ID, words.ANY_TIME))


def corner_words(corner: str) -> list[str]:
    """Split a first cell such as `Job \\ Machine`, which names the rows and then the columns."""
    return [bare(word) for word in re.split(r"[\\/|\n×→]| x ", corner)]  # noqa: RUF001


def with_labels(sheet: Sheet, labels: MatrixLabels) -> Sheet:
    """Number the rows and the columns where they have no labels."""
    rows = sheet.rows
    if not labels.has_header:
        width = max(len(row.cells) for row in rows) - labels.has_row_labels
        rows = [SheetRow(rows[0].place, [""] * labels.has_row_labels + [str(n + 1) for n in range(width)]), *rows]
    if not labels.has_row_labels:
        rows = [SheetRow(row.place, [str(n or ""), *row.cells], row.width + 1) for n, row in enumerate(rows)]
    return sheet._replace(rows=rows)


def has_jobs_as_columns(sheet: Sheet) -> bool:
    header, *rows = sheet.rows
    firsts = [row.cells[0] for row in rows if not words.TOTAL.fullmatch(bare(row.cells[0]))]
    is_plain = not words.JOB.fullmatch(corner_words(header.cells[0])[0])
    return is_plain and (
        are_numbered(header.cells[1:3], words.JOB)
        or are_numbered(firsts, words.MACHINE)
        or (
            (are_numbered(firsts, words.STEP) and all(re.fullmatch(r"\D*[0-9]", each) for each in firsts[:9]))
            and not are_numbered(header.cells[1:3], words.MACHINE)
        )
    )


def is_square(sheet: Sheet, column: int = 0) -> bool:
    """Whether the headers after a column are names that this column has too."""
    header, *rows = sheet.rows
    names = {bare(cell) for cell in header.cells[column + 1 :]}
    return names <= {bare(row.cell(column)) for row in rows} and not all(map(str.isdigit, names))


def is_from_to(sheet: Sheet) -> bool:
    """Whether a matrix leads from each thing to each other one."""
    ends = map(words.role_of, corner_words(sheet.rows[0].cells[0]))
    return is_square(sheet) or any(role in ("from", "to") for role in ends)


def without_own_unit(header: str) -> str:
    """Return the machine or the kind that a header such as `Press (min)` names."""
    found = re.fullmatch(r"(.+?) ?([(\[（].*)", header[:200])  # noqa: RUF001
    return found[1] if found and (known_unit(found[2]) or MINUTES_AND_SECONDS.search(found[2])) else header


def header_of_cells(sheet: Sheet, headers: Iterable[str]) -> str:
    """Return what stands for the header of a matrix's cells: a text that names their unit, or else their headers."""
    headers = list(headers)
    units = {known_unit(header): header for header in headers if without_own_unit(header) != header}
    if len(units) > 1:
        listing = " and ".join(map(brief, units.values()))
        raise InputError(f"{sheet.rows[0].place}: {listing} are in different units; use one unit")
    texts = (sheet.rows[0].cells[0], sheet.title)
    titles = (text for text in texts if without_own_unit(text) != text or words.TIME_TITLE.search(bare(text)))
    # The end of a name such as `Press D` is no unit.
    plain = (text for text in (", ".join(headers), *headers) if text and not unit_of(text))
    return next(chain(units.values(), filter(known_unit, titles), plain), "the machines")


def capped(rows: Iterable[TableRow]) -> list[TableRow]:
    """Gather the rows that the cells of a wide table become."""
    if len(kept := [*islice(rows, MOST_ROWS + 1)]) > MOST_ROWS:
        raise InputError(f"{kept[-1].place}: more than {MOST_ROWS:,} times, which is the limit")
    return kept


def looks_like_routes(sheet: Sheet) -> bool:
    """Whether the cells are names, or every row has each of the same few numbers once."""
    rows = [[cell for cell in row.cells[1:] if not is_nothing(cell)] for row in sheet.rows[1:]]
    cells = [cell for row in rows for cell in row]
    if 2 * sum(map(looks_like_time, cells)) < len(cells):
        return True
    width = len(sheet.rows[0].cells) - 1
    numbers = ({str(number + first) for number in range(width)} for first in (0, 1))
    return len(rows) > 1 and any(all({*row} == each for row in rows) for each in numbers)
