"""Users' own objectives, in one process."""

import itertools
import json
import os
import signal
from pathlib import Path

import numpy as np
import pytest

import fjsp
from fjsp.extend import Objective, expected
from tests.helpers import EXAMPLES, instance_of, thorough, tied_flow_shop, tied_shop, untimed

TOTAL = str(EXAMPLES / "total_completion.py:TotalCompletion")
DE = str(EXAMPLES / "differential_evolution.py")


class Everything(Objective):
    """Any wrong entry in any array changes it, so the checker holds the kernels' arrays to the model's."""

    maximised = True

    def value(self, shop, timing):
        numbers = np.concatenate([array.ravel() for array in vars(timing).values()])
        return -(numbers * np.sqrt(np.arange(1, len(numbers) + 1))).sum()


class Lateness(Objective):
    needs_due_dates = True

    def value(self, shop, timing):
        return expected(np.maximum(timing.completion - shop.due_dates[:, :1], 0).max(axis=0))


class Careless(Lateness):
    needs_due_dates = False


def solve(objective, algorithm=None, instance="lei01", **options):
    return fjsp.solve(instance, algorithm, objective=objective, **{"max": "rank", "generations": 5} | options)


@pytest.mark.parametrize(
    "algorithm", ["rkga", "opga", *map(thorough, (DE, "smga", "goal-ga", "flow-memetic", "dispatch", "rule-ga"))]
)
def test_the_search_and_the_checker_see_the_same_schedule(algorithm):
    make = tied_flow_shop if algorithm in ("flow-memetic", "dispatch", "rule-ga") else tied_shop
    for seed in range(15):
        result = solve(Everything, algorithm, instance_of(make(seed)))
        assert result.value == result.metrics["Everything"] == result.trace[-1].value >= result.trace[0].value
        assert result.bound is None and not result.optimal


@pytest.mark.parametrize("goals", ["{}", "{}<=60,makespan"])
def test_a_built_in_measure_written_again_steers_the_search_in_the_same_way(goals):
    own = solve(goals.format(f"{__file__}:Lateness"), generations=30)
    assert untimed(own) == untimed(solve(goals.format("max_tardiness"), "rkga", generations=30))
    assert (own.algorithm, own.to_dict()["objective"]) == ("rkga", goals.format("Lateness"))


def test_a_target_may_be_negative():
    result = solve(f"{__file__}:Everything>=-1e9,makespan", generations=30)
    assert untimed(result)[0] == solve("makespan,makespan", "rkga", generations=30).schedule


def test_the_example_on_the_command_line(cli):
    found = json.loads(cli("solve", "lei01", "--objective", TOTAL, "--max", "rank", "--json", "--out", "plan.csv").out)
    ends = {row["job"]: row["end"] for row in found["schedule"]}.values()
    assert found["value"] == sum(low + 2 * mode + high for low, mode, high in ends) / 4
    printed = cli("evaluate", "lei01", "--schedule", "plan.csv", "--objective", TOTAL, "--max", "rank").out
    assert f"TotalCompletion    {found['value']}" in printed


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return timing.completion[99]", "own.py: line 4: IndexError"),
        ("timing.end[0] = 0", "own.py: line 4: ValueError: assignment destination is read-only"),
        ("return timing.makespan", "Mine: its value must be one finite number, and on lei01 it is ["),
        ("return float('nan')", "must be one finite number"),
        ("return -next(COUNT)", "an objective must depend on nothing but its arguments"),
        ("return 1\n    maximize = True", "did you mean 'maximised'"),
    ],
)
def test_a_fault_in_the_code_ends_the_search(cli, body, cause):
    head = "from fjsp.extend import Objective; import itertools; COUNT = itertools.count()\nclass Mine(Objective):\n"
    Path("own.py").write_text(f"{head}    def value(self, shop, timing):\n        {body}\n")
    assert cause in cli("solve", "lei01", "--objective", "own.py", "--max", "rank", "--generations", 1, status=2).err


def test_ctrl_c_passes_through_the_kernel():
    calls = itertools.count(1)

    class Interrupted(Objective):
        def value(self, shop, timing):
            if next(calls) == 150:
                os.kill(os.getpid(), signal.SIGINT)
            return 1

    with pytest.raises(KeyboardInterrupt):
        solve(Interrupted)
    assert next(calls) == 151


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((TOTAL, "tabu-memetic"), "tabu-memetic cannot handle a user's own objective; these can: rkga, opga"),
        ((f"makespan,{TOTAL}",), "can only be the first goal"),
        ((f"{TOTAL}>=3",), "TotalCompletion is minimised"),
        (("absent.py:A",), "absent.py: cannot be read"),
        ((Lateness, None, "ft06"), "needs due dates"),
        ((Careless, None, "ft06"), "line [0-9]+: ft06 has no due dates"),
        (("a,b/own.py",), "a comma separates goals"),
        ((len,), "expected a subclass of fjsp.extend.Objective"),
    ],
)
def test_what_is_refused(arguments, cause):
    with pytest.raises(fjsp.InputError, match=cause):
        solve(*arguments)
