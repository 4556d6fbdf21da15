"""The entries under `instances`: names, paths, folders, patterns, and recipes for generated ones."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.settings import KeyPath, SettingError, at_key, split_keys
from fjsp.inputs.text import is_one_line
from fjsp.instances.generators.registry import find_generator, generate_instance
from fjsp.instances.layouts.options import BY_CONTENT
from fjsp.model.instance import Instance
from fjsp.study.instance_files import MOST_INSTANCES, FoundInstance, find_instances, told_apart
from fjsp.study.schema import FileEntry, GeneratedEntry


class _Family(NamedTuple):
    """Instances that were drawn from one original, or one instance alone, and a name for them all."""

    name: str
    members: list[FoundInstance]


def read_instances(items: list[object], path: KeyPath, folder: Path) -> list[tuple[KeyPath, Instance]]:
    found: list[FoundInstance] = []
    positions: list[int] = []
    families: set[str | None] = set()
    for position, item in enumerate(items):
        for name, members in _expand(item, (*path, position), folder):
            if len(members) > 1:
                if name in families:
                    raise SettingError((*path, position), f"a second family is named {name!r}; give it a 'name'")
                members = [FoundInstance(replace(instance, family=name)) for instance, _ in members]
            families.update(instance.family for instance, _ in members)
            found += members
            positions += [position] * len(members)
    named: dict[str, tuple[KeyPath, Instance]] = {}
    for position, (instance, _) in zip(positions, told_apart(found), strict=True):
        if instance.name in named:
            cause = f"a second instance is named {instance.name!r}; results could not tell them apart"
            remedy = "; give it a 'name'" if isinstance(items[position], dict) else ""
            raise SettingError((*path, position), cause + remedy)
        named[instance.name] = (*path, position), instance
    return list(named.values())


def _expand(item: object, path: KeyPath, folder: Path) -> list[_Family]:
    if isinstance(item, dict) and "file" not in item:
        return _generate(item, path, folder)
    entry = FileEntry.parse(item, path) if isinstance(item, dict) else None
    with at_key(*path):
        if entry is None and not (isinstance(item, str | int) and is_one_line(str(item))):
            raise InputError(
                f"expected a name, a path, or keys such as {{generate: fuzzify, from: ft06}}, got {brief(item)}"
            )
        found, may_be_several = find_instances(entry.file if entry else str(item), folder, entry or BY_CONTENT)
    if entry and entry.name:
        found = [
            FoundInstance(replace(instance, name=entry.name + f"-{instance.name}" * may_be_several))
            for instance, _ in found
        ]
    return [_Family(each.instance.name, [each]) for each in found]


def _generate(data: dict[str, object], path: KeyPath, folder: Path) -> list[_Family]:
    """Make a family from each original."""
    common = GeneratedEntry.key_names()
    entry = GeneratedEntry.parse_among(data, path)
    with at_key(*path, "generate"):
        generator = find_generator(entry.generate)
    settings = split_keys(data, common, generator.settings, path)
    generator.settings.parse(settings, path)
    originals = [] if entry.base is None else _expand(entry.base, (*path, "from"), folder)
    seeds = range(entry.seed, entry.seed + entry.count)

    def family_from(original: _Family | None) -> _Family:
        bases = [instance for instance, _ in original.members] if original else [None]
        made = [generate_instance(entry.generate, base, settings, seed) for base in bases for seed in seeds]
        name = f"{original.name}-{generator.tag}" if original else made[0].name.rpartition("-")[0]
        if entry.name:
            name = f"{entry.name}-{original.name}" if original and originals[1:2] else entry.name
            names = [f"{name}-{number}" for number in range(1, len(made) + 1)] if made[1:] else [name]
            made = [replace(instance, name=each) for instance, each in zip(made, names, strict=True)]
        return _Family(name, list(map(FoundInstance, made)))

    with at_key(*path):
        if entry.count > 1 and not generator.is_random:
            raise InputError(f"{entry.generate} draws nothing at random, so its count must be 1")
        if (count := entry.count * sum(len(each.members) for each in originals)) > MOST_INSTANCES:
            raise InputError(f"this gives {count:,} instances; the limit is {MOST_INSTANCES:,}")
        return list(map(family_from, originals)) or [family_from(None)]
