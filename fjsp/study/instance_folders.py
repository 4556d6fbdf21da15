"""Finds the instance files that a folder or a pattern such as `data/**/*.txt` stands for."""

import glob
import os
import re
import unicodedata
from itertools import islice
from pathlib import Path

from fjsp.inputs.errors import InputError, warn
from fjsp.instances.layouts.text.lines import split_lines

_WILDCARD = re.compile(r"[*?\[]")
_MOST_MATCHES = 100_000
_LONGEST_PROSE = 100_000
_CELL_WITH_NUMBER = re.compile(r"[,;|\t]\"?[0-9]")
_STRAY_NAME = re.compile(r"(readme|licen[cs]e|copying|notice|changelog|citation|makefile)(?![a-z0-9])|~\$|.*~$")
_STRAY_SUFFIX = re.compile(
    r"\.(md|rst|pdf|docx?|html|tex|bib|png|jpe?g|svg|pyc?|ipynb|sh|ya?ml|toml|ini|db|log|bak|zip|parquet)"
)


def is_pattern(text: str) -> bool:
    return bool(_WILDCARD.search(text))


def matching_files(pattern: Path) -> list[Path]:
    """Return the files that match a pattern or lie directly in a folder, without hidden files and stored results."""
    base, rest = _split(pattern)
    matches = list(islice(glob.iglob(rest or "*", root_dir=base, recursive=True), _MOST_MATCHES + 1))
    if len(matches) > _MOST_MATCHES:
        raise InputError(f"{pattern}: over {_MOST_MATCHES:,} files match, which is the limit")
    # Links can lead to one file by several paths; the shortest is kept.
    distinct: dict[str, Path] = {}
    for match in sorted(map(Path, matches), key=lambda match: (len(match.parts), _order(match))):
        is_result = any(_is_results_folder(base / folder) for folder in match.parents[:-1])
        if not is_result and not os.path.isdir(real := os.path.realpath(base / match)):
            distinct.setdefault(real, match)
    return [base / match for match in sorted(distinct.values(), key=_order)]


def without_strays(files: list[Path], source: Path) -> list[Path]:
    """Leave out READMEs and the like, with a warning. A file that may be a faulty instance stays, to be refused."""
    strays = dict.fromkeys(filter(_is_stray, files))
    if len(strays) == len(files):
        found = f", only {_listed(list(strays))}" if strays else ""
        raise InputError(f"{source}: there are no instance files here{found}")
    if strays:
        warn(f"{source}: {len(strays)} file(s) are no instances, and are left out: {_listed(list(strays))}")
    return [file for file in files if file not in strays]


def _split(pattern: Path) -> tuple[Path, str]:
    """Split off the folders that exist, whose names are no patterns even if they have a `[` or a `*`."""
    base = next(folder for folder in (pattern, *pattern.parents) if os.path.isdir(folder) or folder == folder.parent)
    return base, os.path.join("", *pattern.parts[len(base.parts) :])


def _order(path: Path) -> tuple[object, ...]:
    """Sort by folder and name, with 2 before 10, and alike under every file system and locale."""
    names = [unicodedata.normalize("NFC", part) for part in path.parts]
    pieces = (re.split(r"([0-9]+)", name.casefold()) for name in names)
    return [[int(piece) if at % 2 else piece for at, piece in enumerate(each)] for each in pieces], names


def _is_results_folder(folder: Path) -> bool:
    return os.path.isfile(folder / "manifest.json") and os.path.isfile(folder / "study.yaml")


def _is_stray(file: Path) -> bool:
    suffix = file.suffix.lower()
    if _STRAY_SUFFIX.fullmatch(suffix) or _STRAY_NAME.match(file.name.lower()):
        return True
    return suffix in ("", ".txt") and _is_prose(file)


def _is_prose(file: Path) -> bool:
    """Whether the file is a short text in which nothing looks like a row of numbers, a table or JSON."""
    try:
        if not file.is_file():
            return False
        with file.open("rb") as opened:
            start = opened.read(_LONGEST_PROSE + 1)
    except OSError:
        return False
    text = start.decode("latin-1").replace("\r", "\n")
    if len(start) > _LONGEST_PROSE or "\0" in text or "{" in text or _CELL_WITH_NUMBER.search(text):
        return False
    return bool(text.strip()) and not any(line.is_data for line in split_lines(text))


def _listed(files: list[Path]) -> str:
    return ", ".join(file.name for file in files[:5]) + ", ..." * (len(files) > 5)
