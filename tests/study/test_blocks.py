from datetime import UTC, datetime

import pandas as pd
import pytest

import fjsp
from fjsp.results.outcome import RunOutcome
from fjsp.study.loading import find_study, load_study
from tests.helpers import groups_of, outcome_of, repeatable_part, store_study, write_study

FIRST = {"name": "first", "stop": {"stall": 3}}
SECOND = {
    "name": "second",
    "algorithms": ["opga"],
    "objective": "max_idleness<=30, makespan<=mean(first/rkga)",
    "stop": {"evaluations": "mean(first/islands)"},
}


def study_with(folder, *blocks, **changes):
    return write_study(folder, instances=["lei01", "lei02"], blocks=list(blocks), **changes)


def test_a_target_and_a_budget_are_the_means_on_the_same_instance(tmp_path):
    runs = pd.read_parquet(store_study(study_with(tmp_path, FIRST, SECOND), tmp_path / "out").path / "runs")
    means = runs.query("block == 'first'").groupby(["instance", "algorithm"])[["value", "evaluations"]].mean()
    second = runs.query("block == 'second'")
    assert len(second) == 6
    for row in second.itertuples():
        assert float(row.objective.rpartition("<=")[2]) == pytest.approx(means.value[row.instance, "rkga"], abs=1e-6)
        assert f'"evaluations": {round(means.evaluations[row.instance, "islands"])}' in row.parameters


def test_more_runs_move_the_mean_and_the_runs_that_rested_on_it_are_set_aside(tmp_path):
    out = tmp_path / "out"
    store_study(study_with(tmp_path, FIRST, SECOND), out)
    store_study(study_with(tmp_path, FIRST, SECOND, runs=5), out)
    fresh = store_study(study_with(tmp_path, FIRST, SECOND, runs=5), tmp_path / "fresh")
    assert repeatable_part(out) == repeatable_part(fresh.path)
    assert pd.read_parquet(out / "superseded/runs").block.tolist() == ["second"] * 6
    store_study(out / "study.yaml", out, outcome=None)
    store_study(study_with(tmp_path, FIRST, SECOND, runs=2), out, outcome=None)
    assert repeatable_part(out) == repeatable_part(fresh.path)


def test_an_instance_in_a_family_and_also_alone_is_stored_as_both(tmp_path):
    recipe = {"generate": "fuzzify", "from": "la01"}
    blocks = [{"name": "family", "instances": [recipe | {"count": 2}]}, {"name": "alone", "instances": [recipe]}]
    folder = store_study(study_with(tmp_path, *blocks, runs=1, algorithms=["rkga"]), tmp_path / "out")
    assert [group.task.problem.instance.family for group in groups_of(folder.study())] == ["la01-fuzzy"] * 2 + [None]


def test_no_mean_is_taken_while_a_run_is_missing(tmp_path):
    def one_fails(run):
        fails = (run.group.instance, run.replication) == ("lei02", 2)
        return RunOutcome(datetime.now(UTC), error="broken") if fails else outcome_of(run)

    folder = store_study(study_with(tmp_path, FIRST, SECOND), tmp_path / "out", one_fails)
    assert set(pd.read_parquet(folder.path / "runs").query("block == 'second'").instance) == {"lei01"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"objective": "makespan<=mean(frist/rkga)"}, r"blocks\[2\].objective: .*did you mean 'first'"),
        ({"objective": "makespan<=mean(first)"}, r"several algorithms; write mean\(first/rkga\)"),
        ({"objective": "makespan<=mean(first/rgka)"}, "did you mean 'rkga'"),
        ({"objective": "makespan<=mean(second)"}, "unknown earlier block"),
        ({"objective": "makespan<=mean(first/rkga)5"}, "cannot read the goal"),
        ({"max": "componentwise"}, "cannot come from runs under max: rank"),
        ({"objective": "ai_min>=mean(first/rkga)", "due_dates": "doublet"}, "other due dates"),
        ({"instances": ["ft06"]}, "no runs on ft06"),
        ({"stop": {"stall": "mean(first/rkga)"}}, "can be a mean, not stall"),
        ({"algorithms": ["annealing"]}, r"blocks\[2\].algorithms\[1\]: annealing cannot handle a list of goals"),
        ({"name": "first"}, "a second block is named"),
        ({"name": None}, "name: this key is required"),
        ({"objectiv": "ai_min"}, "did you mean 'objective'"),
    ],
)
def test_faults(tmp_path, change, message):
    with pytest.raises(fjsp.InputError, match=message):
        load_study(study_with(tmp_path, FIRST, SECOND | change))


def test_a_grid_gives_an_entry_for_each_combination(tmp_path):
    grid = {"islands.topology": ["ring", "torus"], "islands.interval": [5, 25, 100]}
    algorithms = [
        {"name": "rkga", "grid": {"population": [100, 300]}},
        {"name": "rkga", "label": "islands", "islands": 6, "grid": grid},
    ]
    groups = {group.label: group for group in groups_of(load_study(write_study(tmp_path, algorithms=algorithms)))}
    assert len(groups) == 2 + 2 * 3 and groups["rkga 300"].parameters["population"] == 300
    islands = groups["islands torus 100"].islands
    assert (islands.count, islands.topology, islands.interval) == (6, "torus", 100)


def test_generated_instances_are_those_that_the_api_gives(tmp_path):
    recipe = {
        "generate": "maintenance",
        "period": 50,
        "from": {"generate": "fuzzify", "from": "ft06", "count": 2, "seed": 8},
    }
    made = groups_of(load_study(write_study(tmp_path, instances=[recipe])))[-1].task.problem.instance
    expected = fjsp.generate("maintenance", fjsp.generate("fuzzify", "ft06", seed=9), settings={"period": 50})
    assert (made.name, made.jobs, made.maintenance) == ("ft06-fuzzy9-maintenance", expected.jobs, expected.maintenance)
    assert made.family == "ft06-fuzzy-maintenance"


def test_the_maintenance_study_loads():
    assert len(load_study(find_study("lei-maintenance")).drafts) == 6 * 3 * 2


def test_a_grid_reaches_into_islands_given_by_their_number(tmp_path):
    entry = {"name": "rkga", "islands": 4, "grid": {"islands.topology": ["star"]}}
    (group,) = groups_of(load_study(write_study(tmp_path, algorithms=[entry])))
    assert (group.islands.count, group.islands.topology) == (4, "star")
