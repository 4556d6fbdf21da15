"""The transport times and the powers on a workbook's further sheets."""

import re
from collections.abc import Sequence
from typing import TypeVar

from fjsp.inputs.errors import InputError, brief, located, unknown
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import Roles, Table, named_columns, table_of
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.further_sheets.from_to import SheetNotUnderstood
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.finding import roles_on
from fjsp.instances.layouts.table.headers.vocabulary import HEADERS, bare, is_nothing
from fjsp.instances.layouts.table.values.labels import LabelFinder, label_key
from fjsp.instances.layouts.table.values.times import TimeReader
from fjsp.model.instance import Instance, Power
from fjsp.model.tfn import TFN, ZERO

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
_WATTS = re.compile(r"(?<![^\W\d_])([kM]?W|kw|w)(?![^\W\d_])")


def put_once(found: dict[_Key, _Value], key: _Key, value: _Value) -> None:
    if found.setdefault(key, value) != value:
        raise InputError("an earlier row or sheet gives another value for the same case")


def machine_numbers(
    shop: Instance, table: Table, columns: Sequence[str], numbers: NumberReader
) -> dict[str, int | None]:
    """Return the number of each machine in some columns of a sheet, and None for a word such as `all`.

    A sheet may have machines without work, but one that also lacks a machine with work has probably misspelt it.
    """
    known = {label_key(shop.machine_name(machine)): machine for machine in shop.used_machines}
    finder = LabelFinder(known, words.MACHINE)
    labels = {row.cells[column]: row.place for row in reversed(table.rows) for column in columns if column in row.cells}
    found: dict[str, int | None] = {label: known[key] for label in labels if (key := finder.find(label))}
    if columns == ["machine"]:
        alls = (label for label in labels if is_nothing(label) or words.ANYTHING.fullmatch(bare(label.strip("()[]"))))
        found = dict.fromkeys(alls) | found
    if strangers := [label for label in reversed(labels) if label not in found]:
        if not {*known.values()} <= {*found.values()}:
            error = unknown("machine", strangers[0], map(shop.machine_name, shop.used_machines))
            raise InputError(f"{labels[strangers[0]]}: {error}")
        numbers.warn_always(
            f"the sheet {table.title!r} is not read for {brief(', '.join(strangers))}, where no operation runs"
        )
    return found


def read_transport(
    shop: Instance, tables: Sequence[Table], times: TimeReader, numbers: NumberReader
) -> dict[tuple[int, int], TFN]:
    transport: dict[tuple[int, int], TFN] = {}
    for table in tables:
        machines = machine_numbers(shop, table, ["from", "to"], numbers)
        for row in table.rows:
            with located(row.place):
                source, target = (machines.get(row.cell(end)) for end in ("from", "to"))
                if source and target:
                    put_once(transport, (source, target), times.duration(table, row))
    ways = {pair for pair, time in transport.items() if time != ZERO and pair[0] != pair[1]}
    if ways and not any(pair[::-1] in transport for pair in ways) and shop.why_no_flow_shop:
        first, second = map(shop.machine_label, min(ways))
        numbers.warn_always(f"transport is given one way only, so from {second} to {first} it takes no time")
    return transport


def power_columns(sheet: Sheet, roles: Roles) -> dict[int, str]:
    headers = sheet.rows[0].cells
    with located(sheet.rows[0].place):
        columns = named_columns(headers, (), roles_on(sheet, roles, ("machine", "active", "idle")))
    choices = [*((role, HEADERS[role]) for role in ("machine", "active", "idle")), ("active", words.ANY_POWER)]
    for role, pattern in (*choices, ("machine", words.MACHINE), ("machine", words.ANY_ID)):
        places = [
            n
            for n, text in enumerate(headers)
            if n not in columns and pattern.fullmatch(bare(_WATTS.sub("", text)) or "kw" * bool(text))
        ]
        if places and role not in columns.values() and roles.get(role) != "":
            columns[places[0]] = role
    return columns if "machine" in columns.values() or 0 in columns else columns | {0: "machine"}


def power_table(sheet: Sheet, roles: Roles) -> Table:
    columns = power_columns(sheet, roles)
    if "active" not in columns.values():
        columns = power_columns(sheet := sheet.transposed(), roles)
    if not {"machine", "active"} <= {*columns.values()}:
        raise SheetNotUnderstood("powers need the columns machine, active and idle; --column ROLE=HEADER names them")
    table = table_of(sheet, columns)
    headers = [table.header.cells.get(role, "") for role in Power._fields]
    if len({found[1].casefold() for text in headers if (found := _WATTS.search(text))}) > 1:
        raise SheetNotUnderstood(f"{' and '.join(map(brief, headers))} are in different units; use one")
    return table


def names_watts(sheet: Sheet) -> bool:
    return any(map(_WATTS.search, (sheet.title, *sheet.rows[0].cells, *(row.cells[0] for row in sheet.rows))))


def read_powers(
    shop: Instance, tables: Sequence[Table], times: TimeReader, numbers: NumberReader, notes: list[str]
) -> dict[int, Power]:
    """A faulty sheet is left unread, since no time depends on the powers."""
    powers: dict[int, Power] = {}
    for table in tables:
        try:
            powers = _with_powers(powers, shop, table, times, numbers)
        except InputError as error:
            numbers.warn_always(f"the sheet {table.title!r} is not read; {error}")
        else:
            idle = "" if "idle" in table.header.cells else ", with none while idle"
            notes.append(f"the sheet {table.title!r} gives the machines' powers{idle}")
    return powers


def _with_powers(
    earlier: dict[int, Power], shop: Instance, table: Table, times: TimeReader, numbers: NumberReader
) -> dict[int, Power]:
    powers, machines = dict(earlier), machine_numbers(shop, table, ["machine"], numbers)
    for row in table.rows:
        with located(row.place):
            if (label := row.cell("machine")) in machines and len(row.cells) > 1:
                idle = times.figure(row, "idle") if "idle" in table.header.cells else 0
                for machine in filter(None, [machines[label]] if machines[label] else shop.used_machines):
                    put_once(powers, machine, Power(times.figure(row, "active"), idle))
    return powers
