"""Puts each job's rows in the order of its route, by the numbers in their labels or else as they stand."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.tables import Table, TableRow
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.shapes.matrix_kinds import take_operations_from_labels
from fjsp.instances.layouts.table.values.labels import label_key

_WHOLE = re.compile(r"[-+]?[0-9]+(\.0*)?([eE]\+?[0-9]+)?")
_PREFIX = re.compile(f"({words.STEP.pattern}|{words.JOB.pattern}|[ts第道步]|seq|st|nd|rd|th)*")


def numbers_in(label: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall("[0-9]{1,15}", label_key(label)[:200])))


def is_step_label(label: str) -> bool:
    """Whether a label has numbers, and besides only words such as `O` and `Op`."""
    letters = re.sub(r"[\W\d_]", "", label_key(label))
    return bool(numbers_in(label)) and len(letters) < 30 and bool(_PREFIX.fullmatch(words.bare(letters)))


def take_jobs_from_operations(table: Table) -> None:
    """Give a table that has no column of jobs one, if its operations are labelled as `O1,2` or `O12` is."""
    labels = [row.cells.get("operation", "") for row in table.rows]
    is_pair = all(len(numbers_in(label)) == 2 for label in labels)
    if all(map(is_step_label, labels)) and (is_pair or all(re.fullmatch(r"\D+[1-9]{2}", each) for each in labels)):
        table.header.cells["job"] = "job"
        for row, label in zip(table.rows, labels, strict=True):
            row.cells["job"] = str(numbers_in(label)[0] if is_pair else label[-2])
        table.notes.append(f"{brief(labels[0])} is an operation of job {table.rows[0].cells['job']}")
    else:
        take_operations_from_labels(table, labels)


def fill_merged_cells(table: Table) -> None:
    """Give a row with no job that of the row above, as a merged cell shows it, unless the route begins anew there."""
    first = None
    for above, row in pairwise(table.rows):
        if "job" not in row.cells and "job" in above.cells and "operation" in above.cells:
            step = row.cells.get("operation", above.cells["operation"] if "machine" in row.cells else "")
            if step and numbers_in(step) >= numbers_in(above.cells["operation"]):
                row.cells.update(job=above.cells["job"], operation=step)
                first = first or row.place
    if first:
        table.notes.append(f"a row with no job, as on {first}, belongs to the job above it")


def number_steps(table: Table, numbers: NumberReader) -> None:
    """Give each row the cell `step`: its operation's place in the job's route, from 1."""
    jobs = defaultdict(list)
    for row in table.rows:
        with located(row.place):
            jobs[label_key(row.cell("job"))].append(row)
            if "operation" in table.header.cells:
                row.cell("operation")
    if "operation" not in table.header.cells:
        orders = [list(range(1, len(rows) + 1)) for rows in jobs.values()]
    else:
        orders = _orders(table, list(jobs.values()), numbers)
    for rows, order in zip(jobs.values(), orders, strict=True):
        steps = {number: str(step) for step, number in enumerate(sorted({*order}), 1)}
        for row, number in zip(rows, order, strict=True):
            row.cells["step"] = steps[number]
        if min(order) < 10 and (min(order) > 1 or max(order) - min(order) >= len(steps)):
            listing = brief(", ".join(map(str, steps)))
            numbers.warn(f"job {rows[0].cells['job']} has the operations {listing}; is a row missing?")


def _orders(table: Table, jobs: Sequence[list[TableRow]], numbers: NumberReader) -> list[list[int]]:
    labels = {row.cells["operation"]: row.place for row in reversed(table.rows)}
    whole = {label: place for label, place in labels.items() if _WHOLE.fullmatch(label_key(label))}
    if len(whole) == len(labels):
        values = {}
        for label, place in whole.items():
            with located(place):
                values[label] = numbers.whole(label_key(label), "an operation's number", least=0)
        return [[values[row.cells["operation"]] for row in rows] for rows in jobs]
    if (found := _label_numbers(jobs, list(labels))) is not None:
        for rows in jobs:
            if re.fullmatch(r"[0-9]+\.[0-9]+", rows[0].cells["operation"]) and not table.delimiter:
                # A spreadsheet turns 1.10 into 1.1.
                _as_they_stand(rows)
        table.notes.append(
            f"the numbers in labels such as {brief(table.rows[0].cells['operation'])} order the operations"
        )
        return [[found[row.cells["operation"]] for row in rows] for rows in jobs]
    numbered = [label for label in labels if is_step_label(label)]
    if whole or 2 * len(numbered) > len(labels):
        odd = next((each for each in labels if each not in whole and (whole or each not in numbered)), numbered[0])
        raise InputError(
            f"{labels[odd]}: the operation {brief(odd)} has no place among the numbered ones; number them all alike"
        )
    table.notes.append("the operations have names, so each job's rows are in the order of its route")
    return [_by_name(rows) for rows in jobs]


def _label_numbers(jobs: Sequence[list[TableRow]], labels: list[str]) -> dict[str, int] | None:
    """Return the number in each label that orders a job's operations, if the labels are all of one build."""
    found = {label: numbers_in(label) for label in labels if is_step_label(label) or re.fullmatch("[0-9.,]+", label)}
    found |= {label: (*each, 0) for label, each in found.items() if re.fullmatch("[0-9]+[.,]0", label)}
    if len(found) < len(labels) or len(sizes := {*map(len, found.values())}) > 1 or 0 in sizes:
        return None
    varying = {
        place
        for rows in jobs
        for place, values in enumerate(zip(*(found[row.cells["operation"]] for row in rows), strict=True))
        if len({*values}) > 1
    }
    return None if len(varying) > 1 else {label: each[max(varying, default=-1)] for label, each in found.items()}


def _by_name(rows: list[TableRow]) -> list[int]:
    order = _as_they_stand(rows)
    labels = [row.cells["operation"] for row in rows]
    if all(map(numbers_in, labels)) and list(map(numbers_in, labels)) != sorted(map(numbers_in, labels)):
        raise InputError(
            f"{rows[0].place}: the rows of job {rows[0].cells['job']} are not in the order of the numbers in"
            f" {brief(', '.join(labels))}; add a column of plain numbers, and give it with --column operation=HEADER"
        )
    return order


def _as_they_stand(rows: list[TableRow]) -> list[int]:
    """Number a job's operations as they come. Rows that follow each other under one label are alternatives."""
    order, seen = [], set()
    for label, group in groupby(rows, key=lambda row: label_key(row.cells["operation"])):
        same = list(group)
        if label in seen:
            raise InputError(
                f"{same[0].place}: job {same[0].cells['job']} has had the operation {brief(same[0].cells['operation'])}"
                " before, so this may be another machine for it or a later operation; number the operations 1, 2, 3"
            )
        seen.add(label)
        order += [len(seen)] * len(same)
    return order
