"""File operations that a crash cannot leave half done, and names that are safe anywhere."""

import errno
import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fjsp.inputs.errors import InputError

PathLike = str | os.PathLike[str]
PARTIAL = ".partial-"


def write_atomically(path: Path, content: bytes, durable: bool = True) -> None:
    with atomic_file(path, durable) as file:
        file.write(content)


@contextmanager
def atomic_file(path: Path, durable: bool = True) -> Iterator[BinaryIO]:
    """Open a file that gets its name only when the block ends well.

    Unless `durable`, a loss of power may still leave it empty.
    """
    partial = path.with_name(PARTIAL + path.name)
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            if durable:
                os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from None


def check_output_path(path: Path, what: str, suffixes: Sequence[str]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: a {what}'s file name must end in {', '.join(suffixes[:-1])} or {suffixes[-1]}")
    if not os.path.isdir(path.parent):
        raise InputError(f"{path}: the folder {path.parent} does not exist")


def write_new(path: Path, content: bytes) -> None:
    """Write a file that the user has named, and refuse to replace another."""
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def is_disk_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def safe_name(text: str) -> str:
    """Turn a user's name for something into one part of a path. Different names stay different."""
    if re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,79}", text):
        return text
    readable = re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-")[:60]
    return f"{readable or 'x'}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"
