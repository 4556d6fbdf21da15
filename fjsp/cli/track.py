"""`fjsp track`"""

import sys

from fjsp.cli.options import FolderArgument, TrackingUriOption


def track(folder: FolderArgument, tracking_uri: TrackingUriOption = None) -> None:
    """Log whatever MLflow lacks of a results folder."""
    from fjsp.processes import sigterm_interrupts
    from fjsp.results.folder import ResultsFolder
    from fjsp.tracking.follower import TrackingError, follow
    from fjsp.tracking.store import check_tracking_uri

    if tracking_uri is not None:
        check_tracking_uri(tracking_uri)
    try:
        with sigterm_interrupts(), follow(ResultsFolder(folder), tracking_uri):
            print("Logging to MLflow...", file=sys.stderr)
    except TrackingError as error:
        sys.exit(f"error: MLflow is not up to date: {error}")
    print("MLflow is up to date.")
