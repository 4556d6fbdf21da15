"""A seed gives the result that it has always given, until the algorithm's revision rises."""

import pytest

from fjsp.algorithms.registry import ALGORITHMS
from tests.algorithms.pins import PINS, SHOPS, recorded
from tests.helpers import thorough


def groups():
    for algorithm, shop in dict.fromkeys((pin.algorithm, pin.shop) for pin in PINS):
        data, rule = SHOPS[shop]
        compiles_much = rule == "rank" or "setups" in data or algorithm == "pareto-memetic"
        yield thorough(algorithm, shop) if compiles_much else (algorithm, shop)


@pytest.mark.parametrize(("algorithm", "shop"), list(groups()))
def test_a_seed_gives_the_recorded_result(algorithm, shop):
    pins, known = [pin for pin in PINS if (pin.algorithm, pin.shop) == (algorithm, shop)], recorded()
    assert {pin.name: pin.run() for pin in pins} == {pin.name: known.get(pin.name) for pin in pins}


def test_every_algorithm_that_repeats_is_pinned():
    assert {pin.algorithm for pin in PINS} == {name for name, spec in ALGORITHMS.items() if spec.search}
