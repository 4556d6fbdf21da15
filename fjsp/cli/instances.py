"""`fjsp instances`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, get_args

import typer
from typer import Argument, Option

from fjsp.cli.options import FormatOption, InstanceArgument, JsonOption, parse_assignments
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_new
from fjsp.inputs.text import is_one_line
from fjsp.instances import collections, library, shipped
from fjsp.instances.best_known import best_known
from fjsp.instances.bounds import known_bound
from fjsp.instances.catalogue import from_catalogue, list_instances, load_instance
from fjsp.instances.json_layout import write_json
from fjsp.model.instance import Instance, Operation
from fjsp.model.tfn import MaxRule, plain

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="List, show, add, convert and generate instances.")
_WINDOWS_SHOWN = 5


@app.command("list")
def list_catalogue() -> None:
    """List the catalogue."""
    from fjsp.cli.display import print_table

    rows = [
        (
            instance.name,
            f"{len(instance.jobs)}x{instance.machines}",
            _due_date_kinds(instance),
            _best_makespan(instance, "componentwise"),
            _source(instance),
        )
        for instance in filter(None, map(from_catalogue, list_instances()))
    ]
    print_table(("name", "size", "due dates", "best makespan", "source"), rows, text_columns=5)
    if lacking := collections.fetchable().keys() - set(list_instances()):
        print(f"\nMore come with: fjsp instances fetch {collections.fetchable()[min(lacking)]}")


def _source(instance: Instance) -> str:
    entry = shipped.entries().get(instance.name)
    return "added" if entry is None or shipped.load_shipped(instance.name) != instance else entry.source


def _best_makespan(instance: Instance, rule: MaxRule) -> str:
    """From the bound to the best known, or the optimum alone."""
    known = best_known(instance, rule)
    ends = (known_bound(instance, rule).value, known.value) if known else ()
    return " to ".join(str(plain(end)) for end in dict.fromkeys(ends))


@app.command()
def show(instance: InstanceArgument, as_json: JsonOption = False, layout: FormatOption = None) -> None:
    """Show an instance as it was read."""
    loaded = load_instance(instance, format=layout)
    print(write_json(loaded).rstrip() if as_json else _describe(loaded))


@app.command()
def add(
    path: Annotated[Path, Argument(metavar="PATH", help="An instance file, or a folder of them.")],
    overwrite: Annotated[bool, Option("--replace", help="Take the place of those added under the same name.")] = False,
    layout: FormatOption = None,
) -> None:
    """Copy your instances into the catalogue."""
    new, known = library.add_path(path, overwrite, layout)
    names = f": {', '.join(new[:5])}{', ...' * (len(new) > 5)}" if new else ""
    print(f"Added {len(new)} to {library.library_folder()}{names}. Already in the catalogue: {len(known)}.")


@app.command()
def fetch(
    collection: Annotated[str, Argument(metavar="COLLECTION", help="oviedo")],
    url: Annotated[str | None, Option("--url", metavar="URL", help="A mirror: the folder that has the files.")] = None,
) -> None:
    """Download a public collection into the catalogue."""
    from rich.progress import MofNCompleteColumn

    from fjsp.cli.display import progress_bar

    total = len(collections.checksums(collection))
    with progress_bar(MofNCompleteColumn()) as bar:
        new = sum(bar.track(collections.fetch(collection, url), total, description="Downloading"))
    print(f"Added {new} to {library.library_folder()}. Already in the catalogue: {total - new}.")


@app.command()
def generate(
    kind: Annotated[
        str, Argument(metavar="KIND", help="flow-shop, work-centre, random-shop; fuzzify, due-dates, maintenance.")
    ],
    base: Annotated[str | None, Option("--from", metavar="INSTANCE", help="What the last three start from.")] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="A setting, such as condition=tight or spread=0.3.")
    ] = None,
    seed: Annotated[int, Option(metavar="N")] = 1,
    name: Annotated[str | None, Option("--name", metavar="NAME", help="The new instance's name.")] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="A new JSON file. By default, standard output.")] = None,
) -> None:
    """Draw a random shop, or give an instance fuzzy durations, due dates or maintenance."""
    from fjsp.api import deriving

    if name is not None and not is_one_line(name):
        raise InputError(f"--name: expected one line of text, got {name!r}")
    made = deriving.generate(kind, base, settings=parse_assignments(assignments), seed=seed)
    text = write_json(replace(made, name=name or made.name))
    if out is None:
        print(text, end="")
    else:
        write_new(out, text.encode())


@app.command()
def convert(
    instance: InstanceArgument,
    out: Annotated[
        Path, Argument(metavar="FILE", help="A new file: .json, .csv, .tsv, .xlsx, .fjs, or any with --to.")
    ],
    to: Annotated[
        str | None, Option(metavar="LAYOUT", help="json, csv, tsv, xlsx, orlib, taillard, oviedo or fjs.")
    ] = None,
    drop: Annotated[
        bool, Option("--drop", help="Leave out due dates and the like, if the layout cannot hold them.")
    ] = False,
    layout: FormatOption = None,
) -> None:
    """Write an instance in another layout."""
    from fjsp.instances.converting import converted

    content, lost = converted(load_instance(instance, format=layout), out, to, drop)
    write_new(out, content)
    print(f"Wrote {out}" + f", without the {' and the '.join(lost)}" * bool(lost))


def _due_date_kinds(instance: Instance) -> str:
    kinds = {len(due.numbers) for due in instance.due_dates}
    return ", ".join({1: "crisp", 2: "doublet", 4: "trapezoid"}[kind] for kind in sorted(kinds)) or "none"


def _describe(instance: Instance) -> str:
    size = f"{len(instance.jobs)} jobs, {instance.machines} machines, {instance.operation_count} operations"
    lines = [f"{instance.name}: {size}; due dates: {_due_date_kinds(instance)}", ""]
    rules: dict[MaxRule, str] = (
        {"rank": ""} if instance.is_crisp else {rule: f" ({rule})" for rule in get_args(MaxRule)}
    )
    notes = [f"best makespan {best}{note}" for rule, note in rules.items() if (best := _best_makespan(instance, rule))]
    if notes := [source for source in [_source(instance)] if source != "added"] + notes:
        lines.insert(1, "; ".join(notes))
    for number, job in enumerate(instance.jobs, 1):
        release = f", release {plain(job.release)}" if job.release else ""
        lines.append(f"job {instance.job_label(number)}{release}{f', due {job.due}' if job.due else ''}")
        lines.append("  " + "  ".join(_options(instance, options) for options in job.operations))
    work = "work resumes after it" if instance.resumable else "work must avoid it"
    for machine, windows in instance.windows.items():
        spans = ", ".join(f"{plain(start)} to {plain(end)}" for start, end in windows[:_WINDOWS_SHOWN])
        more = f" and {len(windows) - _WINDOWS_SHOWN} more" * (len(windows) > _WINDOWS_SHOWN)
        lines.append(f"maintenance of {instance.machine_label(machine)} ({work}): {spans}{more}")
    return "\n".join(lines)


def _options(instance: Instance, operation: Operation) -> str:
    return " or ".join(
        f"{instance.machine_label(machine)} {plain(time.mode) if time.low == time.high else time}"
        for machine, time in operation.items()
    )
