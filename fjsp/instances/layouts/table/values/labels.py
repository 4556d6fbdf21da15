"""The jobs' and machines' names and numbers in a table, and their numbers in the model."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from fjsp.inputs.encodings import UNREADABLE
from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.text import is_one_line

WHOLE = re.compile(r"([0-9]{1,9})([.,]00?)?")
_MOST_MACHINES_IN_GAPS = 100_000


class LabelNumbering(NamedTuple):
    """The model's number for each label's key, and the labels in that order. There are none if they are the numbers."""

    numbers: dict[str, int]
    names: tuple[str, ...]


def label_key(label: str) -> str:
    """What all spellings of the same job or machine have in common."""
    return str(int(whole[1])) if (whole := WHOLE.fullmatch(label)) else unicodedata.normalize("NFKC", label).casefold()


def label_cell(names: Sequence[str], number: int) -> str | Decimal:
    """A job or a machine as a spreadsheet's cell, in which a number stays a number."""
    label = names[number - 1] if names else str(number)
    return Decimal(label) if re.fullmatch("0|[1-9][0-9]{0,14}", label) else label


def check_label(label: str, column: str) -> None:
    if UNREADABLE in label:
        raise InputError(
            f"the {column} {brief(label)} has a byte that is no letter, so it cannot be told from others; type it"
            " again, or name the file's encoding with --encoding"
        )
    if not is_one_line(label) or len(label) > 200:
        raise InputError(f"{brief(label)} is no name for a {column}")


def _spellings(labels: Iterable[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for label in labels:
        found.setdefault(label_key(label), label)
    return found


def _in_order(keys: Sequence[str], spellings: dict[str, str]) -> LabelNumbering:
    return LabelNumbering({key: number for number, key in enumerate(keys, 1)}, tuple(spellings[key] for key in keys))


def number_jobs(labels: Iterable[str]) -> LabelNumbering:
    """Number the jobs: those with numbers in their order, and those with names as they first stand."""
    spellings = _spellings(labels)
    keys = sorted(spellings, key=int) if all(map(WHOLE.fullmatch, spellings)) else list(spellings)
    numbering = _in_order(keys, spellings)
    if keys == [str(number + 1) for number in range(len(keys))]:
        return numbering._replace(names=())
    return numbering._replace(names=tuple(keys)) if counts_from_zero(keys) else numbering


def number_machines(labels: Iterable[str]) -> LabelNumbering:
    """Number the machines.

    Numbers keep their gaps, and rise by one if there is a 0. Names are sorted, with M2 before M10.
    """
    spellings = _spellings(labels)
    if all(map(WHOLE.fullmatch, spellings)):
        if "0" not in spellings:
            return LabelNumbering({key: int(key) for key in spellings}, ())
        if (last := max(map(int, spellings))) < _MOST_MACHINES_IN_GAPS:
            return LabelNumbering({key: int(key) + 1 for key in spellings}, tuple(map(str, range(last + 1))))
    keys = sorted(spellings, key=lambda key: re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), key))
    return _in_order(keys, spellings)


class LabelFinder:
    """Finds a job or a machine by the label that another sheet has for it, which may be `M1` for `1`."""

    def __init__(self, keys: Iterable[str], word: re.Pattern[str]) -> None:
        self._word, self._keys = word, {*keys}
        self._by_core: dict[str, list[str]] = {}
        for key in self._keys:
            self._by_core.setdefault(self._core(key), []).append(key)

    def _core(self, label: str) -> str:
        """Strip a label of what only parts its words, and a number of the word before it."""
        parted = re.sub(r"(?<=[0-9])[\s_.#-]+(?=[0-9])", "/", label_key(label)[:200])
        letters = re.sub(r"[\s_.#-]+(?=\w)", "", parted)
        found = re.fullmatch(r"(\D*)([0-9]+)", letters)
        return str(int(found[2])) if found and (not found[1] or self._word.fullmatch(found[1])) else letters

    def find(self, label: str) -> str | None:
        """Return the key that a label stands for, if there is just one."""
        if (key := label_key(label)) in self._keys:
            return key
        keys = self._by_core.get(self._core(label), [])
        return keys[0] if len(keys) == 1 and self._core(label) else None


def counts_from_zero(names: Sequence[str]) -> bool:
    """Whether the names are just 0, 1, 2 and so on, and so add nothing to the numbers but where they begin."""
    return all(name == str(number) for number, name in enumerate(names))


def real_names(names: tuple[str, ...]) -> tuple[str, ...]:
    """The names, or none if they only count from 0."""
    return () if counts_from_zero(names) else names


def warn_of_doubtful_names(names: Iterable[str], warn: Callable[[str], None]) -> None:
    bare: dict[str, str] = {}
    for name in names:
        if "??" in name:
            warn(f"{name!r} has lost letters in saving, and may stand for several names; save the table as UTF-8")
        elif (twin := bare.setdefault(_letters(name), name)) != name:
            warn(f"{twin!r} and {name!r} count as two; if they are one, spell them alike")


def _letters(name: str) -> str:
    """Strip a name of spaces, accents, leading zeros, and any punctuation that does not part two numbers."""
    plain = re.sub(r"(?<=[0-9])\W+(?=[0-9])", "_", unicodedata.normalize("NFD", label_key(name)))
    return re.sub(r"\W|(?<![0-9])0+(?=[0-9])", "", plain)
