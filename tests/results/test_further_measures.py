"""Folders have columns for the further measures only if their study needs them."""

import json
import warnings

import pandas as pd
import pytest

import fjsp
from fjsp import analysis
from fjsp.results.changes import foresee_changes
from fjsp.results.folder import ResultsFolder
from fjsp.study.loading import load_study
from tests.helpers import EXAMPLES, SETUP_EXAMPLE, count_runs, groups_of, store_study, write_study

SMALL = {
    "runs": 2,
    "algorithms": [{"name": "rkga", "population": 4}],
    "stop": {"generations": 2},
    "max": "componentwise",
}
LD = "2 2 6\n2 [35, 50]\n1 5,8,11 4,7,9\n2 6,9,12 4,7,10\n1 [36, 44]\n1 1,2,3 2,3,4\n"


def stored(tmp_path, **changes):
    folder = store_study(write_study(tmp_path, **SMALL | changes), tmp_path / "out")
    return folder.manifest["fjsp_format"], pd.read_parquet(folder.path / "runs")


def test_a_shop_with_set_ups_gets_the_columns_and_verifies(tmp_path, cli):
    (tmp_path / "shop.json").write_text(json.dumps(SETUP_EXAMPLE))
    version, runs = stored(tmp_path, instances="shop.json", objective="weighted_tardiness,energy")
    assert version == 3 and (runs.value == runs.weighted_tardiness).all() and set(runs.total_workload) == {9.25}
    assert "ran 2 again from their seeds: no fault" in cli("verify", tmp_path / "out", "--rerun", 2).out
    assert analysis.load(tmp_path / "out").best("shop").metrics["energy"] in set(runs.energy)
    cli("report", tmp_path / "out")
    assert "weighted_tardiness" in (tmp_path / "out/report/index.html").read_text()


def test_a_plain_folder_has_none_until_a_block_needs_them_and_then_all_its_runs_have(tmp_path, cli):
    first = {"name": "first"}
    version, before = stored(tmp_path, blocks=[first])
    assert version == 2 and "mean_flow_time" not in before
    blocks = [first, {"name": "next", "objective": "mean_flow_time<=mean(first),makespan"}]
    foreseen = foresee_changes(
        ResultsFolder(tmp_path / "out"), load_study(write_study(tmp_path, **SMALL, blocks=blocks))
    )
    version, runs = stored(tmp_path, blocks=blocks)
    assert {group.id for group in foreseen.study.groups(foreseen.run_index).values()} == set(runs.group_id)
    kept = runs[runs.block == "first"]
    assert version == 3 and set(kept.started) == set(before.started)
    assert set(runs.objective) == {"makespan", f"mean_flow_time<={round(kept.mean_flow_time.mean(), 6)},makespan"}
    assert set(count_runs(tmp_path / "out/runs")) == {(4, 4)} and "no fault" in cli("verify", tmp_path / "out").out


def test_inferred_powers_change_no_seed_and_only_the_ids_of_runs_that_use_them(tmp_path):
    def groups(lists, objectives):
        (tmp_path / "ld.txt").write_text(LD + lists)
        blocks = [{"name": name, "objective": name} for name in objectives]
        return groups_of(load_study(write_study(tmp_path, **SMALL, instances="ld.txt", blocks=blocks)))

    (without,) = groups("", ["makespan"])
    one, other = (groups(f"[9, {active}]\n[2, 3]\n", ["makespan", "energy"]) for active in (5, 6))
    assert without.id == one[0].id == other[0].id and one[1].id != other[1].id
    assert {group.instance_fingerprint for group in one + other} == {without.instance_fingerprint}
    own = {"instances": "ld.txt", "objective": str(EXAMPLES / "total_completion.py")}
    assert not groups_of(load_study(write_study(tmp_path, **SMALL, **own)))[0].task.problem.instance.power
    assert stored(tmp_path, instances="ld.txt")[0] == 2
    blocks = [{"name": name, "objective": name} for name in ("makespan", "energy")]
    runs = stored(tmp_path, instances="ld.txt", blocks=blocks)[1]
    assert runs.energy.notna().tolist() == (runs.block == "energy").tolist()
    assert analysis.load(tmp_path / "out").instances == ["ld"]


def test_a_study_with_one_job_order_stores_it_in_its_instances(tmp_path, cli):
    (tmp_path / "flow.json").write_text(json.dumps(SETUP_EXAMPLE | {"jobs": SETUP_EXAMPLE["jobs"][:1] * 3}))
    with pytest.warns(fjsp.InputWarning, match="flow is a flow shop.*'permutation: true'"):
        load_study(write_study(tmp_path, **SMALL, instances="flow.json"))
    with warnings.catch_warnings(action="error", category=fjsp.InputWarning):
        stored(tmp_path, instances="flow.json", permutation=True)
    assert analysis.load(tmp_path / "out").best("flow").problem.instance.permutation
    assert "no fault" in cli("verify", tmp_path / "out", "--rerun", 1).out


def test_an_own_objective_keeps_the_name_of_a_further_measure(tmp_path, cli):
    code = (
        "from fjsp.extend import Objective\nclass energy(Objective):\n    def value(self, shop, timing): return 7.0\n"
    )
    (tmp_path / "own.py").write_text(code)
    version, runs = stored(tmp_path, objective="own.py:energy")
    assert version == 2 and set(runs.value) == {7} and "no fault" in cli("verify", tmp_path / "out").out
    with pytest.raises(fjsp.InputError, match="cannot stand beside"):
        fjsp.solve("ft06", objective="own.py:energy,energy")
