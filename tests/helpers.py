"""What several test modules use."""

import json
import os
import random
import socket
import subprocess
import sys
import time
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import psutil
import pytest
from numba import njit

from fjsp.algorithms.registry import Task, find_algorithm
from fjsp.algorithms.running import run_alone
from fjsp.algorithms.stop import Stop
from fjsp.api.problems import build_problem
from fjsp.instances.json_layout import read_json
from fjsp.instances.numbers import NumberReader
from fjsp.islands.archipelago import run_islands
from fjsp.islands.host import IslandHost
from fjsp.results.outcome import Outcome
from fjsp.results.setup import claim_folder
from fjsp.results.writer import ResultsWriter
from fjsp.study.loading import load_study

ROOT = Path(__file__).parents[1]
FJSP = [sys.executable, "-P", "-m", "fjsp"]
RULES = ["rank", "componentwise"]
OBJECTIVES = [
    *("makespan", "ai_min", "ai_avg", "max_tardiness", "mean_tardiness", "max_idleness"),
    "makespan<=12.5,ai_avg>=0.5,max_idleness",
]


def outside_material(name):
    """Other people's files, which the repository does not hold."""
    path = Path(os.environ.get("FJSP_TEST_MATERIAL", ROOT.parent / "shared")) / name
    if not path.exists():
        pytest.skip(f"{name} is not in the folder that FJSP_TEST_MATERIAL names")
    return path


def tied_shop(seed, unit=1):
    """A small instance, as JSON data, with many ties, zeros, revisits, ragged routes and every kind of due date."""
    rng = random.Random(seed)
    machines = rng.randint(1, 4)

    def times(count, top):
        values = [round(value * unit, 9) for value in sorted(rng.randint(0, top) for _ in range(count))]
        return values if count > 1 else values[0]

    def job(dated):
        route = [
            [{"machine": rng.randint(1, machines), "duration": times(rng.choice([1, 3, 3]), rng.choice([0, 2, 4]))}]
            for _ in range(rng.randint(1, 5))
        ]
        due = times(rng.choice([1, 2, 4]), 20) if dated else None
        return {"release": times(1, rng.choice([0, 3])), "due": due, "operations": route}

    jobs = [job(index == 0 or rng.random() < 0.8) for index in range(rng.randint(1, 6))]
    return {"name": f"tied-{seed}", "machines": machines, "jobs": jobs}


def with_windows(data, seed):
    """Short windows, some touching, some periodic, on the machines of a tied shop."""
    rng = random.Random(seed)
    windows = [
        {"machine": 1, "start": start, "end": start + rng.randint(1, 2)} for start in rng.sample(range(0, 16, 2), 3)
    ]
    for machine in range(2, data["machines"] + 1):
        start = rng.randint(0, 6)
        windows.append({"machine": machine, "start": start, "end": start + 2, "period": rng.randint(6, 9)})
    return data | {"maintenance": windows, "resumable": seed % 2 == 0}


def compiled(step):
    """A kernel's step, with an entry for Python."""
    return njit(lambda *arguments: step(*arguments))


def groups_of(study):
    return list(study.groups().values())


def runs_of(study):
    return list(study.plan(groups_of(study)))


def instance_of(data):
    return read_json(json.dumps(data), "test", NumberReader("test"))


def task_of(instance, stop, objective="makespan", rule="rank", algorithm="rkga", **settings):
    problem = build_problem(instance, objective, rule, "given")
    return Task.of(problem, find_algorithm(algorithm), settings, Stop(**stop))


def sail(task, islands, seed, hosts=1):
    """An island run in this process."""
    pool = [IslandHost() for _ in range(hosts)]
    steering = run_islands(task, islands, seed, hosts)
    try:
        calls = next(steering)
        while True:
            calls = steering.send([getattr(pool[host], method)(*arguments) for host, method, arguments in calls])
    except StopIteration as end:
        return end.value


def untimed(result):
    return result.schedule, [(point.generation, point.evaluations, point.value) for point in result.trace]


def outcome_of(run):
    if run.group.islands:
        result, migrations = sail(run.group.task, run.group.islands, run.seed)
        return Outcome(datetime.now(UTC), result, migrations=migrations)
    return Outcome(datetime.now(UTC), run_alone(run.group.task, run.seed))


SMALL_STUDY = {
    "name": "small",
    "seed": 7,
    "runs": 3,
    "instances": ["lei01"],
    "max": "rank",
    "stop": {"generations": 12},
    "algorithms": [
        {"name": "rkga", "population": 20},
        {"name": "rkga", "label": "islands", "population": 8, "islands": {"count": 3, "interval": 5}},
    ],
}


def write_study(folder, **changes):
    path = folder / "input.yaml"
    path.write_text(json.dumps(SMALL_STUDY | changes))
    return path


def store_study(path, out, outcome=outcome_of):
    """Fill a results folder without Ray."""
    study = load_study(path)
    with claim_folder(out, study) as folder:
        writer = ResultsWriter(folder)
        writer.align_with(study)
        tried = set()
        while runs := [run for run in folder.lacking(study)[0] if run.id not in tried]:
            for run in runs:
                tried.add(run.id)
                writer.add(run, outcome(run))
            writer.flush()
            writer.align_with(study)
    return folder


def repeatable_part(folder):
    """Every dataset, without the columns that say when and where."""
    varying = ["seconds", "cpu_seconds", "started", "node", "pid", "version"]
    frames = {name: pd.read_parquet(folder / name) for name in ("runs", "schedules", "traces", "migrations")}
    return {
        name: frame.drop(columns=varying, errors="ignore").sort_values("run_id", kind="stable").to_csv(index=False)
        for name, frame in frames.items()
    }


def fjsp_command(*arguments, status=0, program=FJSP, **options):
    done = subprocess.run([*program, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value


def still_alive(processes):
    def alive(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(alive, processes))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def mlflow_runs(uri, experiment="small"):
    """The client, the parents and the children."""
    from mlflow import MlflowClient

    from fjsp.tracking.store import database_uri

    client = MlflowClient(database_uri(uri / "mlflow.db") if isinstance(uri, Path) else uri)
    runs = client.search_runs([client.get_experiment_by_name(experiment).experiment_id])
    children = [run for run in runs if "mlflow.parentRunId" in run.data.tags]
    return client, [run for run in runs if run not in children], children
