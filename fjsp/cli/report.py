"""`fjsp report`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def report(
    folders: Annotated[list[Path], Argument(metavar="DIR...", help="A results folder, or several to compare.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="By default, DIR/report; for several folders, ./report.")
    ] = None,
    samples: Annotated[
        int | None, Option(metavar="N", min=1, max=100_000, help="Draws of all durations, for ME and F.")
    ] = None,
    pdf: Annotated[bool, Option("--pdf", help="Write each chart as PDF too.")] = False,
    instances: Annotated[
        list[str] | None,
        Option("--instance", metavar="NAME", help="Draw this instance's charts. By default, the first few."),
    ] = None,
) -> None:
    """Write tables, tests and charts: a page, CSV and LaTeX."""
    from fjsp.analysis.report.reporting import write_report

    print(f"The report is in {write_report(*folders, out=out, samples=samples, pdf=pdf, instances=instances or ())}")
