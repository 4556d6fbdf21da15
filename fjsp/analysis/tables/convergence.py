"""The mean of the best value so far, generation by generation: the thesis's curves."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fjsp.analysis.stored_runs import StoredRuns
from fjsp.results.copies import read_runs

_STEPS = 100


@dataclass(frozen=True)
class ConvergencePoint:
    """A row of `convergence.csv`: the mean of a family's runs at one generation."""

    family: str
    algorithm: str
    block: str
    runs: int
    generation: int
    mean: float


def family_curves(stored: StoredRuns) -> list[ConvergencePoint]:
    """Average the traces of each family's runs.

    A trace has only the improvements, so a run keeps its last value until the next, and after its end.
    """
    parts = stored.folder.parts
    # The trace of a front follows only its first point.
    groups = [group for group in stored.groups if not group.task.problem.objective.is_front]
    members = {group.id: group.kind for group in groups if group.task.problem.instance.family}
    kinds = {kind: index for index, kind in enumerate(dict.fromkeys(members.values()))}
    if not kinds:
        return []
    ids, kind_of = pa.array(list(members)), np.array([kinds[kind] for kind in members.values()])
    finished = stored.runs.select(["group_id", "generations"]).drop_null()
    finished = finished.filter(pc.is_in(finished["group_id"], ids))
    last = np.zeros(len(kinds), np.int64)
    np.maximum.at(last, kind_of[pc.index_in(finished["group_id"], ids).to_numpy()], finished["generations"].to_numpy())
    stride, counts = np.maximum(1, -(-last // _STEPS)), np.zeros(len(kinds), np.int64)
    changes = np.zeros((len(kinds), _STEPS + 2))
    for part, runs in read_runs(parts, ["run_id", "group_id", "generations"]).items():
        runs = runs.filter(pc.is_in(runs["group_id"], ids))
        points = parts.read("traces", part, ["run_id", "generation", "value"])
        points = points.filter(pc.is_in(points["run_id"], runs["run_id"].combine_chunks()))
        parts.require_rows("traces", part, runs, points)
        run = pc.index_in(points["run_id"], runs["run_id"].combine_chunks()).to_numpy()
        kind = kind_of[pc.index_in(runs["group_id"], ids).to_numpy()][run]
        generation, value = points["generation"].to_numpy(), points["value"].to_numpy()
        step = np.minimum(-(-generation // stride[kind]), _STEPS + 1)
        np.add.at(changes, (kind, step), np.where(generation == 0, value, np.diff(value, prepend=0)))
        np.add.at(counts, kind[generation == 0], 1)
    means = np.cumsum(changes, axis=1) / np.maximum(counts, 1)[:, None]
    return [
        ConvergencePoint(
            family, label, block, int(counts[k]), int(min(step * stride[k], last[k])), float(f"{means[k, step]:.12g}")
        )
        for (block, family, label), k in kinds.items()
        if counts[k] and last[k]
        for step in range(-(-last[k] // stride[k]) + 1)
    ]
