"""`fjsp tune`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fjsp.cli.options import AddressOption, CpusOption, TrackingUriOption
from fjsp.cli.paths import parse_path


def tune(
    study: Annotated[str, Argument(metavar="STUDY", help="A YAML study in which some algorithms have a 'space'.")],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", parser=parse_path, help="The results folder. By default, results/NAME-tuning."),
    ] = None,
    address: AddressOption = None,
    cpus: CpusOption = None,
    tracking_uri: TrackingUriOption = None,
) -> None:
    """Search for the best settings, and write the study that tests them."""
    from fjsp.api.tuning import drive_tuning, prepare_tuning
    from fjsp.cli.study_display import followed
    from fjsp.cli.tuning_display import print_tuning
    from fjsp.cluster.jobs import lasting_place

    plan, folder = prepare_tuning(study, out, cpus, tracking_uri)
    folder = lasting_place(folder)
    with followed(plan.training, folder) as progress:
        result = drive_tuning(plan, folder, address, cpus, tracking_uri, progress)
    print_tuning(result)
