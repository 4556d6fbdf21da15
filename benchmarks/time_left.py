"""Whether the range of the time left holds the time that a study then takes. Exits with 1 if the target is missed."""

import json
import math
import sys
import tempfile
from pathlib import Path
from statistics import fmean, median
from time import perf_counter

from benchmarks.public import verdict
from fjsp.api.driver import drive
from fjsp.api.observer import StudyObserver
from fjsp.results.activity import StudyActivity
from fjsp.search.running import run_alone
from fjsp.study.loading import load_study

CPUS, TARGET = 2, 0.9
LAST_SECONDS = 4
"""These are left out, since any error is large beside a truth that nears 0."""
STUDIES = {
    "3 runs of 15 s": (3, {"stop": {"seconds": 15}}),
    "runs of even length": (35, {"stop": {"generations": 25_000}}),
    "2 runs of 10 s on 4 islands": (2, {"stop": {"seconds": 10}, "islands": 4}),
}


class Estimates(StudyObserver):
    """Keeps each estimate with its time, and the time at which the last run ended."""

    def __init__(self) -> None:
        self.made: list[tuple[float, StudyActivity]] = []
        self.end = 0.0

    def noted(self, activity: StudyActivity) -> None:
        self.made.append((perf_counter(), activity))

    def ended(self, runs: int) -> None:
        self.end = perf_counter()


def _measure(runs: int, keys: dict, folder: Path) -> tuple[float, float, float]:
    """Return the study's seconds, the share of ranges that held the truth, and the median ratio of their ends."""
    path = folder / "study.yaml"
    document = {"runs": runs, "instances": ["lei01"], "max": "rank", "algorithms": [{"name": "rkga", **keys}]}
    path.write_text(json.dumps(document | {"stop": {"generations": 1}, "algorithms": ["rkga"]}))
    run_alone(load_study(path).drafts[0].group.task, seed=1)  # compiles
    path.write_text(json.dumps(document))
    drive(load_study(path), folder / "out", None, CPUS, None, estimates := Estimates(), report=False)
    whole = estimates.end - estimates.made[0][0]
    shown = [(each.least_seconds_left, estimates.end - at, each.most_seconds_left) for at, each in estimates.made]
    counted = [(least, truth, most) for least, truth, most in shown if LAST_SECONDS <= truth <= 0.9 * whole]
    held = fmean(bool(most and least <= truth <= most) for least, truth, most in counted)
    return whole, held, median(most / least if least and most else math.inf for least, _, most in counted)


def main() -> int:
    print(f"\nrkga on lei01, {CPUS} CPUs; from the first tenth up to the last {LAST_SECONDS} s\n")
    print(f"{'':28}{'study, s':>9}{'in the range':>14}{'most/least':>12}")
    targets = {}
    for name, (runs, keys) in STUDIES.items():
        with tempfile.TemporaryDirectory() as folder:
            whole, held, width = _measure(runs, keys, Path(folder))
        print(f"{name:28}{whole:>9.1f}{held:>14.0%}{width:>12.1f}", flush=True)
        targets[f"{name}, at least {TARGET:.0%} in the range"] = held >= TARGET
    return verdict(targets)


if __name__ == "__main__":
    sys.exit(main())
