"""Reads a results folder."""

import json
import os
from pathlib import Path
from typing import Any

from fjsp.inputs.errors import InputError, warn
from fjsp.results.datasets import FORMAT
from fjsp.results.parts import DatasetParts
from fjsp.results.run_index import RunIndex
from fjsp.results.run_record import RunRecord, lost_text
from fjsp.study.loading import load_study
from fjsp.study.plan import RunGroup, Study

MANIFEST = "manifest.json"
STUDY = "study.yaml"


class ResultsFolder:
    """A results folder that is opened for reading."""

    def __init__(self, path: Path) -> None:
        self.path, self.parts = path, DatasetParts(path)
        self.manifest = _read_manifest(path)
        self.record = RunRecord(path)

    def study(self, with_code: bool = False) -> Study:
        """Load the stored study. A folder may come from anyone, so the code in it runs only when that is asked for."""
        study = load_study(self.path / STUDY, with_code=with_code, as_stored=True)
        has_means = any(draft.sources for draft in study.drafts)
        return self.record.extended(study, RunIndex.of(self.parts) if has_means else RunIndex())

    def groups(self, study: Study, run_index: RunIndex) -> list[RunGroup]:
        """Return the study's groups, as far as the stored runs settle them. Every stored run must belong to one."""
        groups = list(study.groups(run_index).values())
        lost = self.record.lost(groups, run_index)
        if run_index.group_ids - {group.id for group in groups}:
            # Without the runs behind a mean, those that were made for it are not recognised.
            cause = lost_text(lost) if lost else f"{STUDY} or an instance has changed since the runs"
            raise InputError(f"{self.path}: {cause}; 'fjsp run' sorts that out")
        if lost:
            warn(f"{self.path}: {lost_text(lost)}. The figures lack them, until 'fjsp run' makes them again")
        return groups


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
