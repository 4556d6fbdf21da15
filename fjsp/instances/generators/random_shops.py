"""The random shops of Kaweegitbundit (2019), sections 2.4.1, 3.4.1 and 3.4.4.5. All their times are whole numbers.

Every draw is a plain uniform number, whose stream NumPy keeps from version to version.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from fjsp.inputs.errors import InputError
from fjsp.inputs.settings import Real, Settings, Whole
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, Job, Operation
from fjsp.model.tfn import TFN

_Factor = Annotated[Real, Field(ge=0, le=1000)]
_SHORTEST, _LONGEST, _LONGEST_AT_BOTTLENECK = 5, 100, 200


class _ShopDesign(NamedTuple):
    """The sizes and ranges from which a shop is drawn."""

    stations: int
    """Stages or work centres, of two machines each."""
    jobs: int = 100
    least_factor: float = 1.5
    greatest_factor: float = 3.0
    mean_gap: float = 0.0
    operations: tuple[int, int] = (4, 8)
    bottlenecks: int = 0

    def changed_by(self, settings: Settings) -> "_ShopDesign":
        design = self._replace(**{key: value for key, value in settings if key in self._fields and value is not None})
        if design.least_factor > design.greatest_factor:
            raise InputError(f"least_factor, {design.least_factor}, is above greatest_factor, {design.greatest_factor}")
        return design


_SIZES = {
    "small": _ShopDesign(2, 20, 2.0, 4.0),
    "medium": _ShopDesign(4, 50, 3.0, 5.5),
    "large": _ShopDesign(8, 100, 3.0, 6.5),
}
# The gaps and the tight factors are calibrated; docs/replication.md says how.
_CONDITIONS = {
    "moderate": _ShopDesign(8, mean_gap=40),
    "low-utilisation": _ShopDesign(8, mean_gap=50),
    "tight": _ShopDesign(8, least_factor=1.35, greatest_factor=2.7, mean_gap=40),
    "small": _ShopDesign(2, mean_gap=57, operations=(2, 4)),
    "imbalanced": _ShopDesign(8, mean_gap=40, bottlenecks=2),
}
_RANDOM_SHOP = _ShopDesign(8, mean_gap=29)


class _ShopSettings(Settings):
    """The settings that all random shops have. What is not set follows from the size or the condition."""

    jobs: Annotated[Whole, Field(ge=1, le=100_000)] | None = None
    least_factor: _Factor | None = None
    greatest_factor: _Factor | None = None


class FlowShopSettings(_ShopSettings):
    """The settings of the generator `flow-shop`."""

    size: Literal["small", "medium", "large"] = "small"


class RandomShopSettings(_ShopSettings):
    """The settings of the generator `random-shop`."""

    mean_gap: Annotated[Real, Field(ge=0, le=1e6)] | None = None


class WorkCentreSettings(RandomShopSettings):
    """The settings of the generator `work-centre`."""

    condition: Literal["moderate", "low-utilisation", "tight", "small", "imbalanced"] = "moderate"


def flow_shop(settings: FlowShopSettings, rng: np.random.Generator) -> Instance:
    design = _SIZES[settings.size].changed_by(settings)

    def route() -> Iterable[Operation]:
        for stage in range(design.stations):
            yield dict.fromkeys((2 * stage + 1, 2 * stage + 2), TFN.crisp(_between(rng, _SHORTEST, _LONGEST)))

    return _shop(f"flow-{settings.size}", design, route, rng)


def work_centres(settings: WorkCentreSettings, rng: np.random.Generator) -> Instance:
    design = _CONDITIONS[settings.condition].changed_by(settings)

    def route() -> Iterable[Operation]:
        for centre in _walk(rng, design.stations, _between(rng, *design.operations)):
            longest = _LONGEST_AT_BOTTLENECK if centre < design.bottlenecks else _LONGEST
            yield _fast_and_slow(rng, 2 * centre + 1, 2 * centre + 2, longest)

    return _shop(f"centres-{settings.condition}", design, route, rng)


def random_shop(settings: RandomShopSettings, rng: np.random.Generator) -> Instance:
    design = _RANDOM_SHOP.changed_by(settings)
    machines = 2 * design.stations

    def route() -> Iterable[Operation]:
        for first in _walk(rng, machines, _between(rng, *design.operations)):
            yield _fast_and_slow(rng, first + 1, _another(rng, machines, first) + 1, _LONGEST)

    return _shop("random-shop", design, route, rng)


def _shop(
    name: str, design: _ShopDesign, route: Callable[[], Iterable[Operation]], rng: np.random.Generator
) -> Instance:
    """Draw the releases and due dates, by equations 2.2 and 3.14.

    Twice as many jobs as machines are there at time 0.
    """
    machines, clock, jobs = 2 * design.stations, 0.0, []
    for index in range(design.jobs):
        clock -= math.log1p(-rng.random()) * design.mean_gap * (index >= 2 * machines)
        job = Job(tuple(route()), round(clock))
        work = sum(sum(time.mode for time in options.values()) / len(options) for options in job.operations)
        factor = design.least_factor + rng.random() * (design.greatest_factor - design.least_factor)
        jobs.append(replace(job, due=DueDate((job.release + round(factor * work),))))
    return Instance(name, machines, tuple(jobs))


def _between(rng: np.random.Generator, least: int, greatest: int) -> int:
    return least + int(rng.random() * (greatest - least + 1))


def _another(rng: np.random.Generator, count: int, left_out: int) -> int:
    return (left_out + _between(rng, 1, count - 1)) % count


def _walk(rng: np.random.Generator, places: int, steps: int) -> list[int]:
    """Draw a route that never has the same place twice in a row."""
    walk = [_between(rng, 0, places - 1)]
    while len(walk) < steps:
        walk.append(_another(rng, places, walk[-1]))
    return walk


def _fast_and_slow(rng: np.random.Generator, fast: int, slow: int, longest: int) -> Operation:
    time = _between(rng, _SHORTEST, longest)
    return {fast: TFN.crisp(time), slow: TFN.crisp(round(time * (1 + rng.random())))}
