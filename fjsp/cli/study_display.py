"""What `fjsp run` shows before, during and after a study."""

import re
import shlex
import shutil
import sys
from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from time import monotonic
from typing import Self

from rich.progress import MofNCompleteColumn

from fjsp.cli.display import print_table, progress_bar
from fjsp.cluster.driver import Observer, StudyResult, missing_runs
from fjsp.model.objective import Objective
from fjsp.report.summary import Summary
from fjsp.results.setup import existing_folder
from fjsp.results.writer import SUPERSEDED
from fjsp.study.plan import Run, Study

_LOG_SECONDS = 10


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class StudyProgress(Observer):
    """A bar in a terminal; in a log file, a line now and then."""

    def __init__(self, study: Study, folder: Path) -> None:
        self._study, self._folder = study, folder
        self._bar = progress_bar(MofNCompleteColumn())
        self._done = self._total = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def planned(self, missing: Sequence[Run], stored: int, set_aside: int) -> None:
        if set_aside:
            _say(f"{set_aside} stored runs are no longer in the study; they are now in {self._folder / SUPERSEDED}")
        _say(f"Study {self._study.name}: {len(missing)} runs to do, {stored} already in {self._folder}")
        self._total = len(missing)
        self._task = self._bar.add_task("Starting Ray", total=self._total)
        self._bar.start()

    def connected(self, cpus: int) -> None:
        self._bar.update(self._task, description=f"Running on {cpus} CPU{'s' * (cpus > 1)}")

    def ended(self, run: Run) -> None:
        self._done += 1
        self._bar.advance(self._task)
        if self._done == 1:
            # The first run has paid for compiling, so it says little about the rest.
            self._began = self._logged = monotonic()
        elif self._bar.disable and monotonic() - self._logged > _LOG_SECONDS:
            self._logged = monotonic()
            left = (self._logged - self._began) / (self._done - 1) * (self._total - self._done)
            _say(f"{self._done}/{self._total} runs done, about {timedelta(seconds=round(left))} left")

    def tracking(self) -> None:
        self._bar.update(self._task, description="Logging to MLflow")


def print_plan(study: Study, folder: Path) -> None:
    missing = Counter(run.group.id for run in missing_runs(study, existing_folder(folder, study)))
    rows = [
        (g.instance, g.label, str(g.task.stop), str(g.islands.count if g.islands else "-"), str(missing[g.id]))
        for g in study.groups
    ]
    print_table(("instance", "algorithm", "stop", "islands", "runs to do"), rows, text_columns=3)
    total = study.runs * len(study.groups)
    print(f"\nStudy {study.name}: {total} runs, {missing.total()} to do, into {folder}. Nothing was written.")


def print_outcome(result: StudyResult, tracking_uri: str | None) -> None:
    _print_summary(result.summary)
    if result.failures:
        _say(f"\nerror: {len(result.failures)} run(s) failed and are in no figure; the same command retries them:")
        _say("\n".join(f"  {failure}" for failure in result.failures[:5]))
    folder = str(result.folder) if not str(result.folder).startswith("-") else f"./{result.folder}"
    server = re.sub(r"://[^/@]+@", "://", tracking_uri or "")
    print(f"\nThe results are in {folder}. Next:")
    print(f"  open MLflow at {server}" if server else f"  {shlex.quote(_program())} ui {shlex.quote(folder)}")
    print(f"  in Python: pandas.read_parquet({str(result.folder / 'runs')!r})")


def _program() -> str:
    """The command as the user can type it: after `make run`, it is not on the PATH."""
    own = Path(sys.executable).with_name("fjsp")
    if shutil.which("fjsp") or not own.exists():
        return "fjsp"
    return str(own.relative_to(Path.cwd()) if own.parent.is_relative_to(Path.cwd()) else own)


def _print_summary(summaries: list[Summary]) -> None:
    first = summaries[0]
    goal = Objective.parse(first.objective).goals[0]
    measure = "expected makespan" if goal.measure == "makespan" else goal.measure
    goals = "" if first.objective == goal.measure else f"goals {first.objective}; "
    print(f"\n{measure}, {'higher' if goal.maximised else 'lower'} is better ({goals}max: {first.max})\n")
    columns = {"runs": "runs", "failed": "failed", "best": "best", "mean": "mean", "std": "std"}
    columns |= {"paper best": "published_best", "paper mean": "published_mean"}
    optional = ("failed", "published_best", "published_mean")
    shown = {h: key for h, key in columns.items() if key not in optional or any(getattr(s, key) for s in summaries)}
    decimals = 2 if all(s.mean is None or s.mean >= 10 for s in summaries) else 4

    def cell(value: float | None) -> str:
        return "-" if value is None else str(value) if isinstance(value, int) else f"{value:.{decimals}f}"

    rows = [(s.instance, s.algorithm, *(cell(getattr(s, key)) for key in shown.values())) for s in summaries]
    print_table(("instance", "algorithm", *shown), rows, text_columns=2)
    for source in sorted({s.published_source for s in summaries if s.published_source}):
        print(f"\nPaper: {source}")
