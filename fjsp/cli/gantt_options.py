"""The options that choose what `--gantt` shows."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from fjsp.inputs.errors import InputError, brief, located
from fjsp.model.instance import Instance

GanttWindowOption = Annotated[
    str | None, Option(metavar="FROM:TO", help="The times that the Gantt chart shows, such as 20:60, 20: or :60.")
]
GanttMachinesOption = Annotated[
    list[str] | None, Option(metavar="NAMES", help="The machines that the Gantt chart shows, such as 1,4 or saw,drill.")
]
GanttJobsOption = Annotated[
    list[str] | None, Option(metavar="NAMES", help="The jobs that the Gantt chart picks out, such as 3,7.")
]


def gantt_arguments(
    shop: Instance, gantt: Path | None, window: str | None, machines: list[str] | None, jobs: list[str] | None
) -> dict[str, Any]:
    """Turn the options into arguments of `save_gantt`. They are checked here, so that a typo costs no search."""
    given = {
        "--gantt-window": {"time_window": _time_window(window)} if window is not None else None,
        "--gantt-machines": {"machines": _names(machines, shop.machine_names)} if machines else None,
        "--gantt-jobs": {"jobs": _names(jobs, shop.job_names)} if jobs else None,
    }
    arguments: dict[str, Any] = {}
    for flag, argument in given.items():
        if argument:
            if not gantt:
                raise InputError(f"{flag} chooses what the Gantt chart shows, and needs --gantt FILE")
            from fjsp.analysis.plots.gantt.selection import GanttSelection

            arguments |= argument
            with located(flag):
                GanttSelection.of(shop, **arguments)
    return arguments


def _time_window(text: str) -> tuple[float | None, float | None]:
    try:
        first, last = (float(edge) if edge.strip() else None for edge in text.split(":"))
    except ValueError:
        raise InputError(f"--gantt-window: expected FROM:TO, such as 20:60, 20: or :60, got {brief(text)}") from None
    return first, last


def _names(texts: list[str], known: tuple[str, ...]) -> list[str]:
    """Split lists at their commas. A name that has a comma is given on its own."""
    return [name for text in texts for name in ([text] if text in known else map(str.strip, text.split(",")))]
