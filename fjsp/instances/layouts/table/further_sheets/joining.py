"""Brings the values on a further sheet to the rows of the operations that they are about."""

from collections.abc import Mapping, Sequence

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import REMARK, Table, TableRow
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.vocabulary import bare, is_nothing
from fjsp.instances.layouts.table.shapes.matrices import capped, header_of_cells, without_own_unit
from fjsp.instances.layouts.table.values.labels import LabelFinder, label_key
from fjsp.instances.layouts.table.values.lists import machine_lists

_WORDS = {"job": words.JOB, "machine": words.MACHINE, "operation": words.STEP, "step": words.STEP}


def matrix_table(sheet: Sheet, column_key: str, role: str) -> Table:
    """Turn a matrix with a row for each job into a row for each cell. `column_key` is `machine` or `step`."""
    header, *body = sheet.rows
    labels = {
        index: without_own_unit(text) if column_key == "machine" else str(index)
        for index, text in enumerate(map(header.cell, range(max(len(row.cells) for row in sheet.rows))))
        if index and not (words.TOTAL.fullmatch(bare(text)) or REMARK.fullmatch(bare(text)))
    }
    rows = capped(
        TableRow(row.place, {"job": row.cells[0].replace("\n", " "), column_key: labels[index], role: text})
        for row in body
        if not words.TOTAL.fullmatch(bare(row.cells[0]))
        for index, text in enumerate(row.cells)
        if index in labels and not is_nothing(text)
    )
    names = {"job": "job", column_key: column_key, role: header_of_cells(sheet, header.cells[1:])}
    return Table(TableRow(header.place, names), rows, title=sheet.title)


def join(table: Table, other: Table, roles: Mapping[str, str], is_required: bool = False) -> list[TableRow]:
    """Copy columns of `other` to the rows of `table` with the same keys. `roles` gives each one's role in `table`.

    Returns the rows of `other` that fit none.
    """
    keys = [key for key in _WORDS if key in other.header.cells]
    cells = dict.fromkeys(row.cells.get("machine", "") for row in table.rows)
    machines = machine_lists(filter(None, cells), lambda _: None) if "machine" in keys else {}
    own = [_keys_of(row, keys, machines) for row in table.rows]
    finders = [LabelFinder({each[n] for row in own for each in row}, _WORDS[key]) for n, key in enumerate(keys)]
    found: dict[tuple[str, ...], TableRow] = {}
    for row in other.rows:
        with located(row.place):
            labels = [row.cell(key) for key in keys]
            key = tuple(finder.find(label) or label_key(label) for finder, label in zip(finders, labels, strict=True))
            if any(found.setdefault(key, row).cells.get(role) != row.cells.get(role) for role in roles):
                raise InputError(f"{found[key].place} has other values for {brief(', '.join(labels))}")
    for row, row_keys in zip(table.rows, own, strict=True):
        for source, role in roles.items():
            texts = [found[key].cells.get(source, "") if key in found else "" for key in row_keys]
            if is_required and not all(texts):
                what = ", ".join(f"{key} {row.cells.get(key, row.cells['step'])}" for key in keys)
                raise InputError(f"{row.place}: the sheet {other.title!r} has no time for {what}")
            if any(texts):
                row.cells[role] = texts[0] if len({*texts}) == 1 else ";".join(text or "0" for text in texts)
    table.header.cells.update({role: other.header.cells[source] for source, role in roles.items()})
    used = {key for row in own for key in row}
    return [row for key, row in found.items() if key not in used]


def _keys_of(row: TableRow, keys: Sequence[str], machines: Mapping[str, list[str]]) -> list[tuple[str, ...]]:
    """Return a row's keys, once for each machine that it lists."""
    labels = {key: row.cells.get(key, row.cells["step"] if key == "operation" else "") for key in keys}
    listed = machines.get(labels.get("machine", ""), [""])
    return [tuple(label_key(name if key == "machine" else labels[key]) for key in keys) for name in listed]
