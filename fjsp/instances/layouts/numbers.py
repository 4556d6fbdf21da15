"""Numbers in instance files: read exactly, written exactly."""

import re
from decimal import Decimal
from fractions import Fraction

from fjsp.inputs.errors import InputError, brief, warn
from fjsp.model.tfn import TFN, Exact, duration

DECIMALS = 9
LARGEST = 10**15
NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")


def exact(value: float | Exact) -> Exact:
    """Round a number to the decimals that a file can hold."""
    number = round(Fraction(str(value) if isinstance(value, float) else value), DECIMALS)
    return int(number) if number.denominator == 1 else number


class NumberReader:
    """Reads one file's numbers, and says once if it had to round any."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._warned, self._remarks = False, 0

    def warn(self, message: str) -> None:
        """Warn, but only of the first few things, since one slip may stand in every row."""
        self._remarks += 1
        if self._remarks <= 5:
            self.warn_always(message)

    def warn_always(self, message: str) -> None:
        warn(f"{self._source}: {message}")

    def time(self, text: str) -> Exact:
        if len(text) <= 15 and text.isascii() and text.isdigit():
            return int(text)
        if len(text) > 100 or not NUMBER.fullmatch(text):
            raise InputError(f"expected a number, got {brief(text)}")
        value = Fraction(Decimal(text))
        if abs(value) > LARGEST:
            raise InputError(f"{text} is too large; the limit is 1e15")
        rounded = exact(value)
        if rounded != value and not self._warned:
            self._warned = True
            warn(f"{self._source}: numbers are rounded to {DECIMALS} decimals; the first is {text}")
        return rounded

    def whole(self, text: str, what: str, least: int) -> int:
        value = self.time(text)
        if not isinstance(value, int) or value < least:
            raise InputError(f"{what} must be a whole number from {least}, got {text}")
        return value


def interval_duration(low: Exact, high: Exact) -> TFN:
    """The fuzzy duration whose mode is the middle of an interval."""
    return duration(low, exact(Fraction(low + high, 2)), high)


def number_text(value: Exact) -> str:
    """All of a number's digits, which a float would not keep."""
    whole, decimals = divmod(int(value * 10**DECIMALS), 10**DECIMALS)
    return f"{whole}.{decimals:0{DECIMALS}}".rstrip("0").rstrip(".")
