"""Where compiled kernels are kept between processes."""

import getpass
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock
from platformdirs import user_cache_path

CACHE_VARIABLE = "FJSP_CACHE_DIR"


def cache_root() -> Path:
    return Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("fjsp")).absolute()


@cache
def cache_folder() -> Path | None:
    """A writable folder for exactly these kernel sources, if there is one.

    Numba looks only at the file of the function that is called, and would run old code after an edit to another.
    """
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    name = f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}"
    for root in (cache_root, _private_temporary_folder):
        try:
            folder = root() / name
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except (OSError, KeyError):
            continue
        return folder
    return None


def _private_temporary_folder() -> Path:
    folder = Path(tempfile.gettempdir()) / f"fjsp-cache-{getpass.getuser()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    if hasattr(os, "getuid") and folder.lstat().st_uid != os.getuid():
        raise PermissionError("the cache holds machine code, so it must not be another user's")
    return folder


@contextmanager
def node_lock(name: str) -> Iterator[bool]:
    """Keep the processes that share the cache from compiling at the same time. Yield whether the lock could be had."""
    with ExitStack() as stack:
        is_locked = False
        # Some network disks have no locks, and a full one has no room for the file.
        with suppress(OSError, NotImplementedError):
            if folder := cache_folder():
                is_locked = bool(stack.enter_context(FileLock(folder / f"{name}.lock")))
        yield is_locked


def load_if_whole(function: Callable[..., Any], load: Callable[[], Any]) -> Any:
    """Load a kernel. If its files are damaged, as after a loss of power, remove them, so that it is compiled anew."""
    with node_lock("index"):
        try:
            return load()
        except Exception:
            # All of them, or a new index could point at old code for other arguments.
            folder, module = cache_folder(), Path(function.__code__.co_filename).stem
            for path in folder.glob(f"*/{module}.{function.__qualname__}-*") if folder else ():
                with suppress(OSError):
                    path.unlink()
            return None


def save_if_possible(save: Callable[[], None]) -> None:
    # Two processes that add to Numba's index at once could give two layouts the same file.
    with node_lock("index") as is_locked, suppress(Exception):
        if is_locked:
            save()
