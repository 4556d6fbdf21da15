"""The instances that come with the package, and the lookup of an instance by name or path."""

import os
from pathlib import Path

from fjsp.inputs.errors import InputError, unknown
from fjsp.instances.files import read_instance
from fjsp.model.instance import Instance

_DATA = Path(__file__).with_name("data")

SOURCES = {
    "lei01": "Lei (2010), problem 9: Tables 8 and 10",
    "lei02": "Lei (2010), problem 10: Tables 9 and 10",
    "lei-4x2": "Lei (2010), the example of Table 1",
    "gonzalez-3x2": "González-Rodríguez, Vela and Puente (2010), the example of section 3.1; our due dates",
}


def list_instances() -> list[str]:
    """The names in the catalogue."""
    return list(SOURCES)


def from_catalogue(name: str) -> Instance:
    return read_instance(_DATA / f"{name}.json")


def load_instance(source: str | os.PathLike[str]) -> Instance:
    """An instance from a file, from `FILE:NAME` in a file of many, or from the catalogue in any letter case."""
    return find_instance(os.fspath(source), Path())


def find_instance(reference: str, folder: Path) -> Instance:
    """As `load_instance`, with paths relative to `folder`."""
    path = folder / os.path.expanduser(reference)
    if _is_file(path):
        if reference.lower() in SOURCES:
            raise InputError(
                f"{reference!r} is both a file and a catalogue name; write ./{reference} for the file,"
                " or rename the file to use the catalogue"
            )
        return read_instance(path)
    if reference.lower() in SOURCES:
        return from_catalogue(reference.lower())
    collection, _, pick = str(path).rpartition(":")
    if collection and _is_file(Path(collection)):
        return read_instance(Path(collection), pick)
    if path.suffix or os.sep in reference:
        raise InputError(f"{path}: {'this is a folder' if os.path.isdir(path) else 'no such file'}")
    raise unknown("instance", reference, SOURCES)


def _is_file(path: Path) -> bool:
    return os.path.exists(path) and not os.path.isdir(path)
