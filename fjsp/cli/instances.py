"""`fjsp instances`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from fjsp.cli import options
from fjsp.cli.instance_display import CATALOGUE_HEADINGS, catalogue_row, describe
from fjsp.cli.paths import parse_path
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_new
from fjsp.inputs.text import is_one_line
from fjsp.instances.catalogue import collections, library
from fjsp.instances.catalogue.lookup import from_catalogue, list_instances
from fjsp.instances.layouts.json_writing import write_json
from fjsp.instances.layouts.registry import WRITERS

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="List, show, add, convert and generate instances.")


@app.command("list")
def list_catalogue() -> None:
    """List the catalogue."""
    from fjsp.cli.display import print_table

    rows = map(catalogue_row, filter(None, map(from_catalogue, list_instances())))
    print_table(CATALOGUE_HEADINGS, rows, text_columns=len(CATALOGUE_HEADINGS))
    present = set(list_instances())
    if lacking := dict.fromkeys(each for name, each in collections.fetchable().items() if name not in present):
        print("\nMore come with: " + "; ".join(f"fjsp instances fetch {collection}" for collection in lacking))


@app.command()
def show(
    instance: options.InstanceArgument,
    as_json: options.JsonOption = False,
    layout: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    columns: options.ColumnOption = None,
) -> None:
    """Show an instance as it was read."""
    loaded = options.given_instance(instance, layout, encoding, columns)
    print(write_json(loaded).rstrip() if as_json else describe(loaded))


@app.command()
def add(
    path: Annotated[Path, Argument(metavar="PATH", parser=parse_path, help="An instance file, or a folder of them.")],
    overwrite: Annotated[bool, Option("--replace", help="Take the place of those added under the same name.")] = False,
    layout: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    columns: options.ColumnOption = None,
) -> None:
    """Copy your instances into the catalogue."""
    new, known = library.add_path(path, overwrite, options.read_options(layout, encoding, columns))
    names = f": {', '.join(new[:5])}{', ...' * (len(new) > 5)}" if new else ""
    print(f"Added {len(new)} to {library.library_folder()}{names}. Already in the catalogue: {len(known)}.")


@app.command()
def fetch(
    collection: Annotated[str, Argument(metavar="COLLECTION", help="oviedo, brandimarte or lei.")],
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
        str,
        Argument(
            metavar="KIND",
            help="flow-shop, work-centre, random-shop; fuzzify, due-dates, weights, setups, maintenance.",
        ),
    ],
    base: Annotated[str | None, Option("--from", metavar="INSTANCE", help="What the last three start from.")] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="A setting, such as condition=tight or spread=0.3.")
    ] = None,
    seed: Annotated[int, Option(metavar="N")] = 1,
    name: Annotated[str | None, Option("--name", metavar="NAME", help="The new instance's name.")] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", parser=parse_path, help="A new JSON file. By default, standard output.")
    ] = None,
    layout: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    columns: options.ColumnOption = None,
) -> None:
    """Draw a random shop, or give an instance fuzzy durations, due dates or maintenance."""
    from fjsp.api import generating

    if name is not None and not is_one_line(name):
        raise InputError(f"--name: expected one line of text, got {name!r}")
    start = None if base is None else options.given_instance(base, layout, encoding, columns)
    made = generating.generate(kind, start, settings=options.parse_assignments(assignments), seed=seed)
    text = write_json(replace(made, name=name or made.name))
    if out is None:
        print(text, end="")
    else:
        write_new(out, text.encode())


@app.command()
def convert(
    instance: options.InstanceArgument,
    out: Annotated[
        Path,
        Argument(
            metavar="FILE", parser=parse_path, help="A new file: .json, .csv, .tsv, .xlsx, .fjs, or any with --to."
        ),
    ],
    to: Annotated[str | None, Option(metavar="LAYOUT", help=f"One of {', '.join(WRITERS)}.")] = None,
    drop: Annotated[
        bool, Option("--drop", help="Leave out due dates and the like, if the layout cannot hold them.")
    ] = False,
    layout: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    columns: options.ColumnOption = None,
) -> None:
    """Write an instance in another layout."""
    from fjsp.instances.layouts.converting import converted

    content, lost = converted(options.given_instance(instance, layout, encoding, columns), out, to, drop)
    write_new(out, content)
    print(f"Wrote {out}" + f", without the {' and the '.join(lost)}" * bool(lost))
