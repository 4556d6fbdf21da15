"""`fjsp ui`"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fjsp.cli.paths import parse_path


def ui(
    folder: Annotated[
        Path, Argument(metavar="DIR", parser=parse_path, help="A results folder, or a folder with several under it.")
    ],
    port: Annotated[int, Option(metavar="N", min=1, max=65535)] = 5000,
) -> None:
    """Show one study or several in the MLflow UI, to this machine only."""
    from fjsp.processes import sigterm_interrupts
    from fjsp.tracking.tracker_process import TrackingError
    from fjsp.tracking.ui import ServedStudies, serve_ui
    from fjsp.tracking.views import FURTHER_VIEWS, SUMMARIES

    def print_links(served: ServedStudies) -> None:
        lines = [f"MLflow is at {SUMMARIES.link(served.address, served.experiments)} (Ctrl-C stops it)"]
        lines += [f"  {view.name}: {view.link(served.address, served.experiments)}" for view in FURTHER_VIEWS]
        if served.is_copy:
            lines.append(
                "It shows a copy: notes and tags are kept only if you open a single folder that you can write."
            )
        print("\n".join(lines), flush=True)

    try:
        with sigterm_interrupts():
            serve_ui(folder, port, print_links)
    except TrackingError as error:
        sys.exit(f"error: {error}")
