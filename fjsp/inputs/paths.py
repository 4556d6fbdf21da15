"""Turns what a user gives for a folder or a file into a path on this machine."""

import os
import re
from pathlib import Path
from urllib.parse import unquote_to_bytes

from fjsp.inputs.errors import InputError
from fjsp.inputs.files import PathLike

# One slash is enough, since `Path` makes one of two. One letter is a drive.
_URI = re.compile(r"[a-z][a-z0-9+.-]+:/|file:", re.IGNORECASE)
_FILE_URI = re.compile(r"file:(?://([^/]*))?(.*)", re.IGNORECASE | re.DOTALL)


def local_path(given: PathLike) -> Path:
    """Return the path that a path or a `file:` URI names. Any other URI is refused, and never taken for a folder."""
    text = os.fspath(given)
    if uri := _FILE_URI.fullmatch(text):
        if (uri[1] or "localhost").lower() != "localhost" or not uri[2]:
            raise InputError(f"{text}: a file: URI must name a path on this machine, as in file:///home/me/results")
        text = os.fsdecode(unquote_to_bytes(os.fsencode(uri[2])))
    elif _URI.match(text):
        raise InputError(f"{text}: expected a path on this machine or a file: URI, and no other kind of URI")
    path = Path(os.path.expanduser(text))
    # `Path` drops the "./" that tells a folder of such a name from a URI.
    return path.absolute() if _URI.match(str(path)) else path
