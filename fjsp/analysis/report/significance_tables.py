"""The tables of the tests, as a reader sees them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from fjsp.analysis.comparison import Comparison, OverallComparison, has_one_number
from fjsp.analysis.report.marks import RANK_MARKS, effort_note, marked_ranks
from fjsp.analysis.report.outside_text import unchecked_note
from fjsp.analysis.report.report_table import MOST_ROWS, CellsByHeading, ReportTable, make_table
from fjsp.analysis.statistics.verdicts import ALPHA, MOST_FOR_ALL_PAIRS
from fjsp.analysis.tables.caveats import joined, what_counts
from fjsp.analysis.tables.significance import InstanceTestRow, OverallTestRow, over, tests_on, tests_over
from fjsp.analysis.tables.wording import number, probability

_LATEX_FILE = "tests"
_RANK_COLUMNS = ("algorithm", "mean rank", "χ²", "df", "p", "verdict")
_ADJUSTED = f"Tests are two-sided, and the verdict is at the level {ALPHA}. Adjusted p has Holm's correction"
_BY_PERMUTATION = "Each p is from the permutation distribution, given the ties."
_VERDICTS = {
    "not shown": "not significant, which does not prove equality",
    "too few": "with so few values, no result could be significant",
    "no chance": "both are deterministic, so there is no test",
}


def significance_tables(comparison: Comparison) -> Iterator[ReportTable]:
    if tested := [overall for overall in comparison.overall if overall.can_be_tested]:
        yield from _rank_tables(comparison, tested)
        yield from _overall_tables(comparison, tested)
    yield from _instance_tables(comparison)


def _scope(overall: OverallComparison) -> str:
    return over(overall).removeprefix("Over ")


def _scope_in_caption(tested: Sequence[OverallComparison]) -> str:
    """With several scopes, a column names them instead."""
    return "over instances" if tested[1:] else f"over {_scope(tested[0])}"


def _rank_tables(comparison: Comparison, tested: Sequence[OverallComparison]) -> Iterator[ReportTable]:
    def rows(overall: OverallComparison) -> Iterator[CellsByHeading]:
        empty = {"over": _scope(overall) * (len(tested) > 1)} | dict.fromkeys(_RANK_COLUMNS, "")
        for place, rank in marked_ranks(overall).items():
            yield {**empty, "algorithm": overall.shown_names[place], "mean rank": rank}
        if found := overall.omnibus:
            degrees = str(len(overall.algorithms) - 1) * (found.statistic is not None)
            figures = {"χ²": number(found.statistic, 2), "df": degrees, "p": probability(found.p)}
            yield {**empty, "algorithm": "all (Friedman)", **figures, "verdict": found.verdict}

    verdicts = {overall.omnibus.verdict for overall in tested if overall.omnibus}
    test = "Friedman's test is of all the algorithms together: its statistic χ² has df degrees of freedom, and its p is"
    test = f"{test} not adjusted. {_BY_PERMUTATION}" if verdicts else "Two algorithms need no Friedman test."
    too_few = "Some ranks rest on too few values for any †." * any(overall.has_too_few for overall in tested)
    marks = joined("Rank 1 is the best.", RANK_MARKS, too_few)
    note = joined(marks, test, _explained(verdicts), _overall_note(comparison, tested))
    caption = joined("Mean ranks", "and Friedman's test" * bool(verdicts), _scope_in_caption(tested))
    all_rows = (row for overall in tested for row in rows(overall))
    yield from make_table("tests-ranks", caption, all_rows, 2, note, "ranking.csv", _LATEX_FILE)


def _overall_tables(comparison: Comparison, tested: Sequence[OverallComparison]) -> Iterator[ReportTable]:
    names, only_best = _shown_names(comparison), sum(len(overall.pairs) for overall in tested) > MOST_ROWS
    rows = (
        {"over": _scope(overall) * (len(tested) > 1), **_pair(row, names)}
        | {key: f"{getattr(row, key):,}" for key in ("wins", "ties", "losses")}
        | _outcome(row)
        for overall in tested
        for row in tests_over(comparison, overall)
        if row.first and (not only_best or overall.algorithms[overall.best_first[0]] in (row.first, row.second))
    )
    note = joined(
        f"Wins, ties and losses are A's against B. {_ADJUSTED} for all pairs over the same instances.",
        _BY_PERMUTATION,
        _which_pairs(only_best, (overall.algorithms for overall in tested), "overall_tests.csv"),
        _explained(pair.verdict for overall in tested for pair in overall.pairs),
        _overall_note(comparison, tested),
    )
    caption = f"Wilcoxon signed-rank tests {_scope_in_caption(tested)}"
    yield from make_table("tests-overall", caption, rows, 3, note, "overall_tests.csv", _LATEX_FILE)


def _instance_tables(comparison: Comparison) -> Iterator[ReportTable]:
    instances, names = comparison.finished, _shown_names(comparison)
    only_best = sum(len(on_instance.pairs) + 1 for on_instance in instances) > MOST_ROWS
    rows = (
        {"instance": row.instance, "test": row.test, **_pair(row, names), "H": number(row.statistic, 2)}
        | {"df": str(len(each.samples) - len(each.deterministic) - 1) * (row.statistic is not None)}
        | {"A12": number(row.a12, 3), **_outcome(row)}
        for each in instances
        for row in tests_on(comparison, each)
        if not (only_best and row.first) or each.algorithms[each.best_first[0]] in (row.first, row.second)
    )
    has_untested = any(not len(run_set.values) for run_set in comparison.outside)
    verdicts = [each.omnibus.verdict for each in instances] + [p.verdict for each in instances for p in each.pairs]
    note = joined(
        "The Kruskal-Wallis test is of all randomised algorithms together: its statistic H has df degrees of freedom.",
        "A12 is Vargha and Delaney's effect size: how often a run of A beats one of B, with ties as halves.",
        f"{_ADJUSTED} for all pairs on the instance.",
        _BY_PERMUTATION,
        _which_pairs(only_best, (each.algorithms for each in instances), "instance_tests.csv"),
        _explained(verdicts),
        _goals_note(comparison),
        effort_note(comparison),
        unchecked_note(comparison.outside),
        "Results that come without their runs are not tested." * has_untested,
    )
    caption = "Significance and effect size on each instance"
    yield from make_table("tests-instances", caption, rows, 4, note, "instance_tests.csv", _LATEX_FILE)


def _shown_names(comparison: Comparison) -> dict[str, str]:
    return {run_set.algorithm: run_set.shown_name for run_set in comparison.entered}


def _pair(row: InstanceTestRow | OverallTestRow, names: Mapping[str, str]) -> dict[str, str]:
    return {"A": names[row.first], "B": names[row.second]} if row.first and row.second else {"A": "", "B": ""}


def _outcome(row: InstanceTestRow | OverallTestRow) -> dict[str, str]:
    verdict = f"{'A' if row.better == row.first else 'B'} better" if row.better else row.verdict
    return {"p": probability(row.p), "adjusted p": probability(row.p_holm), "verdict": verdict}


def _which_pairs(only_best: bool, compared: Iterable[Sequence[str]], file: str) -> str:
    if any(len(algorithms) > MOST_FOR_ALL_PAIRS for algorithms in compared):
        return f"Among more than {MOST_FOR_ALL_PAIRS} algorithms, only the pairs with the best are tested."
    return f"Only the pairs with the best algorithm are shown; {file} has all." * only_best


def _explained(verdicts: Iterable[str]) -> str:
    found = set(verdicts)
    return " ".join(f"{verdict.capitalize()}: {meaning}." for verdict, meaning in _VERDICTS.items() if verdict in found)


def _goals_note(comparison: Comparison) -> str:
    return "Runs are compared by all the goals in their order." * (not has_one_number(comparison.objective))


def _overall_note(comparison: Comparison, tested: Sequence[OverallComparison]) -> str:
    ranked = {name for overall in tested for name in overall.outside}
    return joined(
        next(filter(None, map(what_counts, tested)), ""),
        _goals_note(comparison),
        effort_note(comparison),
        unchecked_note([run_set for run_set in comparison.outside if run_set.algorithm in ranked]),
    )
