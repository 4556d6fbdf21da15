"""Lets a package offer its public names without importing them all: Numba, pandas and Matplotlib take seconds."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def on_first_use(package: str, modules: Mapping[str, str]) -> Callable[[str], Any]:
    """Return a `__getattr__` for `package`. `modules` has each module's path below fjsp, with the names it gives."""
    module_of = {name: module for module, names in modules.items() for name in names.split()}

    def public_name(name: str) -> Any:
        if name not in module_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"fjsp.{module_of[name]}"), name)

    return public_name
