"""The tracker as a process of its own: `python -m fjsp.tracking.process FOLDER`.

Its standard input carries the tracking URI, which may hold a password, and then a line to say that the folder is
complete. When that input closes, because the driver was interrupted or died, it stops after the run in hand.
"""

import os
import sys
import threading
from pathlib import Path

from filelock import FileLock

from fjsp.results.folder import ResultsFolder

_POLL_SECONDS = 0.5


def main(path: Path) -> None:
    # Ray's workers run at a low priority. Above them, logging would eat into runs that are limited by time.
    os.nice(19)
    uri = sys.stdin.readline().strip() or None
    complete, abandoned = threading.Event(), threading.Event()

    def listen() -> None:
        for _ in sys.stdin:
            complete.set()
        abandoned.set()

    threading.Thread(target=listen, daemon=True).start()
    from fjsp.tracking.tracker import Tracker

    # One writer at a time, or each would log the same runs.
    with FileLock(path / ".tracking-lock"):
        if abandoned.is_set():
            return
        tracker = Tracker(ResultsFolder(path), uri)
        while not abandoned.is_set():
            final = complete.is_set()
            if any(abandoned.is_set() for _ in tracker.catch_up(final)) or final:
                return
            complete.wait(_POLL_SECONDS)


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]))
    except Exception as error:
        print(f"\n{type(error).__name__}: {' '.join(str(error).split())}", file=sys.stderr, flush=True)
        os._exit(1)
    # The listener still holds standard input, which a normal exit would try to close.
    os._exit(0)
