"""`fjsp evaluate`"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Option

from fjsp.cli import gantt_options, options
from fjsp.cli.output import check_outputs, show_result
from fjsp.cli.paths import parse_path


def evaluate(
    instance: options.InstanceArgument,
    order: Annotated[
        str | None, Option(metavar="JOBS", help='Each job once for each of its operations: "1 2 3 2 3 1".')
    ] = None,
    schedule: Annotated[
        Path | None, Option(metavar="FILE", parser=parse_path, help="In place of an order: a file as --out writes it.")
    ] = None,
    decoder: Annotated[str, Option(metavar="NAME", help="append, insertion or gt.")] = "append",
    gantt: options.GanttOption = None,
    gantt_window: gantt_options.GanttWindowOption = None,
    gantt_machines: gantt_options.GanttMachinesOption = None,
    gantt_jobs: gantt_options.GanttJobsOption = None,
    out: options.OutOption = None,
    layout: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    columns: options.ColumnOption = None,
    objective: options.ObjectiveOption = "makespan",
    max: options.MaxOption = "componentwise",
    due_dates: options.DueDatesOption = "given",
    permutation: options.PermutationOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Check and measure a schedule: from a file, or from an order of jobs."""
    from fjsp.api import evaluating

    check_outputs(instance, gantt, out)
    # What a user's objective prints must not mix with --json.
    with redirect_stdout(sys.stderr):
        shop = options.given_instance(instance, layout, encoding, columns)
        shown = gantt_options.gantt_arguments(shop, gantt, gantt_window, gantt_machines, gantt_jobs)
        result = evaluating.evaluate(
            shop,
            order,
            schedule=schedule,
            decoder=decoder,
            objective=objective,
            max=max,
            due_dates=due_dates,
            permutation=permutation,
            encoding=encoding,
        )
    show_result(result, as_json, gantt, out, **shown)
