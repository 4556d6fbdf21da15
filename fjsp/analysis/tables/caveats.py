"""Sentences that say what a test counted, why it shows nothing, and what else could explain a lead."""

from collections.abc import Iterable, Sequence

from fjsp.analysis.comparison import InstanceComparison, OverallComparison
from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.statistics.one_instance import MANN_WHITNEY
from fjsp.analysis.statistics.verdicts import ALPHA, PairVerdict, runs_needed, signs_needed
from fjsp.analysis.tables.effort import only_count_alike
from fjsp.analysis.tables.wording import counted, listed

_CLEARLY_LONGER = 1.2


def what_counts(overall: OverallComparison) -> str:
    """Say which instances counted as one. The text is empty if each instance is a shop of its own."""
    instances = counted(len(overall.by_instance), "instance")
    if overall.unit_name == "version":
        versions = counted(len(overall.units), "different version")
        return f"The {instances} are {versions} of one shop, so a test over them holds for that shop alone."
    if not overall.has_copies:
        return ""
    names = [overall.by_instance[place].instance for place in next(unit for unit in overall.units if unit[1:])]
    return (
        f"The {instances} derive from {counted(len(overall.units), 'shop')}: {listed(names, 3)}, for example, have"
        " all or most of their durations in common. In ranks, wins and tests each shop counts once, with the mean"
        " of its instances."
    )


def why_too_few(pair: PairVerdict, scope: InstanceComparison | OverallComparison) -> str:
    """The cause of the verdict `too few`, and how many values would do."""
    if isinstance(scope, OverallComparison):
        have, unit = len(scope.units), scope.unit_name
        differing = int((scope.losses[:, pair.first] != scope.losses[:, pair.second]).sum())
        values = counted(have, unit) + f", of which {differing} differ" * (differing < have)
        remedy = f"{signs_needed(pair.family)} {unit}s on which they differ"
    else:
        sizes = sorted({len(scope.losses[place]) for place in {pair.first, pair.second} - scope.deterministic})
        values = " and ".join(counted(size, "run") for size in sizes)
        remedy = f"at least {(runs_needed if pair.trial.test == MANN_WHITNEY else signs_needed)(pair.family)} runs each"
    correction = f"Holm's correction for {pair.family:,} pairs"
    if pair.trial.least_p < ALPHA:
        return f"With {values}, no result is significant after {correction}; that takes {remedy}."
    remedy += f", given {correction}" * (pair.family > 1)
    return f"With {values}, no result can be significant; that takes {remedy}."


def time_caveat(scope: InstanceComparison | OverallComparison, leader: int, others: Iterable[int]) -> str:
    """Say that a lead may come from more time.

    The text is empty unless the leader took clearly longer than some of the others.
    """
    names = scope.algorithms
    known = ((names[other], scope.time_ratio(names[leader], names[other])) for other in others)
    ratios = {name: ratio for name, ratio in known if ratio and ratio >= _CLEARLY_LONGER}
    if not ratios:
        return ""
    ends = dict.fromkeys(f"{r:.1f}" if r < 10 else f"{r:,.0f}" for r in (min(ratios.values()), max(ratios.values())))
    took = f"{names[leader]} took {' to '.join(ends)} times as long as {listed(list(ratios))}"
    return f"{took}, so its lead may come from more time."


def evaluations_caveat(scope: InstanceComparison | OverallComparison, leader: int, others: Iterable[int]) -> str:
    """Say that a lead is at equal evaluations, if these are not equal work."""
    names, instances = scope.algorithms, scope.by_instance if isinstance(scope, OverallComparison) else [scope]

    def is_unlike(other: int) -> bool:
        pairs = (each.stored_pair(names[leader], names[other]) for each in instances)
        return any(pair and only_count_alike(*pair) for pair in pairs)

    if not (unlike := [names[other] for other in others if is_unlike(other)]):
        return ""
    return f"The lead is at equal evaluations, which are not equal work in {names[leader]} and in {listed(unlike)}."


def lead_caveats(scope: InstanceComparison | OverallComparison, leader: int, others: Sequence[int]) -> str:
    """Say what else than being better could explain a lead over these others."""
    return joined(evaluations_caveat(scope, leader, others), time_caveat(scope, leader, others))


def leader_and_rest(scope: InstanceComparison | OverallComparison) -> tuple[int, list[int]]:
    """Return the best algorithm, and those that are behind it."""
    figures, leader = scope.ranks if isinstance(scope, OverallComparison) else scope.means, scope.best_first[0]
    return leader, [one for one in scope.best_first if figures[one] > figures[leader]]


def leaders_time_caveat(scope: InstanceComparison | OverallComparison) -> str:
    return time_caveat(scope, *leader_and_rest(scope))


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def race_caution(run_sets: Iterable[FolderRunSet]) -> str:
    """Return the caution. It is empty if no runs are of a tuning."""
    if not any(run_set.stored.study.raced_runs for run_set in run_sets):
        return ""
    return (
        "These runs of a tuning were selected by a race, which gave more runs to the candidates that began well, so"
        " their ranks and tests are biased. The study tuned.yaml in the tuning's folder tests the winner on new runs."
    )
