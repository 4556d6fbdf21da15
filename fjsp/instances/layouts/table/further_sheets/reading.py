"""Tells what each further sheet of a workbook is about, and makes a table of it. One that is not read is named."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from fjsp.inputs.errors import brief
from fjsp.inputs.sheets import MOST_TITLE_ROWS, Sheet
from fjsp.inputs.tables import REMARK, Roles, Table, column_name, named_columns, table_of
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.further_sheets import from_to, joining, remarks
from fjsp.instances.layouts.table.further_sheets.from_to import SheetNotUnderstood
from fjsp.instances.layouts.table.further_sheets.machine_sheets import names_watts, power_columns, power_table
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.finding import from_header, roles_on
from fjsp.instances.layouts.table.headers.optional_columns import assign_columns, unread_columns
from fjsp.instances.layouts.table.headers.roles import DURATIONS, OF_JOB
from fjsp.instances.layouts.table.headers.vocabulary import bare, bare_header
from fjsp.instances.layouts.table.shapes import matrices
from fjsp.instances.layouts.table.shapes.routes import column_key
from fjsp.instances.layouts.table.values.labels import LabelFinder, label_key
from fjsp.instances.layouts.table.values.lists import machine_lists

_OF_JOBS = (*OF_JOB, "weight", "kind")


@dataclass
class FurtherTables:
    """The tables that say more of a shop than its operations do."""

    setups: list[Table] = field(default_factory=list)
    transport: list[Table] = field(default_factory=list)
    powers: list[Table] = field(default_factory=list)


def is_remark(sheet: Sheet) -> bool:
    name = column_name(sheet.title).replace("read_me", "readme")
    return bool(REMARK.fullmatch(name)) and "_" not in name


def topic_in(title: str) -> str | None:
    """Return `set-ups`, `transport` or `powers`, if a title names just one of them, and not their costs."""
    text = bare(re.sub(r"[(\[（]", " ", title))  # noqa: RUF001
    topics = [topic for topic, pattern in words.TITLES.items() if pattern.search(text)]
    return topics[0] if len(topics) == 1 and not words.COSTS.search(text) else None


class FurtherSheetReader:
    """Reads the sheets beside that of the operations, whose table gains any columns that they have for it."""

    def __init__(self, table: Table, roles: Roles, numbers: NumberReader) -> None:
        self._table, self._roles, self._numbers = table, roles, numbers
        self._found = FurtherTables()
        cells = dict.fromkeys(filter(None, (row.cells.get("machine") for row in table.rows)))
        self._jobs = LabelFinder({label_key(row.cells.get("job", "")) for row in table.rows}, words.JOB)
        self._spellings = {label_key(cell): cell for cell in reversed(cells)}
        names = (name for each in machine_lists(cells, lambda _: None).values() for name in each)
        self._machines = LabelFinder({*map(label_key, names)}, words.MACHINE)

    def read(self, sheets: Sequence[Sheet], other_shops: Collection[str]) -> FurtherTables:
        """`other_shops` are the titles of sheets with other operations, such as `B`, which owns `Set-ups B`."""
        unread = []
        for whole in sheets:
            whole = remarks.with_whole_remarks(whole) if topic_in(whole.title) else whole
            owner = from_to.rest_of_title(whole.title) if topic_in(whole.title) else ""
            if is_remark(whole) or not whole.rows or (owner and owner in map(from_to.rest_of_title, other_shops)):
                continue
            try:
                sheet = from_header(whole, self._roles)
                if not (sheet and sheet.rows[1:] and self._read_sheet(whole, sheet)) and _has_numbers(whole):
                    unread.append(whole.title)
            except SheetNotUnderstood as error:
                self._numbers.warn_always(f"the sheet {whole.title!r} is not read; {error}")
        if unread:
            self._numbers.warn_always(
                "a further sheet is read if it is about the jobs, or is named Set-ups, Transport or Power and has"
                f" headers; so nothing is made of the numbers on {', '.join(map(repr, unread))}"
            )
        self._find_kinds()
        return self._found

    def _read_sheet(self, whole: Sheet, sheet: Sheet) -> bool:
        topic = topic_in(sheet.title) or self._topic_by_headers(sheet)
        if not topic:
            return self._read_jobs(sheet)
        aside = remarks.remark_rows(whole, sheet.rows[0], self._jobs)
        texts = [*map(remarks.text_of, aside)]
        places = {row.place for row, text in zip(aside, texts, strict=True) if not self._machine_in(text)}
        whole = whole._replace(rows=[row for row in whole.rows if row.place not in places])
        if not ((headed := from_header(whole, self._roles)) and headed.rows[1:]):
            return False
        sheet = headed
        texts += remarks.remarks_beside(sheet)
        if topic == "set-ups":
            has_blocks = self._read_setups(whole, sheet, texts)
            texts = [text for text in texts if not (has_blocks and self._machine_in(text))]
        elif topic == "transport":
            self._read_transport(whole, sheet, texts)
        else:
            remarks.check_powers(texts, names_watts(sheet))
            self._found.powers.append(table := power_table(sheet, self._roles))
            self._warn_of_spare_columns(table)
        if skipped := list(dict.fromkeys(texts)):
            quoted = ", ".join(repr(text[:200]) for text in skipped[:5]) + " and more" * bool(skipped[5:])
            self._numbers.warn_always(f"the sheet {sheet.title!r} also says {quoted}; check that it is read as meant")
        return True

    def _machine_in(self, text: str) -> str | None:
        return self._machines.find(from_to.rest_of_title(text))

    def _topic_by_headers(self, sheet: Sheet) -> str | None:
        headers = sheet.rows[0].cells
        if words.COSTS.search(bare(sheet.title)):
            return None
        chosen = roles_on(sheet, self._roles)
        found = {*map(words.role_of, map(bare_header, headers)), *chosen}
        powers = {*power_columns(sheet, self._roles).values()}
        if "active" in powers and ("idle" in powers or "active" in chosen or "powers" in map(topic_in, headers)):
            return "powers"
        if "transport" in found:
            return "transport"
        is_of_a_machine = self._machines.find(sheet.title) and matrices.is_from_to(sheet)
        return "set-ups" if is_of_a_machine or ("setup" in found and found.isdisjoint(OF_JOB)) else topic_in(headers[0])

    def _keep(self, table: Table, among: list[Table] | None, what: str) -> None:
        if among is not None:
            among.append(table)
        how = "".join(f", and {note}" for note in table.notes if among is not None)
        self._table.notes.append(f"the sheet {table.title!r} gives {what}{how}")
        self._warn_of_spare_columns(table)

    def _warn_of_spare_columns(self, table: Table) -> None:
        if spare := _spare_headers(table):
            self._numbers.warn_always(
                f"on the sheet {table.title!r}, nothing is made of {', '.join(map(brief, spare))}"
            )

    def _read_transport(self, whole: Sheet, sheet: Sheet, texts: Sequence[str]) -> None:
        columns = from_to.list_columns(sheet, self._roles, "transport")
        unit = remarks.checked_unit(sheet, columns, texts, self._table.title, is_transport=True)
        if from_to.is_list(columns):
            if not {"from", "to"} <= {*columns.values()} or {"job", "operation", "kind"} & {*columns.values()}:
                raise SheetNotUnderstood("transport times are the same for all jobs, and need from, to and duration")
            table = from_to.list_table(sheet, columns)
        else:
            table = from_to.matrix_table(whole, sheet, remarks.rows_come_first(texts))
            if not any(self._machines.find(row.cells["from"]) for row in table.rows):
                raise SheetNotUnderstood("a matrix of transport times has machines on its rows and its columns")
        remarks.check_lengths(row.cells.get(role, "") for row in table.rows for role in DURATIONS)
        self._keep(remarks.in_unit(table, unit), self._found.transport, "the transport times")

    def _read_setups(self, whole: Sheet, sheet: Sheet, texts: Sequence[str]) -> bool:
        """Returns whether the sheet is a matrix, above which a machine's name counts."""
        columns = from_to.list_columns(sheet, self._roles, "setup")
        unit = remarks.checked_unit(sheet, columns, texts, self._table.title)
        roles = {*columns.values()}
        if from_to.is_list(columns) and "job" in roles and roles.isdisjoint(("from", "to", "kind")):
            if "duration" not in roles:
                raise SheetNotUnderstood("a fuzzy set-up for each operation needs its three parts in one cell")
            self._join_setups(remarks.in_unit(from_to.list_table(sheet, columns), unit), "duration")
            return False
        if from_to.is_list(columns):
            columns = {n: "to" if role == "kind" and "to" not in roles else role for n, role in columns.items()}
            if {"job", "operation", "kind"} & {*columns.values()} or {"to", "machine"}.isdisjoint(columns.values()):
                raise SheetNotUnderstood("a list of set-ups has from, to, duration and perhaps machine")
            table = from_to.list_table(sheet, columns)
            if "from" not in roles and (spare := _spare_headers(table)):
                raise SheetNotUnderstood(f"if {brief(spare[0])} is from or to, say so with --column ROLE=HEADER")
        elif self._is_about_operations(sheet):
            table = joining.matrix_table(sheet, column_key(sheet, self._table), "setup")
            self._join_setups(remarks.in_unit(table, unit), "setup")
            return False
        else:
            table = from_to.matrix_table(whole, sheet, remarks.rows_come_first(texts), self._machines)
        machine = None
        if not any("machine" in row.cells for row in table.rows) and (machine := self._machine_of(sheet)):
            for row in table.rows:
                row.cells["machine"] = machine
        where = "by machine" if any("machine" in row.cells for row in table.rows) else "on all machines"
        where = f"on {self._spellings.get(machine, machine)}" if machine else where
        self._keep(remarks.in_unit(table, unit), self._found.setups, f"the set-ups {where}")
        return not from_to.is_list(columns)

    def _machine_of(self, sheet: Sheet) -> str | None:
        rest = from_to.rest_of_title(sheet.title) if topic_in(sheet.title) else sheet.title
        if not rest or rest == from_to.rest_of_title(self._table.title):
            return None
        machine = self._machines.find(rest) or self._machines.find(f"machine {rest}")
        if machine is None and topic_in(sheet.title) and not words.ANY_KIND.fullmatch(bare(rest)):
            raise SheetNotUnderstood(f"{brief(rest)} in its name is no machine; name it Set-ups if it is for all")
        return machine

    def _is_about_operations(self, sheet: Sheet) -> bool:
        """Whether a matrix has a row for each job, and a column for each machine or step."""
        names = [matrices.without_own_unit(text) for text in sheet.rows[0].cells[1:]]
        is_keyed = words.are_numbered(names, words.STEP) or all(
            self._machines.find(n) and not n.isdigit() for n in names
        )
        return is_keyed and not matrices.is_from_to(sheet)

    def _join_setups(self, table: Table, source: str) -> None:
        if "setup" in self._table.header.cells:
            raise SheetNotUnderstood(f"the column {brief(self._table.header.cells['setup'])} has the set-ups")
        self._join(table, {source: "setup"}, "the set-up before each operation, whatever ran before it")

    def _read_jobs(self, sheet: Sheet) -> bool:
        headers, chosen = sheet.rows[0].cells, roles_on(sheet, self._roles)
        names = [bare_header(text) for text in headers]
        found = {*map(words.role_of, names)}
        if {*_OF_JOBS}.isdisjoint([*found, *chosen]) or not found.isdisjoint(("operation", "machine", "from", "to")):
            return False
        columns = {n: role for n, role in named_columns(headers, (), chosen).items() if role in ("job", *_OF_JOBS)}
        if "job" not in columns.values():
            columns[next((n for n, name in enumerate(names) if words.role_of(name) == "job"), 0)] = "job"
        table = table_of(sheet, columns)
        table.rows = [row for row in table.rows if not words.TOTAL.fullmatch(bare(row.cells.get("job", "")))]
        if not any(self._jobs.find(row.cells.get("job", "")) for row in table.rows):
            raise SheetNotUnderstood(
                f"none of the jobs on {self._table.title!r} is under {brief(table.header.cells['job'])}"
            )
        for message in (*assign_columns(table, self._roles, _OF_JOBS), *unread_columns(table, self._roles)):
            self._numbers.warn_always(f"on the sheet {sheet.title!r}, {message}")
        table.other_headers = {}
        roles = [role for role in _OF_JOBS if role in table.header.cells]
        if twice := next((role for role in roles if role in self._table.header.cells), None):
            self._numbers.warn_always(
                f"the {twice} on the sheet {sheet.title!r} is not read; that on {self._table.title!r} is"
            )
        if new := [role for role in roles if role not in self._table.header.cells]:
            self._join(table, {role: role for role in new}, f"the jobs' {', '.join(new)}")
        return True

    def _join(self, table: Table, roles: dict[str, str], what: str) -> None:
        if spare := joining.join(self._table, table, roles):
            self._numbers.warn_always(
                f"{spare[0].place} is not read; job {spare[0].cells['job']} has no such operations"
            )
        self._keep(table, None, what)

    def _find_kinds(self) -> None:
        """Take as the kinds whatever has the labels of the set-ups: the jobs, or a column such as `Colour`."""
        table = self._table
        labels = {label_key(row.cells.get("to", "")) for each in self._found.setups for row in each.rows} - {""}

        def has_labels(column: str) -> bool:
            return any(label_key(row.cells.get(column, "")) in labels for row in table.rows)

        if not labels or "kind" in self._roles or has_labels("kind"):
            return
        if has_labels("job") and table.header.cells.get("kind", "kind") != "kind":
            table.notes.append(f"the set-ups go by job, so {brief(table.header.cells.pop('kind'))} is not used")
        if has_labels("job") or "kind" in table.header.cells:
            return
        for index, header in table.other_headers.items():
            values = {*map(label_key, table.other_values(index))}
            if values & labels and (words.ANY_KIND.fullmatch(bare(header)) or not any(map(str.isdigit, values))):
                table.move_to_role(index, "kind")
                table.notes.append(f"it takes {brief(header)} as kind")
                return
        if has_labels("operation") and not any(map(str.isdigit, labels)):
            table.header.cells["kind"] = table.header.cells["operation"]
            for row in table.rows:
                row.cells["kind"] = row.cells["operation"]
            table.notes.append("the set-ups go by operation")


def _spare_headers(table: Table) -> list[str]:
    return [
        text for n, text in table.other_headers.items() if table.other_values(n) and not REMARK.fullmatch(bare(text))
    ]


def _has_numbers(sheet: Sheet) -> bool:
    return any(re.match(r"[(\[]?[0-9]", cell) for row in sheet.rows[: 10 * MOST_TITLE_ROWS] for cell in row.cells)
