"""What one schedule promises: its jobs against their due dates, and its makespan under sampled durations."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.analysis.plots.fitting.labels import fit_row_names
from fjsp.analysis.plots.style import GREY, INK, axes, figure_of, legend, plain_text
from fjsp.analysis.simulation import DEFAULT_SAMPLES, Realisations, SamplingSettings
from fjsp.analysis.tables.wording import number
from fjsp.inputs.errors import InputError
from fjsp.model.result import Result, takes_result
from fjsp.model.schedule import machine_orders

_MOST_JOBS, _HEIGHT = 50, 0.8
_SHAPE, _BACKDROP = "#332288", "#DDCC77"


@takes_result
def plot_due_dates(result: Result, *, ax: Axes | None = None) -> Figure:
    """Draw each job's fuzzy completion over its due date, with their agreement index.

    Of more than 50 jobs, the worst 50 are drawn.

    Args:
        result: A result of `solve`, `evaluate` or `Results.best`.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: The instance has no due dates.
    """
    instance, ends = result.problem.instance, {row.job: row.end for row in result.schedule}
    dated = {number: job.due for number, job in enumerate(instance.jobs, 1) if job.due}
    if not dated:
        raise InputError(f"{instance.name} has no due dates")
    agreement = {job: float(due.agreement(ends[job])) for job, due in dated.items()}
    jobs = sorted(sorted(dated, key=agreement.__getitem__)[:_MOST_JOBS])
    worst = f" (the worst {len(jobs)} of {len(dated):,})" * (len(jobs) < len(dated))
    ax = axes(ax, f"{instance.name}, {result.algorithm}: completions and due dates{worst}", 6.8, 1.4 + 0.26 * len(jobs))
    entries: dict[str, Artist] = {}
    for row, job in enumerate(jobs):
        foot, top = row + _HEIGHT / 2, row - _HEIGHT / 2
        corners = list(map(float, dated[job].corners))
        (entries["due date"],) = ax.fill(corners, [foot, top, top, foot], fc=_BACKDROP + "88", ec="#999933", lw=0.7)
        (entries["completion"],) = ax.fill(
            list(map(float, ends[job])), [foot, top, foot], fc=_SHAPE + "99", ec=_SHAPE, zorder=2
        )
    times = [float(time) for job in jobs for time in (*ends[job], *dated[job].numbers)]
    margin = 0.04 * (max(times) - min(times)) or 1
    ax.set(xlim=(max(min(times) - margin, 0), max(times) + margin), ylim=(len(jobs) - 0.4, -0.6), xlabel="time")
    ax.set_yticks(
        range(len(jobs)), [f"job {plain_text(instance.job_label(job), 24)}: AI {agreement[job]:.2f}" for job in jobs]
    )
    fit_row_names(ax)
    ax.grid(axis="x", color="#ececec", linewidth=0.6)
    legend(ax, entries)
    return figure_of(ax)


@takes_result
def plot_simulation(result: Result, *, samples: int = DEFAULT_SAMPLES, seed: int = 0, ax: Axes | None = None) -> Figure:
    """Draw a schedule's makespans under sampled durations, over its fuzzy makespan. Both are scaled to reach 1.

    Args:
        result: A result of `solve`, `evaluate` or `Results.best`.
        samples: How many sets of durations are drawn.
        seed: The same seed gives the same durations.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: `result` is no `Result`, or `samples` or `seed` is out of range.
    """
    given, instance = SamplingSettings.parse({"samples": samples, "seed": seed}), result.problem.instance
    realisations = Realisations(instance, given.samples or DEFAULT_SAMPLES, given.seed)
    ends = realisations.job_ends(machine_orders(result.schedule))
    makespans, corners = np.max(list(ends.values()), axis=0), list(map(float, result.makespan))
    ax = axes(ax, f"{instance.name}, {result.algorithm}: the makespan under sampled durations", 6.8, 3.4)
    reach = min(corners[0], makespans.min()), max(corners[2], makespans.max())
    counts, edges = np.histogram(
        makespans, bins=60, range=reach if np.ptp(reach) > 1e-9 * reach[1] else (reach[0] - 1, reach[0] + 1)
    )
    expected, mean = float(result.makespan.expected), float(makespans.mean())
    entries = {
        f"{len(makespans):,} samples": ax.stairs(counts / counts.max(), edges, fill=True, color=_BACKDROP),
        f"their mean, {number(mean)}": ax.axvline(mean, color=INK, linewidth=1),
        f"fuzzy makespan (max: {result.problem.rule})": ax.plot(corners, [0, 1, 0], color=_SHAPE, linewidth=1.8)[0],
        f"its expected value, {number(expected)}": ax.axvline(expected, color=GREY, linestyle="--", linewidth=1),
    }
    ax.set(xlabel="makespan", ylabel="possibility, or relative frequency", ylim=(0, 1.05))
    legend(ax, entries)
    return figure_of(ax)
