"""Finds an instance by its path, or by its name among those shipped and those added."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from fjsp.inputs.errors import InputError, unknown, warn
from fjsp.inputs.files import PathLike
from fjsp.instances.catalogue import library, shipped
from fjsp.instances.catalogue.collections import fetchable
from fjsp.instances.layouts.options import BY_CONTENT, ReadOptions
from fjsp.instances.layouts.reading import read_instance
from fjsp.model.instance import Instance


def list_instances() -> list[str]:
    """List the instances that `load_instance` and studies know by name.

    Returns:
        The names of the shipped instances, and of those that were added or fetched, in lower case.
    """
    return list(dict.fromkeys([*shipped.entries(), *library.added_names()]))


def from_catalogue(name: str) -> Instance | None:
    # The user's own come first, so that an instance shipped in a later version cannot take the place of one.
    return library.load_added(name) or (
        shipped.load_shipped(name.lower()) if name.lower() in shipped.entries() else None
    )


def load_instance(
    source: PathLike,
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
) -> Instance:
    """Read an instance from a file or from the catalogue.

    Input that can be used, but may not be what was meant, gets an `InputWarning`.

    Args:
        source: The path of a file, `FILE:NAME` for one instance or sheet in a file of many, or a name from
            `list_instances()` in any letter case.
        format: The file's layout, such as `table-comma`, `orlib`, `taillard` or `fjs`; what a matrix is, `flow-shop`,
            `parallel-machines` or `operation-rows`; or `machines-first`. Commas join several. By default, the content
            tells.
        encoding: The file's encoding, such as `gbk` or `cp1251`. By default, its bytes tell.
        columns: For a table, the header of the column that has a role, such as `{"operation": "Step"}`. The role
            `note`, which leaves a column out, takes a list too.

    Returns:
        The instance.

    Raises:
        InputError: There is no such file or name, or the file is faulty. The message names the line and the cause.
    """
    options = ReadOptions.parse({"format": format, "encoding": encoding, "columns": columns})
    return find_instance(os.fspath(source), Path(), options)


def find_instance(reference: str, folder: Path, options: ReadOptions = BY_CONTENT) -> Instance:
    """Find an instance as `load_instance` does, with paths relative to `folder`."""
    path, listed = folder / os.path.expanduser(reference), from_catalogue(reference)
    if _is_file(path):
        instance = read_instance(path, options=options)
        if listed and listed.jobs != instance.jobs:
            warn(f"{path}: this file is used, and not the catalogue's instance of the same name, which differs")
        return instance
    if listed:
        return listed
    many, _, pick = str(path).rpartition(":")
    if many and _is_file(Path(many)):
        return read_instance(Path(many), pick, options)
    if collection := fetchable().get(reference.lower()):
        raise InputError(f"{reference} is not in the catalogue yet; 'fjsp instances fetch {collection}' brings it")
    if path.suffix[1:].isalpha() or os.sep in reference:
        raise InputError(f"{path}: {'this is a folder' if os.path.isdir(path) else 'no such file'}")
    raise InputError(
        f"{unknown('instance', reference, dict.fromkeys([*list_instances(), *fetchable()]))};"
        " 'fjsp instances add PATH' brings your own"
    )


def _is_file(path: Path) -> bool:
    return os.path.exists(path) and not os.path.isdir(path)
