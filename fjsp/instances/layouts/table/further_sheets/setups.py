"""The kinds of a table's operations, and the set-ups in its column or on further sheets."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import MOST_ROWS
from fjsp.inputs.tables import Table, TableRow
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.further_sheets.machine_sheets import machine_numbers, put_once
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.vocabulary import bare, is_nothing
from fjsp.instances.layouts.table.values.labels import LabelFinder, check_label, label_key
from fjsp.instances.layouts.table.values.times import TimeReader
from fjsp.model.instance import Instance
from fjsp.model.setups import Before, Kind, SetupKey
from fjsp.model.tfn import TFN, ZERO

OwnSetups = dict[tuple[int, int, int], TFN]
"""The set-up before an operation, by its job's number, its own and its machine's."""


def kind_of(label: str) -> Kind:
    return int(key) if re.fullmatch("[0-9]{1,15}", key := label_key(label)) else label


def with_kinds(shop: Instance, jobs: Sequence[list[TableRow]]) -> Instance:
    """Give the operations the kinds in their rows. One kind on some of a job's rows holds for all of them."""
    spellings: dict[str, Kind] = {}
    by_job = [_kinds_by_step(rows, spellings) for rows in jobs]
    taken, changed = {*spellings.values()}, []
    for number, (job, given) in enumerate(zip(shop.jobs, by_job, strict=True), 1):
        own = number if number not in taken else f"job {shop.job_label(number)}"
        default = next(iter(given.values())) if len({*given.values()}) == 1 else own
        kinds = tuple(given.get(step, default) for step in range(1, len(job.operations) + 1))
        changed.append(replace(job, kinds=kinds) if given or own != number else job)
    return replace(shop, jobs=tuple(changed))


def _kinds_by_step(rows: Sequence[TableRow], spellings: dict[str, Kind]) -> dict[int, Kind]:
    kinds: dict[int, Kind] = {}
    for row in rows:
        if label := row.cells.get("kind"):
            with located(row.place):
                check_label(label, "kind")
                kind = spellings.setdefault(label_key(label), kind_of(label))
                if kinds.setdefault(int(row.cells["step"]), kind) != kind:
                    raise InputError("an earlier row gives this operation another kind")
    return kinds


def with_own_setups(shop: Instance, own: OwnSetups) -> Instance:
    """Add the set-ups of a column. Each is due before its operation, whatever the machine ran before."""
    if all(time == ZERO for time in own.values()):
        return shop
    if (setups := _by_kind(shop, own)) is None:
        if shop.setups:
            raise InputError(
                "operations of one kind have different set-ups on one machine, and a sheet has set-ups too; keep them"
                " all on the sheet, or leave out the column with --column setup="
            )
        jobs = (
            replace(job, kinds=tuple(f"{shop.job_label(n)}/{step + 1}" for step in range(len(job.operations))))
            for n, job in enumerate(shop.jobs, 1)
        )
        return with_own_setups(replace(shop, jobs=tuple(jobs)), own)
    if any(shop.setups.get(key, time) != time for key, time in setups.items()):
        raise InputError("the column of set-ups and a sheet give different ones for the same case; keep one of them")
    return replace(shop, setups={**setups, **shop.setups})


def _by_kind(shop: Instance, own: OwnSetups) -> dict[SetupKey, TFN] | None:
    """Return None if the kinds are too coarse to tell the operations' set-ups apart."""
    setups: dict[SetupKey, TFN] = {}
    for (job, step, machine), time in own.items():
        if setups.setdefault((machine, Before.ANYTHING, shop.kind(job, step)), time) != time:
            return None
    return {key: time for key, time in setups.items() if time != ZERO}


def read_setups(
    shop: Instance, tables: Sequence[Table], times: TimeReader, numbers: NumberReader
) -> dict[SetupKey, TFN]:
    given: dict[tuple[int | None, Kind | Before, Kind | Before], TFN] = {}
    for table in tables:
        machines = machine_numbers(shop, table, ["machine"], numbers)
        kinds = _kinds_by_label(shop, table, numbers)
        for row in table.rows:
            with located(row.place):
                time, label = times.duration(table, row), row.cells.get("machine", "")
                before = kinds[row.cells["from"]] if "from" in row.cells else Before.ANYTHING
                after = kinds[row.cell("to")] if "to" in table.header.cells else Before.ANYTHING
                if after is Before.EMPTY and time != ZERO:
                    numbers.warn(f"{row.place}: a set-up after a machine's last operation is not read")
                if after is not Before.EMPTY and (not label or label in machines):
                    put_once(given, (machines.get(label), before, after), time)
    to_any = {key[:2]: time for key, time in given.items() if key[2] is Before.ANYTHING}
    known = dict.fromkeys(shop.kinds)
    if len(to_any) * len(known) > MOST_ROWS:
        raise InputError(f"the set-ups to any kind make more than {MOST_ROWS:,} in all, which is the limit")
    setups: dict[SetupKey, TFN] = {(*key, kind): time for key, time in to_any.items() for kind in known}
    named = ((machine, before, after, time) for (machine, before, after), time in given.items())
    return setups | {
        (machine, before, after): time for machine, before, after, time in named if not isinstance(after, Before)
    }


def _kinds_by_label(shop: Instance, table: Table, numbers: NumberReader) -> Mapping[str, Kind | Before]:
    """Tell what each label under `from` and `to` stands for. A job that has no kind goes by its own label."""
    of_jobs = {label_key(shop.job_label(n)): n for n, job in enumerate(shop.jobs, 1) if not job.kinds}
    known: dict[str, Kind] = {**of_jobs, **{label_key(str(kind)): kind for job in shop.jobs for kind in job.kinds}}
    finder, used = LabelFinder(known, words.JOB), {*known.values()}
    found: dict[str, Kind | Before] = {}
    spellings: dict[str, Kind] = {}
    strangers = {}
    for row in table.rows:
        for label in (row.cells[end] for end in ("from", "to") if end in row.cells and row.cells[end] not in found):
            word = bare(label.strip("()[]<>"))
            if key := finder.find(label):
                found[label] = known[key]
            elif label == "*" or words.ANYTHING.fullmatch(word):
                found[label] = Before.ANYTHING
            elif is_nothing(label) or words.EMPTY_MACHINE.fullmatch(word):
                found[label] = Before.EMPTY
            else:
                with located(row.place):
                    check_label(label, "kind")
                found[label] = spellings.setdefault(
                    label_key(label), label if kind_of(label) in used else kind_of(label)
                )
                strangers[label] = row.place
    named = {*found.values()}
    if strangers and (missing := next((key for key, kind in known.items() if kind not in named), None)):
        label, place = next(iter(strangers.items()))
        if len(of_jobs) == len(shop.jobs):
            raise InputError(
                f"{place}: there is no job {brief(label)}, and the job {brief(missing)} has no set-ups here; if these"
                " are kinds, give the operations a column kind, or name it with --column kind=HEADER"
            )
        numbers.warn_always(
            f"{place}: no operation is of the kind {brief(label)}, and {brief(missing)} has no set-ups here"
        )
    return found
