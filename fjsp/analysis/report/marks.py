"""Which figures are bold or have a dagger, and the words that explain it."""

from typing import NamedTuple

from fjsp.analysis.comparison import Comparison, InstanceComparison, OverallComparison, beaten_by, has_one_number
from fjsp.analysis.report.report_table import TableCell
from fjsp.analysis.tables.caveats import joined, leaders_time_caveat
from fjsp.analysis.tables.effort import effort_cautions
from fjsp.analysis.tables.wording import decimals_for, decimals_to_show_best, number

RANK_MARKS = "Bold: the best mean rank. †: significantly worse than it, by Wilcoxon's test with Holm's correction."


class MarkedMeans(NamedTuple):
    """Each algorithm's mean on one instance, and the decimals of all figures on it."""

    cells: dict[str, TableCell]
    decimals: int


def marked_means(on_instance: InstanceComparison) -> MarkedMeans:
    losses, names = on_instance.mean_losses, on_instance.algorithms
    least = min(losses.values()) if len(losses) > 1 else None
    best = {name for name, loss in losses.items() if loss == least}
    worse = {names[place] for place in beaten_by(on_instance.best_first[0], on_instance.pairs)} if names else ()
    means = {run_set.algorithm: run_set.summary.mean for run_set in on_instance.entered}
    decimals = decimals_for(means.values())
    if has_one_number(on_instance.entered[0].judged_by):
        decimals = decimals_to_show_best([(mean, name in best) for name, mean in means.items()], decimals)
    cells = {name: TableCell(number(mean, decimals), name in best, name in worse) for name, mean in means.items()}
    return MarkedMeans(cells, decimals)


def mean_marks_note(comparison: Comparison) -> str:
    order = "the best mean" if has_one_number(comparison.objective) else "the best by all the goals in their order"
    has_untested = any(each.means_without_runs for each in comparison.by_instance.values())
    leader = "the best of those whose runs are known" if has_untested else "it"
    note = f"Bold: {order} on the instance. †: significantly worse than {leader}, after Holm's correction."
    return note + " A mean that comes without its runs is not tested." * has_untested


def effort_note(comparison: Comparison) -> str:
    """Say what else than being better could explain a lead. A table may be printed without the report's cautions."""
    took_longer = any(map(leaders_time_caveat, comparison.finished))
    more_time = "Where the best took longer than another, its lead may come from more time." * took_longer
    return joined(*effort_cautions(comparison.run_sets), more_time)


def marked_ranks(overall: OverallComparison) -> dict[int, TableCell]:
    """Return each algorithm's mean rank by its index, the best first."""
    leader = overall.best_first[0]
    ranks = [(rank, rank == overall.ranks[leader].item()) for rank in overall.ranks.tolist()]
    worse, decimals = beaten_by(leader, overall.pairs), decimals_to_show_best(ranks, 2)
    return {
        place: TableCell(number(ranks[place][0], decimals), ranks[place][1], place in worse)
        for place in overall.best_first
    }
