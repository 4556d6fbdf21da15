"""Turns a file's bytes into text: in the encoding that is marked or given, or else in the likeliest one."""

import codecs
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief

UNREADABLE = "\N{REPLACEMENT CHARACTER}"
_WESTERN = "cp1252"
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LEGACY = {
    _WESTERN: "Windows-1252",
    "gb18030": "GBK",
    "cp932": "Shift-JIS",
    "cp949": "EUC-KR",
    "cp950": "Big5",
    "cp1251": "Windows-1251",
}
# Each national standard lists its common characters first. A wrong reading soon leaves those ranges.
_COMMON = {
    "gb18030": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x98].", re.DOTALL),
    "cp949": re.compile(rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1-\xc6].", re.DOTALL),
}
# None of these delimiters is ever the second byte of a character.
_CELL = re.compile(rb'[^,;"\t\r\n]+')
# Two bytes of GBK are often one valid character of UTF-8 too, so a lone letter proves nothing.
_SURELY_UTF_8 = re.compile(
    "[A-Za-z]{2}[\xa0-\u017f]|[\xc0-\u017f][A-Za-z]{2}|[A-Za-z][\xc0-\u017f][a-z]|[\u0370-\u06ff]{3}|[\u0800-\U0010ffff]"
)
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3,}|[\xa1\xa3][\xa1-\xbf]|(?<![A-Za-z])[\xb0-\xd7][\xa1-\xfe](?![A-Za-z])"
    rb"|[\x81-\x83\x86-\x89\x8b\x8d\x8f\x90\x98\x9b\x9d]"
)
_CELLS_SAMPLED = 2000


class DecodedText(NamedTuple):
    """A file's text, and what its user should be told of a guess at its encoding."""

    text: str
    doubt: str = ""


def decode(data: bytes, encoding: str | None = None) -> DecodedText:
    """Turn a file's bytes into text.

    A byte-order mark decides before `encoding` does, so one option serves an instance and its plan.
    """
    if encoding is not None:
        _check_known(encoding)
    if chosen := next((name for mark, name in _MARKS if data.startswith(mark)), encoding):
        try:
            return DecodedText(data.decode(chosen))
        except UnicodeDecodeError as error:
            line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
            raise InputError(f"line {line}: the text is cut off or not in {chosen}; save it as UTF-8") from None
    if (text := _strictly(data, "utf-8")) is not None:
        return DecodedText(text)
    if b"\0" in data:
        return DecodedText(data.decode(_WESTERN, "replace"))
    cells = {cell: _strictly(cell, "utf-8") for cell in _CELL.findall(data) if not cell.isascii()}
    plain = {cell.strip().decode() for cell in _CELL.findall(data) if cell.isascii()}
    if any(_shows_a_mixture(cell, cells, plain) for cell in cells):
        return _with_stray_bytes(data, cells, plain)
    guess = _likeliest(data, list(cells)[:_CELLS_SAMPLED])
    sample = next(iter(cells)).decode(guess, "replace").strip()
    return DecodedText(
        data.decode(guess, "replace"), f"not UTF-8, so it is read as {_LEGACY[guess]}, which gives {brief(sample)}"
    )


def _check_known(encoding: str) -> None:
    try:
        b"job ".decode(encoding, "ignore")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {brief(encoding)}; try utf-8, gbk, shift-jis, euc-kr or cp1251") from None


def _strictly(data: bytes, encoding: str) -> str | None:
    with suppress(UnicodeError):
        return data.decode(encoding)
    return None


def _skeleton(cell: bytes) -> str:
    return cell.decode("ascii", "ignore").strip()


def _shows_a_mixture(cell: bytes, cells: Mapping[bytes, str | None], plain: Collection[str]) -> bool:
    """Whether a cell is plainly UTF-8, or is a word of ASCII that the file has elsewhere with one byte more."""
    if text := cells[cell]:
        return bool(_SURELY_UTF_8.search(text)) or text.encode(_WESTERN, "replace") in cells
    has_one_byte = len(cell.strip()) == len(word := _skeleton(cell)) + 1
    return has_one_byte and word in plain and bool(re.search("[A-Za-z]", word))


def _likeliest(data: bytes, cells: list[bytes]) -> str:
    """Choose the likeliest legacy encoding. `cells` are those that are not ASCII."""
    sample = b"\n".join(cells)
    # Western text has its accents one or two at a time, among plain letters.
    if 4 * sum(map(len, _NOT_WESTERN.findall(sample))) < sum(byte > 127 for byte in sample):
        return _WESTERN
    shares = {name: _common_share(sample, name) for name in _LEGACY if _strictly(data, name) is not None}
    candidates = [name for name, share in shares.items() if share >= max(0.25, max(shares.values()) - 0.25)]
    if len(candidates) < 2:
        return next(iter(candidates), _WESTERN)

    import chardet

    # A short table has too few words for the detector to trust; the repeats add weight and no bias.
    found = chardet.detect(sample * 3, include_encodings=candidates, no_match_encoding=candidates[0])["encoding"]
    text = found and _strictly(sample, found)
    return next((name for name in candidates if _strictly(sample, name) == text), candidates[0])


def _common_share(sample: bytes, encoding: str) -> float:
    """The share of the characters beyond ASCII that are such as names in this encoding have."""
    text = sample.decode(encoding, "replace")
    letters = [letter for letter in text if not letter.isascii()]
    if encoding in _COMMON:
        common = sum(bool(_COMMON[encoding].fullmatch(letter.encode(encoding, "replace"))) for letter in letters)
    else:
        words = re.findall(r"[^\W\d_]+", text)
        spelt = (word for word in words if word in (word.lower(), word.upper(), word.capitalize()))
        # A Western word has some plain letters, and a Cyrillic one has none.
        fitting = (word for word in spelt if bool(re.search("[A-Za-z]", word)) == (encoding == _WESTERN))
        common = sum(not letter.isascii() for word in fitting for letter in word)
    return common / max(len(letters), 1)


def _with_stray_bytes(data: bytes, cells: dict[bytes, str | None], plain: set[str]) -> DecodedText:
    """Read UTF-8 that has cells in another encoding.

    One that spells a name that the file has elsewhere becomes that name.
    """
    known = {text.strip().casefold() for text in cells.values() if text}
    skeletons = plain | {_skeleton(cell) for cell, text in cells.items() if text}
    texts = {cell: text or _repaired(cell, known, skeletons) for cell, text in cells.items()}
    first = next(found.start() for found in _CELL.finditer(data) if cells.get(found[0], "") is None)
    text = _CELL.sub(lambda found: texts[found[0]].encode() if found[0] in texts else found[0], data).decode()
    line = len(re.findall(rb"\r\n?|\n", data[:first])) + 1
    return DecodedText(text, f"it is read as UTF-8, though line {line} has a byte that is not")


def _repaired(cell: bytes, known: set[str], skeletons: set[str]) -> str:
    bytewise = re.sub(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode(_WESTERN, "replace"),
        cell.decode("utf-8", "surrogateescape"),
    )
    for text in filter(None, (bytewise, *(_strictly(cell, name) for name in _LEGACY))):
        if text.strip().isascii() or text.strip().casefold() in known:
            return text
    is_western = cell.decode(_WESTERN, "replace") == bytewise and not _NOT_WESTERN.search(cell)
    return bytewise if is_western and _skeleton(cell) not in skeletons else cell.decode("utf-8", "replace")
