"""A user's own objective."""

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from numbers import Real
from typing import Any, ClassVar

from fjsp.extend.arrays import Floats, ShopData, Timing, read_only_timing, timing_of
from fjsp.extend.classes import ExtensionKind, OwnClass, OwnClassFinder, names_a_file
from fjsp.extend.faults import OwnCodeGuard
from fjsp.inputs.errors import InputError, brief, unknown
from fjsp.model.instance import Instance
from fjsp.model.metrics import FURTHER_MEASURES, MEASURES, METRIC_COLUMNS
from fjsp.model.schedule import Schedule
from fjsp.model.tfn import TFN


class Objective:
    """The base of your own objective. A subclass gives `value`.

    Attributes:
        maximised: Whether a higher value is better.
        needs_due_dates: Whether an instance without due dates is refused before a study starts. Placeholders for due
            dates then get a warning.
        revision: By default, every edit to the code makes its runs new ones. With a revision, only a new revision does.
    """

    maximised: ClassVar[bool] = False
    needs_due_dates: ClassVar[bool] = False
    revision: ClassVar[int | str | None] = None

    def value(self, shop: ShopData, timing: Timing) -> float:
        """Measure one schedule.

        Args:
            shop: The instance's data.
            timing: The schedule's times. Its arrays are overwritten by the next schedule.

        Returns:
            A finite number that depends on the arguments alone. The checker calls this once more, and compares.
        """
        raise NotImplementedError


KIND = ExtensionKind("objective", Objective, ("value",))


class _ObjectiveShopData(ShopData):
    """The shop as an objective sees it."""

    @cached_property
    def due_dates(self) -> Floats:
        """The due dates. A shop without any is refused, since with NaN throughout no job would ever be late."""
        if not self._instance.due_dates:
            raise InputError(f"{self.name} has no due dates; the rule total-work derives some")
        return super().due_dates


@dataclass(frozen=True)
class OwnObjective:
    """A user's objective, as the model and the kernels call it."""

    code: OwnClass
    maximised: bool
    needs_due_dates: bool
    kind: ClassVar[str] = KIND.word

    @property
    def name(self) -> str:
        return self.code.name

    @property
    def revision(self) -> str:
        return self.code.revision + ", maximised" * self.maximised

    @property
    def record(self) -> dict[str, Any]:
        """All that a results folder must know to be read without the code."""
        return {"revision": self.code.revision, "maximised": self.maximised, "needs_due_dates": self.needs_due_dates}

    def function(self, instance: Instance) -> Callable[[Timing], float]:
        shop, guard = _ObjectiveShopData(instance), OwnCodeGuard(self.name)
        with guard:
            method = self.code.load()().value

        def value(timing: Timing) -> float:
            with guard:
                number = method(shop, timing)
                if not (isinstance(number, float | Real) and math.isfinite(number)):
                    is_partly_dated = 0 < len(instance.due_dates) < len(instance.jobs)
                    raise InputError(
                        f"its value must be one finite number, and on {shop.name} it is {brief(number)}"
                        + "; shop.due_dates has NaN for the jobs that have none" * is_partly_dated
                    )
            return float(number)

        return value

    def on_arrays(self, instance: Instance, arrays: Mapping[str, Any]) -> Callable[[], float]:
        return partial(self.function(instance), read_only_timing(arrays))

    def of(self, instance: Instance, schedule: Schedule, makespan: TFN) -> Fraction:
        return Fraction(self.function(instance)(timing_of(schedule, makespan)))


def find_own_objective(goals: object, finder: OwnClassFinder) -> tuple[str, OwnObjective | None]:
    """Find the user's class that a list of goals names.

    Return the goals with that class under its plain name, and the class.
    """
    goals = os.fspath(goals) if isinstance(goals, os.PathLike) else goals
    if not isinstance(goals, str):
        own = _own_objective(goals, finder)
        return own.name, own
    first, *later = (re.split(r"[<>]=?", goal)[0].strip() for goal in re.sub(r"mean\([^()]*\)", "", goals).split(","))
    if later and first not in MEASURES and not names_a_file(first) and names_a_file(goals.strip()) and "/" in goals:
        raise InputError(f"a comma separates goals, so the path {brief(goals)} must not have one")
    for name in later:
        if name not in MEASURES and (names_a_file(name) or name in KIND.installed):
            raise InputError(f"{name} can only be the first goal, whose value is the one that results store")
    # An objective that a user has installed under the name of a further measure keeps that name.
    installed = KIND.installed if finder.recorded is None else finder.recorded
    if (first in MEASURES and not (first in FURTHER_MEASURES and first in installed)) or not (
        names_a_file(first) or re.fullmatch(r"[\w.-]+", first)
    ):
        return goals, None
    own = _own_objective(first, finder)
    return goals.strip().replace(first, own.name, 1), own


def find_front_measures(measures: object, finder: OwnClassFinder) -> tuple[str, OwnObjective | None]:
    """Find the measures of a front, given as a list or between commas. A user's own comes first, as kernels need it.

    Return them as the text of an objective, and the user's class.
    """
    given = measures.split(",") if isinstance(measures, str) else measures
    if not isinstance(given, list | tuple):
        raise InputError(f"expected a list of two or three measures, got {brief(measures)}")
    found = [find_own_objective(each.strip() if isinstance(each, str) else each, finder) for each in given]
    if len({own.name for _, own in found if own}) > 1:
        raise InputError("only one of a front's measures can be your own")
    found.sort(key=lambda pair: pair[1] is None)
    return f"pareto({','.join(text for text, _ in found)})", found[0][1] if found else None


def _own_objective(reference: object, finder: OwnClassFinder) -> OwnObjective:
    code = finder.find(KIND, reference)
    if code is None:
        raise unknown("objective", reference, [*MEASURES, *KIND.installed])
    if code.name in {*MEASURES, *METRIC_COLUMNS} - {*FURTHER_MEASURES}:
        raise InputError(f"{code.name} is the name of one of fjsp's measures; give the class another")
    names = ("maximised", "needs_due_dates")
    if finder.recorded is not None:
        return OwnObjective(code, *(finder.recorded[code.reference][name] for name in names))
    loaded = code.load()
    for misspelt in ("maximized", "maximize", "maximise"):
        if hasattr(loaded, misspelt):
            raise InputError(f"{code.name}: {unknown('attribute', misspelt, names)}")
    return OwnObjective(code, *(bool(getattr(loaded, name)) for name in names))
