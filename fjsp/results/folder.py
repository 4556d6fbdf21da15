"""Reads a results folder."""

import json
import os
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from fjsp.inputs.errors import InputError
from fjsp.results.datasets import FORMAT, Row
from fjsp.study.loading import load_study
from fjsp.study.plan import Group, Run, Study

MANIFEST = "manifest.json"
STUDY = "study.yaml"


class ResultsFolder:
    """Runs are stored in batches. A batch holds runs of one group, in a file of the same name in each dataset."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = _read_manifest(path)

    def study(self) -> Study:
        return load_study(self.path / STUDY)

    def groups(self, study: Study) -> list[Group]:
        """Those of the folder's study that its runs can tell. Every stored run must belong to one."""
        rows = list(self.runs())
        groups = list(study.groups(rows).values())
        if {row["group_id"] for row in rows} - {group.id for group in groups}:
            raise InputError(
                f"{self.path}: {STUDY} or an instance has changed since the runs; 'fjsp run' sorts that out"
            )
        return groups

    def lacking(self, study: Study) -> tuple[list[Run], int]:
        """The runs that are not stored and can start, and the number that are stored."""
        rows = list(self.runs())
        stored = {row["run_id"] for row in rows if row["status"] == "ok"}
        runs = list(study.plan(study.groups(rows).values()))
        missing = [run for run in runs if run.id not in stored]
        return missing, len(runs) - len(missing)

    def batches(self) -> list[str]:
        return batches_in(self.path / "runs")

    def read(self, dataset: str, batch: str, columns: list[str] | None = None) -> list[Row]:
        path = self.path / dataset / batch
        try:
            rows: list[Row] = pq.ParquetFile(path).read(columns).to_pylist()
        except FileNotFoundError:
            # A failed run has no schedule, and its row goes when it is retried.
            return []
        except (pa.ArrowException, OSError) as error:
            raise InputError(
                f"{path}: the file is damaged ({error}); delete {self.path / 'runs' / batch} and run the study again"
            ) from None
        return rows

    def by_run(self, dataset: str, batch: str, columns: list[str] | None = None) -> dict[str, list[Row]]:
        rows = defaultdict(list)
        for row in self.read(dataset, batch, columns and ["run_id", *columns]):
            rows[row["run_id"]].append(row)
        return rows

    def runs(self) -> Iterable[Row]:
        return (row for batch in self.batches() for row in self.read("runs", batch))


def batches_in(dataset: Path) -> list[str]:
    """The file names. Whatever else a user keeps there is left alone."""
    return sorted(path.name for path in dataset.glob("[0-9a-f]" * 16 + "-*.parquet"))


def group_of(batch: str) -> str:
    return batch.partition("-")[0]


def _read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    if not os.path.isdir(folder):
        raise InputError(f"{folder}: no such folder")
    if not os.path.isfile(path):
        raise InputError(f"{folder}: not a results folder of fjsp: it has no {MANIFEST}")
    try:
        manifest: dict[str, Any] = json.loads(path.read_bytes())
        newer = manifest["fjsp_format"] > FORMAT
        manifest["study"], manifest["id"], manifest["environments"]
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{path}: damaged, or not written by fjsp") from None
    if newer:
        raise InputError(f"{path}: format {manifest['fjsp_format']} is from a newer fjsp; this one reads {FORMAT}")
    return manifest
