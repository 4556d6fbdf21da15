"""The instances of an entry that names files, and names that tell apart those from different folders."""

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fjsp.inputs.errors import InputError
from fjsp.inputs.text import as_name
from fjsp.instances.catalogue.lookup import find_instance, from_catalogue
from fjsp.instances.layouts.options import ReadOptions
from fjsp.instances.layouts.reading import read_all, read_instance
from fjsp.model.instance import Instance
from fjsp.study.instance_folders import is_pattern, matching_files, without_strays

MOST_INSTANCES = 10_000
_EVERY = "*"


class FoundInstance(NamedTuple):
    """An instance, and the path of its file as the study leads to it."""

    instance: Instance
    file: Path | None = None
    """None if its name must stay: it is the catalogue's, a recipe's or the user's own choice."""


def find_instances(reference: str, folder: Path, options: ReadOptions) -> tuple[list[FoundInstance], bool]:
    """Return what a name, a path, a folder or a pattern stands for, and whether it could stand for several.

    A file or a catalogue name comes first, so a file's name may have a `*` or a `[` in it.
    """
    path = folder / os.path.expanduser(reference)
    before, colon, pick = str(path).rpartition(":")
    is_file, is_picked = _is_file(path), bool(colon) and _is_file(Path(before))
    if is_picked and pick == _EVERY and not is_file:
        return _read_files([Path(before)], None, folder, options), True
    may_be_several = os.path.isdir(path) or is_pattern(reference)
    if is_file or is_picked or not may_be_several or from_catalogue(reference):
        instance = find_instance(reference, folder, options)
        file = path if is_file else Path(before) if is_picked and not from_catalogue(reference) else None
        return [FoundInstance(instance, file and _from(folder, file))], False
    files, picked = matching_files(path), None
    if not files and colon and is_pattern(reference.rpartition(":")[0]):
        files, picked = matching_files(Path(before)), None if pick == _EVERY else pick
    if not files and os.path.isdir(path):
        raise InputError(f"{path}: there are no files in this folder; {Path(reference, '**')} takes those below it")
    if not files:
        raise InputError(f"{path}: there is no such file, and none matches it as a pattern")
    try:
        return told_apart(_read_files(without_strays(files, path), picked, folder, options)), True
    except _UnreadableFile as error:
        raise InputError(f"{error}\n  {reference} includes this file; mend it, or give a pattern without it") from None


class _UnreadableFile(InputError):
    """The fault of one among several files."""


def _read_files(files: list[Path], pick: str | None, folder: Path, options: ReadOptions) -> list[FoundInstance]:
    found: list[FoundInstance] = []
    for file in files:
        try:
            instances = read_all(file, options) if pick is None else [read_instance(file, pick, options)]
        except InputError as error:
            raise _UnreadableFile(error) from None
        found += [FoundInstance(instance, _from(folder, file)) for instance in instances]
        if len(found) > MOST_INSTANCES:
            raise InputError(f"these files have over {MOST_INSTANCES:,} instances, which is the limit")
    return found


def _is_file(path: Path) -> bool:
    return os.path.exists(path) and not os.path.isdir(path)


def _from(folder: Path, file: Path) -> Path:
    """Leave out the study's own folder, so that no name changes when the study moves."""
    return Path(os.path.normpath(file.relative_to(folder) if file.is_relative_to(folder) else file))


def told_apart(found: list[FoundInstance]) -> list[FoundInstance]:
    """Rename the instances that share a name, by as little of their files' paths as tells them apart."""
    sharing: dict[str, list[int]] = {}
    for at, each in enumerate(found):
        sharing.setdefault(each.instance.name, []).append(at)
    renamed = list(found)
    for places in (places for places in sharing.values() if len(places) > 1):
        for at, name in zip(places, _distinct_names([found[at] for at in places]), strict=True):
            renamed[at] = found[at]._replace(instance=replace(found[at].instance, name=name))
    return renamed


def _distinct_names(namesakes: list[FoundInstance]) -> list[str]:
    """Try the name under ever more folders, then the file's own name. If nothing helps, the names stay."""
    deepest = max(len(file.parts) if file else 0 for _, file in namesakes)
    for has_file_name in (False, True):
        for depth in range(deepest):
            names = [_long_name(each, depth, has_file_name) for each in namesakes]
            if max(Counter(names).values()) == 1:
                return names
    return [each.instance.name for each in namesakes]


def _long_name(found: FoundInstance, depth: int, has_file_name: bool) -> str:
    instance, file = found
    if file is None:
        return instance.name
    folders = [part for part in file.parent.parts if part != file.anchor]
    last = file.name if has_file_name else instance.name
    return as_name("/".join([*folders[max(len(folders) - depth, 0) :], last]))
