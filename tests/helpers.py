"""What several test modules use."""

import json
import os
import random
import socket
import subprocess
import sys
import time
from collections import namedtuple
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import psutil
import pytest

from fjsp.algorithms.registry import build_task
from fjsp.analysis.run_sets import read_folder
from fjsp.analysis.tables.study_tables import tabulate
from fjsp.api.problems import build_problem
from fjsp.extend.lookup import find_algorithm
from fjsp.instances.layouts.json_reading import read_parsed_json
from fjsp.instances.layouts.json_values import parse_json
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.kernels.compiler.decorators import kernel
from fjsp.results.claiming import lock_folder
from fjsp.results.datasets import tables_of
from fjsp.results.outcome import RunOutcome, migration_rows
from fjsp.results.study_store import StudyStore
from fjsp.search.islands import epochs, threads
from fjsp.search.islands.host import IslandHost
from fjsp.search.running import run_alone
from fjsp.search.stop import StopRule
from fjsp.study.loading import load_study

IslandOutcome = namedtuple("IslandOutcome", ["result", "migrations"])
ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
FJSP = [sys.executable, "-P", "-m", "fjsp"]
RULES = ["rank", "componentwise"]
OBJECTIVES = [
    *("makespan", "ai_min", "ai_avg", "max_tardiness", "mean_tardiness", "max_idleness"),
    "makespan<=12.5,ai_avg>=0.5,max_idleness",
]
FURTHER_OBJECTIVES = [
    *("weighted_tardiness", "mean_flow_time", "total_workload", "max_workload", "energy"),
    "makespan<=25,energy",
]


def thorough(*values):
    """A case that `make test` leaves to `make test-thorough`, mostly since it compiles a kernel once more."""
    return pytest.param(*values, marks=pytest.mark.thorough)


def outside_material(name):
    """Other people's files, which the repository does not hold."""
    path = Path(os.environ.get("FJSP_TEST_MATERIAL", ROOT.parent / "shared")) / name
    if not path.exists():
        pytest.skip(f"{name} is not in the folder that FJSP_TEST_MATERIAL names")
    return path


def tied_shop(seed, unit=1, most_jobs=6):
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

    jobs = [job(index == 0 or rng.random() < 0.8) for index in range(rng.randint(1, most_jobs))]
    return {"name": f"tied-{seed}", "machines": machines, "jobs": jobs}


def _tied_option(rng, machine, unit=1):
    times = [round(value * unit, 9) for value in sorted(rng.choices(range(5), k=3))]
    return {"machine": machine, "duration": rng.choice([times, times[1]])}


def flexible(data, seed, unit=1):
    """A tied shop in which most operations have further machines."""
    rng = random.Random(seed)

    def widened(options):
        others = [machine for machine in range(1, data["machines"] + 1) if machine != options[0]["machine"]]
        return options + [
            _tied_option(rng, machine, unit) for machine in rng.sample(others, rng.randint(0, len(others)))
        ]

    return data | {"jobs": [job | {"operations": list(map(widened, job["operations"]))} for job in data["jobs"]]}


def tied_flow_shop(seed):
    rng = random.Random(seed)
    stages = [range(3 * stage + 1, 3 * stage + rng.randint(2, 4)) for stage in range(rng.randint(1, 3))]

    def route():
        return [[_tied_option(rng, machine) for machine in rng.sample(stage, len(stage))] for stage in stages]

    return {"machines": 9, "jobs": [job | {"operations": route()} for job in tied_shop(seed)["jobs"]]}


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


def with_lags(data, seed, unit=1):
    """Set-ups of every spelling, which break the triangle inequality; transport, weights and powers."""
    rng, machines = random.Random(seed), range(1, data["machines"] + 1)
    kinds = ["A", "B", "C", *range(1, len(data["jobs"]) + 1)]

    def lag():
        times = [round(value * unit, 9) for value in sorted(rng.choices([0, 0, 1, 2, 7], k=3))]
        return rng.choice([times, times[1]])

    def job(given):
        own = {"kinds": rng.choices(kinds[:4], k=len(given["operations"]))} if rng.random() < 0.6 else {}
        return given | own | {"weight": rng.choice([0, 0.5, 1, 4])}

    places, befores = [{}, *({"machine": each} for each in machines)], [{}, *({"from": k} for k in [None, *kinds])]
    density = rng.choice([0.1, 0.3, 0.8]) if seed % 5 else 0
    cases = [place | before | {"to": kind} for place in places for before in befores for kind in kinds]
    ways = [(a, b) for a in machines for b in machines if (a, b) == (1, 1) or rng.random() < 0.7]
    return data | {
        "jobs": list(map(job, data["jobs"])),
        "setups": [case | {"duration": lag()} for case in cases if rng.random() < density],
        "transport": [{"from": a, "to": b, "duration": lag()} for a, b in ways if seed % 5 != 1],
        "power": [{"machine": m, "active": rng.choice([0, 1.5, 4]), "idle": rng.randint(0, 2)} for m in machines[:3]],
    }


def plain_flow_shop(seed):
    """A tied flow shop with one machine a stage, and releases in every other one."""
    rng = random.Random(seed)
    route = rng.sample(range(1, 5), rng.randint(1, 4))
    jobs = [job | {"operations": [[_tied_option(rng, m)] for m in route]} for job in tied_shop(seed)["jobs"]]
    return {"machines": 4, "jobs": [job | {"release": job["release"] * (seed % 2)} for job in jobs]}


def compiled(step):
    """A kernel's step, with an entry for Python."""
    return kernel(step.function)


def groups_of(study):
    return list(study.groups().values())


def runs_of(study):
    return list(study.plan(groups_of(study)))


def instance_of(data):
    return read_parsed_json(parse_json(json.dumps(data)), "test", NumberReader("test"))


def task_of(instance, stop, objective="makespan", rule="rank", algorithm="rkga", due_dates="given", **settings):
    problem = build_problem(instance, objective, rule, due_dates)
    method = find_algorithm(algorithm)
    return build_task(problem, method, method.parse_settings(settings), StopRule(**stop))


def run_islands(task, islands, seed, hosts=1):
    """An island run in this process."""
    segment = threads.run_islands(epochs.IslandRun(task, islands, seed), [IslandHost() for _ in range(hosts)])
    return IslandOutcome(*segment)


def untimed(result):
    return result.schedule, [(point.generation, point.evaluations, point.value) for point in result.trace]


def outcome_of(run):
    if run.group.islands:
        result, migrations = run_islands(run.group.task, run.group.islands, run.seed)
        return RunOutcome(datetime.now(UTC), result, migration_log=[migration_rows(migrations)])
    return RunOutcome(datetime.now(UTC), run_alone(run.group.task, run.seed))


SETUP_EXAMPLE = {
    "machines": 2,
    "jobs": [
        {
            "kinds": ["A", "A"],
            "weight": 2,
            "due": 9,
            "operations": [[{"machine": 1, "duration": [2, 3, 5]}], [{"machine": 2, "duration": [1, 2, 3]}]],
        },
        {"kinds": ["B"], "release": 1, "due": 12, "operations": [[{"machine": 2, "duration": 4}]]},
    ],
    "setups": [{"to": "A", "duration": 1}, {"machine": 2, "from": "A", "to": "B", "duration": [2, 2, 4]}],
    "transport": [{"from": 1, "to": 2, "duration": 2}],
    "power": [{"machine": 1, "active": 3, "idle": 1}, {"machine": 2, "active": 5, "idle": 2}],
}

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
    with lock_folder(out, study) as folder:
        store = StudyStore(folder)
        store.adopt(study)
        store.forget_failures()
        while runs := list(store.lacking()):
            store.writer.add(tables_of([(run, outcome(run)) for run in runs]))
            store.end_round()
    return folder


def write_tables(folder, samples):
    (tables := tabulate(read_folder(folder, folder.study()), samples)).write(folder.path)
    return tables


def stored_runs(folder):
    return len(pd.read_parquet(folder / "runs")) if (folder / "runs/schema.parquet").exists() else 0


def count_runs(folder):
    """As DuckDB and polars read a dataset. Both take files whose name begins with a dot, and open a file twice."""
    import duckdb
    import polars

    query = "SELECT count(*), count(DISTINCT run_id) FROM read_parquet(?)"
    yield duckdb.connect().execute(query, [f"{folder}/*.parquet"]).fetchone()
    for source in (folder, f"{folder}/*.parquet"):
        yield polars.scan_parquet(source).select(polars.len(), polars.col("run_id").n_unique()).collect().row(0)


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

    from fjsp.tracking.location import database_uri

    client = MlflowClient(database_uri(uri / "mlflow.db") if isinstance(uri, Path) else uri)
    runs = client.search_runs([client.get_experiment_by_name(experiment).experiment_id])
    children = [run for run in runs if "mlflow.parentRunId" in run.data.tags]
    return client, [run for run in runs if run not in children], children
