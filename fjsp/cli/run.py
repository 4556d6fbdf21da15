"""`fjsp run`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from fjsp.cli.options import AddressOption, CpusOption, TrackingUriOption
from fjsp.cli.paths import parse_path


def run(
    study: Annotated[str, Argument(metavar="STUDY", help="A YAML file, or a shipped study such as quickstart.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", parser=parse_path, help="The results folder. By default, results/NAME.")
    ] = None,
    address: AddressOption = None,
    cpus: CpusOption = None,
    runs: Annotated[int | None, Option(metavar="N", help="Replications, in place of the study's number.")] = None,
    tracking_uri: TrackingUriOption = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Show the plan and its core-hours; write nothing.")] = False,
    no_report: Annotated[bool, Option("--no-report", help="Write only the main CSV tables, and no page.")] = False,
) -> None:
    """Run a study, or the part of it that its folder still lacks."""
    from fjsp.api.driver import drive
    from fjsp.api.studies import prepare_study
    from fjsp.cli.plan_display import print_plan
    from fjsp.cli.study_display import followed, print_outcome
    from fjsp.cluster.jobs import lasting_place

    loaded, folder = prepare_study(study, out, runs, cpus, tracking_uri)
    folder = lasting_place(folder)
    if dry_run:
        print_plan(loaded, folder)
        return
    with followed(loaded, folder) as progress:
        result = drive(loaded, folder, address, cpus, tracking_uri, progress, report=not no_report)
    print_outcome(result, tracking_uri)
    if result.failures:
        raise Exit(1)
