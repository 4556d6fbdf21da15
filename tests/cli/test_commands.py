import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fjsp
from tests.helpers import fjsp_command, free_port, store_study, write_study

HEAVY = {"ray", "mlflow", "numba", "matplotlib", "pandas"}


def imported_by(*arguments, status=0):
    log = fjsp_command(*arguments, status=status, program=[sys.executable, "-X", "importtime", "-m", "fjsp"]).stderr
    return HEAVY & {line.rpartition("|")[2].strip() for line in log.splitlines()}


def test_commands_import_only_what_they_need(tmp_path):
    assert imported_by("--help") == set()
    assert imported_by("evaluate", "gonzalez-3x2", "--order", "1 2 3 2 3 1") == set()
    assert imported_by("solve", "lei01", "--generations", 1) == {"numba"}
    assert not imported_by("run", write_study(tmp_path, rnus=1), status=2) & {"ray", "mlflow"}


def test_solve_prints_json_alone(cli):
    arguments = "--set population=10 --set crossover=tpx --evaluations 200 --seed 3 --max rank --gantt chart.svg"
    printed = json.loads(cli("solve", "LEI01", *arguments.split(), "--json").out)
    expected = fjsp.solve("lei01", settings={"population": 10, "crossover": "tpx"}, evaluations=200, seed=3, max="rank")
    assert printed | {"seconds": 0} == expected.to_dict() | {"seconds": 0}
    assert printed.keys() >= {"instance", "algorithm", "objective", "max", "seed", "evaluations", "seconds", "metrics"}
    assert printed["schedule"][0].keys() == {"job", "operation", "machine", "position", "start", "end"}
    assert "<svg" in Path("chart.svg").read_text()


def test_evaluate(cli):
    printed = cli("evaluate", "gonzalez-3x2", "--order", "1 2 3 2 3 1").out
    assert "(7, 10, 16)" in printed and "M2   2.1 3.1 1.2" in printed


def test_listings(cli):
    assert "lei02" in cli("instances", "list").out
    assert "job 2, due 9\n  M2 (4, 5, 6)  M1 (2, 3, 4)" in cli("instances", "show", "gonzalez-3x2").out
    assert "dx  (or tpx)" in cli("algorithms").out
    Path("copy.json").write_text(cli("instances", "show", "lei01", "--json").out)
    assert fjsp.load_instance("copy.json") == fjsp.load_instance("lei01")


def test_generate_add_and_use_by_name(cli):
    cli("instances", "generate", "fuzzify", "--from", "la01", "--seed", 4, "--name", "Mine", "--out", "mine.json")
    assert fjsp.load_instance("mine.json").jobs == fjsp.generate("fuzzify", "la01", seed=4).jobs
    assert (
        "File exists" in cli("instances", "generate", "fuzzify", "--from", "la02", "--out", "mine.json", status=2).err
    )
    assert "Added 1 " in cli("instances", "add", "mine.json").out
    assert re.search(r"la01 +10x5 +none +666 +Lawrence.*Mine +10x5", cli("instances", "list").out, re.DOTALL)
    assert re.search(r"componentwise .*%.*\nrank .*%", cli("compare-max", "MINE", "--schedules", 5).out)


def test_simulate_a_folder(cli, tmp_path):
    store_study(write_study(tmp_path), tmp_path / "out")
    assert "otherwise the longest job" in cli("simulate", "out", "--samples", 20).out
    assert len(Path("out/report/simulation.csv").read_text().splitlines()) == 1 + 6


def test_a_dry_run_writes_nothing(cli, tmp_path):
    assert "4 runs, 4 to do" in cli("run", write_study(Path()), "--dry-run", "--runs", 2).out
    assert list(tmp_path.iterdir()) == [tmp_path / "input.yaml"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve lei1", "did you mean 'lei01'"),
        ("solve absent.json", "absent.json: no such file"),
        ("solve lei01 --algorithm rkag", "did you mean 'rkga'"),
        ("solve lei01 --set populaton=5", "did you mean 'population'"),
        ("solve lei01 --set population=1", "population: should be greater than or equal to 2"),
        ("solve lei01 --set population", "expected KEY=VALUE"),
        ("solve lei01 --set islands.topology=star", "--islands K"),
        ("solve lei01 --islands 2 --set islands.topology=stra", "did you mean 'star'"),
        ("solve lei01 --islands 0", "islands.count"),
        ("solve lei01 --max rnk", "did you mean 'rank'"),
        ("solve lei01 --seed -1", "seed: "),
        ("solve lei01 --seconds nan", "seconds: "),
        ("solve lei01 --gantt chart.doc", "must end in"),
        ("solve lei01 --gantt absent/chart.png", "does not exist"),
        ("solve lei-4x2 --objective ai_min", "needs due dates, and lei-4x2 has none"),
        ("evaluate lei-4x2 --order 1,2,x", "'x' is not a job's number"),
        ("evaluate lei-4x2 --order 0", "there is no job 0"),
        ("evaluate lei-4x2 --order 1,1,2", "job 2 must stand once for each of its 2 operations"),
        ("evaluate lei-4x2 --order 1 --decoder insert", "did you mean 'insertion'"),
        (
            "solve lei01 --algorithm annealing --objective makespan,ai_min",
            "a list of goals; these can: tabu-memetic, rkga, opga",
        ),
        ("solve lei01 --algorithm multistart --islands 2", "having no population; these can: tabu-memetic, rkga"),
        ("solve S10.1", "'fjsp instances fetch oviedo' brings it"),
        ("instances fetch ovideo", "did you mean 'oviedo'"),
        ("instances fetch oviedo --url file:///x", "--url: expected"),
        ("instances add absent.txt", "cannot be read"),
        ("instances generate fuzzify --from ft06 --set spread=3", "spread: "),
        ("compare-max ft06", "are its durations crisp"),
        ("simulate .", "not a results folder"),
        ("run quikstart", "did you mean 'quickstart'"),
        ("run quickstart --runs 0", "runs: "),
        ("run quickstart --cpus 0", "cpus: "),
        ("run quickstart --out /dev/null", "cannot be used as a folder"),
        ("run quickstart --tracking-uri localhost:5000", "--tracking-uri: expected"),
        ("run quickstart --address head", "expected HOST:PORT"),
        ("run quickstart --address 127.0.0.1:PORT", "no Ray cluster answers"),
        ("ui .", "not a results folder"),
        ("track absent", "no such folder"),
    ],
)
def test_bad_input_exits_2_with_the_cause_and_writes_nothing(cli, tmp_path, command, message):
    printed = cli(*command.replace("PORT", str(free_port())).split(), status=2)
    assert message in printed.err and printed.out == "" and list(tmp_path.iterdir()) == []


def test_init_writes_a_batch_script_that_passes_any_file_name_as_it_is(cli, tmp_path, monkeypatch):
    python = tmp_path / "a 'python'"
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$@"; exit 3\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    name = "$(touch x) @STUDY@.yaml"
    assert "sbatch " in cli("init", name, "--slurm").out
    script = name.replace(".yaml", ".sbatch")
    done = subprocess.run(["bash", script, "--no-report"], capture_output=True, text=True)
    assert done.stdout.splitlines()[-3:] == ["slurm", str(tmp_path / name), "--no-report"] and done.returncode == 3
    assert (tmp_path / name).exists() and not (tmp_path / "x").exists()
    assert "File exists" in cli("init", name, "--slurm", status=2).err
