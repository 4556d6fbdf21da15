"""Users' own algorithms, in one process."""

import copy
import json
import random
import runpy
import sys
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import pytest
from pydantic import Field

import fjsp
from fjsp.extend import Algorithm
from fjsp.results.checkpoints import CheckpointStore, RunProgress
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.running import run_alone, run_segment
from tests.helpers import EXAMPLES, run_islands, task_of, untimed

DE, PYMOO = (str(EXAMPLES / name) for name in ("differential_evolution.py", "pymoo_ga.py:PymooGA"))
HEAD = "from fjsp.extend import Algorithm\nclass Mine(Algorithm):\n"
POOL = "__import__('concurrent.futures').futures.ThreadPoolExecutor(1)"
START = "    def start(self, evaluator, rng):\n        return {'loss': evaluator.score_orders(evaluator.shop.job)}\n"


class Sloppy(Algorithm):
    """It draws from the global generators, and changes a setting, and keeps a view and plain numbers."""

    population: Annotated[int, Field(ge=2)] = 4
    decoder: Literal["append", "gt"] = "append"
    scale: float = 1
    shifts: list[int] = [0, 1, 2]  # noqa: RUF012
    _hidden: "Absent" = 3  # noqa: F821

    def start(self, evaluator, rng):
        return self.step(evaluator, rng, {"heat": 1.0})

    def step(self, evaluator, rng, state):
        genes = np.random.rand(self.population, evaluator.key_count) + random.random() * state["heat"]
        rng.shuffle(self.shifts)
        genes[:, :3] += self.shifts
        if "first" in state:
            state["genes"][0] += rng.random(evaluator.key_count)
            genes[0] = state["first"]
        return {"genes": genes, "losses": evaluator.score_keys(genes), "first": genes[0], "heat": state["heat"] * 0.9}


def solve(algorithm, **options):
    return fjsp.solve("lei01", algorithm, **{"max": "rank", "generations": 3} | options)


@pytest.mark.parametrize("algorithm", [DE, PYMOO])
def test_the_examples_improve_on_their_first_population(algorithm):
    result = solve(algorithm, generations=40, settings={"population": "20"})
    assert result.evaluations == 41 * 20 and result.value < result.trace[0].value and result.bound < result.value


def test_the_wrapper_makes_the_generation_that_pymoo_makes_by_itself():
    example = runpy.run_path(EXAMPLES / "pymoo_ga.py")

    class Sphere(example["Problem"]):
        key_count = 5

        def score_keys(self, keys):
            return (keys**2).sum(axis=1)

        def _evaluate(self, keys, out):
            out["F"] = self.score_keys(keys)

    sphere, wrapper = Sphere(n_var=5, xl=0.0, xu=1.0), example["PymooGA"]()
    state = wrapper.start(sphere, np.random.default_rng(0))
    alone = example["GA"](pop_size=50, sampling=state["genes"], eliminate_duplicates=False)
    alone.setup(sphere, termination=("n_gen", 2), seed=int(np.random.default_rng(1).integers(2**32))).run()
    assert np.array_equal(wrapper.step(sphere, np.random.default_rng(1), state)["genes"], alone.pop.get("X"))


@pytest.mark.parametrize("algorithm", [DE, PYMOO, Sloppy])
def test_a_run_through_checkpoints_on_disk_is_the_same_run(algorithm, tmp_path):
    task, end, segments = task_of("lei01", {"generations": 12}, algorithm=algorithm, population=6), Checkpoint(), 0
    while isinstance(end := run_segment(task, task.search(), 5, end, 1e-9), Checkpoint):
        CheckpointStore(tmp_path).save("a-1", RunProgress(end))
        end, segments = CheckpointStore(tmp_path).load("a-1").checkpoint, segments + 1
    assert segments == 12 and untimed(end) == untimed(run_alone(task, 5)) != untimed(run_alone(task, 6))


def test_the_callers_global_generators_are_left_as_they_were():
    before = np.random.get_state()[1].tolist(), random.getstate()
    solve(Sloppy)
    assert (np.random.get_state()[1].tolist(), random.getstate()) == before


@pytest.mark.parametrize("objective", ["makespan", "ai_avg>=0.01", "ai_avg>=0.01,makespan"])
def test_migrants_arrive_with_their_values_on_any_number_of_hosts(objective):
    class Keeper(Sloppy):
        follows_goals = True

        def step(self, evaluator, rng, state):
            if "genes" not in state:
                return super().step(evaluator, rng, state)
            assert np.array_equal(evaluator.score_keys(state["genes"]), state["losses"])
            return state

    task, islands = (
        task_of("lei01", {"generations": 4}, objective, algorithm=Keeper),
        IslandSettings(count=3, interval=1),
    )
    one, three = (run_islands(task, islands, 1, hosts) for hosts in (1, 3))
    assert untimed(one.result) == untimed(three.result) and one.migrations == three.migrations
    values = [migration.value for migration in one.migrations]
    assert pytest.approx(one.result.value) in values and one.result.evaluations == 3 * 4 * 5


def test_settings_are_the_attributes_of_the_class():
    assert dict(task_of("lei01", {"stall": 1}, algorithm=Sloppy, population="10").settings) == {
        "population": 10,
        "decoder": "append",
        "scale": 1.0,
        "shifts": [0, 1, 2],
    }
    for settings, cause in [
        ({"population": 1}, "population: should be greater than or equal to 2"),
        ({"decoder": "x"}, "decoder: should be 'append' or 'gt'"),
        ({"scale": "nan"}, "scale: should be a finite number"),
        ({"scal": 1}, "did you mean 'scale'"),
    ]:
        with pytest.raises(fjsp.InputError, match=cause):
            solve(Sloppy, settings=settings)
    with pytest.raises(fjsp.InputError, match="Sloppy cannot handle a list of goals"):
        solve(Sloppy, objective="makespan,ai_min")


def stepping(body):
    return f"{HEAD}{START}    def step(self, evaluator, rng, state):\n        {body}\n"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def f(:\n", "mine.py: line 1: not valid Python"),
        ("\nimport absent_module\n", "mine.py: line 2: ModuleNotFoundError: No module named 'absent_module'"),
        ("raise SystemExit(0)", "mine.py: line 1: SystemExit"),
        ("class Mine: pass", "expected a subclass of fjsp.extend.Algorithm"),
        (stepping("pass").replace("Mine", "Mien"), "did you mean 'Mien'"),
        (HEAD + START, "Mine has no method 'step'"),
        (stepping("1 / 0"), "mine.py: line 6: ZeroDivisionError"),
        (stepping("rng.choice(0)"), "mine.py: line 6: ValueError"),
        (stepping("evaluator.score_keys([1])"), "mine.py: line 6: keys: expected rows of 150 numbers"),
        (stepping("self.heat = 1"), "line 6: AttributeError: one object serves many runs, so keep 'heat' in the state"),
        (stepping("import pickle; pickle.dumps(evaluator)"), "line 6: a run has one CPU"),
        (stepping(f"{POOL}.submit(evaluator.score_keys, [0] * 150).result()"), "line 6: a run has one CPU"),
        (stepping("evaluator.shop.job = (job := evaluator.shop.job - 1); evaluator.score_orders(job)"), "not an order"),
        (stepping("pass"), "Mine: step must return the state"),
        (stepping("return {'rng': rng}"), "whose 'rng' is not a number or an array"),
        (stepping("return {'ragged': [[1], [1, 2]]}"), "whose 'ragged' is not a number or an array"),
        (stepping("return state"), "step has scored no candidate for 10,000 generations"),
        (stepping("pass").replace("evaluator.score_orders", "len"), "start must score at least one"),
        (stepping("pass") + "    def __init__(self): pass", "must not have an __init__"),
        (stepping("pass") + "    name = 'x'", "'name' is a key of studies"),
        (stepping("pass") + "    size: int", "size: this key is required"),
        (stepping("pass") + "    table: dict = {}", "table: a setting is a number"),
    ],
    ids=lambda text: text[-25:],
)
def test_a_fault_in_the_code_is_named_with_its_line(cli, source, cause):
    Path("mine.py").write_text(source)
    printed = cli("solve", "lei01", "--algorithm", "mine.py:Mine", "--max", "rank", "--evaluations", 9, status=2).err
    assert cause in printed and printed.count("\n") == 1


def test_modules_beside_the_file_are_its_own_and_what_it_prints_stays_out_of_the_json(cli):
    source = stepping("from tools.deep import COUNT; print('hello')\n        import helper\n        ")
    source += "        return {'losses': evaluator.score_keys(rng.random((COUNT * helper.FACTOR, 150)))}"
    for count in (2, 3):
        (folder := Path(f"version {count}")).joinpath("tools").mkdir(parents=True)
        files = {"my-own.py": source, "helper.py": f"FACTOR = {count}", "tools/deep.py": "from .size import COUNT"}
        for name, text in (files | {"tools/size.py": f"COUNT = {count}"}).items():
            (folder / name).write_text(text)
        options = ["--algorithm", folder / "my-own.py", "--max", "rank", "--generations", 1, "--json"]
        assert json.loads(cli("solve", "lei01", *options).out)["evaluations"] == 1 + count**2
    assert "helper" not in sys.modules


def test_a_deep_copy_of_the_evaluator_still_counts():
    class Copier(Sloppy):
        def step(self, evaluator, rng, state):
            return super().step(copy.deepcopy(evaluator), rng, state)

    assert solve(Copier).evaluations == 16


def test_a_helper_with_numbas_cache_that_imports_the_main_file_outlives_an_edit():
    Path("fast.py").write_text("import numba, mine\n@numba.njit(cache=True)\ndef twice(x): return 2 * x\n")
    for edit in ("", "# edited"):
        Path("mine.py").write_text(stepping(f"import fast; fast.twice(1); return self.start(evaluator, rng) {edit}"))
        assert solve(Path("mine.py")).evaluations == 4
    assert not Path("__pycache__").exists()
