"""How runs get better: convergence, and the time to a target."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.analysis.comparison import InstanceComparison
from fjsp.analysis.fronts import RunFronts
from fjsp.analysis.plots.style import MOST_ALGORITHMS, LineStyle, axes_with_legend, best_of, figure_of, legend, note
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.statistics.indicators import signs_of
from fjsp.analysis.statistics.traces import MOST_RUNS, RunTrace, quartiles_so_far, run_traces
from fjsp.analysis.statistics.verdicts import Values
from fjsp.analysis.stored_runs import read_snapshots
from fjsp.analysis.tables.effort import evaluation_meanings, slowed_clocks
from fjsp.analysis.tables.wording import number
from fjsp.inputs.errors import InputError, unknown

Effort = Literal["evaluations", "seconds", "generation"]
_POINTS, _MOST_BANDS, _MOST_DOTS = 160, 5, 8
_LONGEST_UNKNOWN = 0.25
"""A line may bridge a generation that adds at most this share to the effort."""


@takes_results
def plot_convergence(
    results: Results, instance: str | None = None, *, by: Effort = "evaluations", ax: Axes | None = None
) -> Figure:
    """Draw the median of each algorithm's best value so far, in a band that holds the middle half of its runs.

    A run records its best at the end of each generation. The first few ends lie far apart, so they are dots, with
    nothing between them. The best 30 algorithms are drawn, from up to 500 runs each, and the best five have a band.
    For fronts it is the indicator of each run's latest snapshot, on the scale of the final fronts.

    Args:
        results: What `load` returns, or a part of it from `only`.
        instance: The instance's name. It may be left out if there is only one.
        by: The measure of effort: `evaluations`, `seconds` or `generation`.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: The instance is unknown or has no finished run, or its runs had different objectives or rules, or
            `by` is unknown.
    """
    comparison, on_instance = results.on_instance(instance)
    traces = _traces(on_instance, by)
    shown = best_of(len(traces), len(_traced(on_instance)))
    title = f"{on_instance.instance}: median and middle half of the runs{shown}"
    ax = axes_with_legend(ax, title, list(traces))
    is_wide = _scale(ax, np.concatenate([trace.effort for runs in traces.values() for trace in runs]), by)
    lines: dict[str, Artist] = {}
    for place, (name, runs) in enumerate(traces.items()):
        look = LineStyle.of(results.styles[name])
        # Before every run has a value, a median would be of the quick ones alone.
        first, last = max(trace.effort[0] for trace in runs), max(trace.effort[-1] for trace in runs)
        efforts, values = np.median([trace.at(np.arange(_MOST_DOTS + 2.0)) for trace in runs], axis=0)
        is_sparse = np.diff(efforts) > _LONGEST_UNKNOWN * efforts[:-1] if by != "generation" else np.zeros(0, bool)
        if not comparison.has_fronts and (dots := max(np.flatnonzero(is_sparse) + 1, default=0)):
            ax.scatter(efforts[:dots], values[:dots], 9, look.colour, marker=look.marker, linewidths=0)
            first = max(first, *(float(trace.at(np.array([dots]))[0][0]) for trace in runs))
        grid = (np.geomspace if is_wide and first > 0 else np.linspace)(first, last, _POINTS).clip(first, last)
        low, median, high = quartiles_so_far(runs, grid)
        (lines[name],) = ax.plot(grid, median, **look.line_with_end, zorder=3 - place / 100)
        if place < _MOST_BANDS:
            ax.fill_between(grid, low, high, color=look.colour, alpha=0.16, linewidth=0)
    ax.set_ylabel(comparison.axis)
    legend(ax, lines)
    _caution(ax, on_instance, by)
    return figure_of(ax)


@takes_results
def plot_time_to_target(
    results: Results,
    instance: str | None = None,
    *,
    target: float | None = None,
    by: Effort = "seconds",
    ax: Axes | None = None,
) -> Figure:
    """Draw the share of each algorithm's runs that have reached a value, against their effort.

    For fronts the value is one of the indicator, and the effort is that of the first snapshot which has it.

    Args:
        results: What `load` returns, or a part of it from `only`.
        instance: The instance's name. It may be left out if there is only one.
        target: The value. By default it is the goal's target, or else the median of all results.
        by: The measure of effort: `evaluations`, `seconds` or `generation`.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: The instance is unknown or has no finished run, or its runs had different objectives or rules, or
            `by` is unknown.
    """
    comparison, on_instance = results.on_instance(instance)
    goal, traces = on_instance.run_sets[0].judged_by.goals[0], _traces(on_instance, by)
    if target is None:
        usual = np.median(np.concatenate([run_set.values for run_set in on_instance.run_sets]))
        target = float(usual if goal.target is None else goal.target)
    title = f"{on_instance.instance}: reaching {comparison.measure} {'≥' if goal.maximised else '≤'} {number(target)}"
    title += best_of(len(traces), len(_traced(on_instance)))
    ax = axes_with_legend(ax, title, [f"{name} (00/00)" for name in traces])
    sign, lines, drawn = -1 if goal.maximised else 1, dict[str, Artist](), []
    for name, runs in traces.items():
        hits = [trace.effort[sign * (trace.value - target) <= 1e-12 * abs(target)] for trace in runs]
        moments, last = sorted(hit[0] for hit in hits if len(hit)), max(trace.effort[-1] for trace in runs)
        # Runs that never get there keep the curve below 100%.
        shares = 100 * np.array([*range(len(moments) + 1), len(moments)]) / len(runs)
        steps, look = [min([*moments, last]), *moments, last], LineStyle.of(results.styles[name])
        (lines[f"{name} ({len(moments)}/{len(runs)})"],) = ax.step(steps, shares, where="post", **look.line_with_end)
        drawn += steps
    _scale(ax, np.array(drawn), by)
    ax.set(ylabel="runs that have reached it, %", ylim=(-3, 103))
    legend(ax, lines)
    _caution(ax, on_instance, by)
    return figure_of(ax)


def _caution(ax: Axes, on_instance: InstanceComparison, by: str) -> None:
    shown = _traced(on_instance)[:MOST_ALGORITHMS]
    if by == "evaluations" and evaluation_meanings(shown):
        note(ax, "An evaluation is not the same work in these algorithms")
    if by == "seconds" and slowed_clocks(shown):
        note(ax, "Some runs were slowed, as on a busy machine")


def _traces(on_instance: InstanceComparison, by: str) -> dict[str, list[RunTrace]]:
    """Read the runs' traces, by algorithm, with the best algorithm first."""
    if by not in (choices := ("evaluations", "seconds", "generation")):
        raise unknown("value of 'by':", by, choices)
    if not (traced := _traced(on_instance)):
        raise InputError(f"only programs have run on {on_instance.instance}, and a program's runs have no trace")
    return {run_set.algorithm: _traces_of(run_set, by) for run_set in traced[:MOST_ALGORITHMS]}


def _traced(on_instance: InstanceComparison) -> list[FolderRunSet]:
    return [run_set for run_set in on_instance.ranked if run_set.group.task.algorithm.counts_evaluations]


def _traces_of(run_set: FolderRunSet, by: str) -> list[RunTrace]:
    if run_set.fronts:
        return list(_indicator_traces(run_set, run_set.fronts, by))
    points = run_set.stored.read("traces", run_set.finished.slice(0, MOST_RUNS))
    if not len(points):
        folder = run_set.stored.folder.path
        raise InputError(f"{folder}: the traces of {run_set.group.title} are missing; see 'fjsp verify'")
    return run_traces(points, by)


def _indicator_traces(run_set: FolderRunSet, fronts: RunFronts, by: str) -> Iterator[RunTrace]:
    goals, scale = run_set.problem.objective.goals, fronts.scale
    order = [[goal.measure for goal in goals].index(goal.measure) for goal in scale.goals]
    runs = read_snapshots(run_set.stored, run_set.group, run_set.finished.slice(0, MOST_RUNS))
    for snapshots, final in zip(runs, run_set.values, strict=False):
        earlier = ((np.array(each.keys) * signs_of(goals))[:, order] for each in snapshots[:-1])
        # The last snapshot is the stored front, but for the rounding of the kernels.
        values = [*(scale.indicator(fronts.indicator.measure, front) for front in earlier), final]
        efforts, generations = np.array([(getattr(each, by), each.generation) for each in snapshots], float).T
        yield RunTrace(efforts, np.array(values), generations)


def _scale(ax: Axes, efforts: Values, by: str) -> bool:
    """Set up the axis of effort, and return whether it is logarithmic."""
    is_wide = bool(efforts.min() > 0 and efforts.max() > 50 * efforts.min())
    ax.set(xscale="log" if is_wide else "linear", xlabel={"seconds": "seconds of search"}.get(by, by))
    if not is_wide:
        ax.locator_params(axis="x", nbins=6)
    ax.grid(color="#ececec", linewidth=0.6)
    return is_wide
