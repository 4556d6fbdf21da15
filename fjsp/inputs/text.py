"""The one place where a user's file becomes text."""

import codecs
import os
import unicodedata
from pathlib import Path

from fjsp.inputs.errors import InputError, warn

LARGEST_FILE = 200 * 10**6
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, largest: int = LARGEST_FILE) -> str:
    """The file's text with plain line feeds, whatever its byte-order mark and line ends."""
    try:
        with path.open("rb") as file:
            data = (
                b""
                if (size := os.fstat(file.fileno()).st_size) > largest
                else file.read(size + 1 if size else largest + 1)
            )
        if max(size, len(data)) > largest:
            raise InputError(f"{path}: the file has over {largest // 10**6} MB, which is the limit")
        text = _decode(data, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeError:
        raise InputError(f"{path}: the text is cut off or in an unknown encoding; save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: not a text file, or UTF-16 without a byte-order mark; save it as UTF-8")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def is_one_line(text: str) -> bool:
    """Fit to be a name: not blank, and with nothing in it that would steer a terminal."""
    return bool(text.strip()) and all(unicodedata.category(letter) not in ("Cc", "Cs", "Zl", "Zp") for letter in text)


def name_of(path: Path) -> str:
    """A file's name, made fit to be the name of what is in it."""
    return "".join(letter if is_one_line(f"x{letter}") else "_" for letter in path.stem)[:200].strip() or "unnamed"


def _decode(data: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeError:
        # Code pages agree on digits and punctuation, so a wrong guess can only garble a name.
        if b"\0" not in data:
            warn(f"{path}: not UTF-8, so it is read as Windows-1252; if a name looks wrong, save it as UTF-8")
        return data.decode("cp1252", errors="replace")
