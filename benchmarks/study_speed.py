"""A study on two CPUs against two plain processes that do the same runs. Exits with 1 if a target is missed."""

import json
import multiprocessing
import sys
import tempfile
from functools import cache, partial
from pathlib import Path
from time import perf_counter

from fjsp.api.observer import StudyObserver
from fjsp.search.islands.epochs import IslandRun
from fjsp.search.islands.host import IslandHost
from fjsp.search.islands.threads import run_islands
from fjsp.search.running import run_alone
from fjsp.study.loading import load_study
from fjsp.study.plan import Run

RUNS, CPUS = 120, 2
STUDIES = {
    "plain runs": ({"name": "rkga", "stop": {"generations": 9200}}, 0.9),
    "runs of 4 islands": ({"name": "rkga", "stop": {"generations": 1600}, "islands": 4}, 0.8),
}


class Stopwatch(StudyObserver):
    began = 0.0

    def noted(self, activity: object) -> None:
        self.began = self.began or perf_counter()


@cache
def _runs(path: Path) -> list[Run]:
    study = load_study(path)
    runs = list(study.plan(study.groups().values()))
    runs[0].group.task.search()  # compiles
    return runs


def _value(path: Path, index: int) -> float:
    run = _runs(path)[index]
    task, islands = run.group.task, run.group.islands
    result = (
        run_islands(IslandRun(task, islands, run.seed), [IslandHost()]).end if islands else run_alone(task, run.seed)
    )
    return result.value


def _in_plain_processes(path: Path) -> tuple[float, list[float]]:
    """Like Ray's workers, they import fjsp and load its kernels. They store and track nothing."""
    runs, began = _runs(path), perf_counter()
    with multiprocessing.get_context("spawn").Pool(CPUS) as pool:
        values = pool.map(partial(_value, path), range(len(runs)), chunksize=1)
    return perf_counter() - began, values


def _measure(algorithm: dict, folder: Path) -> tuple[float, float]:
    """The seconds of the plain processes, and of the study from when Ray is up until all is stored and tracked."""
    # Here, so that the plain processes do not pay for them.
    import pandas as pd

    from fjsp.api.driver import drive

    path = folder / "study.yaml"
    path.write_text(json.dumps({"runs": RUNS, "instances": ["lei01"], "max": "rank", "algorithms": [algorithm]}))
    study, stopwatch = load_study(path), Stopwatch()
    plain, values = _in_plain_processes(path)
    drive(study, folder / "out", None, CPUS, None, stopwatch, report=False)
    ours = perf_counter() - stopwatch.began
    tracked = len(list(folder.glob("out/mlartifacts/*/artifacts/schedule.csv")))
    if pd.read_parquet(folder / "out/runs").sort_values("replication").value.tolist() != values or tracked != RUNS + 1:
        sys.exit("the study's results differ, or are not all tracked")
    return plain, ours


def main() -> int:
    print(f"\n{RUNS} runs of about a second on lei01, {CPUS} CPUs, with tracking\n")
    print(f"{'':20}{'plain processes, s':>19}{'study, s':>10}{'throughput':>12}  target")
    missed = False
    for name, (algorithm, target) in STUDIES.items():
        with tempfile.TemporaryDirectory() as folder:
            plain, ours = _measure(algorithm, Path(folder))
        verdict = "met" if plain / ours >= target else "MISSED"
        print(
            f"{name:20}{plain:>19.1f}{ours:>10.1f}{plain / ours:>12.1%}  at least {target:.0%}: {verdict}", flush=True
        )
        missed |= verdict != "met"
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
