"""Finds runs that the datasets hold twice, as after a file was copied, so that each counts once."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fjsp.inputs.errors import InputError, warn
from fjsp.results.datasets import SCHEMAS
from fjsp.results.parts import DatasetParts

ATTEMPT = ("run_id", "started", "status", "value")
"""The columns that tell a copy of a run from another attempt at it."""


def read_runs(parts: DatasetParts, columns: Sequence[str] | None = None) -> dict[str, pa.Table]:
    """Read each part's rows of `runs`, with every run once, and warn of any copies."""
    wanted = columns and list(dict.fromkeys([*columns, *ATTEMPT]))
    tables = {name: parts.read("runs", name, wanted) for name in parts.names()}
    once = without_copies(parts, tables)
    for name in (name for name in tables if len(once[name]) < len(tables[name])):
        advice = "'fjsp run' removes the copies, which other programs count twice"
        warn(f"{parts.root / 'runs' / name}: runs that are stored twice count once; {advice}")
    for path, _ in stray_copies(parts, once):
        warn(f"{path}: fjsp leaves out this copy of stored runs, but other programs count them twice; move it away")
    return {name: table.select(columns or table.column_names) for name, table in once.items()}


def without_copies(parts: DatasetParts, tables: Mapping[str, pa.Table]) -> dict[str, pa.Table]:
    """Keep a run only in the part that has its other files. Two different rows for one run are refused."""
    ids = _run_ids(tables)
    if pc.count_distinct(ids).as_py() == len(ids):
        return dict(tables)
    files = Counter(name for dataset in SCHEMAS for name in parts.names(dataset))
    firsts: dict[str, tuple[str, dict[str, Any]]] = {}
    once = dict(tables)
    for name in sorted(tables, key=lambda name: (-files[name], len(name), name)):
        is_first = []
        for row in tables[name].select(ATTEMPT).to_pylist():
            is_first.append(row["run_id"] not in firsts)
            other, first = firsts.setdefault(row["run_id"], (name, row))
            if first != row:
                raise InputError(
                    f"{parts.root / 'runs' / name}: the run {row['run_id']} is stored twice, here and in {other}, and"
                    " the two differ; move away the file that does not belong to this folder"
                )
        once[name] = tables[name].filter(pa.array(is_first, pa.bool_()))
    return once


def stray_copies(parts: DatasetParts, tables: Mapping[str, pa.Table]) -> Iterator[tuple[Path, int]]:
    """Yield each file in the datasets that belongs to no part and repeats some of these runs, with their number."""
    for dataset in SCHEMAS:
        for path, ids in parts.strays(dataset):
            if count := pc.sum(pc.is_in(_run_ids(tables), ids)).as_py():
                yield path, count


def _run_ids(tables: Mapping[str, pa.Table]) -> pa.ChunkedArray:
    return pa.chunked_array([chunk for table in tables.values() for chunk in table["run_id"].chunks], pa.string())
