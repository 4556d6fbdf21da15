"""What `fjsp run` shows before, during and after a study."""

import re
import shlex
import shutil
import sys
from collections import Counter
from datetime import timedelta
from pathlib import Path
from time import monotonic
from typing import Self

from rich.progress import MofNCompleteColumn

from fjsp.cli.display import print_table, progress_bar
from fjsp.cli.findings_display import print_findings
from fjsp.cluster.driver import Observer, StudyResult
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

    def planned(self, missing: int, stored: int, set_aside: int) -> None:
        if set_aside:
            _say(f"{set_aside} stored runs are no longer in the study; they are now in {self._folder / SUPERSEDED}")
        _say(f"Study {self._study.name}: {missing} runs to do, {stored} already in {self._folder}")
        self._total = missing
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

    def finishing(self, step: str) -> None:
        self._bar.update(self._task, description=step)


def print_plan(study: Study, folder: Path) -> None:
    results = existing_folder(folder, study)
    stored = list(results.runs()) if results else []
    done = Counter(row["group_id"] for row in stored if row["status"] == "ok" and row["replication"] <= study.runs)
    groups, rows, to_do = study.groups(stored), [], 0
    for draft in study.drafts:
        group = groups.get(draft)
        missing = study.runs - (done[group.id] if group else 0)
        stop = str(group.task.stop) if group else f"waits for mean({', '.join(draft.sources)})"
        islands = draft.group.islands
        rows.append((draft.group.title, stop, str(islands.count if islands else "-"), str(missing)))
        to_do += missing
    print_table(("instance and algorithm", "stop", "islands", "runs to do"), rows, text_columns=2)
    total = study.runs * len(study.drafts)
    print(f"\nStudy {study.name}: {total} runs, {to_do} to do, into {folder}. Nothing was written.")


def print_outcome(result: StudyResult, tracking_uri: str | None) -> None:
    print_findings(result)
    if result.failures:
        _say(f"\nerror: {len(result.failures)} failure(s), which are in no figure; the same command retries them:")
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
