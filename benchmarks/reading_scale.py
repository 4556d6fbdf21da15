"""The time to read a large file, and one ten times as large. Exits with 1 if it grows much faster than the file."""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import numpy as np

import fjsp
from fjsp.instances.layouts.converting import converted
from fjsp.model.instance import Job
from fjsp.model.tfn import TFN
from fjsp.study.yaml_file import YamlFile

JOBS, MACHINES, ROUNDS, MOST_RATIO = 200, 50, 3, 15
LAYOUTS = ("json", "csv", "xlsx", "oviedo", "fjs", "orlib", "taillard")


def _shop_file(layout: str, jobs: int, path: Path) -> None:
    rng, spread = np.random.default_rng(1), 0 if layout in ("orlib", "taillard") else 3

    def job() -> Job:
        machines, modes = rng.permutation(MACHINES).tolist(), rng.integers(5, 100, MACHINES).tolist()
        return Job(tuple({m + 1: TFN(t - spread, t, t + spread)} for m, t in zip(machines, modes, strict=True)))

    shop = fjsp.Instance("large", MACHINES, tuple(job() for _ in range(jobs)))
    path.write_bytes(converted(shop, path, layout, may_drop=False)[0])


def _study_file(entries: int, path: Path) -> None:
    path.write_text("algorithms:\n" + "".join(f"  - {{name: rkga, label: a{n}}}\n" for n in range(entries)))


def _mean_seconds(read: Callable[[Path], object], paths: dict[int, Path]) -> list[float]:
    """The sizes take turns, and for about as long each, so that they meet the same noise."""
    totals = dict.fromkeys(paths, 0.0)
    for _ in range(ROUNDS):
        for factor, path in paths.items():
            began = perf_counter()
            for _ in range(10 // factor):
                read(path)
            totals[factor] += (perf_counter() - began) / (10 // factor)
    return [total / ROUNDS for total in totals.values()]


def main() -> int:
    print(f"{'':10}{'MB':>7}{'seconds':>9}{'at 10x':>9}{'ratio':>7}  at most {MOST_RATIO}")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        paths = {factor: Path(folder, str(factor)) for factor in (1, 10)}
        for layout in (*LAYOUTS, "study"):
            for factor, path in paths.items():
                _study_file(2000 * factor, path) if layout == "study" else _shop_file(layout, JOBS * factor, path)
            seconds = _mean_seconds(YamlFile if layout == "study" else fjsp.load_instance, paths)
            ratio, size = seconds[1] / seconds[0], paths[10].stat().st_size / 1e6
            verdict = "met" if ratio <= MOST_RATIO else "MISSED"
            print(f"{layout:10}{size:>7.1f}{seconds[0]:>9.3f}{seconds[1]:>9.2f}{ratio:>7.1f}  {verdict}", flush=True)
            missed |= ratio > MOST_RATIO
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
