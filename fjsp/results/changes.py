"""What a changed study would do to a folder's stored runs, and why. Nothing is written."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa

from fjsp.results.copies import read_runs
from fjsp.results.datasets import identity_of
from fjsp.results.folder import ResultsFolder
from fjsp.results.parts import DatasetParts
from fjsp.results.run_index import COLUMNS, RunIndex
from fjsp.results.stored_groups import StoredGroup, find_relabelled, stored_groups, stored_parameters
from fjsp.results.superseding import SUPERSEDED
from fjsp.study.plan import Run, RunGroup, Study, flattened

_REVISIONS = {
    "algorithm_revision": "the algorithm's code has changed",
    "program_revision": "the program's files have changed",
    "objective_revision": "the objective's code has changed",
}


@dataclass(frozen=True)
class RunChange:
    """Stored runs of one label that share their fate."""

    label: str
    instances: list[str]
    runs: int
    reason: str


@dataclass(frozen=True)
class FolderChanges:
    """The runs that a folder would hold for a study, and how it would come to them."""

    study: Study
    """With the further runs that the folder has had."""
    run_index: RunIndex
    kept: list[RunChange]
    """Those that are relabelled, or brought back."""
    set_aside: list[RunChange]


def foresee_changes(folder: ResultsFolder, study: Study) -> FolderChanges:
    """Work out what `match_study` would do."""
    places = folder.parts, DatasetParts(folder.path / SUPERSEDED)
    tables = [list(read_runs(parts, COLUMNS).values()) for parts in places]
    run_index, aside_index = map(RunIndex, tables)
    current = {group.id: group for group in study.groups(run_index).values()}
    stale = stored_groups(places[0], run_index.group_ids - current.keys())
    aside = stored_groups(places[1], aside_index.group_ids)
    kept: list[tuple[StoredGroup, str]] = []
    surplus: list[StoredGroup] = []
    while True:
        returning = {each.id: current[each.id] for each in aside if each.id in current}
        if not (found := returning or find_relabelled([*stale, *aside], current.values(), run_index)):
            break
        before = {key: run_index.count(group.id) for key, group in found.items()}
        for table in (table for part in tables for table in part):
            run_index.note(_under_new_ids(table, found))
        for each in (each for each in (*stale, *aside) if each.id in found):
            # A run whose place another has taken is not kept.
            moved = run_index.count(found[each.id].id) - before[each.id] if before[each.id] else each.runs
            kept += [(replace(each, runs=moved), _how_kept(each, found[each.id]))] * bool(moved)
            surplus += [replace(each, runs=each.runs - moved)] * (each in stale and moved < each.runs)
        # Runs that come back may complete a mean, which tells the ids of further groups.
        current = {group.id: group for group in study.groups(run_index).values()}
        stale = [each for each in stale if each.id not in found and each.id not in current]
        aside = [each for each in aside if each.id not in found]
    reasons = _ReasonFinder(study, current)
    folder.record.add(run_index.finished)
    return FolderChanges(
        folder.record.extended(study, run_index),
        run_index,
        _joined(kept),
        _joined([(each, reasons.reason(each)) for each in (*stale, *surplus)]),
    )


def _under_new_ids(runs: pa.Table, groups: Mapping[str, RunGroup]) -> pa.Table:
    ids = pa.array([groups[key].id if key in groups else None for key in runs["group_id"].to_pylist()], pa.string())
    return runs.set_column(runs.column_names.index("group_id"), "group_id", ids).filter(ids.is_valid())


def _how_kept(stored: StoredGroup, group: RunGroup) -> str:
    if stored.id == group.id:
        return f"they come back from {SUPERSEDED}"
    return f"they become {_full_label(group.block, group.label)}"


def _full_label(block: str, label: str) -> str:
    return f"{block}/{label}" if block else label


def _joined(fates: Sequence[tuple[StoredGroup, str]]) -> list[RunChange]:
    runs: dict[tuple[str, str], Counter[str]] = {}
    for stored, reason in fates:
        label = _full_label(stored.block, stored.algorithm)
        runs.setdefault((label, reason), Counter())[stored.instance] += stored.runs
    return [RunChange(label, sorted(counts), counts.total(), reason) for (label, reason), counts in runs.items()]


class _ReasonFinder:
    """Tells why a stored group is not among a study's."""

    def __init__(self, study: Study, current: Mapping[str, RunGroup]) -> None:
        self._drafts = {(d.group.block, d.group.instance, d.group.label): d for d in study.drafts}
        self._groups = {(group.block, group.instance, group.label): group for group in current.values()}
        self._instances = {(block, instance) for block, instance, _ in self._drafts}
        self._blocks = {block for block, _ in self._instances}

    def reason(self, stored: StoredGroup) -> str:
        key = stored.block, stored.instance, stored.algorithm
        if stored.block not in self._blocks:
            return "the study no longer has this block" if stored.block else "the study now has blocks"
        if key[:2] not in self._instances:
            return "the study no longer has the instance"
        if key not in self._drafts:
            return "the study no longer has this label"
        if key not in self._groups:
            return f"mean({', '.join(self._drafts[key].sources)}) will change"
        return "; ".join(_differences(stored, self._groups[key])) or "the instance's names, powers or due dates differ"


def _differences(stored: StoredGroup, group: RunGroup) -> Iterator[str]:
    now = identity_of(Run(group, stored.replication))
    if now["instance_hash"] != stored.instance_hash:
        yield "the instance's data has changed"
    elif now["seed"] != stored.seed:
        yield "the study's seed has changed"
    for key in ("method", "objective", "max", "due_dates"):
        if now[key] != getattr(stored, key):
            yield f"{key} was {getattr(stored, key)}, and is {now[key]}"
    before, after = flattened(stored.parameters), flattened(stored_parameters(group))
    for key in before | after if now["method"] == stored.method else ():
        if before.get(key) != after.get(key):
            yield _REVISIONS.get(key) or f"{key} was {_text(before.get(key))}, and is {_text(after.get(key))}"


def _text(value: Any) -> str:
    return "not set" if value is None else str(value)
