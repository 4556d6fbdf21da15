"""`fjsp instances`"""

import typer

from fjsp.cli.options import InstanceArgument, JsonOption
from fjsp.instances.catalogue import SOURCES, from_catalogue, load_instance
from fjsp.instances.json_layout import write_json
from fjsp.model.instance import Instance, Operation
from fjsp.model.tfn import plain

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="List and show instances.")


@app.command("list")
def list_catalogue() -> None:
    """List the instances that come with fjsp."""
    from fjsp.cli.display import print_table

    instances = map(from_catalogue, SOURCES)
    rows = [(i.name, f"{len(i.jobs)}x{i.machines}", _due_date_kinds(i), SOURCES[i.name]) for i in instances]
    print_table(("name", "jobs x machines", "due dates", "source"), rows, text_columns=4)


@app.command()
def show(instance: InstanceArgument, as_json: JsonOption = False) -> None:
    """Show an instance as it was read."""
    loaded = load_instance(instance)
    print(write_json(loaded).rstrip() if as_json else _describe(loaded))


def _due_date_kinds(instance: Instance) -> str:
    kinds = {len(due.numbers) for due in instance.due_dates}
    return ", ".join({1: "crisp", 2: "doublet", 4: "trapezoid"}[kind] for kind in sorted(kinds)) or "none"


def _describe(instance: Instance) -> str:
    size = f"{len(instance.jobs)} jobs, {instance.machines} machines, {instance.operation_count} operations"
    lines = [f"{instance.name}: {size}; due dates: {_due_date_kinds(instance)}", ""]
    for number, job in enumerate(instance.jobs, 1):
        release = f", release {plain(job.release)}" if job.release else ""
        lines.append(f"job {number}{release}{f', due {job.due}' if job.due else ''}")
        lines.append("  " + "  ".join(map(_options, job.operations)))
    work = "work resumes after it" if instance.resumable else "work must avoid it"
    lines += [f"maintenance of M{w.machine}: {plain(w.start)} to {plain(w.end)}; {work}" for w in instance.maintenance]
    return "\n".join(lines)


def _options(operation: Operation) -> str:
    return " or ".join(
        f"M{machine} {plain(time.mode) if time.low == time.high else time}" for machine, time in operation.items()
    )
