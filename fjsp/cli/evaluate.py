"""`fjsp evaluate`"""

from typing import Annotated

from typer import Option

from fjsp.cli.options import DueDatesOption, GanttOption, InstanceArgument, JsonOption, MaxOption, ObjectiveOption
from fjsp.cli.output import check_gantt, show_result


def evaluate(
    instance: InstanceArgument,
    order: Annotated[str, Option(metavar="JOBS", help='Each job once for each of its operations: "1 2 3 2 3 1".')],
    decoder: Annotated[str, Option(metavar="NAME", help="append, insertion or gt.")] = "append",
    gantt: GanttOption = None,
    objective: ObjectiveOption = "makespan",
    max: MaxOption = "componentwise",
    due_dates: DueDatesOption = "given",
    as_json: JsonOption = False,
) -> None:
    """Build and measure the schedule of a given order of jobs."""
    from fjsp.api import evaluating

    check_gantt(gantt)
    result = evaluating.evaluate(instance, order, decoder=decoder, objective=objective, max=max, due_dates=due_dates)
    show_result(result, as_json, gantt)
