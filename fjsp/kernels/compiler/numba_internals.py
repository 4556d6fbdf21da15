"""The way to Numba's private names. `pyproject.toml` allows only the versions that they were tested on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from operator import attrgetter
from typing import Any

from fjsp.inputs.errors import unsupported_version


def private(module: str, name: str = "") -> Any:
    """Return a module that Numba does not promise to keep, or a name in it."""
    try:
        found = import_module(f"numba.{module}")
        return attrgetter(name)(found) if name else found
    except (ImportError, AttributeError):
        raise unsupported_version("numba", f"numba.{module}.{name}".rstrip(".")) from None


def _option(name: str) -> str:
    private("core.options", f"DefaultOptions.{name}")
    return name


NO_REFERENCE_COUNTS = {_option("_nrt"): False}
trailing_zeros = private("cpython.unsafe.numbers", "trailing_zeros")


def wrap_cache(compiled: Any, load: Callable[..., Any], save: Callable[..., None]) -> None:
    """Put two functions around a kernel's use of its cache. Each is given a call that takes Numba's own step."""
    try:
        cache = compiled._cache
        own_load, own_save = cache.load_overload, cache.save_overload
    except AttributeError as error:
        raise unsupported_version("numba", f"{error.name} for the cache of a function") from None
    cache.load_overload = lambda *arguments: load(lambda: own_load(*arguments))
    cache.save_overload = lambda *arguments: save(lambda: own_save(*arguments))


@contextmanager
def no_cache_in(package: str) -> Iterator[None]:
    """While the block runs, `cache=True` has no effect on the functions of a package."""
    dispatcher = private("core.dispatcher", "Dispatcher")
    enable = private("core.dispatcher", "Dispatcher.enable_caching")

    def enable_for_others(function: Any) -> None:
        if not function.py_func.__module__.startswith(package):
            enable(function)

    dispatcher.enable_caching = enable_for_others
    try:
        yield
    finally:
        dispatcher.enable_caching = enable


def listen_to_compiling(listener: Callable[[bool], None]) -> None:
    """From now on, call the listener with True when a kernel begins to compile, and with False when it is done."""

    class Outermost(private("core.event", "Listener")):  # type: ignore[misc]
        """Passes on a kernel's events, but not those of the functions that it calls."""

        depth = 0

        def on_start(self, event: Any) -> None:
            self.depth += 1
            if self.depth == 1:
                listener(True)

        def on_end(self, event: Any) -> None:
            self.depth -= 1
            if self.depth == 0:
                listener(False)

    private("core.event", "register")("numba:compile", Outermost())
