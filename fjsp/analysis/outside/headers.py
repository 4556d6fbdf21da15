"""Headers of more than one row: names over groups of columns, and units under them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fjsp.analysis.outside.cells import has_figure, without_emphasis
from fjsp.analysis.outside.vocabulary import (
    describes_instance,
    is_other_figure,
    is_statistic,
    is_unit,
    measure_of,
    role_of,
    split_statistics,
)
from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import SheetRow


def is_row_of_units(row: SheetRow, header: SheetRow, instance_column: int) -> bool:
    """Whether the row under a header has units: known ones, or other words that can be no part of the header."""
    # A header that is merged over both rows repeats itself.
    cells = {
        index: without_emphasis(cell) for index, cell in enumerate(row.cells) if cell not in ("", header.cell(index))
    }
    if not cells or any(map(has_figure, cells.values())) or not all(header.cell(index) for index in cells):
        return False
    if not (others := [text for text in cells.values() if not is_unit(text)]):
        return True
    may_name_algorithms = any(map(is_statistic, header.cells)) and "algorithm" not in map(role_of, header.cells)
    says_what = any(is_statistic(text) or measure_of(text) or is_other_figure(text) for text in others)
    return not (may_name_algorithms or says_what or (instance_column in cells and cells[instance_column] in others))


def note_on_units(row: SheetRow, header: SheetRow) -> str:
    """Say that a row of units is passed over, or refuse one that changes what a column of results holds."""
    for name, unit in zip(header.cells, row.cells, strict=False):
        rest, statistics = split_statistics(name)
        if role_of(name) or describes_instance(name) or is_other_figure(rest) or unit == name:
            continue
        if "%" in unit:
            raise InputError(
                f"{row.place}: the row of units has {brief(unit)} under {brief(name)}; give the objective's own values,"
                " or remove the column"
            )
        if is_statistic(unit) and not statistics and not measure_of(name):
            raise InputError(
                f"{row.place}: {brief(unit)} under {brief(name)} may be minutes or the minimum; remove the row of"
                " units, or write 'best'"
            )
    units = ", ".join(dict.fromkeys(cell for cell in row.cells if cell and cell not in header.cells))
    return f"{row.place} is taken as a row of units ({units}), and no number is converted"


def joined_header(upper: SheetRow, lower: SheetRow) -> tuple[SheetRow, list[str]]:
    """Return the header as one row, and a note if the groups could have been meant otherwise."""
    width = max(len(upper.cells), len(lower.cells))
    above, below = ([without_emphasis(row.cell(index)) for index in range(width)] for row in (upper, lower))
    cells, names, name = list(below), dict[int, str](), ""
    for index in range(width):
        if not below[index] or (role_of(above[index]) and not is_statistic(above[index])):
            cells[index], name = above[index], ""
        elif (role_of(below[index]) or describes_instance(below[index])) and not is_statistic(below[index]):
            # `CPLEX` over `LB` begins a group, but `Size` over `n` does not.
            name = "" if above[index] and describes_instance(above[index]) else above[index] or name
        else:
            # A merged cell has its text in the first of its columns.
            names[index] = name = above[index] or name
    strays = [i for i in names if not names[i] and (is_statistic(below[i]) or below[i] in below[i + 1 :])]
    if is_centred := bool(strays) and any(names.values()):
        with located(upper.place):
            names |= _centred_names([index for index in names if index >= strays[0]], above, below)
    groups = defaultdict[str, list[str]](list)
    for index, name in names.items():
        cells[index] = f"{name} {below[index]}".strip()
        groups[name].append(below[index])
    groups.pop("", None)
    notes = [_grouping(groups)] if is_centred or len(set(map(tuple, groups.values()))) > 1 else []
    return SheetRow(lower.place, cells, max(upper.width, lower.width)), notes


def _centred_names(columns: Sequence[int], above: Sequence[str], below: Sequence[str]) -> dict[int, str]:
    """Name each column, if the lower headers come in equal groups with one name somewhere over each."""
    size = len({below[index] for index in columns})
    groups = [columns[start : start + size] for start in range(0, len(columns), size)]
    names = [[above[index] for index in group if above[index]] for group in groups]
    if {len(each) for each in names} != {1} or len({tuple(below[index] for index in each) for each in groups}) > 1:
        raise InputError(
            f"it is not clear which name the column {brief(below[columns[0]])} belongs to; put each name over the first"
            " of its columns"
        )
    return {index: name for group, (name,) in zip(groups, names, strict=True) for index in group}


def _grouping(groups: Mapping[str, Sequence[str]]) -> str:
    return "the two header rows are taken as " + "; ".join(f"{name}: {', '.join(of)}" for name, of in groups.items())
