"""Tells which instances derive from one shop, and so are not independent evidence. It goes by the data alone."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fjsp.instances.json_writing import fingerprint
from fjsp.model.instance import Instance

_FIRST_JOBS, _FEWEST_ROUTES, _FEWEST_LENGTHS, _MOST_COMPARED = 5, 5, 3, 100


def by_shop(instances: Sequence[Instance]) -> list[list[int]]:
    """The places of the instances, grouped by the shop that they derive from."""
    root, owners = list(range(len(instances))), dict[Hashable, int]()

    def root_of(place: int) -> int:
        while root[place] != place:
            root[place] = place = root[root[place]]
        return place

    with_routes: dict[int, list[tuple[int, NDArray[np.float64]]]] = defaultdict(list)
    for place, instance in enumerate(instances):
        routes = tuple(tuple(frozenset(options) for options in job.operations) for job in instance.jobs)
        lengths = [tuple(float(min(t.mode for t in own.values())) for own in job.operations) for job in instance.jobs]
        kin = {owners.setdefault(trait, place) for trait in _traits(routes, lengths)}
        # Flow shops all have the same routes, and may well have their long operations at the same stages.
        if kin == {place} and len(set(routes)) >= _FEWEST_ROUTES:
            flat, others = np.concatenate(lengths), with_routes[hash(routes)]
            kin |= {other for other, theirs in others[:_MOST_COMPARED] if _are_correlated(flat, theirs)}
            others.append((place, flat))
        for other in kin:
            root[root_of(place)] = root_of(other)
    return _grouped([root_of(place) for place in range(len(instances))])


def independent_units(instances: Sequence[Instance], is_family: bool) -> list[list[int]]:
    """The places of the instances that count as one in a test or an interval.

    A family drawn from a single shop is a sample of that shop's versions, and each different version counts.
    """
    shops = by_shop(instances)
    return _grouped(list(map(fingerprint, instances))) if is_family and len(shops) == 1 else shops


def _grouped(keys: Sequence[Hashable]) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for place, key in enumerate(keys):
        groups.setdefault(key, []).append(place)
    return list(groups.values())


def _traits(routes: tuple[Hashable, ...], lengths: list[tuple[float, ...]]) -> Iterator[int]:
    """Hashes of what shops drawn independently do not share. Due dates, releases and spreads are in none of them."""
    yield hash(("whole", routes, *lengths))
    # Shops of unit times all have the same durations.
    if len(different := {length for own in lengths for length in own}) >= _FEWEST_LENGTHS:
        longest = max(different)
        yield hash(("durations", *sorted(tuple(round(length / longest, 9) for length in own) for own in lengths)))
    if len({length for own in lengths[:_FIRST_JOBS] for length in own}) >= _FIRST_JOBS:
        yield hash(("first jobs", routes[:_FIRST_JOBS], *lengths[:_FIRST_JOBS]))


def _are_correlated(ones: NDArray[np.float64], others: NDArray[np.float64]) -> bool:
    """Clearly, and by five standard errors beyond chance."""
    least = max(0.5, math.tanh(5 / math.sqrt(len(ones) - 3)))
    return bool(ones.std() and others.std() and np.corrcoef(ones, others)[0, 1] > least)
