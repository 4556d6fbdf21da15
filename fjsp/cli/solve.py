"""`fjsp solve`"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Context, Option

from fjsp.cli import gantt_options, options
from fjsp.cli.output import check_outputs, show_result
from fjsp.cli.paths import parse_path
from fjsp.inputs.errors import InputError


def solve(
    context: Context,
    instance: options.InstanceArgument,
    algorithm: Annotated[
        str | None,
        Option(metavar="NAME", help="See 'fjsp algorithms'; or your own, as FILE.py:CLASS. By default, tabu-memetic."),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="A setting, such as population=50 or islands.topology=torus."),
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same schedule.")] = 1,
    islands: Annotated[
        int | None, Option(metavar="K", help="Evolve K populations with migration, on all cores.")
    ] = None,
    seconds: Annotated[float | None, Option(metavar="S", help="Stop after this much search time.")] = None,
    generations: Annotated[int | None, Option(metavar="G", help="Stop after this many generations.")] = None,
    evaluations: Annotated[int | None, Option(metavar="N", help="Stop after this many candidates.")] = None,
    stall: Annotated[int | None, Option(metavar="G", help="Stop after G generations with no improvement.")] = None,
    start_from: Annotated[
        Path | None,
        Option(
            metavar="SCHEDULE",
            parser=parse_path,
            help="Improve this plan, a file as --out writes it. It never gets worse.",
        ),
    ] = None,
    gantt: options.GanttOption = None,
    gantt_window: gantt_options.GanttWindowOption = None,
    gantt_machines: gantt_options.GanttMachinesOption = None,
    gantt_jobs: gantt_options.GanttJobsOption = None,
    out: options.OutOption = None,
    layout: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    columns: options.ColumnOption = None,
    objective: options.ObjectiveOption = "makespan",
    pareto: Annotated[
        str | None,
        Option(metavar="MEASURES", help="In place of --objective: find the front of two or three, as makespan,energy."),
    ] = None,
    point: Annotated[
        int | None,
        Option(metavar="N", min=1, help="The point of the front that --out and --gantt write. By default, 1."),
    ] = None,
    max: options.MaxOption = "componentwise",
    due_dates: options.DueDatesOption = "given",
    permutation: options.PermutationOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Search for a good schedule of one instance."""
    from fjsp.api import solving
    from fjsp.api.evaluating import evaluate
    from fjsp.cli.solve_display import followed_search

    check_outputs(instance, gantt, out)
    source = context.get_parameter_source("objective")
    if pareto is not None and source and source.name != "DEFAULT":
        raise InputError("--pareto stands in the place of --objective; give only one of the two")
    if point is not None and pareto is None:
        raise InputError("--point picks a schedule of a front, and needs --pareto")
    settings = options.parse_assignments(assignments)
    island_keys = [key for key in settings if key.startswith("islands.")]
    island_settings = {key.removeprefix("islands."): settings.pop(key) for key in island_keys}
    if (islands is None and island_settings) or "count" in island_settings:
        raise InputError(f"--set {island_keys[0]}: give the number of islands with --islands K")
    # What a user's code prints must not mix with --json.
    with followed_search() as on_progress, redirect_stdout(sys.stderr):
        shop = options.given_instance(instance, layout, encoding, columns)
        shown = gantt_options.gantt_arguments(shop, gantt, gantt_window, gantt_machines, gantt_jobs)
        result = solving.solve(
            shop,
            algorithm,
            settings=settings,
            seed=seed,
            islands=None if islands is None else {"count": islands, **island_settings},
            generations=generations,
            evaluations=evaluations,
            seconds=seconds,
            stall=stall,
            objective=objective,
            pareto=pareto,
            max=max,
            due_dates=due_dates,
            permutation=permutation,
            start_from=start_from
            and evaluate(shop, schedule=start_from, max=max, permutation=permutation, encoding=encoding),
            on_progress=on_progress,
        )
    show_result(result, as_json, gantt, out, point or 1, **shown)
