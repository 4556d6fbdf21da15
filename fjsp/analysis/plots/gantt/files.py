"""Writes a Gantt chart to a file: a picture, or a page for the browser."""

from pathlib import Path

from fjsp.analysis.plots.gantt.figure import plot_gantt
from fjsp.analysis.plots.gantt.html import gantt_html
from fjsp.analysis.plots.gantt.selection import GanttSelection, NumbersOrNames, TimeWindow
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import PathLike, check_output_path
from fjsp.inputs.paths import local_path
from fjsp.model.result import Result, takes_result


def check_chart_path(path: Path) -> None:
    check_output_path(path, "chart", (".png", ".svg", ".pdf", ".html"))


@takes_result
def save_gantt(
    result: Result,
    path: PathLike,
    *,
    time_window: TimeWindow | None = None,
    machines: NumbersOrNames | None = None,
    jobs: NumbersOrNames | None = None,
) -> Path:
    """Write a schedule's fuzzy Gantt chart to a file, as `--gantt` does.

    Args:
        result: A result of `solve`, `evaluate` or `Results.best`.
        path: A name that ends in `.png`, `.svg` or `.pdf` gives a picture. One that ends in `.html` gives a page that
            needs no other file, with zoom, a job picked out by a click, and each operation's times on hover.
        time_window: The first and the last time to show, as for `plot_gantt`. A page opens on these times.
        machines: The machines to show, from top to bottom, by number or name. By default, all that have work.
        jobs: The jobs to pick out, by number or name. The others are faded.

    Returns:
        The file's path.

    Raises:
        InputError: The file cannot be written or has another ending, or an argument is wrong as for `plot_gantt`.
    """
    check_chart_path(file := local_path(path))
    try:
        if file.suffix.lower() == ".html":
            selection = GanttSelection.of(result.problem.instance, time_window, machines, jobs)
            file.write_bytes(gantt_html(result, selection).encode())
        else:
            plot_gantt(result, time_window=time_window, machines=machines, jobs=jobs).savefig(file, dpi=130)
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    return file
