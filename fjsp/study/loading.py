"""Loads a study file and checks it. Every fault is found here, before anything starts."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fjsp.extend.classes import OwnClassFinder
from fjsp.extend.lookup import OwnPart, own_parts
from fjsp.extend.programs.algorithm import ProgramAlgorithm
from fjsp.inputs.errors import InputError, unknown
from fjsp.inputs.files import PathLike
from fjsp.inputs.paths import local_path
from fjsp.inputs.settings import SettingError, at_key
from fjsp.inputs.text import name_of, read_text
from fjsp.study.blocks import BlockReader
from fjsp.study.front_reference import REFERENCE_FILE, read_reference
from fjsp.study.plan import RunGroup, Study
from fjsp.study.raced import with_raced_runs
from fjsp.study.schema import IndicatorKeys, RecordedClass, StudyBlock, StudyFile
from fjsp.study.shipped import shipped_folder
from fjsp.study.yaml_file import YamlFile


def find_study(reference: PathLike) -> Path:
    """A study file by its path, or a shipped one by its name."""
    path = local_path(reference)
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    shipped = {file.stem: file for file in sorted(shipped_folder("pipelines").glob("*.yaml"))}
    if (name := str(path).lower().removesuffix(".yaml")) in shipped:
        return shipped[name]
    if os.path.isdir(path):
        stored = path / "study.yaml"
        raise InputError(f"{path}: this is a folder" + (f"; its study is {stored}" if stored.exists() else ""))
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{path}: no such file")
    raise unknown("study", str(path), shipped)


def load_study(path: Path, runs: int | None = None, with_code: bool = True, as_stored: bool = False) -> Study:
    """Load a study.

    Without code, users' classes are known only from the file's record, and cannot run. `as_stored` gives the built-in
    algorithms the revisions that the file records, so that the ids are those of its folder's runs.
    """
    with study_keys(path) as data:
        if "tune" in data:
            raise SettingError(("tune",), "this file is for 'fjsp tune', which writes the study for 'fjsp run'")
        file = StudyFile.parse(data)
        if file.raced and runs:
            raise SettingError(("raced",), "a tuning has given each candidate its runs, so leave out --runs")
        recorded = {
            key: RecordedClass.parse(each, ("recorded", key)).model_dump() for key, each in file.recorded.items()
        }
        study = build_study(file, path, OwnClassFinder(path.parent, None if with_code else recorded), runs, as_stored)
        return with_raced_runs(study, file.raced) if file.raced else study


@contextmanager
def study_keys(path: Path) -> Iterator[dict[str, Any]]:
    """Give the keys of a study file. A SettingError in the block gets the file's name and the key's line."""
    file = YamlFile(path)
    if not isinstance(file.data, dict):
        raise InputError(f"{path}: a study is a set of keys such as 'instances:' and 'algorithms:'")
    try:
        yield file.data
    except SettingError as error:
        raise InputError(f"{file.place(error.path)}: {error}") from None


def build_study(
    file: StudyFile, path: Path, finder: OwnClassFinder, runs: int | None = None, as_stored: bool = False
) -> Study:
    name, runs = file.name or name_of(path), runs or file.runs
    document: dict[str, Any] = {"format": 1, "name": name, "seed": file.seed, "runs": runs}
    document |= {"simulate": file.simulate} if file.simulate else {}
    document |= {"tracking": file.tracking} if file.tracking != "runs" else {}
    reader = BlockReader(file, path.parent, finder, as_stored)
    if file.blocks is None:
        document |= reader.read(StudyBlock(), ())
    else:
        document["blocks"] = [reader.read(_block(data, k), ("blocks", k)) for k, data in enumerate(file.blocks)]
    own_code: dict[str, OwnPart] = {}
    for one in (each for draft in reader.drafts for each in own_parts(draft.group.task)):
        if own_code.setdefault(one.code.reference, one).kind != one.kind:
            raise SettingError((), f"{one.name} names both an algorithm and an objective; rename one")
    if own_code:
        document |= {"format": 2, "recorded": {reference: each.record for reference, each in own_code.items()}}
    groups = [draft.group for draft in reader.drafts]
    pairs = {group.doublet_pair for group in groups}
    if revisions := {g.task.algorithm.name: g.raised_revision for g in groups if g.raised_revision}:
        document["revisions"] = revisions
    is_one_sided = any(group.task.problem.due_dates == "one-sided" for group in groups)
    if "last" not in pairs and ("middle" in pairs or is_one_sided or revisions):
        document["format"] = 3
    if "last" not in pairs and any(group.task.problem.objective.is_front for group in groups):
        document["format"] = 4
    if "last" not in pairs and any(isinstance(each, ProgramAlgorithm) for each in own_code.values()):
        document["format"] = 5
    code = {place: source for each in own_code.values() for place, source in each.code.files.items()}
    if not as_stored:
        code |= _checked_reference(file, path.parent, groups)
    document |= file.model_dump(include=set(IndicatorKeys.model_fields), exclude_none=True)
    document |= {"reference": REFERENCE_FILE} if file.reference else {}
    return Study(name, runs, file.simulate, file.tracking == "runs", tuple(reader.drafts), document, code)


def _checked_reference(file: StudyFile, folder: Path, groups: list[RunGroup]) -> dict[str, bytes]:
    """Check the keys for indicators, and return the copy of their file that a results folder keeps."""
    fronts = [(group.instance, group.task.problem) for group in groups if group.task.problem.objective.is_front]
    for key in IndicatorKeys.model_fields:
        if getattr(file, key) is not None and not fronts:
            raise SettingError((key,), "this key is for fronts, and no block of the study has 'pareto'")
    if not file.reference:
        return {}
    with at_key("reference"):
        read_reference(path := folder / os.path.expanduser(file.reference)).check(fronts)
        return {REFERENCE_FILE: read_text(path).encode()}


def _block(data: Any, position: int) -> StudyBlock:
    block = StudyBlock.parse(data, ("blocks", position))
    if block.name is None:
        raise SettingError(("blocks", position, "name"), "this key is required")
    return block
