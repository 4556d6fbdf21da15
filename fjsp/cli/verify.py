"""`fjsp verify`"""

import sys
from typing import Annotated

from typer import Exit, Option

from fjsp.cli.options import FolderArgument

_FAULTS_SHOWN = 20


def verify(
    folder: FolderArgument,
    rerun: Annotated[int, Option(metavar="N", min=0, help="Also run this many again from their seeds.")] = 0,
    seed: Annotated[int, Option(metavar="N", min=0, help="Picks those runs.")] = 1,
    run_code: Annotated[
        bool, Option("--run-code", help="Run the study's own algorithms and objectives. Only for code that you trust.")
    ] = False,
) -> None:
    """Time every stored schedule again, and compare every stored figure."""
    from rich.progress import MofNCompleteColumn

    from fjsp.cli.display import progress_bar
    from fjsp.results import verification
    from fjsp.results.folder import ResultsFolder

    results = ResultsFolder(folder)
    with progress_bar(MofNCompleteColumn()) as bar:
        task = bar.add_task("Reading", total=None)
        verdict = verification.verify(
            results, rerun, seed, run_code, lambda step: bar.update(task, advance=1, description=step)
        )
    again = f", and ran {verdict.rerun} again from their seeds" * bool(rerun)
    print(f"Timed {verdict.retimed} schedules again{again}: {len(verdict.faults) or 'no'} fault(s).")
    if rerun and verdict.by_the_clock:
        print(f"{verdict.by_the_clock} runs stop by seconds, so no seed repeats them.")
    for (algorithm, revision), count in verdict.other_revisions.items() if rerun else ():
        print(
            f"{count} runs are from revision {revision} of {algorithm}, which this version of fjsp does not have. Their"
            " schedules were checked, but only the version in manifest.json repeats them from their seeds."
        )
    if verdict.need_code:
        print(
            f"{verdict.need_code} runs use a user's own code, which was not run: they were not repeated, and an own"
            " objective was not worked out again. If you trust the code, add --run-code."
        )
    if verdict.lacking:
        print(f"{verdict.lacking} runs of the study are not yet made or have failed; see 'fjsp status'.")
    for fault in verdict.faults[:_FAULTS_SHOWN]:
        print(f"error: {fault}", file=sys.stderr)
    if verdict.faults:
        raise Exit(1)
