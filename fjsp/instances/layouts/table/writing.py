"""An instance as tables: one of its operations, and for a workbook those of its set-ups, transport and powers."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from fjsp.inputs.spreadsheets import Cells, table_file
from fjsp.inputs.tables import KEYS
from fjsp.instances.layouts.numbers import number_text
from fjsp.instances.layouts.table.headers.roles import COLUMNS, DUE, PARTS
from fjsp.instances.layouts.table.values.labels import label_cell, label_key
from fjsp.instances.layouts.table.values.lists import machine_cells
from fjsp.model.instance import Instance
from fjsp.model.setups import Before, Kind, SetupKey
from fjsp.model.tfn import TFN, ZERO, Exact

_Row = dict[str, str | Decimal]


def _number(value: Exact) -> Decimal:
    return Decimal(number_text(value))


def _time_cells(time: TFN, is_crisp: bool) -> _Row:
    return {"duration": _number(time.mode)} if is_crisp else dict(zip(PARTS, map(_number, time), strict=True))


def _under_header(rows: Sequence[_Row], columns: Iterable[str]) -> list[Cells]:
    used = [column for column in columns if any(column in row for row in rows)]
    return [used, *([row.get(column, "") for column in used] for row in rows)]


def _kind_cell(kind: Kind) -> str | Decimal:
    return Decimal(kind) if isinstance(kind, int) else kind


def _jobs_without_kinds(instance: Instance) -> set[int]:
    """The jobs whose cells under `kind` can stay empty, since neither their number nor their name is a kind."""
    kinds = {label_key(str(kind)) for job in instance.jobs for kind in job.kinds}
    plain = (number for number, job in enumerate(instance.jobs, 1) if not job.kinds)
    return {number for number in plain if kinds.isdisjoint((str(number), label_key(instance.job_label(number))))}


def operation_rows(instance: Instance, has_setup_column: bool = False) -> list[Cells]:
    rows: list[_Row] = []
    is_crisp = all(time.low == time.high for time in instance.durations)
    machine_names, plain = machine_cells(instance.machine_names), _jobs_without_kinds(instance)
    has_weights = any(job.weight != 1 for job in instance.jobs)
    for number, job in enumerate(instance.jobs, 1):
        dates = job.due.numbers if job.due else ()
        facts = dict(zip(DUE if len(dates) == 4 else DUE[2:], dates, strict=False))
        facts |= ({"release": job.release} if job.release else {}) | ({"weight": job.weight} if has_weights else {})
        for step, options in enumerate(job.operations, 1):
            for machine, length in options.items():
                keys = label_cell(instance.job_names, number), Decimal(step), label_cell(machine_names, machine)
                row = dict(zip(KEYS, keys, strict=True)) | _time_cells(length, is_crisp)
                if number not in plain:
                    row["kind"] = _kind_cell(instance.kind(number, step))
                if has_setup_column and (setup := instance.setup(machine, None, (number, step))) != ZERO:
                    is_one = setup.low == setup.high
                    row["setup"] = _number(setup.mode) if is_one else f"({'; '.join(map(number_text, setup))})"
                rows.append(row | {key: _number(value) for key, value in facts.items()})
    return _under_header(rows, COLUMNS)


def setups_that_apply(instance: Instance) -> dict[SetupKey, TFN]:
    """Leave out the set-ups of machines without work and of kinds that no operation has."""
    machines, kinds = {None, *instance.used_machines}, {*instance.kinds, *Before}
    return {key: time for key, time in instance.setups.items() if key[0] in machines and kinds.issuperset(key[1:])}


def workbook_sheets(instance: Instance) -> dict[str, list[Cells]]:
    used, plain = {*instance.used_machines}, _jobs_without_kinds(instance)

    def machine_cell(machine: int) -> str | Decimal:
        return label_cell(instance.machine_names, machine)

    def kind_cell(kind: Kind | Before) -> str | Decimal:
        if isinstance(kind, Before):
            return "(empty)" if kind is Before.EMPTY else "(any)"
        return label_cell(instance.job_names, kind) if isinstance(kind, int) and kind in plain else _kind_cell(kind)

    def timed(keys: Sequence[str], rows: Sequence[tuple[Cells, TFN]]) -> list[_Row]:
        is_crisp = all(time.low == time.high for _, time in rows)
        return [dict(zip(keys, cells, strict=True)) | _time_cells(time, is_crisp) for cells, time in rows]

    # Where the labels are jobs, one that is no job would be taken for a slip.
    setups = instance.setups if not plain else setups_that_apply(instance)
    changes = [
        ((machine_cell(machine) if machine else "(all)", kind_cell(before), kind_cell(after)), time)
        for (machine, before, after), time in setups.items()
        if machine is None or machine in used
    ]
    trips = [([*map(machine_cell, way)], time) for way, time in instance.transport.items() if {*way} <= used]
    further = {
        "Set-ups": timed(("machine", "from", "to"), changes),
        "Transport": timed(("from", "to"), trips),
        "Power": [
            {"machine": machine_cell(machine), "active": _number(active), "idle": _number(idle)}
            for machine, (active, idle) in instance.power.items()
            if machine in used
        ],
    }
    sheets = {title: _under_header(rows, rows[0]) for title, rows in further.items() if rows}
    return {"Operations": operation_rows(instance)} | sheets


def delimited_file(suffix: str, shop: Instance) -> bytes:
    """A CSV file has no further sheets, so it holds set-ups only if none depends on what comes before."""
    has_column = all(before is Before.ANYTHING for _, before, _ in setups_that_apply(shop))
    return table_file(operation_rows(shop, has_column), suffix)
