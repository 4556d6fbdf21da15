"""Chooses the sheet, or the two sheets, that have a shop's operations."""

from collections.abc import Sequence
from typing import NamedTuple

from fjsp.inputs.errors import InputError
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import KEYS, Roles, Table, count_keys
from fjsp.instances.layouts.captions import Captions
from fjsp.instances.layouts.layout import InstanceFile
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.options import Format
from fjsp.instances.layouts.table.further_sheets.reading import is_remark, topic_in
from fjsp.instances.layouts.table.headers.finding import known_headers, roles_on
from fjsp.instances.layouts.table.headers.roles import COLUMNS
from fjsp.instances.layouts.table.headers.vocabulary import COSTS, TIME_TITLE, bare, bare_header, role_of
from fjsp.instances.layouts.table.shapes.choosing import operations_table
from fjsp.instances.layouts.table.shapes.routes import routes_and_times
from fjsp.instances.layouts.table.shapes.steps import number_steps

_NO_TABLE = "no header near the top, such as job, operation, machine and duration"


class Operations(NamedTuple):
    """The table of operations, the titles of the sheets that it comes from, and those of sheets with other shops."""

    table: Table
    titles: list[str]
    other_shops: list[str]


class _Rank(NamedTuple):
    """How surely a sheet has the operations. The earlier signs count more."""

    may_have_them: bool
    names_all_keys: bool
    has_operations: bool
    is_readable_long_table: bool
    is_titled_times: bool
    is_readable: bool
    has_plain_title: bool

    @property
    def is_readable_shop(self) -> bool:
        return self.may_have_them and self.is_readable


def choose_operations(sheets: Sequence[Sheet], file: InstanceFile, roles: Roles, numbers: NumberReader) -> Operations:
    """`sheets` begin with their headers."""
    pick, given = file.pick, file.format
    readings = {sheet.title: _reading(sheet, roles, given) for sheet in sheets}
    ranks = {sheet.title: _rank(sheet, roles, isinstance(readings[sheet.title], Table)) for sheet in sheets}
    if pick is None and any(ranks[each.title].is_readable_shop for each in sheets if not each.is_hidden):
        ranks = {each.title: ranks[each.title] for each in sheets if not each.is_hidden}
    picked = next((title for title in ranks if pick and title.lower() == pick.lower()), None)
    if not sheets or (pick and picked is None):
        raise InputError(f"{f'the sheet {pick!r} has' if pick else 'there is'} {_NO_TABLE}")
    best = max(ranks.values()) if picked is None else ranks[picked]
    if not (best.names_all_keys and best.is_readable):
        plain = [sheet for sheet in sheets if sheet.title in ranks and ranks[sheet.title].has_plain_title]
        if pair := routes_and_times(plain, picked, roles, numbers):
            if given.matrix_kind is None:
                pair[0].doubts += Captions(text for sheet in plain for text in sheet.captions).check_shop_is_handled()
            return Operations(pair[0], [pair[0].title, pair[1]], [])
    rivals = [title for title, rank in ranks.items() if rank == best]
    title = rivals[0] if picked is None else picked
    if isinstance(table := readings[title], InputError):
        raise table
    if picked is None and rivals[1:]:
        raise InputError(f"{len(rivals)} sheets have such a table; pick one, as in {file.path.name}:{title}")
    if picked is None and not best.may_have_them:
        raise InputError(
            f"by its name the sheet {title!r} is about something else, and no other has operations; if this one has"
            f" them, give it as FILE:{title}"
        )
    number_steps(table, numbers)
    return Operations(table, [title], [each for each in rivals if each != title and picked is not None])


def _reading(sheet: Sheet, roles: Roles, given: Format) -> Table | InputError:
    try:
        return operations_table(sheet, roles_on(sheet, roles, (*COLUMNS, "note")), given)
    except InputError as error:
        return error


def _rank(sheet: Sheet, roles: Roles, is_readable: bool) -> _Rank:
    headers, title = sheet.rows[0].cells, bare(sheet.title)
    chosen = {role for role, header in roles_on(sheet, roles).items() if header}
    found = {role_of(bare_header(text)) for text in headers} | chosen
    has_plain_title = not (is_remark(sheet) or topic_in(sheet.title) or COSTS.search(title))
    is_long = is_readable and not found.isdisjoint(KEYS[1:]) and known_headers(headers, roles) > 1
    return _Rank(
        may_have_them=has_plain_title or (is_long and {"operation", "machine"} <= found),
        names_all_keys=count_keys(headers, roles) == len(KEYS),
        has_operations=is_long or "operation" in found,
        is_readable_long_table=is_long,
        is_titled_times=not is_long and bool(TIME_TITLE.search(title)),
        is_readable=is_readable,
        has_plain_title=has_plain_title,
    )
