"""`fjsp report`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fjsp.cli.paths import parse_path
from fjsp.inputs.errors import InputError


def report(
    folders: Annotated[
        list[Path], Argument(metavar="DIR...", parser=parse_path, help="A results folder, or several to compare.")
    ],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", parser=parse_path, help="By default, DIR/report; for several folders, ./report."),
    ] = None,
    samples: Annotated[
        int | None, Option(metavar="N", min=1, max=100_000, help="Draws of all durations, for ME and F.")
    ] = None,
    pdf: Annotated[bool, Option("--pdf", help="Write each chart as PDF too.")] = False,
    instances: Annotated[
        list[str] | None,
        Option("--instance", metavar="NAME", help="Draw this instance's charts. By default, the first few."),
    ] = None,
    indicator: Annotated[
        str | None, Option(metavar="NAME", help="Compare fronts by hypervolume (the default), igd_plus or epsilon.")
    ] = None,
    reference_point: Annotated[
        float | None, Option(metavar="X", help="Where the hypervolume ends, if the nadir is 1. By default, 1.1.")
    ] = None,
    reference: Annotated[
        Path | None,
        Option(
            metavar="FILE", parser=parse_path, help="Fix what fronts are measured against, as in front_reference.csv."
        ),
    ] = None,
    outside: Annotated[
        list[Path] | None,
        Option(
            "--with",
            metavar="FILE",
            parser=parse_path,
            help="Add a table of results from elsewhere: runs, or a paper's means.",
        ),
    ] = None,
    labels: Annotated[
        list[str] | None, Option("--label", metavar="OLD=NEW", help="Show an algorithm under another label.")
    ] = None,
) -> None:
    """Write tables, tests and charts: a page, CSV and LaTeX."""
    from fjsp.analysis.report.reporting import write_report

    page = write_report(
        *folders,
        out=out,
        samples=samples,
        pdf=pdf,
        instances=instances or (),
        indicator=indicator,
        reference_point=reference_point,
        reference=reference,
        outside=outside or (),
        labels=_new_labels(labels or []),
    )
    print(f"The report is in {page}")


def _new_labels(assignments: list[str]) -> dict[str, str]:
    labels: dict[str, str] = {}
    for assignment in assignments:
        sides = assignment.split(" = " if " = " in assignment else "=")
        if len(sides) != 2:
            advice = "if a label has '=', put spaces around the one between the two"
            raise InputError(f"--label: expected OLD=NEW, got {assignment!r}; {advice}")
        if labels.setdefault(sides[0], sides[1]) != sides[1]:
            raise InputError(f"--label: {sides[0]} is given twice")
    return labels
