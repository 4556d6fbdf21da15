"""A user's file, with the modules beside it that it imports, held as text.

It is read once, so what is hashed, stored and run on the workers is the same, also if the file is edited meanwhile.
"""

import ast
import builtins
import hashlib
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from fjsp.inputs.errors import InputError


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
                for file in _files_of(name, path):
                    if (key := file.relative_to(path.parent).as_posix()) not in others:
                        others[key] = _read(file)
                        waiting.append((file, others[key]))
        return cls(path, path.parent.absolute(), main, others)

    @property
    def main_name(self) -> str:
        """Fit to be a module's name, and to stand in a list of goals."""
        name = re.sub(r"\W", "_", self.path.stem, flags=re.ASCII)[:60]
        while f"{name}.py" in self.others or f"{name}/__init__.py" in self.others:
            name += "_"
        return name

    @property
    def files(self) -> dict[str, bytes]:
        return {f"{self.main_name}.py": self.main, **self.others}

    @cached_property
    def digest(self) -> str:
        """It does not change with the main file's name or place."""
        return digest_of(self.main, *(part for key in sorted(self.others) for part in (key.encode(), self.others[key])))

    def module(self) -> ModuleType:
        package = f"_fjsp_own_{digest_of(self.digest.encode(), bytes(self.folder), bytes(self.path))}"
        if package not in sys.modules:
            sys.meta_path.append(_Importer(package, self))
        return import_module(f"{package}.{self.main_name}")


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


def _files_of(name: str, main: Path) -> list[Path]:
    if name in ("fjsp", main.stem):
        return []
    if (main.parent / name / "__init__.py").is_file():
        return sorted(file for file in (main.parent / name).rglob("*.py") if file.stem.isidentifier())
    return [file] if (file := main.with_name(f"{name}.py")).is_file() else []


class _Importer(MetaPathFinder, Loader):
    """Keeps the modules in a package of their own, so that two versions of a file can be in one study."""

    def __init__(self, package: str, sources: Sources) -> None:
        self._package, self._sources = package, sources
        self._beside = {key.partition("/")[0].removesuffix(".py") for key in sources.others}
        self._files = {
            ".".join((package, *Path(key).with_suffix("").parts)).removesuffix(".__init__"): key
            for key in sources.files
        }

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        is_package = any(other.startswith(f"{name}.") for other in self._files)
        if name not in self._files and not is_package:
            return None
        return ModuleSpec(name, self, is_package=is_package)

    def exec_module(self, module: ModuleType) -> None:
        if key := self._files.get(module.__name__):
            sources = self._sources
            inner = key if key in sources.others else sources.path.name
            vars(module).update(__file__=str(sources.folder / inner), __builtins__=vars(builtins) | self._own_builtins)
            exec(compile(sources.files[key], sources.path.parent / inner, "exec", dont_inherit=True), vars(module))

    @property
    def _own_builtins(self) -> dict[str, Any]:
        def own_import(name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
            if level or (first := name.partition(".")[0]) not in self._beside:
                return __import__(name, globals, locals, fromlist, level)
            module = __import__(f"{self._package}.{name}", globals, locals, fromlist)
            return module if fromlist else sys.modules[f"{self._package}.{first}"]

        return {"__import__": own_import}
