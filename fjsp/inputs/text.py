"""The one place where a user's file becomes text."""

import os
import unicodedata
from pathlib import Path

from fjsp.inputs.encodings import decode
from fjsp.inputs.errors import InputError, located, warn

LARGEST_FILE = 200 * 10**6
_REMEDY = "name the encoding with --encoding, or save the file as UTF-8"


def read_text(path: Path, largest: int = LARGEST_FILE, encoding: str | None = None, remedy: str = _REMEDY) -> str:
    """The file's text with plain line feeds, whatever its encoding and line ends. `remedy` is for a wrong guess."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > largest else file.read((size or largest) + 1)
        if max(size, len(data)) > largest:
            raise InputError(f"{path}: the file has over {largest // 10**6} MB, which is the limit")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    with located(str(path)):
        text, doubt = decode(data, encoding)
    if doubt:
        warn(f"{path}: {doubt}; if that is wrong, {remedy}")
    if "\0" in text:
        raise InputError(f"{path}: not a text file, or UTF-16 without a byte-order mark; save it as UTF-8")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def is_one_line(text: str) -> bool:
    """Whether text is fit to be a name: not blank, and with nothing in it that would steer a terminal."""
    return bool(text.strip()) and all(unicodedata.category(letter) not in ("Cc", "Cs", "Zl", "Zp") for letter in text)


def name_of(path: Path) -> str:
    """A file's name, made fit to be the name of what is in it."""
    return "".join(letter if is_one_line(f"x{letter}") else "_" for letter in path.stem)[:200].strip() or "unnamed"
