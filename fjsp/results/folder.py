"""Reads a results folder."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from fjsp.inputs.errors import InputError
from fjsp.results.datasets import FORMAT, Row
from fjsp.study.loading import load_study
from fjsp.study.plan import Study

MANIFEST = "manifest.json"
STUDY = "study.yaml"


class ResultsFolder:
    """Runs are stored in batches. A batch holds runs of one group, in a file of the same name in each dataset."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = _read_manifest(path)

    def study(self) -> Study:
        return load_study(self.path / STUDY)

    def batches(self) -> list[str]:
        return batches_in(self.path / "runs")

    def read(self, dataset: str, batch: str, columns: list[str] | None = None) -> list[Row]:
        path = self.path / dataset / batch
        try:
            rows: list[Row] = pq.ParquetFile(path).read(columns).to_pylist()
        except FileNotFoundError:
            if dataset == "runs":
                raise
            return []
        except (pa.ArrowException, OSError) as error:
            raise InputError(
                f"{path}: the file is damaged ({error}); delete {self.path / 'runs' / batch} and run the study again"
            ) from None
        return rows

    def runs(self, columns: list[str] | None = None) -> Iterable[Row]:
        return (row for batch in self.batches() for row in self.read("runs", batch, columns))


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
