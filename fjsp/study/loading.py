"""From a study file to a checked study. Every fault is found here, before anything starts."""

import os
from pathlib import Path
from typing import Any

from fjsp.inputs.errors import InputError, unknown
from fjsp.inputs.settings import SettingError
from fjsp.inputs.text import name_of
from fjsp.study.blocks import BlockReader
from fjsp.study.plan import Study
from fjsp.study.schema import FORMAT, Block, StudyFile
from fjsp.study.yaml_file import YamlFile

# A wheel has the shipped studies inside the package; a checkout has them at its top.
_PIPELINES = (Path(__file__).parents[2] / "pipelines", Path(__file__).with_name("pipelines"))


def find_study(reference: str | os.PathLike[str]) -> Path:
    """A study file by its path, or a shipped one by its name."""
    path = Path(reference)
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    folder = _PIPELINES[0] if (_PIPELINES[0].parent / "pyproject.toml").exists() else _PIPELINES[1]
    shipped = {file.stem: file for file in sorted(folder.glob("*.yaml"))}
    if (name := str(path).lower().removesuffix(".yaml")) in shipped:
        return shipped[name]
    if os.path.isdir(path):
        stored = path / "study.yaml"
        raise InputError(f"{path}: this is a folder" + (f"; its study is {stored}" if stored.exists() else ""))
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{path}: no such file")
    raise unknown("study", str(path), shipped)


def load_study(path: Path, runs: int | None = None) -> Study:
    file = YamlFile(path)
    if not isinstance(file.data, dict):
        raise InputError(f"{path}: a study is a set of keys such as 'instances:' and 'algorithms:'")
    try:
        return _build(StudyFile.parse(file.data), path, runs)
    except SettingError as error:
        raise InputError(f"{file.place(error.path)}: {error}") from None


def _build(file: StudyFile, path: Path, runs: int | None) -> Study:
    name, runs = file.name or name_of(path), runs or file.runs
    document = {"format": FORMAT, "name": name, "seed": file.seed, "runs": runs}
    document |= {"simulate": file.simulate} if file.simulate else {}
    document |= {"tracking": file.tracking} if file.tracking != "runs" else {}
    reader = BlockReader(file, path.parent)
    if file.blocks is None:
        document |= reader.read(Block(), ())
    else:
        document["blocks"] = [reader.read(_block(data, k), ("blocks", k)) for k, data in enumerate(file.blocks)]
    return Study(name, runs, file.simulate, file.tracking == "runs", tuple(reader.drafts), document)


def _block(data: Any, position: int) -> Block:
    block = Block.parse(data, ("blocks", position))
    if block.name is None:
        raise SettingError(("blocks", position, "name"), "this key is required")
    return block
