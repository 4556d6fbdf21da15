"""Chooses which charts a report has, and draws them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure

from fjsp.analysis.comparison import Comparison, InstanceComparison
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

_MOST_INSTANCES, _MOST_FAMILIES = 4, 8


class ChartSpec(NamedTuple):
    name: str
    caption: str
    draw: Callable[[], Figure]
    is_wide: bool = False


def chosen_instances(comparisons: Sequence[Comparison], wanted: Sequence[str]) -> list[list[InstanceComparison]]:
    """For each comparison. Unless some are `wanted`, a few in all, from as many comparisons and families as may be."""
    finished = [
        [on_instance for on_instance in own.by_instance.values() if on_instance.run_sets] for own in comparisons
    ]
    if wanted:
        return [[on_instance for on_instance in own if on_instance.instance in wanted] for own in finished]
    turns: dict[InstanceComparison, int] = {}
    for own in finished:
        firsts: dict[str, InstanceComparison] = {}
        for on_instance in own:
            firsts.setdefault(on_instance.run_sets[0].family or on_instance.instance, on_instance)
        turns |= {on_instance: turn for turn, on_instance in enumerate(firsts.values())}
    chosen = sorted(turns, key=turns.__getitem__)[:_MOST_INSTANCES]
    return [[on_instance for on_instance in own if on_instance in chosen] for own in finished]


def overall_charts(results: Results, comparison: Comparison) -> Iterator[ChartSpec]:
    for overall in comparison.by_family[:_MOST_FAMILIES]:
        suffix = f"-{safe_name(overall.family)}" if overall.family else ""
        if overall.can_be_tested:
            caption = "The critical-difference diagram. The further left, the better."
            yield ChartSpec(
                f"ranks{suffix}", caption, partial(draw_ranks, overall, results.styles), len(overall.algorithms) > 8
            )
        with suppress(InputError):
            if grid_of(overall).is_dense:
                caption = "The grid of settings. The best is framed."
                yield ChartSpec(f"settings{suffix}", caption, partial(draw_heat_map, comparison, overall))


def instance_charts(results: Results, on_instance: InstanceComparison, samples: int | None) -> Iterator[ChartSpec]:
    own = Results(on_instance.entered, results.styles)
    best = own.best()
    charts = [
        ChartSpec("runs", "The final results: quartiles, median, best and worst.", partial(plot_distributions, own))
    ]
    if len(on_instance.exact) < len(on_instance.run_sets):
        bands = " Dots are the ends of the first generations, between which nothing is recorded."
        bands += " Only the best five have a band." * (len(on_instance.run_sets) > 5)
        charts += [
            ChartSpec("convergence", f"The best so far, by evaluations.{bands}", partial(plot_convergence, own)),
            ChartSpec(
                "convergence-time", f"The best so far, by time.{bands}", partial(plot_convergence, own, by="seconds")
            ),
            ChartSpec(
                "target",
                "Time to the end of the generation that reaches the target; in brackets, the runs that get there.",
                partial(plot_time_to_target, own),
            ),
        ]
    if any(run_set.group.islands for run_set in on_instance.run_sets):
        charts.append(ChartSpec("islands", "The islands of one run.", partial(plot_islands, own)))
    if not best.problem.instance.is_crisp:
        draw = partial(
            plot_simulation, best, samples=samples or DEFAULT_SAMPLES, seed=on_instance.run_sets[0].group.study_seed
        )
        charts.append(ChartSpec("simulation", "The best schedule, with each duration drawn from its triangle.", draw))
    if best.problem.instance.due_dates:
        charts.append(
            ChartSpec(
                "due-dates", "The best schedule's jobs. AI is the agreement index.", partial(plot_due_dates, best)
            )
        )
    charts.append(ChartSpec("gantt", "The Gantt chart of the best schedule.", partial(plot_gantt, best), is_wide=True))
    return (chart._replace(name=f"{safe_name(on_instance.instance)}-{chart.name}") for chart in charts)
