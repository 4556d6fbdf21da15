"""Where compiled kernels are kept between processes."""

import getpass
import hashlib
import os
import tempfile
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path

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


def node_lock(name: str) -> AbstractContextManager[object]:
    """Return the lock that keeps the processes which share the cache from compiling at the same time."""
    folder = cache_folder()
    return FileLock(folder / f"{name}.lock") if folder else nullcontext()
