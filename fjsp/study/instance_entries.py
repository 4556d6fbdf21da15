"""The entries under `instances`: names, paths, and recipes for generated ones."""

from dataclasses import replace
from pathlib import Path

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.settings import KeyPath, SettingError, at_key, split_keys
from fjsp.inputs.text import is_one_line
from fjsp.instances.catalogue.lookup import find_instance
from fjsp.instances.generators.registry import find_generator, generate_instance
from fjsp.model.instance import Instance
from fjsp.study.schema import FileEntry, GeneratedEntry

_MOST_INSTANCES = 10_000


def read_instances(items: list[object], path: KeyPath, folder: Path) -> list[tuple[KeyPath, Instance]]:
    found: dict[str, tuple[KeyPath, Instance]] = {}
    for position, item in enumerate(items):
        instances, family = _expand(item, (*path, position), folder)
        if len(instances) > 1:
            if any(other.family == family for _, other in found.values()):
                raise SettingError((*path, position), f"a second family is named {family!r}; give it a 'name'")
            instances = [replace(instance, family=family) for instance in instances]
        for instance in instances:
            if instance.name in found:
                cause = f"a second instance is named {instance.name!r}; results could not tell them apart"
                raise SettingError((*path, position), cause + ("; give it a 'name'" if isinstance(item, dict) else ""))
            found[instance.name] = (*path, position), instance
    return list(found.values())


def _expand(item: object, path: KeyPath, folder: Path) -> tuple[list[Instance], str]:
    """The entry's instances, and a name for them all."""
    if isinstance(item, dict) and "file" in item:
        entry = FileEntry.parse(item, path)
        with at_key(*path):
            instance = find_instance(entry.file, folder, entry)
        return [replace(instance, name=entry.name or instance.name)], entry.name or instance.name
    if isinstance(item, dict):
        return _generate(item, path, folder)
    with at_key(*path):
        if not isinstance(item, str | int) or not is_one_line(str(item)):
            raise InputError(
                f"expected a name, a path, or keys such as {{generate: fuzzify, from: ft06}}, got {brief(item)}"
            )
        instance = find_instance(str(item), folder)
    return [instance], instance.name


def _generate(data: dict[str, object], path: KeyPath, folder: Path) -> tuple[list[Instance], str]:
    common = GeneratedEntry.key_names()
    entry = GeneratedEntry.parse_among(data, path)
    with at_key(*path, "generate"):
        generator = find_generator(entry.generate)
    settings = split_keys(data, common, generator.settings, path)
    generator.settings.parse(settings, path)
    bases, family = ([None], None) if entry.base is None else _expand(entry.base, (*path, "from"), folder)
    with at_key(*path):
        if entry.count > 1 and not generator.is_random:
            raise InputError(f"{entry.generate} draws nothing at random, so its count must be 1")
        if entry.count * len(bases) > _MOST_INSTANCES:
            raise InputError(f"this gives {entry.count * len(bases):,} instances; the limit is {_MOST_INSTANCES:,}")
        seeds = range(entry.seed, entry.seed + entry.count)
        made = [generate_instance(entry.generate, base, settings, seed) for base in bases for seed in seeds]
    family = f"{family}-{generator.tag}" if family else made[0].name.rpartition("-")[0]
    if entry.name:
        names = [f"{entry.name}-{number}" for number in range(1, len(made) + 1)] if made[1:] else [entry.name]
        made = [replace(instance, name=name) for instance, name in zip(made, names, strict=True)]
    return made, entry.name or family
