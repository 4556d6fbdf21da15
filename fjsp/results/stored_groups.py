"""What the rows of `runs` tell of their groups, for those that the study no longer has."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fjsp.results.copies import read_runs
from fjsp.results.parts import DatasetParts
from fjsp.results.run_index import RunIndex
from fjsp.study.plan import RunGroup

_SHARED = ("block", "instance", "instance_hash", "family", "algorithm", "method", "objective", "max", "due_dates")


@dataclass(frozen=True)
class StoredGroup:
    """The columns that a group's stored runs have in common. `replication` and `seed` are those of one of them."""

    id: str
    block: str
    instance: str
    instance_hash: str
    family: str | None
    algorithm: str
    method: str
    objective: str
    max: str
    due_dates: str
    parameters: dict[str, Any]
    replication: int
    seed: int
    started: datetime
    runs: int
    last_replication: int


def stored_groups(parts: DatasetParts, ids: Collection[str]) -> list[StoredGroup]:
    """Describe the groups with these ids, from the oldest."""
    found: dict[str, StoredGroup] = {}
    columns, wanted = (*_SHARED, "group_id", "parameters", "replication", "seed", "started"), pa.array(ids, pa.string())
    for runs in read_runs(parts, columns).values() if ids else ():
        runs = runs.filter(pc.is_in(runs["group_id"], wanted))
        counts = runs.group_by("group_id").aggregate([("replication", "count"), ("replication", "max")])
        for each in counts.to_pylist():
            key, count, last = each["group_id"], each["replication_count"], each["replication_max"]
            if key not in found:
                (row,) = runs.slice(pc.index(runs["group_id"], key).as_py(), 1).drop_columns("group_id").to_pylist()
                row["parameters"] = json.loads(row["parameters"])
                found[key] = StoredGroup(key, **row, runs=0, last_replication=0)
            known = found[key]
            found[key] = replace(known, runs=known.runs + count, last_replication=max(known.last_replication, last))
    return sorted(found.values(), key=lambda group: group.started)


def stored_parameters(group: RunGroup) -> dict[str, Any]:
    """A group's settings as they come back from the column `parameters`."""
    parameters: dict[str, Any] = json.loads(json.dumps(group.parameters))
    return parameters


def find_relabelled(stale: Iterable[StoredGroup], groups: Iterable[RunGroup], index: RunIndex) -> dict[str, RunGroup]:
    """Find, by the ids of stale groups, those of `groups` that differ from them only in their label or block's name.

    Of two with the same settings, the one with fewer runs in the index is taken.
    """
    alike: dict[tuple[str, str], list[StoredGroup]] = defaultdict(list)
    for stored in stale:
        alike[stored.instance, stored.method].append(stored)
    found: dict[str, RunGroup] = {}
    for group in sorted(groups, key=lambda group: index.count(group.id)) if alike else ():
        if candidates := alike.get((group.instance, group.task.algorithm.name)):
            parameters = stored_parameters(group).items()
            # Only the id is proof. Comparing the settings first saves hashing every pair of two large grids.
            for stored in (each for each in candidates if each.parameters.items() <= parameters):
                if replace(group, label=stored.algorithm, block=stored.block).id == stored.id:
                    found[stored.id] = group
                    candidates.remove(stored)
                    break
    return found
