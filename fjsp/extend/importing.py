"""Runs a user's sources in a package of their own, so that two versions of a file can be in one study."""

import atexit
import builtins
import os
import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from fjsp.extend.sources import OwnSources, digest_of, top_names

SCRATCH_VARIABLE = "FJSP_SCRATCH_DIR"
"""Workers are killed, so they are told a folder that someone else removes."""


def main_module(sources: OwnSources) -> ModuleType:
    package = f"_fjsp_own_{digest_of(sources.digest.encode(), bytes(sources.path))}"
    if package not in sys.modules:
        sys.meta_path.append(_OwnSourcesImporter(package, sources))
    return import_module(f"{package}.{sources.main_name}")


class _OwnSourcesImporter(MetaPathFinder, Loader):
    """Lets `import` find a user's modules in memory."""

    def __init__(self, package: str, sources: OwnSources) -> None:
        self._package, self._sources = package, sources
        # `__file__` leads to a copy of just what is hashed, so that no other file can change a result unnoticed.
        self._copy = TemporaryDirectory(prefix="fjsp-own-", dir=os.environ.get(SCRATCH_VARIABLE))
        atexit.register(self._copy.cleanup)
        for key, content in sources.files.items():
            Path(self._copy.name, key).parent.mkdir(parents=True, exist_ok=True)
            Path(self._copy.name, key).write_bytes(content)
        self._files = {
            ".".join((package, *Path(key).with_suffix("").parts)).removesuffix(".__init__"): key
            for key in sources.modules
        }

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        is_package = any(other.startswith(f"{name}.") for other in self._files)
        if name not in self._files and not is_package:
            return None
        return ModuleSpec(name, self, is_package=is_package)

    def exec_module(self, module: ModuleType) -> None:
        if not (key := self._files.get(module.__name__)):
            return
        sources = self._sources
        is_main, source = key not in sources.others, sources.modules[key]
        inner = sources.path.name if is_main else key
        # A file named after a library, such as pymoo.py, means that library when it imports its own name.
        beside = top_names(sources.others if is_main else sources.modules)
        own_builtins = vars(builtins) | {"__import__": self._import_among(beside)}
        vars(module).update(__file__=str(Path(self._copy.name, key)), __builtins__=own_builtins)
        with self._without_numbas_cache() if b"numba" in source else nullcontext():
            exec(compile(source, sources.path.parent / inner, "exec", dont_inherit=True), vars(module))

    def _import_among(self, beside: Collection[str]) -> Callable[..., Any]:
        def own_import(name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
            if level or (first := name.partition(".")[0]) not in beside:
                return __import__(name, globals, locals, fromlist, level)
            module = __import__(f"{self._package}.{name}", globals, locals, fromlist)
            return module if fromlist else sys.modules[f"{self._package}.{first}"]

        return own_import

    def _without_numbas_cache(self) -> AbstractContextManager[object]:
        """Switch off Numba's cache, which needs the file, which other nodes lack, and a module name that no edit
        changes.
        """
        from fjsp.kernels.compiler.numba_internals import no_cache_in

        return no_cache_in(self._package)
