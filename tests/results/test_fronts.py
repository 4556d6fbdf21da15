"""Studies with fronts: their keys, their datasets, and what `verify` finds in them."""

import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fjsp
from fjsp.study.loading import load_study
from tests.helpers import groups_of, store_study, write_study

ALGORITHMS = [
    {"name": "nsga2", "population": 12},
    {"name": "nsga2", "label": "islands", "population": 6, "islands": {"count": 2, "interval": 5}},
]
STUDY = {"runs": 2, "pareto": ["makespan", "ai_avg"], "algorithms": ALGORITHMS}
DATASETS = ("fronts", "front_schedules", "front_traces")


@pytest.fixture
def out(tmp_path):
    return store_study(write_study(tmp_path, **STUDY), tmp_path / "out").path


def test_each_point_is_stored_and_verifies(out, cli):
    runs, fronts, schedules = (pd.read_parquet(out / name) for name in ("runs", *DATASETS[:2]))
    first = fronts[fronts.point == 1].merge(runs, on="run_id")
    assert len(first) == 4 and (first.ai_avg_x == first.ai_avg_y).all() and len(schedules) == 150 * len(fronts) > 600
    for _, front in fronts.sort_values("point").groupby("run_id"):
        assert front.expected_makespan.is_monotonic_increasing and front.ai_avg.is_monotonic_increasing
    migrations = pd.read_parquet(out / "migrations")
    assert migrations.accepted.any() and migrations.replaced_value.isna().all()
    assert "ran 4 again from their seeds: no fault" in cli("verify", out, "--rerun", 4).out
    assert json.loads((out / "manifest.json").read_text())["fjsp_format"] == 4
    assert "format: 4" in (out / "study.yaml").read_text()


@pytest.mark.parametrize(
    ("dataset", "damage", "fault"),
    [
        (
            "fronts",
            lambda rows: rows.assign(ai_avg=rows.ai_avg + (rows.point == 2) / 8),
            "point 2 of its front: ai_avg is stored",
        ),
        ("fronts", lambda rows: rows[rows.point != 2], "not the one with which its trace ends"),
        ("fronts", lambda rows: rows[rows.point != 1], "its front is missing or out of order"),
        ("front_schedules", lambda rows: rows[rows.point != 2], "point 2 of its front is not feasible"),
    ],
)
def test_verify_finds_a_changed_front(out, cli, dataset, damage, fault):
    path = out / dataset / "part-000001.parquet"
    pq.write_table(
        pa.Table.from_pandas(damage(pd.read_parquet(path)), pq.read_schema(path), preserve_index=False), path
    )
    printed = cli("verify", out, status=1)
    assert fault in " ".join((printed.out + printed.err).split())


def test_fronts_are_set_aside_with_their_runs_and_come_back(out, tmp_path):
    before = {name: len(pd.read_parquet(out / name)) for name in DATASETS}
    store_study(write_study(tmp_path, runs=1, algorithms="rkga"), out)
    assert pd.read_parquet(out / "fronts").empty and len(pd.read_parquet(out / "superseded/fronts")) == before["fronts"]
    store_study(write_study(tmp_path, **STUDY), out, outcome=None)
    assert {name: len(pd.read_parquet(out / name)) for name in DATASETS} == before


def test_a_folder_without_fronts_has_no_trace_of_them(tmp_path):
    folder = store_study(write_study(tmp_path, runs=1), tmp_path / "out")
    assert folder.manifest["fjsp_format"] == 2 and not list(folder.path.glob("front*"))
    assert not {"pareto", "permutation"} & set((folder.path / "study.yaml").read_text().replace(":", " ").split())


def test_a_block_overrides_the_studys_aim_and_both_in_one_place_are_refused(tmp_path):
    single = {"name": "single", "objective": "ai_min", "algorithms": "rkga"}
    groups = groups_of(load_study(write_study(tmp_path, **STUDY, blocks=[{"name": "front"}, single])))
    assert [str(group.task.problem.objective) for group in groups] == [*["pareto(makespan,ai_avg)"] * 2, "ai_min"]
    with pytest.raises(fjsp.InputError, match=r"line 1.*pareto: .*give only one of the two"):
        load_study(write_study(tmp_path, **STUDY, objective="makespan"))
    with pytest.raises(fjsp.InputError, match="cannot come from fronts"):
        blocks = [{"name": "front"}, single | {"objective": "makespan<=mean(front/nsga2)"}]
        load_study(write_study(tmp_path, **STUDY, blocks=blocks))


@pytest.mark.thorough
def test_on_ray_the_fronts_are_those_of_one_process(out, tmp_path):
    result = fjsp.run_study(tmp_path / "input.yaml", tmp_path / "on-ray", cpus=2, report=False)
    assert result.failures == []
    for name in DATASETS:
        ours, theirs = (
            pd.read_parquet(folder / name).drop(columns="seconds", errors="ignore").sort_values("run_id", kind="stable")
            for folder in (out, tmp_path / "on-ray")
        )
        assert ours.to_csv(index=False) == theirs.to_csv(index=False)
