"""The exact method, and the bounds that take no search."""

import sys

import pandas as pd
import pytest

import fjsp
from fjsp.model.bounds import computed_bound
from tests.helpers import RULES, flexible, instance_of, store_study, tied_shop, write_study

pytest.importorskip("ortools")


@pytest.mark.parametrize("objective", ["makespan", "max_tardiness", "mean_tardiness"])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.thorough
def test_no_search_beats_what_it_proves(objective, rule):
    model, proofs = {"objective": objective, "max": rule}, 0
    for seed in range(24):
        data = tied_shop(seed, 0.5, most_jobs=4)
        shop = instance_of(flexible(data, seed, 0.5) if seed % 2 else data)
        exact = fjsp.solve(shop, "cpsat", settings={"workers": 1}, seconds=20, **model)
        searched = fjsp.solve(shop, "rkga", generations=30, **model)
        assert computed_bound(exact.problem, objective) <= exact.exact_bound and exact.bound <= searched.value
        proofs += exact.optimal
    # Under rank, tardiness goes by parts that the crisp model does not have.
    assert proofs == 24 or (rule == "rank" and objective != "makespan" and proofs >= 8)


def test_it_runs_in_a_study_and_returns_a_schedule_however_short_the_time(tmp_path, cli):
    study = write_study(tmp_path, runs=1, algorithms=["cpsat"], stop={"seconds": 0.001}, max="componentwise")
    out = store_study(study, tmp_path / "out").path
    assert pd.read_parquet(out / "runs").status.tolist() == ["ok"] and "no fault" in cli("verify", out).out
    assert "1 to do" in cli("run", study, "--dry-run").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"objective": "ai_min"}, "and not ai_min"), ({"generations": 5}, "give it seconds"), ({"islands": 2}, "islands")],
)
def test_refusals(arguments, cause):
    with pytest.raises(fjsp.InputError, match=cause):
        fjsp.solve("lei01", "cpsat", **arguments)


def test_its_results_can_be_read_where_it_is_not_installed(tmp_path, monkeypatch, cli):
    study = write_study(tmp_path, runs=1, instances="ft06", algorithms="cpsat", stop={"seconds": 5})
    out = store_study(study, tmp_path / "out").path
    monkeypatch.setitem(sys.modules, "ortools", None)
    assert "no fault" in cli("verify", out).out and "needs OR-Tools" in cli("run", study, status=2).err
