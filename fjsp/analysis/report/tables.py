"""A comparison's tables as a reader sees them, before they become HTML or LaTeX."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from statistics import fmean
from typing import NamedTuple

from fjsp.analysis.comparison import Comparison, League, beaten_by, has_one_number
from fjsp.analysis.run_sets import Cell
from fjsp.analysis.simulation import LATER_DATE, LOWER_BOUND
from fjsp.analysis.statistics.many_instances import wins_ties_losses
from fjsp.analysis.statistics.relative import RELATIVE_MEASURES, relative_name
from fjsp.analysis.summary import Summary
from fjsp.analysis.tables.caveats import joined, leaders_time_caveat, what_counts, why_too_few
from fjsp.analysis.tables.families import FamilyFigure
from fjsp.analysis.tables.missing import Absence
from fjsp.analysis.tables.paper_marks import mark_notes, marked_label
from fjsp.analysis.tables.rankings import rankings
from fjsp.analysis.tables.robustness import Robustness
from fjsp.analysis.tables.significance import over
from fjsp.analysis.tables.wording import decimals_for, number

MOST_ROWS = 2000


class Entry(NamedTuple):
    text: str
    is_best: bool = False
    is_worse: bool = False
    """Significantly, than the best."""


_Row = Mapping[str, str | Entry]


@dataclass(frozen=True)
class Sheet:
    name: str
    caption: str
    headings: list[str]
    rows: list[list[Entry]]
    text_columns: int
    note: str
    file: str
    """The CSV file that has all of it."""
    is_cut: bool


def _sheet(name: str, caption: str, rows: Iterable[_Row], text_columns: int, note: str, file: str) -> Iterator[Sheet]:
    """Nothing without rows. Empty columns are left out."""
    entries = [
        {key: Entry(v) if isinstance(v, str) else v for key, v in row.items()} for row in islice(rows, MOST_ROWS + 1)
    ]
    if entries:
        headings = [key for key in entries[0] if any(row[key].text for row in entries)]
        table = [[row[key] for key in headings] for row in entries[:MOST_ROWS]]
        yield Sheet(name, caption, headings, table, text_columns, note, file, len(entries) > MOST_ROWS)


def _interval(low: float | None, high: float | None, decimals: int) -> str:
    return "" if low is None else f"{number(low, decimals)} to {number(high, decimals)}"


def _runs(summary: Summary) -> str:
    planned = summary.runs + summary.failed + summary.missing
    return f"{summary.runs:,}" + f" of {planned:,}" * (planned > summary.runs)


def _goal_columns(cell: Cell) -> dict[str, str]:
    """What decides between runs that the first goal does not tell apart."""
    columns = {}
    for place, goal in enumerate(cell.group.task.problem.objective.goals):
        values = cell.measured(goal).tolist()
        if place:
            columns[f"mean {goal.measure}"] = number(fmean(values)) if values else ""
        if goal.target is not None:
            met = sum(goal.shortfall(Fraction(str(value))) < 1e-12 for value in values)
            columns[f"meet goal {place + 1}"] = f"{met:,}" * bool(values)
    return columns


def result_sheets(comparison: Comparison) -> Iterator[Sheet]:
    def rows() -> Iterator[_Row]:
        for contest in comparison.contests.values():
            decimals = decimals_for(cell.summary.mean for cell in contest.cells)
            leader = contest.best_first[0] if len(contest.cells) > 1 else None
            worse = set() if leader is None else beaten_by(leader, contest.pairs)
            places = {cell: place for place, cell in enumerate(contest.cells)}
            for cell in contest.entered:
                own, place = cell.summary, places.get(cell)
                is_best = leader is not None and place is not None and contest.means[place] == contest.means[leader]
                yield {
                    "instance": own.instance,
                    "algorithm": own.algorithm,
                    "runs": _runs(own),
                    "best": number(own.best, decimals),
                    "mean": Entry(number(own.mean, decimals), bool(is_best), place in worse),
                    "median": number(own.median, decimals),
                    "sd": number(own.std, decimals),
                    "worst": number(own.worst, decimals),
                    "95% interval": _interval(own.interval_low, own.interval_high, decimals),
                    **_goal_columns(cell),
                    "seconds": number(own.seconds, 3),
                }

    order = "the best mean" if has_one_number(comparison.objective) else "the best by all the goals in their order"
    note = f"Bold: {order} on the instance. †: significantly worse than it, after Holm's correction."
    note += " The interval is the mean's, by bootstrap; it needs five runs."
    if any(contest.cells and leaders_time_caveat(contest) for contest in comparison.contests.values()):
        note += " Where the best took longer than another, its lead may come from more time."
    yield from _sheet("results", f"Results ({comparison.direction})", rows(), 2, note, "summary.csv")


def effort_sheets(comparison: Comparison) -> Iterator[Sheet]:
    def row(own: Summary) -> _Row:
        return {
            "instance": own.instance,
            "algorithm": own.algorithm,
            "fuzzy makespan": f"({', '.join(map(number, (own.makespan_1, own.makespan_2, own.makespan_3)))})",
            "bound": number(own.bound),
            "best gap %": number(own.best_gap_percent, 2),
            "mean gap %": number(own.mean_gap_percent, 2),
            "evaluations": f"{own.evaluations:,.0f}",
            "seconds": number(own.seconds, 3),
        }

    summaries = [cell.summary for cell in comparison.cells if cell.summary.runs]
    note = "Means over the runs."
    if any(own.bound is not None for own in summaries):
        note += " No schedule is below the bound, so the gap to the optimum is at most the one shown."
    yield from _sheet("effort", "Makespan and effort", map(row, summaries), 2, note, "summary.csv")


def published_sheets(comparison: Comparison) -> Iterator[Sheet]:
    def row(own: Summary) -> _Row:
        decimals = decimals_for([own.mean])
        return {
            "instance": own.instance,
            "algorithm": marked_label(own),
            "best": number(own.best, decimals),
            "paper's best": number(own.published_best, decimals),
            "mean": number(own.mean, decimals),
            "paper's mean": number(own.published_mean, decimals),
            "95% range of a repeat": _interval(own.replication_low, own.replication_high, decimals),
            "in it": _yes_or_no(own.published_in_interval),
        }

    summaries = [cell.summary for cell in comparison.cells if cell.summary.runs and cell.summary.published_source]
    yield from _sheet("published", "Beside the paper", map(row, summaries), 2, _paper_note(summaries), "summary.csv")


def family_sheets(figures: Sequence[FamilyFigure]) -> Iterator[Sheet]:
    def row(own: FamilyFigure) -> _Row:
        decimals = decimals_for([own.mean])
        return {
            "family": own.family,
            "algorithm": marked_label(own),
            "measure": own.measure,
            "instances": f"{own.instances:,}",
            "mean": number(own.mean, decimals),
            "paper's mean": number(own.published_mean, decimals),
            "95% range of a repeat": _interval(own.replication_low, own.replication_high, decimals),
            "in it": _yes_or_no(own.published_in_interval),
        }

    published = [figure for figure in figures if figure.published_source]
    note = f"{_paper_note(published)} The paper drew other instances, so the range is over instances."
    yield from _sheet("families", "Families beside the paper", map(row, published), 3, note, "families.csv")


def _yes_or_no(answer: bool | None) -> str:
    return {True: "yes", False: "no", None: ""}[answer]


def _paper_note(rows: Sequence[Summary | FamilyFigure]) -> str:
    sources = "; ".join(sorted({row.published_source or "" for row in rows}))
    note = (
        f"From {sources}. The range is where the mean of a sample as large as the paper's would lie if the method were"
        " ours, so it allows for the chance in both means. Where all our values are equal it is a point, and a miss"
        " gets no verdict."
    )
    return joined(note, *mark_notes(rows))


def ranking_sheets(comparison: Comparison, league: League) -> Iterator[Sheet]:
    if not league.can_be_tested:
        return
    leader, ranked = league.best_first[0], list(rankings(comparison, league))
    worse, decimals = beaten_by(leader, league.pairs), decimals_for(own.mean for own in ranked)
    relative = relative_name(comparison.goal.measure)
    rows: list[_Row] = [
        {
            "algorithm": own.algorithm,
            "mean rank": Entry(number(own.mean_rank, 2), own.mean_rank == ranked[0].mean_rank, place in worse),
            "mean": number(own.mean, decimals),
            "behind best": number(own.diff_mean, decimals),
            "its sd": number(own.diff_sd, decimals),
            relative: number(own.relative_percent, 2),
            "times best": str(own.times_best),
            "wins / ties / losses": " / ".join(map(str, wins_ties_losses(*league.losses.T[[place, leader]])))
            * (place != leader),
        }
        for place, own in zip(league.best_first, ranked, strict=True)
    ]
    note = "Bold: the best mean rank. †: significantly worse than it, by Wilcoxon's"
    note += " test with Holm's correction. Wins, ties and losses are against the first row. Behind best: the mean"
    note += " difference from the algorithm with the best mean, and its deviation (Kaweegitbundit, 2019)."
    if ranked[0].relative_percent is not None:
        note += f" Larger instances weigh more in those, and not in {relative}: {RELATIVE_MEASURES[relative]}."
    too_few = next(pair for pair in league.pairs if pair.verdict == "too few") if league.has_too_few else None
    counting = what_counts(league) or "An instance counts once."
    note = joined(counting, note, why_too_few(too_few, league) if too_few else "", leaders_time_caveat(league))
    yield from _sheet("ranking", f"{over(league)} ({comparison.direction})", rows, 1, note, "ranking.csv")


def robustness_sheets(figures: Sequence[Robustness]) -> Iterator[Sheet]:
    rows: Iterable[_Row] = (
        {
            "instance": own.instance,
            "algorithm": own.algorithm,
            "expected makespan": number(own.expected_makespan),
            "simulated": number(own.makespan),
            "ME %": number(own.me_percent, 2),
            "against": "the optimum" if own.bound_is_optimum else "a bound",
            "F %": number(own.f_percent, 2),
            "F later %": number(own.f_later_percent, 2),
        }
        for own in figures
    )
    note = f"Means over the runs and {figures[0].samples if figures else 0:,} draws of all durations."
    note += f" ME: the makespan's excess over a lower bound ({LOWER_BOUND}). F: the share of due dates missed."
    note += f" {LATER_DATE}." * any(own.f_later_percent is not None for own in figures)
    yield from _sheet("robustness", "Under sampled durations", rows, 2, note, "robustness.csv")


def absence_sheets(absent: Sequence[Absence]) -> Iterator[Sheet]:
    rows: Iterable[_Row] = (
        {"instance": own.instance, "algorithm": own.algorithm, "cause": own.cause}
        | {key: f"{getattr(own, key):,}" for key in ("finished", "failed", "missing")}
        for own in absent
    )
    yield from _sheet("missing", "Failed and missing runs", rows, 3, "They are in no figure or test.", "missing.csv")
