"""Chooses which charts a report has, and draws them."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import NamedTuple, cast

from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator

from fjsp.analysis.comparison import Comparison, InstanceComparison, OverallComparison
from fjsp.analysis.grouping import grouped
from fjsp.analysis.plots.distributions import plot_distributions
from fjsp.analysis.plots.fronts import plot_attainment, plot_fronts
from fjsp.analysis.plots.gantt.figure import plot_gantt
from fjsp.analysis.plots.heat_map import draw_heat_map
from fjsp.analysis.plots.island_scaling import draw_island_scaling, has_island_scaling
from fjsp.analysis.plots.islands import plot_islands
from fjsp.analysis.plots.main_effects import draw_main_effects
from fjsp.analysis.plots.outcomes import plot_due_dates, plot_simulation
from fjsp.analysis.plots.parallel_coordinates import plot_parallel_coordinates
from fjsp.analysis.plots.progress import Effort, plot_convergence, plot_time_to_target
from fjsp.analysis.plots.ranks import draw_ranks
from fjsp.analysis.plots.style import rendered
from fjsp.analysis.results import Results
from fjsp.analysis.simulation import DEFAULT_SAMPLES
from fjsp.analysis.tables.caveats import joined
from fjsp.analysis.tables.grids import grid_of
from fjsp.analysis.tables.main_effects import MainEffects
from fjsp.analysis.tables.significance import over
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import safe_name
from fjsp.model.metrics import title_of

_MOST_INSTANCES, _MOST_FAMILIES = 4, 8
_JOURNAL_WIDTHS = {".pdf": 7.0, ".column.pdf": 3.4}
"""In inches, by the end of the file's name: two columns of a page, and one."""
_LOWEST, _HIGHEST = 2.4, 8.5


class ChartSpec(NamedTuple):
    """A chart of the report: its file's name, its caption and how to draw it."""

    name: str
    caption: str
    draw: Callable[[], Figure]
    is_wide: bool = False


def journal_pdfs(figure: Figure) -> Iterator[tuple[str, bytes]]:
    """Resize a chart for two columns and for one, and yield the end of each file's name with its content."""
    ax, own_height = figure.axes[0], figure.get_figheight()
    rows = len(ax.get_yticks()) if isinstance(ax.yaxis.get_major_locator(), FixedLocator) else 0
    names = ax.get_legend_handles_labels()[1] if ax.get_legend() else []
    for ending, width in _JOURNAL_WIDTHS.items():
        height = min(own_height, max(0.45 * width, _LOWEST, 1.7 + 0.06 * width * rows))
        # At 7 points, an inch holds some 17 letters, and a row of the legend takes an eighth of an inch.
        columns = max(17 * width // (max(map(len, names), default=0) + 6), 1)
        figure.set_size_inches(width, min(height + math.ceil(len(names) / columns) / 8, _HIGHEST))
        yield ending, rendered(figure, "pdf")


def chosen_instances(comparisons: Sequence[Comparison], wanted: Sequence[str]) -> list[list[InstanceComparison]]:
    """Choose the instances that get charts, for each comparison.

    Unless some are `wanted`, they are a few in all, from as many comparisons and families as may be, with
    fronts first.
    """
    finished = [comparison.finished for comparison in comparisons]
    if wanted:
        return [[on_instance for on_instance in each if on_instance.instance in wanted] for each in finished]
    families = (grouped(each, lambda one: one.run_sets[0].family or one.instance).values() for each in finished)
    turns = {first: turn for each in families for turn, (first, *_) in enumerate(each)}
    chosen = sorted(turns, key=lambda each: (turns[each], not each.run_sets[0].fronts))[:_MOST_INSTANCES]
    return [[on_instance for on_instance in each if on_instance in chosen] for each in finished]


def overall_charts(results: Results, comparison: Comparison, designs: Sequence[MainEffects]) -> Iterator[ChartSpec]:
    for overall in comparison.by_family[:_MOST_FAMILIES]:
        suffix = f"-{safe_name(overall.family)}" if overall.family else ""
        if overall.can_be_tested:
            caption = "The critical-difference diagram. The further left, the better."
            yield _rank_chart(f"ranks{suffix}", caption, overall, results)
        if has_island_scaling(comparison, overall):
            caption = "With a core for each island, all island runs of equal work an island take the same time."
            yield ChartSpec(f"island-scaling{suffix}", caption, partial(draw_island_scaling, comparison, overall))
        with suppress(InputError):
            if grid_of(overall).is_dense:
                caption = "The grid of settings. The best is framed."
                yield ChartSpec(f"settings{suffix}", caption, partial(draw_heat_map, comparison, overall))
        if overall is comparison.by_family[0]:
            yield from _main_effect_charts(designs)
    for number, overall in enumerate(comparison.partial, 1):
        yield _rank_chart(
            f"partial-ranks-{number}", f"{over(overall)}: the critical-difference diagram.", overall, results
        )


def _rank_chart(name: str, caption: str, overall: OverallComparison, results: Results) -> ChartSpec:
    return ChartSpec(name, caption, partial(draw_ranks, overall, results.styles), is_wide=len(overall.algorithms) > 8)


def _main_effect_charts(designs: Sequence[MainEffects]) -> Iterator[ChartSpec]:
    for number, effects in enumerate((each for each in designs if each.instances), 1):
        suffix = f"-{number}" * (number > 1)
        marks = joined("The best level is filled, and the dashed line is the mean of all rows.", effects.caveats)
        draw = partial(draw_main_effects, effects)
        yield ChartSpec(f"main-effects{suffix}", f"The mean response at each level. {marks}", draw)
        caption = f"The signal-to-noise ratio at each level. {marks}"
        yield ChartSpec(f"main-effects-sn{suffix}", caption, partial(draw, of="sn_ratio"))


def _front_charts(results: Results, part: Results) -> Iterator[tuple[str, str, Callable[[], Figure]]]:
    """The charts of `part`, which has the fronts on one instance. Single solutions come from all the `results`."""
    first = part.run_sets[0]
    others = [each for each in results.run_sets if each.instance == first.instance and not each.fronts]
    with_solutions = Results([*part.run_sets, *others], results.styles)
    measures = [goal.measure for goal in first.problem.objective.goals]
    for number, pair in enumerate(combinations(measures, 2), 1):
        suffix, seen = (f"-{number}", " The third measure is left out.") if len(measures) > 2 else ("", "")
        caption = f"The best points over all of each algorithm's runs; faint, the runs' other points.{seen}"
        yield f"fronts{suffix}", caption, partial(plot_fronts, with_solutions, measures=pair)
        caption = f"What half of the runs reach; the band goes from a quarter to three quarters of them.{seen}"
        yield f"attainment{suffix}", caption, partial(plot_attainment, with_solutions, measures=pair)
    if len(measures) > 2:
        caption = "A line for each of the best points over an algorithm's runs."
        yield "parallel-coordinates", caption, partial(plot_parallel_coordinates, with_solutions)
    yield "runs", "The runs' indicator: quartiles, median, best and worst.", partial(plot_distributions, part)
    for name, by in (("convergence", "evaluations"), ("convergence-time", "seconds")):
        caption = f"The indicator by {by}. A run records its front at ever longer intervals."
        yield name, caption, partial(plot_convergence, part, by=cast(Effort, by))
    caption = f"Of the best run's front, the schedule with the best {title_of(measures[0])}."
    yield "gantt", caption, lambda: plot_gantt(part.best())


def instance_charts(results: Results, on_instance: InstanceComparison, samples: int | None) -> Iterator[ChartSpec]:
    def chart(name: str, caption: str, draw: Callable[[], Figure]) -> ChartSpec:
        return ChartSpec(f"{safe_name(on_instance.instance)}-{name}", caption, draw, is_wide=name == "gantt")

    part = Results(on_instance.entered, results.styles)
    if part.comparison().has_fronts:
        yield from (chart(*each) for each in _front_charts(results, part))
        return
    best = part.best()
    yield chart("runs", "The final results: quartiles, median, best and worst.", partial(plot_distributions, part))
    algorithms = [run_set.group.task.algorithm for run_set in on_instance.run_sets]
    if any(each.counts_evaluations and not each.is_deterministic for each in algorithms):
        note = " Dots are the ends of the first generations, between which nothing is recorded."
        note += " Only the best five have a band." * (len(on_instance.run_sets) > 5)
        note += " Programs record no progress." * (not all(each.counts_evaluations for each in algorithms))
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
