"""Tells the rows that sum up a table of results, such as `Total` or `Variance`, from the rows of its runs."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from fjsp.analysis.outside.cells import figures_in, without_emphasis
from fjsp.analysis.outside.vocabulary import is_numbered_run, is_summary
from fjsp.inputs.errors import brief
from fjsp.inputs.tables import TableRow

_NUMBER = re.compile(r"#? ?-?\d[\d.,' ]*(e[-+]?\d+)?[)*]?", re.IGNORECASE)
_NAMES = ("instance", "algorithm")


def footers(rows: Sequence[TableRow], figure_columns: Collection[int]) -> dict[str, str]:
    """Return the place of each row that is no result, with the reason. All the `rows` have a figure."""
    found = dict(_named_as_summaries(rows, figure_columns))
    labels = [row.cells.get("run", "") for row in rows]
    if any(is_run := _are_numbered(labels := labels if any(labels) else _counter(rows, figure_columns))):
        of_runs = {
            index for row, run in zip(rows, is_run, strict=True) if run for index in _filled(row, figure_columns)
        }
        for row, label, run in zip(rows, labels, is_run, strict=True):
            if run:
                found.pop(row.place, None)
            # A paper's means may stand in the same table, in columns of their own.
            elif figures_in(label) or not of_runs.isdisjoint(_filled(row, figure_columns)):
                found[row.place] = f"{brief(label)} is no run's number" if label else "it has no run's number"
        return found
    if sum(bool(label) and not is_summary(label) for label in labels) > 1:
        found |= {row.place: "it names no run" for row in rows if "run" not in row.cells}
    return dict(_unnamed(rows)) | found


def _filled(row: TableRow, columns: Collection[int]) -> list[int]:
    return [index for index in columns if figures_in(row.other_cells.get(index, ""))]


def _are_numbered(labels: Sequence[str]) -> list[bool]:
    """For each label, whether it is a number, or is written as most labels with a number are, such as `r1`."""
    texts = list(map(without_emphasis, labels))
    shapes = ["0" if _NUMBER.fullmatch(each) else re.sub(r"\d+", "0", each.casefold()) for each in texts]
    counts = Counter(shape for shape in shapes if "0" in shape)
    usual = max(counts, key=lambda shape: (counts[shape], shape == "0"), default="0")
    if any(re.fullmatch(r"(?=.*\d)(?=.*[a-f])[\da-f-]{6,}", text, re.IGNORECASE) for text in texts):
        # Hashes have no shape in common.
        return [bool(re.fullmatch(r"[\da-f-]{6,}", text, re.IGNORECASE) or _NUMBER.fullmatch(text)) for text in texts]
    return [shape in ("0", usual) or is_numbered_run(text) for text, shape in zip(texts, shapes, strict=True)]


def _counter(rows: Sequence[TableRow], figure_columns: Collection[int]) -> list[str]:
    """Return the cells of a column that numbers the runs under a header which does not say so, such as `No`."""
    for index in sorted({index for row in rows for index in row.other_cells}.difference(figure_columns)):
        cells = [row.other_cells.get(index, "") for row in rows]
        steps = {
            int(second) - int(first)
            for (one, first), (other, second) in pairwise(zip(rows, cells, strict=True))
            if one.cells == other.cells and all(re.fullmatch(r"[0-9]{1,9}", each) for each in (first, second))
        }
        if steps == {1}:
            return cells
    return []


def _named_as_summaries(rows: Sequence[TableRow], figure_columns: Collection[int]) -> Iterator[tuple[str, str]]:
    """Find the rows with a word such as `Mean` for their run or algorithm, or beside a like row that lacks it."""
    for above, row in pairwise([TableRow("", {}), *rows]):
        texts = [row.cells.get(key, "") for key in ("run", "algorithm")]
        if all(above.cells.get(key) == text for key, text in row.cells.items()):
            others = row.other_cells.items()
            texts += [text for at, text in others if at not in figure_columns and text != above.other_cells.get(at)]
        if word := next((text for text in texts if is_summary(without_emphasis(text))), None):
            yield row.place, f"{brief(word)} sums up other rows"


def _unnamed(rows: Sequence[TableRow]) -> Iterator[tuple[str, str]]:
    """Find the rows that lack a name under runs which each repeat theirs. Merged cells would not repeat it."""
    named: list[dict[str, str]] = []
    for row in rows:
        names = {key: row.cells[key] for key in _NAMES if key in row.cells}
        is_repeated = len(named) > 1 and named[-1] == named[-2] and len(named[-1]) == len(named[0])
        if is_repeated and "statistic" not in row.cells and (lacking := sorted(named[-1].keys() - names.keys())):
            yield row.place, f"it names no {lacking[0]}, as the runs above it do"
        else:
            named.append(names)
