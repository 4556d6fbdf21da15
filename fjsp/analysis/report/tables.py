"""A comparison's tables as a reader sees them, before they become HTML or LaTeX."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from statistics import fmean

from fjsp.analysis.comparison import Comparison, OverallComparison
from fjsp.analysis.report.marks import RANK_MARKS, effort_note, marked_means, marked_ranks, mean_marks_note
from fjsp.analysis.report.outside_text import ranking_note, unchecked_note
from fjsp.analysis.report.report_table import CellsByHeading, ReportTable, TableCell, make_table
from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.simulation import LATER_DATE, LOWER_BOUND
from fjsp.analysis.statistics.many_instances import wins_ties_losses
from fjsp.analysis.statistics.relative import RELATIVE_MEASURES, relative_name
from fjsp.analysis.summary import RunSummary
from fjsp.analysis.tables.caveats import joined, leaders_time_caveat, what_counts, why_too_few
from fjsp.analysis.tables.effort import effort_cautions, evaluation_meanings, unlike_evaluations
from fjsp.analysis.tables.families import FamilySummary
from fjsp.analysis.tables.missing import MissingRunsRow
from fjsp.analysis.tables.paper_marks import mark_notes, marked_label
from fjsp.analysis.tables.rankings import rankings
from fjsp.analysis.tables.robustness import RobustnessRow
from fjsp.analysis.tables.significance import over
from fjsp.analysis.tables.wording import decimals_for, number

_SLOWED = "*"


def _interval(low: float | None, high: float | None, decimals: int) -> str:
    return "" if low is None else f"{number(low, decimals)} to {number(high, decimals)}"


def _runs(run_set: FolderRunSet) -> str:
    summary = run_set.summary
    planned = f" of {run_set.attempts:,}" if summary.failed or summary.missing else ""
    return "" if summary.runs is None else f"{summary.runs:,}{planned}"


def _goal_columns(run_set: FolderRunSet) -> dict[str, str]:
    """Return the columns for later goals and for targets, which decide between runs that tie on the first goal."""
    columns = {}
    for place, goal in enumerate(run_set.judged_by.goals):
        values = run_set.measured(goal).tolist()
        if place:
            columns[f"mean {goal.measure}"] = number(fmean(values)) if values else ""
        if goal.target is not None:
            met = sum(goal.shortfall(Fraction(str(value))) < 1e-12 for value in values)
            columns[f"meet goal {place + 1}"] = f"{met:,}" * bool(values)
    return columns


def _seconds(summary: RunSummary) -> TableCell:
    return TableCell(number(summary.seconds, 3), footnote=_SLOWED * bool(summary.slowed))


def _slowed_note(comparison: Comparison) -> str:
    return f"{_SLOWED}: includes slowed runs." * any(summary.slowed for summary in comparison.summaries)


def result_tables(comparison: Comparison) -> Iterator[ReportTable]:
    def rows() -> Iterator[CellsByHeading]:
        for on_instance in comparison.by_instance.values():
            means, decimals = marked_means(on_instance)
            for run_set in on_instance.entered:
                summary = run_set.summary
                yield {
                    "instance": summary.instance,
                    "algorithm": run_set.shown_name,
                    "runs": _runs(run_set),
                    "best": number(summary.best, decimals),
                    "mean": means[run_set.algorithm],
                    "median": number(summary.median, decimals),
                    "sd": number(summary.std, decimals),
                    "worst": number(summary.worst, decimals),
                    "95% interval": _interval(summary.interval_low, summary.interval_high, decimals),
                    **_goal_columns(run_set),
                    "seconds": _seconds(summary),
                }

    interval = "The interval is the mean's, by bootstrap; it needs five runs."
    note = joined(mean_marks_note(comparison), interval, _slowed_note(comparison), effort_note(comparison))
    note = joined(note, unchecked_note(comparison.outside))
    yield from make_table("results", f"Results ({comparison.direction})", rows(), 2, note, "summary.csv")


def effort_tables(comparison: Comparison) -> Iterator[ReportTable]:
    def row(run_set: FolderRunSet) -> CellsByHeading:
        summary = run_set.summary
        makespan = ", ".join(map(number, (summary.makespan_1, summary.makespan_2, summary.makespan_3)))
        return {
            "instance": summary.instance,
            "algorithm": run_set.shown_name,
            "fuzzy makespan": "" if summary.makespan_1 is None else f"({makespan})",
            "bound": number(summary.bound),
            "best gap %": number(summary.best_gap_percent, 2),
            "mean gap %": number(summary.mean_gap_percent, 2),
            "evaluations": "" if summary.evaluations is None else f"{summary.evaluations:,.0f}",
            "seconds": _seconds(summary),
        }

    summaries, note = comparison.summaries, "Means over the runs."
    if any(summary.bound is not None for summary in summaries):
        note += " No schedule is below the bound, so the gap to the optimum is at most the one shown."
    caption = "Effort" if comparison.has_fronts else "Makespan and effort"
    with_gaps = [run_set for run_set in comparison.outside if run_set.summary.bound is not None]
    shown = {*with_gaps, *(run_set for run_set in comparison.run_sets if run_set.summary.runs)}
    rows = (row(one) for each in comparison.finished for one in each.entered if one in shown)
    cautions = effort_cautions(comparison.run_sets)
    meanings = "" if unlike_evaluations(comparison.run_sets) else evaluation_meanings(comparison.run_sets)
    note = joined(note, _slowed_note(comparison), meanings, *cautions, unchecked_note(with_gaps))
    yield from make_table("effort", caption, rows, 2, note, "summary.csv")


def published_tables(comparison: Comparison) -> Iterator[ReportTable]:
    def row(summary: RunSummary) -> CellsByHeading:
        decimals = decimals_for([summary.mean])
        return {
            "instance": summary.instance,
            "algorithm": marked_label(summary),
            "best": number(summary.best, decimals),
            "paper's best": number(summary.published_best, decimals),
            **_beside_paper(summary),
        }

    rows = [summary for summary in comparison.summaries if summary.published_source]
    yield from make_table("published", "Beside the paper", map(row, rows), 2, _paper_note(rows), "summary.csv")


def family_tables(figures: Sequence[FamilySummary]) -> Iterator[ReportTable]:
    def row(figure: FamilySummary) -> CellsByHeading:
        names = {"family": figure.family, "algorithm": marked_label(figure), "measure": figure.measure}
        return names | {"instances": f"{figure.instances:,}"} | _beside_paper(figure)

    published = [figure for figure in figures if figure.published_source]
    note = f"{_paper_note(published)} The paper drew other instances, so the range is over instances."
    yield from make_table("families", "Families beside the paper", map(row, published), 3, note, "families.csv")


def _beside_paper(row: RunSummary | FamilySummary) -> dict[str, str]:
    decimals = decimals_for([row.mean])
    return {
        "mean": number(row.mean, decimals),
        "paper's mean": number(row.published_mean, decimals),
        "95% range of a repeat": _interval(row.replication_low, row.replication_high, decimals),
        "in it": {True: "yes", False: "no", None: ""}[row.published_in_interval],
    }


def _paper_note(rows: Sequence[RunSummary | FamilySummary]) -> str:
    sources = "; ".join(sorted({row.published_source or "" for row in rows}))
    note = (
        f"From {sources}. The range is where the mean of a sample as large as the paper's would lie if the method were"
        " ours, so it allows for the chance in both means. Where all our values are equal it is a point, and a miss"
        " gets no verdict."
    )
    return joined(note, *mark_notes(rows))


def ranking_tables(comparison: Comparison, overall: OverallComparison) -> Iterator[ReportTable]:
    if not overall.can_be_tested:
        return
    leader, ranked = overall.best_first[0], list(rankings(comparison, overall))
    ranks, decimals = marked_ranks(overall), decimals_for(each.mean for each in ranked)
    relative = relative_name(comparison.goal.measure)
    rows: list[CellsByHeading] = [
        {
            "algorithm": overall.shown_names[place],
            "mean rank": ranks[place],
            "mean": number(each.mean, decimals),
            "behind best": number(each.diff_mean, decimals),
            "its sd": number(each.diff_sd, decimals),
            relative: number(each.relative_percent, 2),
            "times best": str(each.times_best),
            "wins / ties / losses": " / ".join(map(str, wins_ties_losses(*overall.losses.T[[place, leader]])))
            * (place != leader),
        }
        for place, each in zip(overall.best_first, ranked, strict=True)
    ]
    note = f"{RANK_MARKS} Wins, ties and losses are against the first row. Behind best: the mean"
    note += " difference from the algorithm with the best mean, and its deviation (Kaweegitbundit, 2019)."
    if ranked[0].relative_percent is not None:
        weights = "" if comparison.has_fronts else "Larger instances weigh more in those, and not in "
        note += f" {weights}{relative}: {RELATIVE_MEASURES[relative]}."
    too_few = next(pair for pair in overall.pairs if pair.verdict == "too few") if overall.has_too_few else None
    counting = what_counts(overall) or "An instance counts once."
    note = joined(counting, note, why_too_few(too_few, overall) if too_few else "", leaders_time_caveat(overall))
    run_sets = [run_set for on_instance in overall.by_instance for run_set in on_instance.run_sets]
    note = joined(note, *effort_cautions(run_sets), ranking_note(overall))
    yield from make_table("ranking", f"{over(overall)} ({comparison.direction})", rows, 1, note, "ranking.csv")


def robustness_tables(figures: Sequence[RobustnessRow]) -> Iterator[ReportTable]:
    rows: Iterable[CellsByHeading] = (
        {
            "instance": figure.instance,
            "algorithm": figure.algorithm,
            "expected makespan": number(figure.expected_makespan),
            "simulated": number(figure.makespan),
            "ME %": number(figure.me_percent, 2),
            "against": "the optimum" if figure.bound_is_optimum else "a bound",
            "F %": number(figure.f_percent, 2),
            "F later %": number(figure.f_later_percent, 2),
        }
        for figure in figures
    )
    note = f"Means over the runs and {figures[0].samples if figures else 0:,} draws of all durations."
    note += f" ME: the makespan's excess over a lower bound ({LOWER_BOUND}). F: the share of due dates missed."
    note += f" {LATER_DATE}." * any(figure.f_later_percent is not None for figure in figures)
    yield from make_table("robustness", "Under sampled durations", rows, 2, note, "robustness.csv")


def missing_tables(absent: Sequence[MissingRunsRow]) -> Iterator[ReportTable]:
    rows: Iterable[CellsByHeading] = (
        {"instance": each.instance, "algorithm": each.algorithm, "cause": each.cause}
        | {key: f"{getattr(each, key):,}" for key in ("finished", "failed", "missing")}
        for each in absent
    )
    yield from make_table(
        "missing", "Failed and missing runs", rows, 3, "They are in no figure or test.", "missing.csv"
    )
