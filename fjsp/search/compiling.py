"""Tells listeners when this process compiles. Loading a kernel from the cache is not compiling."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from fjsp.kernels.compiler.numba_internals import listen_to_compiling

CompileListener = Callable[[bool], None]
"""Is told True when compiling begins, and False when it ends."""

_listeners: list[CompileListener] = []


@contextmanager
def on_compiling(listener: CompileListener) -> Iterator[None]:
    """Tell the listener of all compiling while the block runs."""
    _listen_to_numba()
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def announce_compiling(is_compiling: bool) -> None:
    for listener in _listeners:
        listener(is_compiling)


@contextmanager
def compiling() -> Iterator[None]:
    """Mark a block that compiles without Numba, such as the build of a program."""
    announce_compiling(True)
    try:
        yield
    finally:
        announce_compiling(False)


@cache
def _listen_to_numba() -> None:
    listen_to_compiling(announce_compiling)
