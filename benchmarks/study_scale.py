"""The driver's memory and time at 10,000 and at 100,000 short runs. Exits with 1 if a target is missed."""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter, process_time
from typing import NamedTuple

from fjsp.api.driver import drive
from fjsp.api.observer import StudyObserver
from fjsp.cluster import batches
from fjsp.study.loading import load_study

SIZES, UNBATCHED = (10_000, 100_000), 3000
"""The last has a task for each run, which shows what a task costs."""
INSTANCES = 50
ALGORITHM = {"name": "rkga", "population": 10, "grid": {"crossover": ["dx", "tpx"]}}


class Cost(NamedTuple):
    megabytes: float
    """The driver's peak."""
    wall_ms: float
    driver_ms: float
    """For a run, from when Ray is up until the tables are written."""
    files: int


class Meter(StudyObserver):
    began = ended_at = None

    def noted(self, activity: object) -> None:
        self.began = self.began or (perf_counter(), process_time())

    def finishing(self, step: str) -> None:
        self.ended_at = perf_counter(), process_time()


def _measure(runs: int, folder: Path) -> Cost:
    instances = [{"generate": "fuzzify", "from": "ft06", "count": INSTANCES}]
    study = {"runs": runs // INSTANCES // 2, "instances": instances, "algorithms": [ALGORITHM], "max": "rank"}
    (folder / "study.yaml").write_text(json.dumps(study | {"stop": {"generations": 2}, "tracking": "summaries"}))
    if runs == UNBATCHED:
        batches.LARGEST_BATCH = 1
    meter = Meter()
    result = drive(load_study(folder / "study.yaml"), folder / "out", None, 2, None, meter, report=False)
    if sum(summary.runs for summary in result.summary) != runs:
        sys.exit("runs are missing")
    wall, cpu = (1000 * (end - start) / runs for start, end in zip(meter.began, meter.ended_at, strict=True))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Cost(megabytes, wall, cpu, len(list(folder.glob("out/*/*.parquet"))))


def main() -> int:
    print(f"\n{'runs':>8}{'driver, MB':>12}{'ms a run':>10}{'of driver CPU':>15}{'Parquet files':>15}")
    costs = []
    for runs in (UNBATCHED, *SIZES):
        # A process for each, since a peak of memory cannot be reset.
        printed = subprocess.run([sys.executable, "-m", __spec__.name, str(runs)], stdout=subprocess.PIPE, check=True)
        costs.append(cost := Cost(*json.loads(printed.stdout)))
        print(
            f"{runs:>8,}{cost.megabytes:>12.0f}{cost.wall_ms:>10.2f}{cost.driver_ms:>15.3f}{cost.files:>15}", flush=True
        )
    _, small, large = costs
    print(f"The {UNBATCHED:,} runs had a task each.")
    targets = {
        "under 1 GB": large.megabytes < 1000,
        "memory within 1.5 times": large.megabytes <= 1.5 * small.megabytes,
        "time a run within 1.1 times": large.wall_ms <= 1.1 * small.wall_ms,
    }
    print("; ".join(f"{target}: {'met' if met else 'MISSED'}" for target, met in targets.items()))
    return int(not all(targets.values()))


if __name__ == "__main__":
    if len(sys.argv) == 1:
        sys.exit(main())
    with tempfile.TemporaryDirectory() as place:
        print(json.dumps(_measure(int(sys.argv[1]), Path(place))))
