"""Whether a study is large enough for its tests to show anything."""

import math
from collections.abc import Iterator

from fjsp.analysis.grouping import grouped
from fjsp.analysis.statistics.verdicts import runs_needed, signs_needed
from fjsp.instances.lineage import independent_units
from fjsp.study.plan import RunGroup, Study


def size_notes(study: Study) -> Iterator[str]:
    """For each block, what it lacks for a significant result to be possible at all."""
    for block, groups in grouped((draft.group for draft in study.drafts), lambda group: group.block).items():
        yield from (f"{block}: {note}" if block else note for note in _notes_on(groups, study.runs))


def _notes_on(groups: list[RunGroup], runs: int) -> Iterator[str]:
    is_exact = {group.label: group.task.algorithm.is_deterministic for group in groups}
    if not (pairs := math.comb(len(is_exact), 2)):
        return
    correction = f" With {len(is_exact)} algorithms, Holm's correction is for {pairs:,} pairs." * (pairs > 1)
    instances = list({group.instance: group.task.problem.instance for group in groups}.values())
    families = {instance.family for instance in instances}
    units = len(independent_units(instances, is_family=len(families) == 1 and None not in families))
    if units < signs_needed(pairs):
        have = f"{units} ({len(instances)} instances, but those that derive from one shop count once)"
        yield (
            f"A test over instances needs {signs_needed(pairs)} shops on which the algorithms differ, and there"
            f" {'is' if units == 1 else 'are'} {have if units < len(instances) else units}.{correction}"
        )
    elif families - {None}:
        members = {name: [each for each in instances if each.family == name] for name in sorted(filter(None, families))}
        if small := [name for name, one in members.items() if len(independent_units(one, True)) < signs_needed(pairs)]:
            yield f"A family's own test needs {signs_needed(pairs)} instances; too small: {', '.join(small[:5])}."
    exact = sum(is_exact.values())
    if tested := pairs - math.comb(exact, 2):
        needed = (signs_needed if exact else runs_needed)(tested)
        if runs < needed and (runs > 1 or units < signs_needed(pairs)):
            yield f"The tests on one instance need at least {needed} runs of each algorithm, and the study has {runs}."
