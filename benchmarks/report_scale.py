"""The time and memory of `fjsp report` at 10,000 and at 100,000 runs. Exits with 1 if a target is missed."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

FJSP = [sys.executable, "-m", "fjsp"]
RUNS, ALGORITHMS = 50, 4


def _measure(runs: int, place: Path) -> tuple[float, float]:
    """The larger study has ten times the instances, which is what costs a report most."""
    study = {
        "runs": RUNS,
        "instances": [{"generate": "fuzzify", "from": "ft06", "count": runs // RUNS // ALGORITHMS}],
        "algorithms": [{"name": "rkga", "grid": {"population": [6, 10], "crossover": ["dx", "tpx"]}}],
    }
    (place / "study.yaml").write_text(json.dumps(study | {"stop": {"generations": 2}, "tracking": "summaries"}))
    out, quiet = place / str(runs), subprocess.DEVNULL
    subprocess.run(
        [*FJSP, "run", place / "study.yaml", "--out", out, "--no-report"], check=True, stdout=quiet, stderr=quiet
    )
    began = perf_counter()
    _, status, usage = os.wait4(subprocess.Popen([*FJSP, "report", out], stdout=quiet).pid, 0)
    if status:
        sys.exit("the report failed")
    seconds, megabytes = perf_counter() - began, usage.ru_maxrss / 1024
    print(
        f"{runs:>8,} runs: {seconds:.1f} s, {megabytes:.0f} MB, a page of"
        f" {(out / 'report/index.html').stat().st_size / 1e6:.1f} MB"
    )
    return seconds, megabytes


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (small, _), (large, memory) = (_measure(runs, Path(folder)) for runs in (10_000, 100_000))
    print(f"{large / small:.1f} times as long (at most 12), in {memory:.0f} MB (under 2,000)")
    sys.exit(large > 12 * small or memory >= 2000)
