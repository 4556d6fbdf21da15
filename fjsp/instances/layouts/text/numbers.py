"""The numbers of the line-based layouts, where a duration may be a group such as `(3,4,7)`."""

import re

from fjsp.inputs.errors import InputError
from fjsp.instances.layouts.numbers import NumberReader, interval_duration
from fjsp.model.tfn import TFN, Exact, duration, plain


def parts_of(word: str) -> list[str]:
    """Split `(3,4,7)`, `[3 4 7]`, `3/4/7`, `3,4,7` or an interval `(3,7)`. Any other word is one part.

    An interval needs its brackets, since `3,7` may have a decimal comma.
    """
    if word[0] + word[-1] in ("()", "[]"):
        inside = word[1:-1]
        mark = next((mark for mark in ";/," if mark in inside), None)
        return [part.strip() for part in inside.split(mark)] or [word]
    return parts if len(parts := re.split("/" if "/" in word else ",", word)) == 3 else [word]


class TextNumbers(NumberReader):
    """Reads the numbers for one attempt at a layout, and keeps what is to be said if that reading is chosen."""

    def __init__(self, source: str) -> None:
        super().__init__(source)
        self.notes: dict[str, None] = {}
        self._has_intervals: bool | None = None

    def note(self, text: str) -> None:
        self.notes[text] = None

    def duration(self, word: str) -> TFN:
        if word.isdigit() or (parts := parts_of(word)) == [word]:
            return duration(self.time(word))
        if len(parts) == 3:
            self.note("a group of three numbers is a duration's low, mode and high")
        return self.grouped_duration(*map(self.time, parts))

    def duration_of(self, words: list[str]) -> TFN:
        """Read a duration that is one word, or three numbers."""
        return self.duration(words[0]) if len(words) == 1 else duration(*map(self.time, words))

    def grouped_duration(self, *parts: Exact) -> TFN:
        """Read a triple or an interval. A file has only one of the two, so a triple that lost a part is refused."""
        if self._has_intervals is None:
            self._has_intervals = len(parts) == 2
        if not self._has_intervals:
            return duration(*parts)
        if len(parts) != 2:
            raise InputError(f"a duration has {len(parts)} number(s) here, but the file's first has 2, as an interval")
        low, high = parts
        if low > high:
            raise InputError(f"the interval [{plain(low)}, {plain(high)}] is not in rising order")
        self.note("an interval [a, b] is the duration (a, (a + b) / 2, b)")
        return interval_duration(low, high)
