"""From a study file to a checked study. Every fault is found here, before anything starts."""

import difflib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from fjsp.algorithms.protocol import Algorithm
from fjsp.algorithms.registry import Task, find_algorithm
from fjsp.inputs.errors import InputError, brief, unknown
from fjsp.inputs.settings import KeyPath, SettingError, Settings
from fjsp.instances.catalogue import find_instance
from fjsp.instances.json_layout import fingerprint
from fjsp.model.instance import Instance
from fjsp.study.plan import Group, Study
from fjsp.study.schema import AlgorithmEntry, StudyFile
from fjsp.study.yaml_file import YamlFile

# A wheel has the shipped studies inside the package; a checkout has them at its top.
_PIPELINES = (Path(__file__).parents[2] / "pipelines", Path(__file__).with_name("pipelines"))


class _Entry(NamedTuple):
    label: str
    keys: AlgorithmEntry
    algorithm: Algorithm
    settings: Settings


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


@contextmanager
def _at(*keys: str | int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise SettingError(keys, str(error)) from None


def _build(file: StudyFile, path: Path, runs: int | None) -> Study:
    entries, instances = _entries(file), _instances(file, path.parent)
    groups = []
    for position, instance in enumerate(instances):
        with _at("instances", position):
            problem, data = file.problem(instance), fingerprint(instance)
            for label, keys, algorithm, settings in entries:
                task = Task(problem, algorithm, settings, keys.stop or file.stop or algorithm.default_stop(instance))
                groups.append(Group(label, task, keys.islands, file.seed, data))
    resolved = file.model_dump(exclude_none=True, exclude={"format", "name", "runs", "instances"})
    resolved["algorithms"] = [
        entry.keys.model_dump(exclude_none=True) | {"label": entry.label} | entry.settings.model_dump()
        for entry in entries
    ]
    return Study(file.name or path.stem, runs or file.runs, tuple(instances), tuple(groups), resolved)


def _instances(file: StudyFile, folder: Path) -> list[Instance]:
    instances: dict[str, Instance] = {}
    for position, reference in enumerate(file.instances):
        with _at("instances", position):
            instance = find_instance(reference, folder)
            if instances.setdefault(instance.name, instance) is not instance:
                raise InputError(f"a second instance is named {instance.name!r}; results could not tell them apart")
    return list(instances.values())


def _entries(file: StudyFile) -> list[_Entry]:
    entries: dict[str, _Entry] = {}
    for position, data in enumerate(file.algorithms):
        path = ("algorithms", position)
        entry = _entry({"name": data} if isinstance(data, str) else data, path)
        if entries.setdefault(entry.label, entry) is not entry:
            raise SettingError(path, f"a second algorithm is labelled {entry.label!r}; give it a 'label' of its own")
    return list(entries.values())


def _entry(data: Any, path: KeyPath) -> _Entry:
    if not isinstance(data, dict):
        raise SettingError(path, f"expected a name, or keys such as {{name: rkga}}, got {brief(data)}")
    common = AlgorithmEntry.model_fields
    if "name" not in data and (misspelt := difflib.get_close_matches("name", data, n=1)):
        raise SettingError((*path, misspelt[0]), str(unknown("key", misspelt[0], common)))
    keys = AlgorithmEntry.parse({key: data[key] for key in data if key in common}, path)
    with _at(*path, "name"):
        algorithm = find_algorithm(keys.name)
    known = [*algorithm.settings.model_fields, *common]
    for key in data:
        if key not in known:
            raise SettingError((*path, key), str(unknown("key", key, known)))
    settings = algorithm.settings.parse({key: data[key] for key in data if key not in common}, path)
    if keys.islands:
        with _at(*path, "islands", "migrants"):
            keys.islands.check_fit(algorithm, settings)
    return _Entry(keys.label or algorithm.name, keys, algorithm, settings)
