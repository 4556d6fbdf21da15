"""A user's class: from a file, from an entry point, or handed over in Python."""

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from fjsp.extend.faults import Blame, is_users_file
from fjsp.extend.importing import main_module
from fjsp.extend.sources import Sources, digest_of
from fjsp.inputs.errors import InputError, brief, located, unknown

CODE_FOLDER = "code"
_checked: set[tuple[str, str]] = set()
"""A process imports a module once, so one look at it will do."""


@dataclass(frozen=True)
class InFile:
    sources: Sources
    name: str
    outside_digest: str

    def load(self) -> type:
        module = main_module(self.sources)
        if (module.__name__, self.outside_digest) not in _checked:
            if self.sources.outside_digest() != self.outside_digest:
                raise InputError("code that it imports from outside its folder has changed, or differs on this node")
            _checked.add((module.__name__, self.outside_digest))
        loaded: type = getattr(module, self.name)
        return loaded


@dataclass(frozen=True)
class Installed:
    group: str
    name: str
    digest: str

    def load(self) -> type:
        return _load_installed(self)


@cache
def _load_installed(origin: Installed) -> type:
    """A process imports a package once, so one look at its files will do."""
    point = next(iter(entry_points(group=origin.group, name=origin.name)), None)
    if point is None or _installed_digest(point) != origin.digest:
        raise InputError("this node does not have its package, or has another version")
    loaded: type = point.load()
    return loaded


@dataclass(frozen=True)
class Given:
    given: type

    def load(self) -> type:
        return self.given


@dataclass(frozen=True)
class OwnClass:
    """It travels to the workers, and loads the class only there."""

    name: str
    reference: str
    """How a stored study names it."""
    revision: str
    origin: InFile | Installed | Given | None = field(compare=False)
    """None for one that is only known from a results folder."""

    def load(self) -> type:
        if self.origin is None:
            raise InputError(f"{self.reference}: code is not run when a results folder is read")
        with Blame(self.name):
            return self.origin.load()

    @property
    def files(self) -> dict[str, bytes]:
        """Its copy, by the paths in a results folder."""
        if not isinstance(self.origin, InFile):
            return {}
        folder = self.reference.rpartition("/")[0]
        return {f"{folder}/{key}": source for key, source in self.origin.sources.files.items()}


@dataclass(frozen=True)
class Kind:
    word: str
    base: type
    methods: tuple[str, ...]

    @property
    def group(self) -> str:
        return f"fjsp.{self.word}s"

    @property
    def installed(self) -> list[str]:
        return sorted(entry_points(group=self.group).names)

    def check(self, candidate: object) -> None:
        if not (isinstance(candidate, type) and issubclass(candidate, self.base)):
            raise InputError(f"expected a subclass of fjsp.extend.{self.base.__name__}, got {brief(candidate)}")
        for method in self.methods:
            if getattr(candidate, method) is getattr(self.base, method):
                raise InputError(f"{candidate.__name__} has no method {method!r}")


def names_a_file(reference: str) -> bool:
    return reference.endswith(".py") or reference.rpartition(":")[0].endswith(".py")


class Finder:
    """Finds the classes that one study or one call names.

    With `recorded`, which is what a stored study says of them, it reads and runs no code.
    """

    def __init__(self, folder: Path = Path(), recorded: Mapping[str, Mapping[str, Any]] | None = None) -> None:
        self._folder, self.recorded = folder, recorded
        self._sources: dict[Path, tuple[Sources, ModuleType, str]] = {}

    def find(self, kind: Kind, reference: object) -> OwnClass | None:
        """None if it is a name that nothing has."""
        reference = os.fspath(reference) if isinstance(reference, os.PathLike) else reference
        if not isinstance(reference, str):
            kind.check(reference)
            assert isinstance(reference, type)
            return OwnClass(reference.__name__, reference.__name__, "given", Given(reference))
        if self.recorded is not None:
            if reference not in self.recorded:
                return None
            name = reference.rpartition(":")[2]
            return OwnClass(name, reference, self.recorded[reference]["revision"], None)
        if names_a_file(reference):
            return self._in_file(kind, reference)
        points = {point.value: point for point in entry_points(group=kind.group, name=reference)}
        if len(points) > 1:
            raise InputError(f"two installed packages offer the {kind.word} {reference!r}: {' and '.join(points)}")
        return _installed(kind, *points.values()) if points else None

    def _in_file(self, kind: Kind, reference: str) -> OwnClass:
        file, name = (reference, "") if reference.endswith(".py") else reference.rsplit(":", 1)
        path = self._folder / Path(file).expanduser()
        if path not in self._sources:
            sources = Sources.read(path)
            with Blame(str(path)):
                module = main_module(sources)
            # After the import, which may have changed `sys.path`.
            self._sources[path] = sources, module, sources.outside_digest()
        sources, module, outside = self._sources[path]
        name = _chosen(kind, module, name, path)
        with located(f"{path}:{name}"):
            kind.check(found := getattr(module, name))
        stored = f"{CODE_FOLDER}/{sources.digest}/{sources.main_name}.py:{name}"
        digest = digest_of(f"{sources.digest} {outside}".encode()) if outside else sources.digest
        return OwnClass(name, stored, _revision(found, digest, sources.main_name), InFile(sources, name, outside))


def _chosen(kind: Kind, module: ModuleType, name: str, path: Path) -> str:
    fitting = [
        key
        for key, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, kind.base) and value is not kind.base
    ]
    defined_here = [key for key in fitting if getattr(module, key).__module__ == module.__name__] or fitting
    if name in vars(module) or (not name and len(defined_here) == 1):
        return name or defined_here[0]
    if not fitting:
        raise InputError(f"{path}: it has no subclass of fjsp.extend.{kind.base.__name__}")
    if not name:
        raise InputError(f"{path}: it has {' and '.join(defined_here)}; name one, as in {path.name}:{defined_here[0]}")
    raise InputError(f"{path}: {unknown('class', name, fitting)}")


def _installed(kind: Kind, point: EntryPoint) -> OwnClass:
    with Blame(f"the entry point {point.name}"):
        found, digest = point.load(), _installed_digest(point)
        kind.check(found)
    return OwnClass(
        point.name, point.name, _revision(found, digest, point.module), Installed(kind.group, point.name, digest)
    )


def _installed_digest(point: EntryPoint) -> str:
    """An editable package changes without a new version, so the modules count too."""
    modules = {sys.modules[point.load().__module__], *own_modules(point.load())}
    files = [file for module in sorted(modules, key=lambda own: own.__name__) if (file := module.__file__)]
    version = point.dist.version if point.dist else ""
    return digest_of(f"{point.value} {version}".encode(), *(Path(file).read_bytes() for file in files))


def _revision(found: type, digest: str, module: str) -> str:
    """A declared one speaks for that very class: not for its subclasses, nor for its namesake in another file."""
    declared = vars(found).get("revision")
    return digest if declared is None else f"{module} {declared}"


def own_modules(*parts: object) -> list[ModuleType]:
    """The modules that are not installed, of these objects and of all that those modules have imported."""
    found: dict[ModuleType, bool] = {}
    waiting = list(parts)
    while waiting:
        part = waiting.pop()
        name = getattr(part, "__module__", None)
        module = part if isinstance(part, ModuleType) else sys.modules.get(name) if isinstance(name, str) else None
        if module and module not in found:
            file = getattr(module, "__file__", None)
            found[module] = isinstance(file, str) and is_users_file(file)
            waiting += vars(module).values() if found[module] else ()
    return [module for module, is_users in found.items() if is_users]
