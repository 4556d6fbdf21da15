"""Tells the rows that sum up a table of results, such as `Total` or `Variance`, from the rows of its runs."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from fjsp.analysis.outside.cells import figures_in, is_word, without_emphasis
from fjsp.analysis.outside.vocabulary import is_numbered_run, is_statistic, is_summary, names_no_run
from fjsp.inputs.errors import brief
from fjsp.inputs.tables import TableRow

# No fraction, which is the mean of the runs' numbers.
_NUMBER = re.compile(r"#? ?-?\d+(([.,' ]\d{3})*([.,]0*)?|\.\d+e\+?\d+|st|nd|rd|th)[)*]?", re.IGNORECASE)
_HASH = re.compile(r"(?=.*\d)[\da-f-]{6,}", re.IGNORECASE)
_NAMES = ("instance", "algorithm")


def footers(rows: Sequence[TableRow], figure_columns: Collection[int]) -> dict[str, str]:
    """Return the place of each row that is no result, with the reason. All the `rows` have a figure."""
    groups, labels = _groups(rows), {row.place: row.cells["run"] for row in rows if "run" in row.cells}
    labels = labels or _counter(rows, figure_columns)
    numbered = {place for group in groups for place in _numbered(group, labels)}
    found = dict(_named_as_summaries(groups, numbered))
    if not numbered:
        if sum(not names_no_run(label) for label in labels.values()) > 1:
            found |= {row.place: "it names no run" for row in rows if row.place not in labels}
        return dict(_unnamed(rows)) | found | dict(_remarked_as_summaries(groups, figure_columns))
    of_runs = {index for row in rows if row.place in numbered for index in _filled(row, figure_columns)}
    for row in (row for row in rows if row.place not in numbered):
        # A paper's means may stand in the same table, in columns of their own.
        if figures_in(label := labels.get(row.place, "")) or of_runs & _filled(row, figure_columns):
            found[row.place] = f"{brief(label)} is no run's number" if label else "it has no run's number"
    return found


def _groups(rows: Sequence[TableRow]) -> list[list[TableRow]]:
    """Group the rows by instance and algorithm. An empty cell may be merged with the one above it."""
    groups, names = defaultdict(list), dict[str, str]()
    for row in rows:
        names |= row.cells
        groups[tuple(map(names.get, _NAMES))].append(row)
    return list(groups.values())


def _filled(row: TableRow, columns: Collection[int]) -> set[int]:
    return {index for index in columns if figures_in(row.other_cells.get(index, ""))}


def _numbered(group: Sequence[TableRow], labels: Mapping[str, str]) -> list[str]:
    """Return the places whose label is a number or a hash, or else is written as most with a number are, as `r1` is."""
    texts = {row.place: without_emphasis(labels[row.place]) for row in group if row.place in labels}
    shapes = {place: _shape(text) for place, text in texts.items()}
    counts = Counter(shape for shape in shapes.values() if "0" in shape)
    usual = "0" if counts["0"] > 1 else max(counts, key=counts.__getitem__, default="0")
    return [place for place, shape in shapes.items() if shape in ("0", usual)]


def _shape(label: str) -> str:
    is_number = _NUMBER.fullmatch(label) or _HASH.fullmatch(label) or is_numbered_run(label)
    return "0" if is_number else re.sub(r"\d+", "0", label.casefold())


def _counter(rows: Sequence[TableRow], figure_columns: Collection[int]) -> dict[str, str]:
    """Return the cells of a column that numbers the runs under a header which does not say so, such as `No`."""
    for index in sorted({index for row in rows for index in row.other_cells}.difference(figure_columns)):
        cells = {row.place: row.other_cells.get(index, "") for row in rows}
        numbers = {place: int(text) for place, text in cells.items() if re.fullmatch(r"[0-9]{1,9}", text)}
        alike = ((one.place, other.place) for one, other in pairwise(rows) if one.cells == other.cells)
        steps = [numbers[other] - numbers[one] for one, other in alike if one in numbers and other in numbers]
        # A data frame's index numbers the footers too.
        if min(steps, default=0) == 1 and len(numbers) < len(rows):
            return cells
    return {}


def _named_as_summaries(groups: Sequence[Sequence[TableRow]], numbered: Collection[str]) -> Iterator[tuple[str, str]]:
    """Find the rows with a word such as `Mean` for their algorithm. `SD` counts only in a lone row among runs."""
    has_runs = any(group[1:] for group in groups)
    for group in groups:
        is_lone = has_runs and not group[1:]
        for row in (row for row in group if is_lone or row.place not in numbered):
            if is_summary(name := without_emphasis(row.cells.get("algorithm", ""))) or (is_lone and is_statistic(name)):
                yield row.place, f"{brief(name)} sums up other rows"


def _remarked_as_summaries(
    groups: Sequence[Sequence[TableRow]], figure_columns: Collection[int]
) -> Iterator[tuple[str, str]]:
    """Find the rows with a word such as `SD` for their run, or in a column in which like rows have no word."""
    for group in groups:
        words = [{at: text for at, text in row.other_cells.items() if is_word(text)} for row in group]
        ignored = set(words[0]).intersection(*words).union(figure_columns)
        for row, own in zip(group, words, strict=True):
            label = without_emphasis(row.cells.get("run", ""))
            remarks = (without_emphasis(text) for at, text in own.items() if at not in ignored)
            # A remark such as `optimal` or `time limit` is about a run.
            remark = next((text for text in remarks if is_summary(text) or is_statistic(text)), None)
            if word := label if names_no_run(label) else remark:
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
