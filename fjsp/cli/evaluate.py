"""`fjsp evaluate`"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Option

from fjsp.cli.options import (
    ColumnOption,
    DueDatesOption,
    EncodingOption,
    FormatOption,
    GanttOption,
    InstanceArgument,
    JsonOption,
    MaxOption,
    ObjectiveOption,
    OutOption,
    given_instance,
)
from fjsp.cli.output import check_outputs, show_result


def evaluate(
    instance: InstanceArgument,
    order: Annotated[
        str | None, Option(metavar="JOBS", help='Each job once for each of its operations: "1 2 3 2 3 1".')
    ] = None,
    schedule: Annotated[
        Path | None, Option(metavar="FILE", help="In place of an order: a file as --out writes it.")
    ] = None,
    decoder: Annotated[str, Option(metavar="NAME", help="append, insertion or gt.")] = "append",
    gantt: GanttOption = None,
    out: OutOption = None,
    layout: FormatOption = None,
    encoding: EncodingOption = None,
    columns: ColumnOption = None,
    objective: ObjectiveOption = "makespan",
    max: MaxOption = "componentwise",
    due_dates: DueDatesOption = "given",
    as_json: JsonOption = False,
) -> None:
    """Check and measure a schedule: from a file, or from an order of jobs."""
    from fjsp.api import evaluating

    check_outputs(instance, gantt, out)
    # What a user's objective prints must not mix with --json.
    with redirect_stdout(sys.stderr):
        shop = given_instance(instance, layout, encoding, columns)
        result = evaluating.evaluate(
            shop,
            order,
            schedule=schedule,
            decoder=decoder,
            objective=objective,
            max=max,
            due_dates=due_dates,
            encoding=encoding,
        )
    show_result(result, as_json, gantt, out)
