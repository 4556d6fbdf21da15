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
from fjsp.analysis.plots.island_scaling import draw_island_scaling, has_island_scaling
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
    """A chart of the report: its file's name, its caption and how to draw it."""

    name: str
    caption: str
    draw: Callable[[], Figure]
    is_wide: bool = False


def chosen_instances(comparisons: Sequence[Comparison], wanted: Sequence[str]) -> list[list[InstanceComparison]]:
    """Choose the instances that get charts, for each comparison.

    Unless some are `wanted`, they are a few in all, from as many comparisons and families as may be.
    """
    finished = [comparison.finished for comparison in comparisons]
    if wanted:
        return [[on_instance for on_instance in each if on_instance.instance in wanted] for each in finished]
    turns: dict[InstanceComparison, int] = {}
    for one in finished:
        firsts: dict[str, InstanceComparison] = {}
        for on_instance in one:
            firsts.setdefault(on_instance.run_sets[0].family or on_instance.instance, on_instance)
        turns |= {on_instance: turn for turn, on_instance in enumerate(firsts.values())}
    chosen = sorted(turns, key=turns.__getitem__)[:_MOST_INSTANCES]
    return [[on_instance for on_instance in each if on_instance in chosen] for each in finished]


def overall_charts(results: Results, comparison: Comparison) -> Iterator[ChartSpec]:
    for overall in comparison.by_family[:_MOST_FAMILIES]:
        suffix = f"-{safe_name(overall.family)}" if overall.family else ""
        if overall.can_be_tested:
            caption = "The critical-difference diagram. The further left, the better."
            draw = partial(draw_ranks, overall, results.styles)
            yield ChartSpec(f"ranks{suffix}", caption, draw, is_wide=len(overall.algorithms) > 8)
        if has_island_scaling(comparison, overall):
            caption = "With a core for each island, all island runs of equal work an island take the same time."
            yield ChartSpec(f"island-scaling{suffix}", caption, partial(draw_island_scaling, comparison, overall))
        with suppress(InputError):
            if grid_of(overall).is_dense:
                caption = "The grid of settings. The best is framed."
                yield ChartSpec(f"settings{suffix}", caption, partial(draw_heat_map, comparison, overall))


def instance_charts(results: Results, on_instance: InstanceComparison, samples: int | None) -> Iterator[ChartSpec]:
    def chart(name: str, caption: str, draw: Callable[[], Figure]) -> ChartSpec:
        return ChartSpec(f"{safe_name(on_instance.instance)}-{name}", caption, draw, is_wide=name == "gantt")

    part = Results(on_instance.entered, results.styles)
    best = part.best()
    yield chart("runs", "The final results: quartiles, median, best and worst.", partial(plot_distributions, part))
    if len(on_instance.deterministic) < len(on_instance.run_sets):
        note = " Dots are the ends of the first generations, between which nothing is recorded."
        note += " Only the best five have a band." * (len(on_instance.run_sets) > 5)
        draw = partial(plot_convergence, part)
        yield chart("convergence", f"The best so far, by evaluations.{note}", draw)
        yield chart("convergence-time", f"The best so far, by time.{note}", partial(draw, by="seconds"))
        caption = "Time to the end of the generation that reaches the target; in brackets, the runs that get there."
        yield chart("target", caption, partial(plot_time_to_target, part))
    if any(run_set.group.islands for run_set in on_instance.run_sets):
        yield chart("islands", "The islands of one run.", partial(plot_islands, part))
    if not best.problem.instance.is_crisp:
        seed = on_instance.run_sets[0].group.study_seed
        draw = partial(plot_simulation, best, samples=samples or DEFAULT_SAMPLES, seed=seed)
        yield chart("simulation", "The best schedule, with each duration drawn from its triangle.", draw)
    if best.problem.instance.due_dates:
        yield chart("due-dates", "The best schedule's jobs. AI is the agreement index.", partial(plot_due_dates, best))
    yield chart("gantt", "The Gantt chart of the best schedule.", partial(plot_gantt, best))
