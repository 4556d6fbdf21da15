"""A user's file, with the modules beside it that it imports, held as text.

It is read once, so what is hashed, stored and run on the workers is the same, also if the file is edited meanwhile.
"""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path

from fjsp.inputs.errors import InputError
from fjsp.own.faults import is_users_file


@dataclass(frozen=True)
class Sources:
    path: Path
    """The main file, as the user names it."""
    folder: Path
    main: bytes
    others: Mapping[str, bytes]
    """By their paths from `folder`."""

    @classmethod
    def read(cls, path: Path) -> "Sources":
        main, others = _read(path), dict[str, bytes]()
        waiting = [(path, main)]
        while waiting:
            for name in _imported_names(*waiting.pop()):
                for file in _files_beside(path, name):
                    if (key := file.relative_to(path.parent).as_posix()) not in others:
                        others[key] = _read(file)
                        waiting.append((file, others[key]))
        return cls(path, path.parent.absolute(), main, others)

    @property
    def main_name(self) -> str:
        """Fit to be a module's name, and to stand in a list of goals."""
        name = re.sub(r"\W", "_", self.path.stem, flags=re.ASCII)[:60]
        while name == "__init__" or any(key.startswith((f"{name}.", f"{name}/")) for key in self.others):
            name += "_"
        return name

    @property
    def files(self) -> dict[str, bytes]:
        return {f"{self.main_name}.py": self.main, **self.others}

    @cached_property
    def digest(self) -> str:
        """It does not change with the main file's name or place."""
        return digest_of(self.main, *(part for key in sorted(self.others) for part in (key.encode(), self.others[key])))

    def outside_digest(self) -> str:
        """Of the code that they import from elsewhere and that is not installed for good, such as an editable package.

        It cannot be sent or copied, but an edit to it must be noticed. It is found by `sys.path` as that is now.
        """
        found: dict[Path, bytes] = {}
        beside = {*top_names(self.files), self.path.stem}
        waiting = {name for source in self.files.values() for name in _imported_names(self.path, source)} - beside
        seen = set(waiting)
        while waiting:
            for file in _users_files(waiting.pop()):
                found[file] = _read(file)
                with suppress(InputError):
                    waiting |= set(_imported_names(file, found[file])) - seen
                    seen |= waiting
        return digest_of(*sorted(found.values())) if found else ""


def top_names(files: Iterable[str]) -> set[str]:
    return {key.partition("/")[0].removesuffix(".py") for key in files}


def digest_of(*texts: bytes) -> str:
    return hashlib.sha256(b"\0".join(texts).replace(b"\r\n", b"\n")).hexdigest()[:12]


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _imported_names(path: Path, source: bytes) -> Iterator[str]:
    """Their first parts. Those inside functions count too."""
    try:
        tree = ast.parse(source, path)
    except SyntaxError as error:
        raise InputError(f"{path}: line {error.lineno or 1}: not valid Python: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid Python: {error}") from None
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.partition(".")[0]
        elif isinstance(node, ast.Import | ast.ImportFrom):
            yield from (alias.name.partition(".")[0] for alias in node.names)


def _files_beside(main: Path, name: str) -> list[Path]:
    """As Python would choose: a folder without `__init__.py` counts only if no module has its name."""
    folder, file = main.with_name(name), main.with_name(f"{name}.py")
    if name in ("fjsp", main.stem):
        return []
    if (folder / "__init__.py").is_file():
        return _modules_in(folder)
    if file.is_file():
        return [file]
    return _modules_in(folder) if folder.is_dir() and not getattr(_spec_of(name), "origin", None) else []


def _users_files(name: str) -> list[Path]:
    if not (spec := _spec_of(name)):
        return []
    if spec.submodule_search_locations:
        folders = filter(is_users_file, spec.submodule_search_locations)
        return [file for folder in folders for file in _modules_in(Path(folder))]
    return [Path(spec.origin)] if spec.has_location and spec.origin and is_users_file(spec.origin) else []


def _spec_of(name: str) -> ModuleSpec | None:
    try:
        return find_spec(name)
    except (ImportError, ValueError):
        return None


def _modules_in(folder: Path) -> list[Path]:
    files = sorted(folder.rglob("*.py"))
    return [file for file in files if all(map(str.isidentifier, file.relative_to(folder).with_suffix("").parts))]
