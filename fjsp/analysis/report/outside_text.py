"""What a report says of results from elsewhere, so that none of them passes for checked or for tested."""

from collections.abc import Iterator, Sequence
from pathlib import PurePath

from fjsp.analysis.comparison import Comparison, InstanceComparison, OverallComparison
from fjsp.analysis.run_sets import OutsideRunSet
from fjsp.analysis.tables.wording import counted, listed, names_of, number

_MOST_DOUBTS, _MOST_FILES = 10, 20


def _origin(run_sets: Sequence[OutsideRunSet]) -> str:
    files = [PurePath(source).name for source in dict.fromkeys(run_set.source for run_set in run_sets)]
    return f"The results of {names_of(run_sets)} were taken from {listed(files, _MOST_FILES)}"


def unchecked_note(run_sets: Sequence[OutsideRunSet]) -> str:
    """Return the note that explains the mark in a table. It is empty without such results."""
    return f"{_origin(run_sets)}, and are unchecked: fjsp has not seen their schedules." if run_sets else ""


def ranking_note(overall: OverallComparison) -> str:
    run_sets = [each for one in overall.by_instance for each in one.outside if each.algorithm in overall.outside]
    return (note := unchecked_note(run_sets)) and f"{note} They count in every row's rank and distance from the best."


def outside_cautions(comparison: Comparison) -> Iterator[str]:
    if not (outside := comparison.outside):
        return
    yield f"{unchecked_note(outside)} Their budgets and machines are unknown, and may explain a lead."
    doubts = [f"{PurePath(each.source).name}, {doubt}." for each in outside for doubt in each.doubts]
    yield from doubts[:_MOST_DOUBTS]
    if more := len(doubts[_MOST_DOUBTS:]):
        yield f"outside_files.csv has {more:,} more such doubts."
    for source, notes in dict.fromkeys((each.source, each.notes) for each in outside if each.notes):
        yield f"In {PurePath(source).name}, {'. Also, '.join(notes)}."
    if unranked := [each for each in outside if each.summary.mean is None]:
        names, where = names_of(unranked), listed(list(dict.fromkeys(each.instance for each in unranked)))
        yield f"No mean is given for {names} on {where}. Such results are shown, and are in no rank or test."
    whole = comparison.by_family[0]
    for name, covered in whole.coverage.items():
        if name not in whole.outside:
            own = "It has a ranking with the others over just those." if covered[1:] else "That allows no ranking."
            have = f"{len(covered):,} of the {counted(len(whole.by_instance), 'instance')}"
            yield f"{name} has a mean on {have}, so the ranking over all of them leaves it out. {own}"


def untested_means(on_instance: InstanceComparison) -> str:
    """Give the means on an instance that come without runs. The text is empty if there are none."""
    means = [f"{each.shown_name} {number(each.summary.mean)}" for each in on_instance.means_without_runs]
    return f"Reported without runs, and so not tested: the mean of {listed(means)}." if means else ""


def outside_method(run_sets: Sequence[OutsideRunSet]) -> Iterator[str]:
    if run_sets:
        yield f"{_origin(run_sets)}. We did not run these, check their schedules or control their budgets."
    if means := [each for each in run_sets if each.summary.mean is not None and not len(each.values)]:
        yield f"Means without runs ({names_of(means)}) count in ranks and tests over instances, and in none on one."
