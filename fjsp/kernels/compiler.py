"""The decorators that compile kernels.

Kernels get all their arrays from the caller. That lets Numba's reference counting be switched off, which would
otherwise cost an atomic operation for each array of each call.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from fjsp.kernels.cache import cache_folder, node_lock

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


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
    folder = cache_folder()
    # The setting is read as the function is wrapped; users' own Numba code keeps its cache.
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        compiled = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    # Two processes that add to Numba's index at once could give two layouts the same file.
    store = compiled._cache
    store.load_overload, store.save_overload = map(_one_at_a_time, (store.load_overload, store.save_overload))
    return cast(Function, compiled)


def _one_at_a_time(method: Callable[..., Any]) -> Callable[..., Any]:
    def locked(*arguments: object) -> Any:
        with node_lock("index"):
            return method(*arguments)

    return locked


def precompile(function: Any, *arguments: object) -> None:
    """Compile or load a kernel for arguments like these, so that this is not counted as search time."""
    signature = tuple(map(numba.typeof, arguments))
    if signature not in function.overloads:
        # One process on a node compiles, and the others wait and load. Other kernels compile meanwhile.
        with node_lock(f"{function.__module__}.{function.__name__}"):
            function.compile(signature)
