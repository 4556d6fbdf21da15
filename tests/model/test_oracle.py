"""Holds results against an implementation of the model that shares no code with this one."""

import json
import random
import runpy

import pytest

import fjsp
from fjsp.algorithms.registry import ALGORITHMS
from fjsp.instances.layouts.json_writing import write_json
from tests.helpers import (
    OBJECTIVES,
    RULES,
    flexible,
    instance_of,
    outside_material,
    thorough,
    tied_flow_shop,
    tied_shop,
    with_windows,
)

SINGLE_AIM = {name: algorithm for name, algorithm in ALGORITHMS.items() if not algorithm.needs_front}


@pytest.fixture(scope="module")
def faults():
    oracle = runpy.run_path(str(outside_material("oracle.py")))
    return lambda data, result: oracle["faults"](data, json.loads(json.dumps(result.to_dict())))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("unit", [1, 0.1, thorough(250_000_000)])
def test_solve(faults, rule, unit):
    for seed in range(105):
        data, objective = tied_shop(seed, unit), OBJECTIVES[seed % len(OBJECTIVES)]
        result = fjsp.solve(instance_of(data), "rkga", seed=seed, generations=3, objective=objective, max=rule)
        assert faults(data, result) == []


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("decoder", ["append", "insertion", "gt"])
def test_evaluate_with_maintenance(faults, rule, decoder):
    for seed in range(80):
        data = json.loads(write_json(instance_of(with_windows(tied_shop(seed), seed))))
        order = [number for number, job in enumerate(data["jobs"], 1) for _ in job["operations"]]
        random.Random(seed).shuffle(order)
        assert faults(data, fjsp.evaluate(instance_of(data), order, decoder=decoder, max=rule)) == []


@pytest.mark.thorough
@pytest.mark.parametrize("algorithm", [name for name, own in SINGLE_AIM.items() if "maintenance" in own.features])
def test_every_method_with_maintenance(faults, algorithm):
    for seed in range(20):
        data = json.loads(write_json(instance_of(with_windows(tied_shop(seed), seed))))
        assert faults(data, fjsp.solve(instance_of(data), algorithm, seed=seed, generations=2, max="rank")) == []


@pytest.mark.parametrize(
    "algorithm", [name for name, own in SINGLE_AIM.items() if "alternative machines" in own.features]
)
def test_every_method_with_alternative_machines(faults, algorithm):
    for seed in range(20):
        data = tied_flow_shop(seed) if ALGORITHMS[algorithm].needs_flow_shop else flexible(tied_shop(seed), seed)
        assert faults(data, fjsp.solve(instance_of(data), algorithm, seed=seed, generations=2, seconds=5)) == []
