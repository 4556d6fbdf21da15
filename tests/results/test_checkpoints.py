"""A run that goes through the disk after every step is the run that was left alone."""

import os
import pickle

import numpy as np
import pytest

import fjsp
from fjsp.results import checkpoints
from fjsp.results.checkpoints import CheckpointStore, RunProgress
from fjsp.results.outcome import migration_rows
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.islands import epochs, threads
from fjsp.search.islands.host import IslandHost
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.running import run_alone, run_segment
from tests.helpers import run_islands, task_of, untimed

INSTANT = 1e-9


def through_disk(folder, progress):
    CheckpointStore(folder).save("run-1", progress)
    loaded = CheckpointStore(folder).load("run-1")
    for state in loaded.checkpoint.states.values():
        for array in state.values():
            array.flags.writeable = False
    return loaded


@pytest.mark.parametrize("algorithm", ["rkga", "annealing", "rule-ga"])
@pytest.mark.parametrize("stop", [{"generations": 12}, {"stall": 3}, {"evaluations": 4321}])
def test_a_plain_run(tmp_path, algorithm, stop):
    task, end, segments = task_of("lei01", stop, algorithm=algorithm), Checkpoint(), 0
    while isinstance(end := run_segment(task, task.search(), 1, end, INSTANT), Checkpoint):
        end, segments = through_disk(tmp_path, RunProgress(end)).checkpoint, segments + 1
    assert untimed(end) == untimed(run_alone(task, 1)) and segments == end.generations


@pytest.mark.parametrize("stop", [{"generations": 20}, {"stall": 5}, {"evaluations": 777}])
def test_an_island_run_on_ever_other_hosts_with_every_segment_done_twice(tmp_path, stop):
    task = task_of("lei01", stop, population=8)
    islands = IslandSettings(
        count=3, interval=3, topology="random", emigrants="tournament", replacement="worst-if-better"
    )
    progress, segments = RunProgress(), 0
    while True:
        island_run, segments = epochs.IslandRun(task, islands, 1, progress.checkpoint), segments + 1
        _, segment = (
            threads.run_islands(island_run, [IslandHost() for _ in range(segments % 3 + 1)], INSTANT) for _ in range(2)
        )
        migration_log = (*progress.migration_log, migration_rows(segment.migrations))
        if not isinstance(segment.end, Checkpoint):
            break
        progress = through_disk(tmp_path, RunProgress(segment.end, migration_log))
    whole = run_islands(task, islands, 1)
    assert untimed(segment.end) == untimed(whole.result) and segments >= 3
    assert np.array_equal(np.concatenate(migration_log), migration_rows(whole.migrations), equal_nan=True)


@pytest.mark.parametrize("fault", ["cut", "flipped", "empty", "version"])
def test_a_checkpoint_that_cannot_be_trusted_starts_its_run_again(tmp_path, monkeypatch, fault):
    task = task_of("lei01", {"generations": 5})
    CheckpointStore(tmp_path).save("run-1", RunProgress(run_segment(task, task.search(), 1, Checkpoint(), INSTANT)))
    path = tmp_path / "checkpoints/run-1.npz"
    content = path.read_bytes()
    if fault == "version":
        monkeypatch.setattr(checkpoints, "source_digest", lambda: "another")
    else:
        path.write_bytes(
            {"cut": content[:-99], "flipped": content[:9000] + b"?!" + content[9002:], "empty": b""}[fault]
        )
    with pytest.warns(fjsp.InputWarning, match=r"run-1.npz: cannot be used .* starts again"):
        assert not CheckpointStore(tmp_path).load("run-1").checkpoint.states


def test_a_pickle_in_a_checkpoint_is_not_run(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "it-ran"),)

    (tmp_path / "checkpoints").mkdir()
    np.savez(tmp_path / "checkpoints/a-1.npz", facts=np.array([Trap()]))
    (tmp_path / "checkpoints/a-2.npz").write_bytes(pickle.dumps(Trap()))
    for run_id in ("a-1", "a-2"):
        with pytest.warns(fjsp.InputWarning, match="cannot be used"):
            assert not CheckpointStore(tmp_path).load(run_id).checkpoint.states
    assert not (tmp_path / "it-ran").exists()
