"""The `fjsp` command: its subcommands, and how errors end it."""

import io
import sys
import warnings
from typing import Annotated, Any, NoReturn

import typer

from fjsp.cli import (
    algorithms,
    compare_max,
    evaluate,
    init,
    instances,
    report,
    run,
    simulate,
    solve,
    status,
    track,
    tune,
    ui,
    verify,
    warm,
)
from fjsp.inputs.errors import InputError, InputWarning
from fjsp.model.schedule import ScheduleError
from fjsp.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
_STUDIES = (
    init.init,
    run.run,
    tune.tune,
    report.report,
    status.status,
    verify.verify,
    ui.ui,
    track.track,
    simulate.simulate,
)
for command in (*_STUDIES, solve.solve, evaluate.evaluate, compare_max.compare_max, algorithms.algorithms, warm.warm):
    app.command()(command)
app.add_typer(instances.app, name="instances")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fjsp {__version__}")
        raise typer.Exit


@app.callback()
def _fjsp(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_print_version)] = False,
) -> None:
    """Replication studies for fuzzy job shop scheduling. Start with: fjsp run quickstart"""


def _show_warning(message: Warning | str, *_: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _fail(message: object, code: int) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(code)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that cannot show a name must not cost the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = _show_warning  # type: ignore[assignment]
        try:
            app(prog_name="fjsp")
        except InputError as error:
            _fail(error, 2)
        except ScheduleError as error:
            _fail(f"the checker rejected the schedule, which is a fault in fjsp: {error}", 1)
        except (OSError, MemoryError) as error:
            _fail(error, 1)
