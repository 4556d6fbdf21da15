"""Arguments that several commands take."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fjsp.cli.paths import parse_path
from fjsp.inputs.errors import InputError
from fjsp.instances.catalogue.lookup import find_instance
from fjsp.instances.layouts.captions import MATRIX_KINDS
from fjsp.instances.layouts.options import MACHINES_FIRST, ReadOptions, note_roles
from fjsp.instances.layouts.registry import FORMATS
from fjsp.model.instance import Instance

InstanceArgument = Annotated[
    str, Argument(metavar="INSTANCE", help="A file, FILE:NAME in a file of many, or a name from 'fjsp instances list'.")
]
FolderArgument = Annotated[Path, Argument(metavar="DIR", parser=parse_path, help="A results folder.")]
ObjectiveOption = Annotated[
    str,
    Option(
        metavar="NAME",
        help="makespan, ai_min, ai_avg, max_tardiness, mean_tardiness, weighted_tardiness, mean_flow_time,"
        " max_idleness, total_workload, max_workload or energy; your own, as FILE.py:CLASS;"
        ' or goals in order, such as "makespan<=220,max_tardiness".',
    ),
]
MaxOption = Annotated[str, Option(metavar="RULE", help="The fuzzy maximum: componentwise, or rank as in Lei's papers.")]
DueDatesOption = Annotated[
    str, Option(metavar="RULE", help="given, doublet, total-work, or one-sided as in Lei's figures.")
]
PermutationOption = Annotated[
    bool | None,
    Option("--permutation/--no-permutation", help="Whether all machines of a flow shop take the jobs in one order."),
]
JsonOption = Annotated[bool, Option("--json", help="Print JSON, and nothing else, on standard output.")]
GanttOption = Annotated[
    Path | None,
    Option(metavar="FILE", parser=parse_path, help="Draw the fuzzy Gantt chart: .png, .svg, .pdf, or .html with zoom."),
]
FormatOption = Annotated[
    str | None,
    Option(
        "--format",
        metavar="LAYOUT",
        help=f"The file's layout: {', '.join(FORMATS)}. What a matrix is: {', '.join(MATRIX_KINDS)}; or"
        f" {MACHINES_FIRST}. Commas join several. By default, the content tells.",
    ),
]
EncodingOption = Annotated[
    str | None, Option(metavar="NAME", help="The file's encoding, such as gbk or cp1251. By default, its bytes tell.")
]
ColumnOption = Annotated[
    list[str] | None,
    Option("--column", metavar="ROLE=HEADER", help="Which column of a table is what, as in operation=sequence."),
]
OutOption = Annotated[
    Path | None, Option(metavar="FILE", parser=parse_path, help="Write the schedule: .csv, .tsv, .xlsx or .json.")
]
AddressOption = Annotated[
    str | None,
    Option(
        metavar="RAY",
        help="A Ray cluster: HOST:PORT, auto, or slurm inside a Slurm job. By default, one is started here.",
    ),
]
CpusOption = Annotated[int | None, Option(metavar="N", help="Use at most this many CPUs. By default, all.")]
TrackingUriOption = Annotated[
    str | None, Option(metavar="URI", help="An MLflow server. By default, mlflow.db in the results folder.")
]


def parse_assignments(assignments: list[str] | None, flag: str = "--set") -> dict[str, str]:
    settings: dict[str, str] = {}
    for assignment in assignments or []:
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise InputError(f"{flag}: expected KEY=VALUE, got {assignment!r}")
        if settings.setdefault(key, value) != value:
            raise InputError(f"{flag}: {key} is given twice")
    return settings


def read_options(layout: str | None, encoding: str | None, columns: list[str] | None) -> ReadOptions:
    """`note` is the one role that several columns can have."""
    notes = {each: each.partition("=")[2].strip() for each in columns or [] if re.match(r"(?i)\s*note\s*=", each)}
    roles = parse_assignments([each for each in columns or [] if each not in notes], "--column")
    return ReadOptions(format=layout, encoding=encoding, columns=roles | note_roles(notes.values()))


def given_instance(reference: str, layout: str | None, encoding: str | None, columns: list[str] | None) -> Instance:
    return find_instance(reference, Path(), read_options(layout, encoding, columns))
