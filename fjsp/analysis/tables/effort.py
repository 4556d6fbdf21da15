"""The cautions about runs whose evaluations or clock times do not compare."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations

from fjsp.analysis.grouping import grouped
from fjsp.analysis.run_sets import RunSet
from fjsp.analysis.summary import values_of
from fjsp.analysis.tables.wording import counted, listed, names_of
from fjsp.search.protocol import ONE_SCHEDULE

SAME_BUDGET = 1.1
"""Efforts within this factor count as equal."""
_SPARE_SHARE, _SPARE_SECONDS = 0.1, 0.1


def effort_cautions(run_sets: Sequence[RunSet]) -> list[str]:
    """Return the cautions that hold for the run sets of one comparison."""
    found = unlike_evaluations(run_sets), slowed_clocks(run_sets), _cpu_shortage(run_sets), _overruns(run_sets)
    return list(filter(None, found))


def _evaluation_of(run_set: RunSet) -> str:
    task = run_set.group.task
    is_own_unit = getattr(task.settings, "local_search", True)
    return task.algorithm.evaluation if is_own_unit else ONE_SCHEDULE


def only_count_alike(one: RunSet, other: RunSet) -> bool:
    """Whether two run sets had the same budget in evaluations, though an evaluation is other work in each."""
    if _evaluation_of(one) == _evaluation_of(other):
        return False
    fewer, more = sorted(each.summary.evaluations or 0 for each in (one, other))
    first, second = one.group.task, other.group.task
    if not fewer or first.algorithm.is_deterministic or second.algorithm.is_deterministic:
        return False
    # A run that meets a bound ends before its limit.
    has_same_limit = first.stop.evaluations == second.stop.evaluations and more >= (first.stop.evaluations or 2 * more)
    return has_same_limit or (more <= SAME_BUDGET * fewer and not (first.stop.seconds and second.stop.seconds))


def unlike_evaluations(run_sets: Sequence[RunSet]) -> str:
    """Return the caution about a comparison at equal evaluations. It is empty if they are the same work in all."""
    may_differ = len(set(map(_evaluation_of, run_sets))) > 1
    by_instance = grouped(run_sets, lambda run_set: run_set.instance) if may_differ else {}
    pairs = (pair for each in by_instance.values() for pair in combinations(each, 2) if only_count_alike(*pair))
    if not (meanings := evaluation_meanings(run_set for pair in pairs for run_set in pair)):
        return ""
    return f"Equal evaluations are not equal work here. {meanings} A fair comparison needs equal seconds."


def evaluation_meanings(run_sets: Iterable[RunSet]) -> str:
    """Say what each algorithm counts as an evaluation. The text is empty if all count the same."""
    alike = grouped((run_set for run_set in run_sets if run_set.summary.evaluations), _evaluation_of)
    meanings = [f"{names_of(each, 2)}, an evaluation is {meaning}" for meaning, each in alike.items()]
    return f"In {'; in '.join(meanings)}." if meanings[1:] else ""


def slowed_clocks(run_sets: Iterable[RunSet]) -> str:
    """Return the caution about mean times that include slowed runs. It is empty if there are none."""
    if not (slowed := [run_set for run_set in run_sets if run_set.summary.slowed]):
        return ""
    names = listed([f"{run_set.algorithm} on {run_set.instance}" for run_set in slowed], 3)
    runs = counted(sum(run_set.summary.slowed for run_set in slowed), "run")
    return (
        f"The seconds of {names} include {runs} that took far longer than the same work otherwise does, as on a busy or"
        " slower machine. Such times do not compare with others; summary.csv has cpu_seconds, and counts these runs as"
        " slowed."
    )


def _cpu_shortage(run_sets: Iterable[RunSet]) -> str:
    if not (short := [run_set.summary for run_set in run_sets if run_set.summary.short_of_cpu]):
        return ""
    runs = counted(sum(summary.short_of_cpu for summary in short), "timed run")
    return (
        f"{runs} of {names_of(short)} got clearly less processor time than the clock allowed, as on a busy machine."
        " Such runs do not compare with others; the column short_of_cpu of summary.csv counts them."
    )


def _overruns(run_sets: Iterable[RunSet]) -> str:
    late: Counter[str] = Counter()
    for run_set in run_sets:
        task = run_set.group.task
        if task.stop.seconds and not task.algorithm.counts_evaluations:
            allowed = (1 + _SPARE_SHARE) * task.stop.seconds + _SPARE_SECONDS
            late.update(run_set.algorithm for seconds in values_of(run_set.rows, "seconds") if seconds > allowed)
    if not late:
        return ""
    return (
        f"{counted(late.total(), 'run')} of {listed(list(late))} took clearly longer than the limit, and so had a"
        " larger budget than the study states. The column seconds has the time taken."
    )
