"""What the line-based layouts share."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fjsp.inputs.errors import InputError
from fjsp.instances.numbers import NUMBER
from fjsp.model.instance import Job
from fjsp.model.tfn import TFN


class Line(NamedTuple):
    number: int
    text: str
    is_data: bool

    @property
    def place(self) -> str:
        return f"line {self.number}"


class Route(NamedTuple):
    """A job as a file gives it, before it is known where the machines are counted from."""

    line: Line
    machines: list[int]
    durations: list[TFN]


def split_lines(text: str) -> list[Line]:
    """The lines that are not blank."""
    stripped = (line.strip() for line in text.split("\n"))
    return [Line(number, line, _is_data(line)) for number, line in enumerate(stripped, 1) if line]


def _is_data(text: str) -> bool:
    """Mostly numbers: so a row with a typo in it is refused, and not passed over as a heading."""
    if text.startswith(("#", "//")):
        return False
    words = re.findall(r"[^\s(),]+", text)
    return not words or 2 * sum(NUMBER.fullmatch(word) is not None for word in words) > len(words)


def cut_off(lines: Sequence[Line], missing: str) -> InputError:
    return InputError(f"{lines[-1].place}: the file ends before {missing}; it may be cut off")


def jobs_of(routes: Sequence[Route], machines: int) -> tuple[Job, ...]:
    """Machines count from 0, unless none is 0 and one equals their number."""
    used = {machine for route in routes for machine in route.machines}
    first = int(0 not in used and machines in used)
    for route in routes:
        if max(route.machines) >= first + machines:
            raise InputError(
                f"{route.line.place}: machine {max(route.machines)} is out of range:"
                f" this file's machines are {first} to {first + machines - 1}"
            )
    return tuple(
        Job(tuple({machine + 1 - first: time} for machine, time in zip(route.machines, route.durations, strict=True)))
        for route in routes
    )
