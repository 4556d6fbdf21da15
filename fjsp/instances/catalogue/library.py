"""The part of the catalogue that the user has added: a folder of JSON files."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_data_path

from fjsp.inputs.errors import InputError
from fjsp.inputs.files import safe_name, write_atomically
from fjsp.instances.catalogue import shipped
from fjsp.instances.layouts.json_writing import fingerprint, write_json
from fjsp.instances.layouts.options import BY_CONTENT, ReadOptions
from fjsp.instances.layouts.reading import read_all, read_instance
from fjsp.instances.layouts.table.values.labels import real_names
from fjsp.model.instance import Instance


class AddedInstances(NamedTuple):
    """The names that were new to the catalogue, and those that it had already."""

    new: list[str]
    known: list[str]


def library_folder() -> Path:
    return Path(os.environ.get("FJSP_DATA_DIR") or user_data_path("fjsp")) / "instances"


def _path_of(name: str) -> Path:
    return library_folder() / f"{safe_name(name.lower())}.json"


def load_added(name: str) -> Instance | None:
    return read_instance(_path_of(name)) if os.path.isfile(_path_of(name)) else None


def added_names() -> list[str]:
    """Return the names of the user's instances as their files have them: in lower case, unless that could not be a
    file's name.
    """
    return sorted(path.stem for path in library_folder().glob("[!.]*.json"))


def add_path(path: Path, replace: bool, options: ReadOptions = BY_CONTENT) -> AddedInstances:
    """Add a file, or the files in a folder, to the catalogue. If one of them cannot be added, none is."""
    files = sorted(file for file in path.glob("[!.]*") if file.is_file()) if os.path.isdir(path) else [path]
    if not files:
        raise InputError(f"{path}: there are no files in this folder")
    return add_instances([instance for file in files for instance in read_all(file, options)], replace)


def _labels(instance: Instance) -> object:
    return instance.job_names, instance.machine_names


def _content(instance: Instance) -> object:
    return fingerprint(instance), real_names(instance.job_names), real_names(instance.machine_names)


def add_instances(instances: Iterable[Instance], replace: bool) -> AddedInstances:
    new: dict[str, Instance] = {}
    known, renumbered = [], {}
    for instance in map(shipped.with_known_due_dates, instances):
        key = instance.name.lower()
        is_shipped = key in shipped.entries()
        present = new.get(key) or (shipped.load_shipped(key) if is_shipped else load_added(key))
        # The public files of lei01 and lei02 lack only the due dates.
        same = [present, present.without_due_dates()] if present and is_shipped else filter(None, [present])
        if _content(instance) in map(_content, same):
            known.append(instance.name)
            if present and not is_shipped and key not in new and _labels(present) != _labels(instance):
                renumbered[key] = instance
        elif present and (is_shipped or key in new or not replace):
            advice = "rename yours" + ("" if is_shipped or key in new else ", or use --replace")
            raise InputError(f"{instance.name}: another instance has this name; {advice}. Nothing was added")
        else:
            new[key] = instance
    try:
        for key, instance in (renumbered | new).items():
            library_folder().mkdir(parents=True, exist_ok=True)
            write_atomically(_path_of(key), write_json(instance).encode())
    except OSError as error:
        raise InputError(f"{library_folder()}: cannot write there: {error.strerror}; set FJSP_DATA_DIR") from None
    return AddedInstances([instance.name for instance in new.values()], known)
