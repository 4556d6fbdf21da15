"""The table that papers print: a row for each instance, and each algorithm's best and mean side by side."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from fjsp.analysis.comparison import Comparison, InstanceComparison, has_one_number
from fjsp.analysis.report.marks import effort_note, marked_means, mean_marks_note
from fjsp.analysis.report.outside_text import unchecked_note
from fjsp.analysis.report.report_table import Heading, ReportTable, TableCell, make_table
from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.statistics.verdicts import ALPHA
from fjsp.analysis.tables.caveats import joined
from fjsp.analysis.tables.wording import counted, decimals_for, number
from fjsp.model.tfn import TFN

_MOST_ALGORITHMS = 100
_NO_RESULT, _FEWER_RUNS = "\N{EN DASH}", "*"
_PARTS = ("makespan_1", "makespan_2", "makespan_3")
_Cell = str | TableCell


def wide_tables(comparison: Comparison) -> Iterator[ReportTable]:
    names = list(dict.fromkeys(run_set.shown_name for run_set in comparison.entered))
    shown = names[:_MOST_ALGORITHMS]
    rows = (row for on_instance in comparison.by_instance.values() for row in _rows(on_instance, shown))
    note = joined(_note(comparison), f"The first {len(shown)} algorithms; summary.csv has all." * (shown != names))
    caption = f"Best and mean of each algorithm ({comparison.direction})"
    yield from make_table("wide", caption, rows, 1, note, "summary.csv")


def _rows(on_instance: InstanceComparison, names: Sequence[str]) -> Iterator[dict[Heading, _Cell]]:
    """Yield the row of an instance, and for a fuzzy makespan a row of triples to stand under it."""

    def row(first: str, pairs: Mapping[str, tuple[_Cell, _Cell]], absent: str) -> dict[Heading, _Cell]:
        cells: dict[Heading, _Cell] = {Heading("instance"): first}
        for name in names:
            cells[Heading("best", name)], cells[Heading("mean", name)] = pairs.get(name, (absent, absent))
        return cells

    means, decimals = marked_means(on_instance)
    figures = {}
    for run_set in on_instance.entered:
        best, mean = number(run_set.summary.best, decimals), means[run_set.algorithm]
        marked_best = TableCell(best or _NO_RESULT, footnote=_FEWER_RUNS * _lacks_some_runs(run_set))
        figures[run_set.shown_name] = marked_best, mean if mean.text else TableCell(_NO_RESULT)
    yield row(on_instance.instance, figures, _NO_RESULT)
    if _has_triples(on_instance):
        yield row("", {each.shown_name: (_best_triple(each), _mean_triple(each)) for each in on_instance.run_sets}, "")


def _lacks_some_runs(run_set: FolderRunSet) -> bool:
    return bool(run_set.summary.runs and (run_set.summary.failed or run_set.summary.missing))


def _has_triples(on_instance: InstanceComparison) -> bool:
    first = on_instance.entered[0]
    goal = first.judged_by.goals[0]
    is_makespan = goal.measure == "makespan" and not goal.own
    return is_makespan and bool(on_instance.run_sets) and not first.problem.instance.is_crisp


def _best_triple(run_set: FolderRunSet) -> str:
    """Write the makespan that ranks first, unrounded."""
    rows = zip(*(run_set.rows[column].to_pylist() for column in ("value", *_PARTS)), strict=True)
    tied = {tuple(parts) for value, *parts in rows if value == run_set.summary.best}
    best = min(tied, key=lambda parts: TFN(*(Fraction(str(part)) for part in parts)).ranking())
    return f"({', '.join(f'{part:.15g}' for part in best)})"


def _mean_triple(run_set: FolderRunSet) -> str:
    parts = [getattr(run_set.summary, part) for part in _PARTS]
    # With one decimal less for large values, three algorithms fit across a page.
    decimals = 1 if parts[1] >= 100 else decimals_for(parts)
    return f"({', '.join(number(part, decimals) for part in parts)})"


def _note(comparison: Comparison) -> str:
    instances = comparison.by_instance.values()
    cells = len(instances) * len({run_set.shown_name for run_set in comparison.entered})
    whole = sum(None not in (run_set.summary.best, run_set.summary.mean) for run_set in comparison.entered)
    triples = "Under each expected value is the fuzzy makespan: the best run's, and the mean of each of its parts."
    fewer = f"{_FEWER_RUNS}: some runs failed or are missing, so the best and the mean are of fewer."
    return joined(
        _runs_note(comparison),
        "Best is the best value of the first goal alone." * (not has_one_number(comparison.objective)),
        triples * any(map(_has_triples, instances)),
        mean_marks_note(comparison),
        _tests_note(comparison),
        fewer * any(map(_lacks_some_runs, comparison.run_sets)),
        f"{_NO_RESULT}: no result." * (whole < cells),
        effort_note(comparison),
        unchecked_note(comparison.outside),
    )


def _tests_note(comparison: Comparison) -> str:
    """Say also where the lack of a dagger tells nothing."""
    verdicts = {
        pair.verdict
        for on_instance in comparison.finished
        for pair in on_instance.pairs
        if on_instance.best_first[0] in (pair.first, pair.second)
    }
    if not verdicts:
        return "No test could be made."
    return joined(
        f"Tests are two-sided at the level {ALPHA}.",
        "For some, the runs are too few for any difference to be significant." * ("too few" in verdicts),
        "Two deterministic methods are not tested against each other." * ("no chance" in verdicts),
    )


def _runs_note(comparison: Comparison) -> str:
    fixed = [each for each in comparison.run_sets if each.group.task.algorithm.is_deterministic]
    counts = sorted({each.attempts for each in set(comparison.run_sets).difference(fixed)})
    once = "A deterministic method has one run." * bool(fixed)
    if not counts:
        return once
    runs = f"{counts[0]:,} to " * (len(counts) > 1) + counted(counts[-1], "run")
    return joined(f"Of {runs} each{', except for results from elsewhere' * bool(comparison.outside)}.", once)
