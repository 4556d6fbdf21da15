"""The one place where a user's file becomes text."""

import codecs
from pathlib import Path

from fjsp.inputs.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> str:
    """The file's text with plain line feeds, whatever its byte-order mark and line ends."""
    try:
        text = _decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeError:
        raise InputError(f"{path}: the text is cut off or in an unknown encoding; save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: not a text file, or UTF-16 without a byte-order mark; save it as UTF-8")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeError:
        # Code pages agree on digits and punctuation, so a wrong guess can only garble a name.
        return data.decode("cp1252", errors="replace")
