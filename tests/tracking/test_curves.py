"""The curves of runs that are under way, of islands and of summaries, in both kinds of store."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from fjsp.results.checkpoints import CheckpointStore, RunProgress
from fjsp.results.claiming import lock_folder
from fjsp.results.outcome import RunOutcome, migration_rows
from fjsp.results.study_store import StudyStore
from fjsp.search.islands.epochs import IslandRun
from fjsp.search.islands.host import IslandHost
from fjsp.search.islands.threads import run_islands
from fjsp.study.loading import load_study
from fjsp.study.plan import Run
from fjsp.tracking.curves import island_curves
from fjsp.tracking.location import database_uri
from tests.helpers import SMALL_STUDY, mlflow_runs, store_study, write_study
from tests.tracking.helpers import curve, tracker_of

PLAIN, ISLANDS = SMALL_STUDY["algorithms"]
STARTED = 1_700_000_000.1234567


@pytest.fixture(params=["own", "client"])
def uri(request, tmp_path):
    return database_uri(tmp_path / "out/mlflow.db") if request.param == "client" else None


def test_a_run_shows_while_it_runs_and_stays_one_run_through_a_stop_and_a_kill(tmp_path, uri):
    path = write_study(tmp_path, runs=1, algorithms=[ISLANDS], stop={"generations": 30})
    study, out = load_study(path), tmp_path / "out"
    with lock_folder(out, study) as folder:
        StudyStore(folder).adopt(study)
    run, progress = Run(*study.groups().values(), 1), RunProgress(started=STARTED)
    island_run, ids = IslandRun(run.group.task, run.group.islands, run.seed), set()

    def advance(tracker):
        nonlocal progress
        end, migrations = run_islands(island_run._replace(checkpoint=progress.checkpoint), [IslandHost()], 0)
        progress = progress._replace(
            checkpoint=end, migration_log=(*progress.migration_log, migration_rows(migrations))
        )
        CheckpointStore(out).save(run.id, progress)
        list(tracker.catch_up(final=False))

    def shown(status):
        client, (_,), (child,) = mlflow_runs(out)
        ids.add(child.info.run_id)
        assert child.info.status == status and len(ids) == 1
        return {key: curve(client, child, key) for key in child.data.metrics}

    tracker = tracker_of(folder, uri)
    for _ in range(3):
        advance(tracker)
    early = shown("RUNNING")
    assert early["best_so_far"][-1][1] == progress.checkpoint.tally.trace[-1].value and len(early["island_best/3"]) == 1
    tracker.stop_live_runs()
    list((tracker := tracker_of(folder, uri)).catch_up(final=False))
    assert shown("KILLED") == early
    advance(tracker)
    shown("RUNNING")
    tracker = tracker_of(folder, uri)
    shown("KILLED")
    advance(tracker)

    def resumed(run):
        end, rest = run_islands(island_run._replace(checkpoint=progress.checkpoint), [IslandHost()], np.inf)
        log = [*progress.migration_log, migration_rows(rest)]
        return RunOutcome(datetime.fromtimestamp(STARTED, UTC), end, migration_log=log)

    store_study(path, out, resumed)
    list(tracker.catch_up(final=False))
    final, trace, log = shown("FINISHED"), pd.read_parquet(out / "traces"), pd.read_parquet(out / "migrations")
    assert final["best_so_far"] == list(zip(trace.generation, trace.value, strict=True))
    assert final["island_best/2"] == list(log[log.source == 2].groupby("generation").value.min().items())
    assert final["migrants_taken"] == list(log.groupby("generation").accepted.sum().cumsum().items())

    store_study(write_study(tmp_path, runs=1, algorithms=[PLAIN]), out)
    list(tracker_of(folder, uri).catch_up(final=True))
    assert [child.info.run_name for child in mlflow_runs(out)[2]] == ["lei01 rkga #1"]


def test_a_summary_has_one_median_curve_and_keeps_its_notes_and_children_when_runs_are_added(tmp_path, uri):
    out = tmp_path / "out"
    for runs in (1, 3):
        list(tracker_of(store_study(write_study(tmp_path, runs=runs, algorithms=[PLAIN]), out), uri).catch_up(True))
        client, (parent,), children = mlflow_runs(out)
        if runs == 1:
            client.set_tag(parent.info.run_id, "mlflow.note.content", "mine")
    points, traces = curve(client, parent, "median_best_so_far"), pd.read_parquet(out / "traces")
    steps = [step for step, _ in points]
    assert len(set(steps)) == len(steps) and (steps[0], steps[-1]) == (20, traces.evaluations.max())
    assert points == [(n, traces[traces.evaluations <= n].groupby("run_id").value.min().median()) for n in steps]
    assert parent.data.tags["mlflow.note.content"] == "mine"
    assert [child.data.tags["mlflow.parentRunId"] for child in children] == [parent.info.run_id] * 3


def test_many_islands_and_epochs_give_few_points_and_random_emigrants_are_not_called_an_islands_best(tmp_path):
    islands = {"count": 1024, "emigrants": "random"}
    (group,) = load_study(write_study(tmp_path, algorithms=[ISLANDS | {"islands": islands}])).groups().values()
    generations, sources = np.repeat(np.arange(1, 1001), 1024), np.tile(np.arange(1, 1025), 1000)
    log = pa.table({"generation": generations, "source": sources, "value": 1.0 * sources, "accepted": sources <= 4})
    metrics = island_curves(group, log, 0, has_ended=True)
    assert len(metrics) < 600 and {metric.key: metric.value for metric in metrics} == {
        "migrants_offered": 1_024_000,
        "migrants_taken": 4000,
        "best_emigrant/best": 1,
        "best_emigrant/median": 512.5,
        "best_emigrant/worst": 1024,
    }
