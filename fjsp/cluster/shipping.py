"""Sends users' own modules to the workers, whose nodes do not have the files."""

import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import ModuleType

from ray import cloudpickle

from fjsp.algorithms.protocol import Algorithm


@contextmanager
def shipping(algorithms: Iterable[Algorithm]) -> Iterator[None]:
    """Inside, the code of those algorithms goes along with each task, where by default only its name would."""
    with ExitStack() as stack:
        for module in _own_modules(part for own in algorithms for part in (own.search, own.settings, own.check)):
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


def _own_modules(parts: Iterable[object]) -> list[ModuleType]:
    """The modules that are not installed, of these objects and of all that those modules have imported."""
    found: dict[ModuleType, bool] = {}
    waiting = list(parts)
    while waiting:
        part = waiting.pop()
        name = getattr(part, "__module__", None)
        module = part if isinstance(part, ModuleType) else sys.modules.get(name) if isinstance(name, str) else None
        if module and module not in found:
            found[module] = _is_users(module)
            waiting += vars(module).values() if found[module] else ()
    return [module for module, is_users in found.items() if is_users]


def _is_users(module: ModuleType) -> bool:
    installed = [
        str(Path(__file__).parents[1]),
        sysconfig.get_path("stdlib"),
        site.getusersitepackages(),
        *site.getsitepackages(),
    ]
    file = getattr(module, "__file__", None)
    if not isinstance(file, str) or not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts):
        return False
    return not any(Path(file).resolve().is_relative_to(Path(folder).resolve()) for folder in installed)
