"""What a changed study would do to a folder's stored runs, and why. The folder is not touched."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fjsp.results.copies import read_runs
from fjsp.results.datasets import PLAIN_FORMAT, SCHEMAS, format_for, identity_of
from fjsp.results.folder import ResultsFolder
from fjsp.results.further_measures import fill_in_further_measures
from fjsp.results.parts import DatasetParts
from fjsp.results.run_index import RunIndex
from fjsp.results.stored_groups import StoredGroup, stored_groups, stored_parameters
from fjsp.results.superseding import SUPERSEDED, match_study
from fjsp.results.writer import ResultsWriter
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
    """Match a temporary copy of the folder's runs to the study, and tell what that has done."""
    results_format = max(folder.manifest["fjsp_format"], format_for(study))
    # A mean may be of a further measure, which earlier runs get from their schedules.
    needs_schedules = results_format > PLAIN_FORMAT and any(draft.sources for draft in study.drafts)
    datasets = ["runs", "schedules"] if needs_schedules else ["runs"]
    with TemporaryDirectory(prefix="fjsp-") as scratch:
        writer = _copy(folder.path, Path(scratch), results_format, datasets)
        aside = _copy(folder.path / SUPERSEDED, Path(scratch, SUPERSEDED), results_format, datasets).parts
        fill_in_further_measures(writer, study)
        folder.record.add(writer.run_index.finished)
        study = folder.record.extended(study, writer.run_index)
        was_here, was_aside = _groups_in(writer.parts), _groups_in(aside)
        targets, is_aside = match_study(writer, study).kept, _groups_in(aside)
    folder.record.add(writer.run_index.finished)
    study = folder.record.extended(study, writer.run_index)
    reasons = _ReasonFinder(study, study.groups(writer.run_index).values())
    kept, set_aside = [], []
    for key, stored in (was_here | was_aside).items():
        here, earlier, later = (each[key].runs if key in each else 0 for each in (was_here, was_aside, is_aside))
        if key in targets and (moved := earlier - later + here * (key != targets[key].id)):
            kept.append((replace(stored, runs=moved), _how_kept(stored, targets[key])))
        if later > earlier:
            set_aside.append((replace(stored, runs=later - earlier), reasons.reason(stored)))
    return FolderChanges(study, writer.run_index, _joined(kept), _joined(set_aside))


def _copy(source: Path, target: Path, results_format: int, datasets: Sequence[str]) -> ResultsWriter:
    writer, parts = ResultsWriter(target, results_format), DatasetParts(source)
    empty = {dataset: schema.empty_table() for dataset, schema in SCHEMAS.items()}
    for name, runs in read_runs(parts).items():
        writer.add(empty | {dataset: runs if dataset == "runs" else parts.read(dataset, name) for dataset in datasets})
        writer.flush()
    return writer


def _groups_in(parts: DatasetParts) -> dict[str, StoredGroup]:
    return {each.id: each for each in stored_groups(parts, RunIndex.of(parts).group_ids)}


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

    def __init__(self, study: Study, current: Iterable[RunGroup]) -> None:
        self._drafts = {draft.group.place: draft for draft in study.drafts}
        self._groups = {group.place: group for group in current}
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
