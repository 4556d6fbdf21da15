"""This checkout beside an earlier commit: `python -m benchmarks.against_release COMMIT [PART...] [WORD...]`

The parts are `speed`, `quality` and `compiling`, and by default all run. Further words keep only the cases that have
one of them in their name. Both versions get the same files and calls, and take turns.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from statistics import fmean
from time import perf_counter
from typing import Any

import fjsp
from benchmarks.blind_spots import families
from benchmarks.public import verdict
from fjsp.instances.layouts.json_writing import write_json
from fjsp.model.metrics import MAXIMISED

ROOT = Path(__file__).parents[1]
SPEED_ROUNDS, SPEED_SECONDS, SEEDS, QUALITY_SECONDS = 7, 0.15, (1, 2, 3), 3
MOST_SLOWER, MOST_WORSE, MOST_COMPILING = 1.1, 0.003, 30 / 19
_WORKER = """
import json, sys, warnings, fjsp
warnings.simplefilter("ignore")
for line in sys.stdin:
    result = fjsp.solve(**json.loads(line))
    print(json.dumps([result.value, result.generations, result.cpu_seconds / result.evaluations]), flush=True)
"""
_FRONT = {"pareto": "makespan,mean_tardiness"}
_TARDINESS = {"objective": "mean_tardiness"}
Case = tuple[str, dict[str, Any]]

KERNELS: list[Case] = [
    *(("15x10", {"algorithm": name}) for name in ("rkga", "opga", "smga", "goal-ga", "memetic", "annealing")),
    ("15x10", {"algorithm": "rkga", "max": "rank", "objective": "ai_min"}),
    ("15x10", {"algorithm": "memetic", "objective": "ai_avg"}),
    *((shop, {"algorithm": "rkga"}) for shop in ("flexible", "maintenance", "set-ups", "one job order")),
    *(("hybrid flow, medium", {"algorithm": name}) for name in ("flow-rkga", "flow-memetic")),
    ("centres, moderate", {"algorithm": "rule-ga", **_TARDINESS}),
    *(("flexible", {"algorithm": name, **_FRONT}) for name in ("nsga2", "moead", "pareto-memetic")),
    *((shop, {}) for shop in ("15x10", "job shop", "flexible", "maintenance", "set-ups", "one job order", "100x20")),
    ("15x10", {"max": "rank"}),
    ("15x10", {"objective": "ai_avg"}),
    ("flexible", {"objective": "max_workload"}),
    *((shop, _TARDINESS) for shop in ("job shop", "one job order", "hybrid flow, medium", "skipped stages", "set-ups")),
]
FIRST_SOLVES: list[Case] = [
    ("15x10", {}),
    ("15x10", {"objective": "ai_avg"}),
    ("hybrid flow, medium", _TARDINESS),
    ("flexible", {"pareto": "makespan,total_workload"}),
    ("everything", {"pareto": "makespan,mean_tardiness,max_workload", "max": "rank"}),
]


@cache
def shops() -> dict[str, fjsp.Instance]:
    named = families()
    with_lags = {"setup": 0.5, "transport": 0.25}
    return named | {
        "15x10": fjsp.generate("fuzzify", "la21").with_due_dates("total-work"),
        "100x20": fjsp.generate("fuzzify", "ta71"),
        "set-ups": fjsp.generate("setups", named["job shop"], settings=with_lags),
        "one job order": named["flow shop"].with_permutation(),
        "everything": fjsp.generate(
            "maintenance", fjsp.generate("setups", named["hybrid flow, large"], settings=with_lags)
        ),
    }


class Version:
    """A process that solves with the sources in one folder."""

    def __init__(self, sources: Path, files: Path, **variables: str) -> None:
        self._files, environment = files, os.environ | {"PYTHONPATH": str(sources)} | variables
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen(
            [sys.executable, "-c", _WORKER], cwd=sources, env=environment, text=True, **pipes
        )

    def solve(self, case: Case, **limits: float) -> tuple[float, int, float]:
        """Return the value, the generations, and the processor time for each evaluation."""
        print(
            json.dumps({"instance": str(self._files / f"{case[0]}.json"), **case[1], **limits}), file=self.process.stdin
        )
        self.process.stdin.flush()
        return json.loads(self.process.stdout.readline())


@contextmanager
def both(folder: Path) -> Iterator[tuple[Version, Version]]:
    old, new = Version(folder / "release", folder), Version(ROOT, folder)
    with old.process, new.process:
        yield old, new


def _named(cases: list[Case]) -> Iterator[tuple[str, Case]]:
    words = [word for word in sys.argv[2:] if word not in PARTS]
    for case in cases:
        name = ", ".join([case[0], *case[1].values()])
        if not words or any(word in name for word in words):
            yield name, case


def speed(folder: Path) -> dict[str, bool]:
    print(f"{'µs an evaluation':60}{'release':>9}{'now':>9}{'ratio':>7}")
    ratios = []
    with both(folder) as versions:
        for name, case in _named(KERNELS):
            generations = versions[0].solve(case, seconds=SPEED_SECONDS)[1]
            rounds = [[each.solve(case, generations=generations)[2] for each in versions] for _ in range(SPEED_ROUNDS)]
            old, new = map(min, zip(*rounds, strict=True))
            ratios.append(new / old)
            print(f"{name:60}{1e6 * old:9.2f}{1e6 * new:9.2f}{new / old:7.2f}", flush=True)
    return {f"no kernel over {MOST_SLOWER} times as slow ({max(ratios):.2f})": max(ratios) <= MOST_SLOWER}


def quality(folder: Path) -> dict[str, bool]:
    print(f"{f'mean of {len(SEEDS)} runs of {QUALITY_SECONDS} s':48}{'release':>11}{'now':>11}  worse by")
    cases = [(shop, {"objective": goal}) for goal in ("makespan", "mean_tardiness") for shop in shops()]
    losses = []
    with both(folder) as versions, ThreadPoolExecutor(2) as threads:
        for name, case in _named([case for case in cases if shops()[case[0]].due_dates or case[1] != _TARDINESS]):

            def mean(version: Version, case: Case = case) -> float:
                return fmean(version.solve(case, seconds=QUALITY_SECONDS, seed=seed)[0] for seed in SEEDS)

            # Both compile first, so that neither searches while the other is still busy with that.
            list(threads.map(lambda version, case=case: version.solve(case, generations=1), versions))
            old, new = threads.map(mean, versions)
            losses.append((-1 if case[1]["objective"] in MAXIMISED else 1) * (new - old) / (old or 1))
            print(f"{name:48}{old:11.3f}{new:11.3f}{losses[-1]:+10.2%}", flush=True)
    return {f"none over {MOST_WORSE:.1%} worse ({max(losses):+.2%})": max(losses) <= MOST_WORSE}


def _first_solve(sources: Path, folder: Path, case: Case) -> float:
    with tempfile.TemporaryDirectory() as empty_cache:
        began, version = perf_counter(), Version(sources, folder, FJSP_CACHE_DIR=empty_cache)
        with version.process:
            version.solve(case, generations=1)
        return perf_counter() - began


def compiling(folder: Path) -> dict[str, bool]:
    """The release is timed on the plain shop alone, which is the measure for all."""
    release = _first_solve(folder / "release", folder, FIRST_SOLVES[0])
    print(
        f"{'first solve, with an empty cache':60}{'s':>7}{'ratio':>7}\n{'the release, 15x10':60}{release:7.1f}{1:7.2f}"
    )
    targets = {}
    for name, case in _named(FIRST_SOLVES):
        seconds, most = _first_solve(ROOT, folder, case), 0.5 if case == FIRST_SOLVES[0] else MOST_COMPILING
        print(f"{name:60}{seconds:7.1f}{seconds / release:7.2f}", flush=True)
        targets[f"{name} at most {most:.2f}"] = seconds <= most * release
    return targets


PARTS = {part.__name__: part for part in (speed, quality, compiling)}

if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sources = subprocess.run(
            ["git", "archive", "--prefix=release/", sys.argv[1], "fjsp"], cwd=ROOT, stdout=subprocess.PIPE
        )
        subprocess.run(["tar", "-x"], cwd=folder, input=sources.stdout, check=True)
        for label, shop in shops().items():
            (folder / f"{label}.json").write_text(write_json(shop))
        sys.exit(max([verdict(PARTS[part](folder)) for part in [each for each in PARTS if each in sys.argv] or PARTS]))
