"""A run that goes through the disk after every step is the run that was left alone."""

import os
import pickle

import numpy as np
import pytest

import fjsp
from fjsp.results import checkpoints
from fjsp.results.checkpoints import Checkpoints, Progress
from fjsp.results.outcome import as_trips
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.islands import epochs
from fjsp.search.islands.host import IslandHost
from fjsp.search.islands.settings import Islands
from fjsp.search.running import run_alone, run_leg
from tests.helpers import sail, task_of, untimed

INSTANT = 1e-9


def through_disk(folder, progress):
    Checkpoints(folder).save("run-1", progress)
    loaded = Checkpoints(folder).load("run-1")
    for state in loaded.checkpoint.states.values():
        for array in state.values():
            array.flags.writeable = False
    return loaded


@pytest.mark.parametrize("algorithm", ["rkga", "annealing", "rule-ga"])
@pytest.mark.parametrize("stop", [{"generations": 12}, {"stall": 3}, {"evaluations": 4321}])
def test_a_plain_run(tmp_path, algorithm, stop):
    task, end, legs = task_of("lei01", stop, algorithm=algorithm), Checkpoint(), 0
    while isinstance(end := run_leg(task, task.search(), 1, end, INSTANT), Checkpoint):
        end, legs = through_disk(tmp_path, Progress(end)).checkpoint, legs + 1
    assert untimed(end) == untimed(run_alone(task, 1)) and legs == end.generations


@pytest.mark.parametrize("stop", [{"generations": 20}, {"stall": 5}, {"evaluations": 777}])
def test_an_island_run_on_ever_other_hosts_with_every_leg_done_twice(tmp_path, stop):
    task = task_of("lei01", stop, population=8)
    islands = Islands(count=3, interval=3, topology="random", emigrants="tournament", replacement="worst-if-better")
    progress, legs = Progress(), 0
    while True:
        voyage, legs = epochs.Voyage(task, islands, 1, progress.checkpoint), legs + 1
        _, leg = (epochs.sail(voyage, [IslandHost() for _ in range(legs % 3 + 1)], INSTANT) for _ in range(2))
        trips = (*progress.trips, as_trips(leg.migrations))
        if not isinstance(leg.end, Checkpoint):
            break
        progress = through_disk(tmp_path, Progress(leg.end, trips))
    whole = sail(task, islands, 1)
    assert untimed(leg.end) == untimed(whole.result) and legs >= 3
    assert np.array_equal(np.concatenate(trips), as_trips(whole.migrations), equal_nan=True)


@pytest.mark.parametrize("fault", ["cut", "flipped", "empty", "version"])
def test_a_checkpoint_that_cannot_be_trusted_starts_its_run_again(tmp_path, monkeypatch, fault):
    task = task_of("lei01", {"generations": 5})
    Checkpoints(tmp_path).save("run-1", Progress(run_leg(task, task.search(), 1, Checkpoint(), INSTANT)))
    path = tmp_path / "checkpoints/run-1.npz"
    content = path.read_bytes()
    if fault == "version":
        monkeypatch.setattr(checkpoints, "source_digest", lambda: "another")
    else:
        path.write_bytes(
            {"cut": content[:-99], "flipped": content[:9000] + b"?!" + content[9002:], "empty": b""}[fault]
        )
    with pytest.warns(fjsp.InputWarning, match=r"run-1.npz: cannot be used .* starts again"):
        assert not Checkpoints(tmp_path).load("run-1").checkpoint.states


def test_a_pickle_in_a_checkpoint_is_not_run(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "it-ran"),)

    (tmp_path / "checkpoints").mkdir()
    np.savez(tmp_path / "checkpoints/a-1.npz", facts=np.array([Trap()]))
    (tmp_path / "checkpoints/a-2.npz").write_bytes(pickle.dumps(Trap()))
    for run_id in ("a-1", "a-2"):
        with pytest.warns(fjsp.InputWarning, match="cannot be used"):
            assert not Checkpoints(tmp_path).load(run_id).checkpoint.states
    assert not (tmp_path / "it-ran").exists()
