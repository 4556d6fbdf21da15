"""Tells a table from the other layouts of text, and finds what separates its cells."""

import re
from contextlib import suppress
from itertools import product, takewhile

from fjsp.inputs.errors import InputError
from fjsp.inputs.sheets import MOST_TITLE_ROWS, Sheet, delimited_sheet
from fjsp.inputs.tables import KEYS, Roles, count_keys, possible_delimiters
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.finding import from_header, known_headers
from fjsp.instances.layouts.table.shapes import matrices

_SIZE = re.compile("[0-9]+( +[0-9]+)?")
_NUMBERS = re.compile(r"[-0-9.,;()\[\]\s]+")


def is_table(text: str) -> bool:
    return _likeliest_delimiter(text, {})[1]


def delimiter_in(text: str, roles: Roles) -> str:
    """Return the delimiter of a text that is to be read as a table."""
    if found := _likeliest_delimiter(text, roles)[0]:
        return found
    raise InputError(
        "no line near the top is a header, such as job,operation,machine,duration, with commas, semicolons or tabs"
    )


def _likeliest_delimiter(text: str, roles: Roles) -> tuple[str, bool]:
    """Return the delimiter that gives the best header, if any, and whether the text is plainly a table with it."""
    delimiters = possible_delimiters(text)
    for line, delimiter in product(text[:200_000].split("\n")[:MOST_TITLE_ROWS], delimiters):
        if not line.lstrip().startswith("#") and count_keys(line.split(delimiter), roles) == len(KEYS):
            return delimiter, True
    top, scores = _top_of(text), {"": (False, False, False, 0, 0)}
    for delimiter in filter(top.__contains__, delimiters + " "):
        with suppress(InputError):
            if sheet := from_header(whole := delimited_sheet(top, delimiter), roles):
                header = sheet.rows[0].cells
                is_plain = _is_named_a_table(text, header, delimiter) or _is_plainly_a_table(whole, sheet)
                has_header = matrices.labels_of(sheet).has_header
                scores[delimiter] = is_plain, delimiter != " ", has_header, known_headers(header, roles), len(header)
    best = max(scores, key=scores.__getitem__)
    return best, scores[best][0]


def _top_of(text: str) -> str:
    """Return a text's first lines, up to any that has only a size such as `6 6`, as the other layouts do."""
    lines = text[:200_000].split("\n")[: MOST_TITLE_ROWS + 10]
    if len(text) > 200_000 and len(lines) > 2:
        lines.pop()
    return "\n".join(takewhile(lambda line: not _SIZE.fullmatch(line.strip()), lines))


def _is_named_a_table(text: str, header: list[str], delimiter: str) -> bool:
    """Another layout's heading may say "job, machine" too, but its rows have no such delimiter."""
    if header[0].startswith("#") or delimiter == " ":
        return False
    above, _, last = text.strip().rpartition("\n")
    is_keyed = count_keys(header, {}) > 1 and delimiter != "\t" and "(" not in text and delimiter in last
    return is_keyed or (not above and known_headers(header, {}) > 2)


def _is_plainly_a_table(whole: Sheet, sheet: Sheet) -> bool:
    """Whether rows of cells follow a header, and no line of numbers, such as a shop's size, comes before it."""
    header, *rows = sheet.rows
    rows = [row for row in rows if not row.cells[0].startswith("#")]
    above = whole.rows[: len(whole.rows) - len(sheet.rows)]
    if not rows or any(_NUMBERS.fullmatch(" ".join(row.cells)) for row in above):
        return False
    if re.search(r'^\s*[\[{]|":', header.cells[0]) or 4 * sum(len(row.cells) > 1 for row in rows) < 3 * len(rows):
        return False
    corner, labels = header.cells[0], matrices.labels_of(sheet)
    firsts = [row.cells[0] for row in rows]
    if sheet.delimiter in ",;|":
        has_words = not _NUMBERS.fullmatch(" ".join(header.cells)) or not corner
        is_grid = len({len(row.cells) for row in sheet.rows}) == 1 and len(header.cells) > 2
        is_listed = any(re.fullmatch(r"[0-9.]+ [-0-9.( ]+|\(.*", cell) for cell in firsts[:3])
        return not is_listed and (is_grid or (has_words and labels.has_header))
    # Tabs and spaces separate the numbers of other layouts too, whose headings have fewer words than their rows.
    if any(len(row.cells) > max(header.width, len(header.cells)) for row in rows) or not labels.has_header:
        return False
    has_names = not any(_NUMBERS.fullmatch(cell) for cell in firsts)
    if sheet.delimiter == " ":
        is_even = all(len(row.cells) == len(header.cells) for row in rows)
        return (
            is_even
            and bool(words.JOB.fullmatch(words.bare(corner)))
            and (has_names or not words.bare(corner).endswith("s"))
        )
    is_size = len(rows[0].cells) <= 3 and words.bare(corner) == "jobs" and words.bare(header.cells[1]) == "machines"
    is_numbered = words.are_numbered(header.cells[-2:], words.MACHINE) and len({*header.cells}) == len(header.cells)
    names_jobs = any(words.JOB.fullmatch(matrices.corner_words(cell)[0]) for cell in header.cells)
    return has_names or is_numbered or (not is_size and (names_jobs or not corner))
