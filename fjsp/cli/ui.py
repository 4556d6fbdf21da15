"""`fjsp ui`"""

import sys
from typing import Annotated

from typer import Option

from fjsp.cli.options import FolderArgument


def ui(folder: FolderArgument, port: Annotated[int, Option(metavar="N", min=1, max=65535)] = 5000) -> None:
    """Show a study in the MLflow UI, to this machine only."""
    from fjsp.processes import sigterm_interrupts
    from fjsp.results.folder import ResultsFolder
    from fjsp.tracking.tracker_process import TrackingError
    from fjsp.tracking.ui import serve_ui

    try:
        with sigterm_interrupts():
            serve_ui(
                ResultsFolder(folder), port, lambda url: print(f"MLflow is at {url} (Ctrl-C stops it)", flush=True)
            )
    except TrackingError as error:
        sys.exit(f"error: {error}")
