"""The decorators that compile kernels.

Kernels get all their arrays from the caller. That lets Numba's reference counting be switched off, which would
otherwise cost an atomic operation for each array of each call. They never index an item from an array's end.
"""

import hashlib
import threading
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, TypeVar, cast

import numba

from fjsp.inputs.errors import InputError
from fjsp.inputs.garbage import without_collecting
from fjsp.kernels.cache import cache_folder, load_if_whole, node_lock, save_if_possible
from fjsp.kernels.compiler.numba_internals import NO_REFERENCE_COUNTS, wrap_cache
from fjsp.kernels.compiler.pipeline import KernelCompiler, Step

Function = TypeVar("Function", bound=Callable[..., Any])
_CACHE_SETTING = threading.Lock()
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True, "pipeline_class": KernelCompiler}


def step(function: Function) -> Function:
    """Compile a part of a kernel, which is copied into each of its callers. Python cannot call it."""
    return cast(Function, Step(function, is_inlined=True))


def stage(function: Function) -> Function:
    """Compile a step that is too large to be copied into each of its callers."""
    return cast(Function, Step(function, is_inlined=False))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, once on each node for each kind of shop. To other kernels it is a stage."""
    return cast(Function, Kernel(function, is_inlined=False))


class Kernel(Step):
    """A step with an entry for Python, whose machine code is cached."""

    def __call__(self, *arguments: object) -> Any:
        return self.dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Any:
        if numba.config.DISABLE_JIT:
            raise InputError("NUMBA_DISABLE_JIT is set, but the algorithms of fjsp work only when compiled; unset it")
        folder, jit = cache_folder(), partial(numba.njit, self.function, **_OPTIONS, **NO_REFERENCE_COUNTS)
        # The setting is read as the function is wrapped; users' own Numba code keeps its cache.
        with _CACHE_SETTING:
            users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
            try:
                compiled = jit(cache=folder is not None)
            except RuntimeError:
                # Numba finds no place for the cache, as on a full disk.
                compiled = jit()
            finally:
                numba.config.CACHE_DIR = users_folder
        wrap_cache(compiled, partial(load_if_whole, self.function), save_if_possible)
        return compiled


def precompile(function: Any, *arguments: object) -> None:
    """Compile or load a kernel for arguments like these, so that this is not counted as search time."""
    signature = tuple(map(numba.typeof, arguments))
    if signature not in function.dispatcher.overloads:
        # One process on a node compiles, and the others wait and load. Other kernels compile meanwhile.
        kind = hashlib.sha256(f"{function.function.__module__}{signature}".encode()).hexdigest()[:16]
        with node_lock(f"{function.function.__name__}-{kind}"), without_collecting():
            function.dispatcher.compile(signature)
