"""What `fjsp run` shows during and after a study."""

import shlex
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread
from typing import Self

from rich.progress import MofNCompleteColumn
from rich.table import Column
from typer import Exit

from fjsp.api.driver import StudyResult
from fjsp.api.observer import StudyObserver
from fjsp.cli.activity_text import left_text, long_run_lines, step_text
from fjsp.cli.display import progress_bar
from fjsp.cli.tables_display import print_tables
from fjsp.processes import sigterm_interrupts
from fjsp.results.activity import StudyActivity
from fjsp.results.superseding import SUPERSEDED
from fjsp.study.plan import Study
from fjsp.tracking.views import server_link

_LOG_SECONDS = 10


def _say(message: str) -> None:
    # In one piece, since two threads write.
    print(f"{message}\n", end="", file=sys.stderr, flush=True)


class StudyProgress(StudyObserver):
    """Shows a study's progress: as a bar in a terminal, and as a line now and then in a log file."""

    def __init__(self, study: Study, folder: Path) -> None:
        self._study, self._folder = study, folder
        self._bar = progress_bar(MofNCompleteColumn(table_column=Column(no_wrap=True)), self._left, self._long_runs)
        self._done = self._total = 0
        self._step = "Starting Ray"
        self._activity: StudyActivity | None = None
        self._compiled: set[str] = set()
        # A thread, since the driver is silent while Ray starts and while it writes the report.
        self._logger, self._is_over = Thread(target=self._keep_logging, daemon=True), Event()
        self._has_logged = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        if self._logger.is_alive():
            self._logger.join()
        if not self._bar.disable:
            self._bar.stop()

    def planned(self, missing: int, stored: int, set_aside: int) -> None:
        if set_aside:
            _say(f"{set_aside} stored runs are no longer in the study; they are now in {self._folder / SUPERSEDED}")
        _say(f"Study {self._study.name}: {missing} runs to do, {stored} already in {self._folder}")
        self._total = missing
        self._task = self._bar.add_task(self._step, total=self._total)
        self._bar.start()
        if self._bar.disable:
            self._logger.start()

    def noted(self, activity: StudyActivity) -> None:
        self._activity, self._step, cpus = activity, step_text(activity), activity.cpus
        self._bar.update(self._task, description=self._step or f"Running on {cpus} CPU{'s' * (cpus != 1)}")
        if self._bar.disable and not self._compiled.issuperset(activity.compiling):
            self._compiled.update(activity.compiling)
            self._log()

    def ended(self, runs: int) -> None:
        self._done += runs
        self._bar.advance(self._task, runs)

    def finishing(self, step: str) -> None:
        self._activity, self._step = None, step
        self._bar.update(self._task, description=step)
        if self._has_logged:
            self._log()

    def _left(self, _: object = None) -> str:
        return left_text(activity) if (activity := self._activity) else ""

    def _long_runs(self, width: int | None = None) -> list[str]:
        return long_run_lines(activity, width) if (activity := self._activity) else []

    def _keep_logging(self) -> None:
        while not self._is_over.wait(_LOG_SECONDS):
            self._log()

    def _log(self) -> None:
        self._has_logged, step = True, self._step
        parts = f"{self._done}/{self._total} runs done", self._left(), step[:1].lower() + step[1:]
        _say("\n".join([", ".join(filter(None, parts)), *self._long_runs()]))


@contextmanager
def followed(study: Study, folder: Path) -> Iterator[StudyProgress]:
    """Show the progress of what the block runs, and end the command tidily if that is interrupted."""
    try:
        with sigterm_interrupts(), StudyProgress(study, folder) as progress:
            yield progress
    except KeyboardInterrupt:
        _say(f"Interrupted. The finished runs are in {folder}; the same command resumes.")
        raise Exit(130) from None


def print_outcome(result: StudyResult, tracking_uri: str | None) -> None:
    print_tables(result)
    if result.failures:
        _say(f"\nerror: {len(result.failures)} failure(s), which are in no figure; the same command retries them:")
        _say("\n".join(f"  {failure}" for failure in result.failures[:5]))
    server = server_link(result.folder, tracking_uri) if tracking_uri else None
    print(f"\nThe results are in {result.folder}. Next:")
    print(f"  open {result.report}" if result.report else f"  {command_line('report', result.folder)}")
    print(f"  open MLflow at {server}" if server else f"  {command_line('ui', result.folder)}")
    print(f"  in Python: pandas.read_parquet({str(result.folder / 'runs')!r})")


def command_line(command: str, path: Path) -> str:
    """A command of fjsp on a path, as the user can paste it into a shell."""
    return shlex.join([_program(), command, f"./{path}" if str(path).startswith("-") else str(path)])


def _program() -> str:
    """The command as the user can type it: after `make run`, it is not on the PATH."""
    script = Path(sys.executable).with_name("fjsp")
    if shutil.which("fjsp") or not script.exists():
        return "fjsp"
    return str(script.relative_to(Path.cwd()) if script.parent.is_relative_to(Path.cwd()) else script)
