"""Chooses which charts a report has, and draws them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure

from fjsp.analysis.comparison import Comparison, Contest
from fjsp.analysis.plots.distributions import plot_distributions
from fjsp.analysis.plots.gantt import plot_gantt
from fjsp.analysis.plots.heat_map import draw_heat_map
from fjsp.analysis.plots.islands import plot_islands
from fjsp.analysis.plots.outcomes import plot_due_dates, plot_simulation
from fjsp.analysis.plots.progress import plot_convergence, plot_time_to_target
from fjsp.analysis.plots.ranks import draw_ranks
from fjsp.analysis.results import Results
from fjsp.analysis.simulation import DEFAULT_SAMPLES
from fjsp.analysis.tables.grids import grid_of
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import safe_name

_MOST_INSTANCES, _MOST_LEAGUES = 4, 8


class Chart(NamedTuple):
    name: str
    caption: str
    draw: Callable[[], Figure]
    is_wide: bool = False


def chosen_instances(comparisons: Sequence[Comparison], wanted: Sequence[str]) -> list[list[Contest]]:
    """For each comparison. Unless some are `wanted`, a few in all, from as many comparisons and families as may be."""
    finished = [[contest for contest in own.contests.values() if contest.cells] for own in comparisons]
    if wanted:
        return [[contest for contest in own if contest.instance in wanted] for own in finished]
    turns: dict[Contest, int] = {}
    for own in finished:
        firsts: dict[str, Contest] = {}
        for contest in own:
            firsts.setdefault(contest.cells[0].family or contest.instance, contest)
        turns |= {contest: turn for turn, contest in enumerate(firsts.values())}
    chosen = sorted(turns, key=turns.__getitem__)[:_MOST_INSTANCES]
    return [[contest for contest in own if contest in chosen] for own in finished]


def overall_charts(results: Results, comparison: Comparison) -> Iterator[Chart]:
    for league in comparison.leagues[:_MOST_LEAGUES]:
        suffix = f"-{safe_name(league.family)}" if league.family else ""
        if league.can_be_tested:
            caption = "The critical-difference diagram. The further left, the better."
            yield Chart(
                f"ranks{suffix}", caption, partial(draw_ranks, league, results.styles), len(league.algorithms) > 8
            )
        with suppress(InputError):
            if grid_of(league).is_dense:
                caption = "The grid of settings. The best is framed."
                yield Chart(f"settings{suffix}", caption, partial(draw_heat_map, comparison, league))


def instance_charts(results: Results, contest: Contest, samples: int | None) -> Iterator[Chart]:
    own = Results(contest.entered, results.styles)
    best = own.best()
    charts = [Chart("runs", "The final results: quartiles, median, best and worst.", partial(plot_distributions, own))]
    if len(contest.exact) < len(contest.cells):
        bands = " Dots are the ends of the first generations, between which nothing is recorded."
        bands += " Only the best five have a band." * (len(contest.cells) > 5)
        charts += [
            Chart("convergence", f"The best so far, by evaluations.{bands}", partial(plot_convergence, own)),
            Chart(
                "convergence-time", f"The best so far, by time.{bands}", partial(plot_convergence, own, by="seconds")
            ),
            Chart(
                "target",
                "Time to the end of the generation that reaches the target; in brackets, the runs that get there.",
                partial(plot_time_to_target, own),
            ),
        ]
    if any(cell.group.islands for cell in contest.cells):
        charts.append(Chart("islands", "The islands of one run.", partial(plot_islands, own)))
    if not best.problem.instance.is_crisp:
        draw = partial(
            plot_simulation, best, samples=samples or DEFAULT_SAMPLES, seed=contest.cells[0].group.study_seed
        )
        charts.append(Chart("simulation", "The best schedule, with each duration drawn from its triangle.", draw))
    if best.problem.instance.due_dates:
        charts.append(
            Chart("due-dates", "The best schedule's jobs. AI is the agreement index.", partial(plot_due_dates, best))
        )
    charts.append(Chart("gantt", "The Gantt chart of the best schedule.", partial(plot_gantt, best), is_wide=True))
    return (chart._replace(name=f"{safe_name(contest.instance)}-{chart.name}") for chart in charts)
