"""What more islands buy: the result against the work of a run, in multiples of one island's."""

from collections import defaultdict
from statistics import fmean, median

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from fjsp.analysis.comparison import Comparison, OverallComparison, has_one_number
from fjsp.analysis.grouping import grouped
from fjsp.analysis.plots.heat_map import mean_figures
from fjsp.analysis.plots.style import MARKERS, LineStyle, axes_with_legend, figure_of, legend
from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.tables.designs import entry_label
from fjsp.analysis.tables.wording import counted

_LEAST_COUNTS = 3


def _variants(overall: OverallComparison) -> dict[str, list[FolderRunSet]]:
    return grouped((each for one in overall.by_instance for each in one.run_sets), lambda each: each.algorithm)


def has_island_scaling(comparison: Comparison, overall: OverallComparison) -> bool:
    """Whether one method ran with several numbers of islands. Different methods' evaluations are not the same work."""
    groups = [run_sets[0].group for run_sets in _variants(overall).values()]
    counts = {group.islands.count for group in groups if group.islands}
    methods = {group.task.algorithm.name for group in groups}
    return len(counts) >= _LEAST_COUNTS and len(methods) == 1 and has_one_number(comparison.objective)


def _lines(variants: dict[str, list[FolderRunSet]]) -> dict[str, list[str]]:
    """Group the algorithms that differ only in how much work they do, under what their labels have in common."""
    lines = defaultdict(list)
    for name, (first, *_) in variants.items():
        settings = first.group.flat_parameters.items()
        others = [item for item in settings if item[0].partition(".")[0] != "stop" and item[0] != "islands.count"]
        lines[str([item for item in others if first.group.islands or item[0] != "population"])].append(name)
    stems = [entry_label(names) for names in lines.values()]
    return {
        stem if stem and stems.count(stem) == 1 else ", ".join(names): names
        for stem, names in zip(stems, lines.values(), strict=True)
    }


def draw_island_scaling(comparison: Comparison, overall: OverallComparison) -> Figure:
    overall = overall.checked
    variants = _variants(overall)
    work = {name: fmean(each.summary.evaluations or 0 for each in run_sets) for name, run_sets in variants.items()}
    counts = {name: islands.count for name, run_sets in variants.items() if (islands := run_sets[0].group.islands)}
    one_island = median(work[name] / count for name, count in counts.items())
    figures, _, label, _ = mean_figures(comparison, overall)
    figure_by_name, lines = dict(zip(overall.algorithms, figures, strict=True)), _lines(variants)
    method = next(iter(variants.values()))[0].group.task.algorithm.name
    title = f"{method} on {counted(len(overall.by_instance), 'instance')}: what more islands buy"
    ax = axes_with_legend(None, title, list(lines))
    entries: dict[str, Artist] = {}
    for style, (stem, names) in enumerate(lines.items()):
        points, look = sorted((work[name] / one_island, figure_by_name[name]) for name in names), LineStyle.of(style)
        marker = MARKERS[style % len(MARKERS)]
        (entries[stem],) = ax.plot(*zip(*points, strict=True), **look.line, marker=marker, markersize=4)
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set(xlabel="evaluations of a run, in multiples of one island's", ylabel=label)
    ax.grid(color="#ececec", linewidth=0.6)
    legend(ax, entries)
    return figure_of(ax)
