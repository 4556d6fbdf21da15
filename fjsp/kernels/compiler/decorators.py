"""The decorators that compile kernels.

Kernels get all their arrays from the caller. That lets Numba's reference counting be switched off, which would
otherwise cost an atomic operation for each array of each call.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn, TypeVar, cast

import numba

from fjsp.inputs.errors import InputError
from fjsp.kernels.cache import cache_folder, load_if_whole, node_lock, save_if_possible
from fjsp.kernels.compiler.numba_internals import NO_REFERENCE_COUNTS, wrap_cache

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, **NO_REFERENCE_COUNTS}


def step(function: Function) -> Function:
    """Compile a part of a kernel. Python must not call it: the entry is left out, which halves the time to compile."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def spliced(function: Function) -> Function:
    """Compile a step that has one caller and much code below it, which LLVM would otherwise optimise once more."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def stage(function: Function) -> Function:
    """Compile a step that is too large to be copied into each of its callers."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, once for each node and layout of times."""
    if numba.config.DISABLE_JIT:
        return cast(Function, _refuse_without_jit)
    folder = cache_folder()
    # The setting is read as the function is wrapped; users' own Numba code keeps its cache.
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        compiled = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        # Numba finds no place for the cache, as on a full disk.
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    wrap_cache(compiled, partial(load_if_whole, function), save_if_possible)
    return cast(Function, compiled)


def _refuse_without_jit(*arguments: object) -> NoReturn:
    raise InputError("NUMBA_DISABLE_JIT is set, but the algorithms of fjsp work only when compiled; unset it")


def precompile(function: Any, *arguments: object) -> None:
    """Compile or load a kernel for arguments like these, so that this is not counted as search time."""
    if numba.config.DISABLE_JIT:
        _refuse_without_jit()
    signature = tuple(map(numba.typeof, arguments))
    if signature not in function.overloads:
        # One process on a node compiles, and the others wait and load. Other kernels compile meanwhile.
        with node_lock(f"{function.__module__}.{function.__name__}"):
            function.compile(signature)
