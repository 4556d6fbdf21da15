"""Gives stored runs the new label of their algorithm, so that renaming one costs no run."""

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from fjsp.results.checkpoints import CheckpointStore
from fjsp.results.writer import ResultsWriter
from fjsp.study.plan import RunGroup, split_run_id


def relabel(source: ResultsWriter, target: ResultsWriter, groups: Mapping[str, RunGroup]) -> int:
    """Move the runs of the groups with these ids into the given groups of `target`. Returns how many went.

    They are added before they are removed, so a kill between the two loses nothing. A run whose place another has
    taken stays where it is.
    """
    source.flush()
    starts = _starts(target, {group.id for group in groups.values()})
    moved: set[str] = set()
    for name in source.parts.names():
        runs = source.parts.read("runs", name)
        runs = runs.filter(pc.is_in(runs["group_id"], pa.array(groups, pa.string())))
        is_new = []
        for row in runs.select(["run_id", "started"]).to_pylist():
            new_id = _new_id(row["run_id"], groups)
            is_new.append(new_id not in starts)
            if starts.setdefault(new_id, row["started"]) == row["started"]:
                moved.add(row["run_id"])
        if any(is_new):
            tables = source.rows_of(name, runs.filter(is_new))
            target.add({dataset: _relabelled(table, groups) for dataset, table in tables.items()})
            target.flush()
    return source.remove("run_id", moved)


def relabel_checkpoints(checkpoints: CheckpointStore, groups: Mapping[str, RunGroup]) -> None:
    for run_id in [each for each in checkpoints.run_ids if split_run_id(each)[0] in groups]:
        if (new_id := _new_id(run_id, groups)) not in checkpoints.run_ids:
            checkpoints.save(new_id, checkpoints.load(run_id))


def _starts(writer: ResultsWriter, groups: set[str]) -> dict[str, object]:
    """When each stored run of these groups began, which tells a copy of a run from another attempt at it."""
    names = writer.parts.names() if groups & writer.run_index.group_ids else ()
    tables = (writer.parts.read("runs", name, ["run_id", "started"]) for name in names)
    return {row["run_id"]: row["started"] for table in tables for row in table.to_pylist()}


def _new_id(run_id: str, groups: Mapping[str, RunGroup]) -> str:
    group, replication = split_run_id(run_id)
    return f"{groups[group].id}-{replication}"


def _relabelled(table: pa.Table, groups: Mapping[str, RunGroup]) -> pa.Table:
    old_ids = table["run_id"].unique()
    places, owners = pc.index_in(table["run_id"], old_ids), [groups[split_run_id(each)[0]] for each in old_ids.tolist()]
    columns = {
        "run_id": [_new_id(each, groups) for each in old_ids.tolist()],
        "group_id": [group.id for group in owners],
        "algorithm": [group.label for group in owners],
        "block": [group.block for group in owners],
    }
    for name in columns.keys() & table.column_names:
        table = table.set_column(
            table.column_names.index(name), name, pa.array(columns[name], pa.string()).take(places)
        )
    return table
