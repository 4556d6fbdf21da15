"""Keeps a folder's datasets to the runs of its study. The others wait in `superseded`, in case the study returns."""

from collections.abc import Mapping
from typing import NamedTuple

from fjsp.results.checkpoints import CheckpointStore
from fjsp.results.datasets import PLAIN_FORMAT, SCHEMAS
from fjsp.results.folder import ResultsFolder
from fjsp.results.further_measures import fill_in_further_measures
from fjsp.results.parts import DatasetParts
from fjsp.results.relabelling import relabel, relabel_checkpoints
from fjsp.results.stored_groups import find_relabelled, stored_groups
from fjsp.results.writer import ResultsWriter
from fjsp.study.plan import RunGroup, Study

SUPERSEDED = "superseded"


def open_writer(folder: ResultsFolder) -> ResultsWriter:
    # Format 1 moved a part file by file. If that was interrupted, its `runs` file tells where the others belong.
    here, aside = folder.parts, DatasetParts(folder.path / SUPERSEDED)
    for source, target in ((here, aside), (aside, here)):
        moved = {name for name in set(target.names()) - set(source.names()) if not name.startswith("part-")}
        for dataset in SCHEMAS:
            for name in moved.intersection(source.names(dataset)):
                (target.root / dataset).mkdir(exist_ok=True)
                (source.root / dataset / name).replace(target.root / dataset / name)
    return ResultsWriter(folder.path, max(PLAIN_FORMAT, folder.manifest["fjsp_format"]), folder.record)


class Match(NamedTuple):
    """What matching a folder to a study has done."""

    kept: dict[str, RunGroup]
    """The groups that runs came back to or were relabelled as, by the ids that those runs had."""
    set_aside: int


def match_study(writer: ResultsWriter, study: Study) -> Match:
    """Bring back the study's runs that were set aside, relabel those of another name, and set all others aside."""
    place, kept = writer.parts.root / SUPERSEDED, dict[str, RunGroup]()
    aside = ResultsWriter(place, writer.parts.format) if place.exists() else None
    while True:
        fill_in_further_measures(writer, study)
        # Runs that come back may complete a mean, which tells the ids of further groups.
        current = {group.id: group for group in study.groups(writer.run_index).values()}
        if aside and (moved := {key: current[key] for key in aside.run_index.group_ids & current.keys()}):
            aside.remove("group_id", moved, to=writer)
        else:
            moved = _relabel_stale(writer, writer, current) or (_relabel_stale(aside, writer, current) if aside else {})
        if not moved:
            break
        kept |= moved
    if not (stale := writer.run_index.group_ids - current.keys()):
        return Match(kept, 0)
    return Match(kept, writer.remove("group_id", stale, to=aside or ResultsWriter(place, writer.parts.format)))


def _relabel_stale(
    source: ResultsWriter, writer: ResultsWriter, current: Mapping[str, RunGroup]
) -> dict[str, RunGroup]:
    stale = stored_groups(source.parts, source.run_index.group_ids - current.keys())
    if not (relabelled := find_relabelled(stale, current.values(), writer.run_index)):
        return {}
    relabel_checkpoints(CheckpointStore(writer.parts.root), relabelled)
    return relabelled if relabel(source, writer, relabelled) else {}
