"""Tells which instances derive from one shop, and so are not independent evidence. It goes by the data alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fjsp.instances.layouts.json_writing import fingerprint
from fjsp.model.instance import Instance

_FIRST_JOBS, _FEWEST_LENGTHS, _MOST_COMPARED = 5, 3, 100


def by_shop(instances: Sequence[Instance]) -> list[list[int]]:
    """Group the indices of the instances by the shop that they derive from."""
    root, owners = list(range(len(instances))), dict[Hashable, int]()

    def root_of(place: int) -> int:
        while root[place] != place:
            root[place] = place = root[root[place]]
        return place

    with_routes: dict[int, list[tuple[int, NDArray[np.float64]]]] = defaultdict(list)
    job_owners: dict[int, int] = {}
    for place, instance in enumerate(instances):
        routes = tuple(tuple(frozenset(options) for options in job.operations) for job in instance.jobs)
        lengths = [tuple(float(min(t.mode for t in each.values())) for each in job.operations) for job in instance.jobs]
        kin = {owners.setdefault(trait, place) for trait in _traits(routes, lengths)}
        if kin == {place}:
            shared = Counter(job_owners.setdefault(job, place) for job in _unmistakable_jobs(routes, lengths))
            kin |= {one for one, n in shared.items() if n >= max(3, 0.8 * min(len(routes), len(instances[one].jobs)))}
            pattern, others = _pattern(routes, lengths), with_routes[hash(routes)]
            # Clearly correlated, and by five standard errors beyond chance.
            least = max(0.5, math.tanh(5 / math.sqrt(max(len(pattern) - len(routes) - 3, 1e-9))))
            kin |= {other for other, theirs in others if pattern @ theirs > least}
            others += [(place, pattern)] * (len(others) < _MOST_COMPARED)
        for other in kin:
            root[root_of(place)] = root_of(other)
    return _grouped([root_of(place) for place in range(len(instances))])


def independent_units(instances: Sequence[Instance], is_family: bool) -> list[list[int]]:
    """Group the indices of the instances that count as one in a test or an interval.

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
    if len(different := {length for each in lengths for length in each}) >= _FEWEST_LENGTHS:
        longest = max(different)
        yield hash(("durations", *sorted(tuple(round(length / longest, 9) for length in each) for each in lengths)))
    if len({length for each in lengths[:_FIRST_JOBS] for length in each}) >= _FIRST_JOBS:
        yield hash(("first jobs", routes[:_FIRST_JOBS], *lengths[:_FIRST_JOBS]))


def _unmistakable_jobs(routes: tuple[Hashable, ...], lengths: list[tuple[float, ...]]) -> set[int]:
    """Hashes of the jobs that are too long for another shop to have by chance."""
    kinds = len({length for each in lengths for length in each})
    return {hash(job) for job in zip(routes, lengths, strict=True) if len(job[1]) * math.log10(kinds) >= 6}


def _pattern(routes: tuple[Hashable, ...], lengths: list[tuple[float, ...]]) -> NDArray[np.float64]:
    """The durations as a vector whose product with another is their correlation."""
    flat = np.concatenate(lengths)
    if len(set(routes)) == 1:
        # Unrelated flow shops may well have the same slow stages, or their long jobs in the same places.
        table = np.array(lengths)
        flat = (table - table.mean(axis=0) - table.mean(axis=1, keepdims=True)).ravel()
    flat = (flat - flat.mean()).round(9)
    return np.asarray(flat / (np.linalg.norm(flat) or 1))
