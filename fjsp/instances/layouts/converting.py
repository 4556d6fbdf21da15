"""Writes an instance in another layout. Each file is read back before it is kept, so nothing is lost unnoticed."""

import tempfile
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from fjsp.inputs.errors import InputError, unknown
from fjsp.inputs.spreadsheets import table_file, workbook_file
from fjsp.instances.layouts.json_writing import write_json
from fjsp.instances.layouts.numbers import number_text
from fjsp.instances.layouts.options import ReadOptions
from fjsp.instances.layouts.reading import read_instance
from fjsp.instances.layouts.table.values.labels import real_names
from fjsp.instances.layouts.table.writing import operation_rows, setups_that_apply, workbook_sheets
from fjsp.model.instance import Instance
from fjsp.model.setups import Before
from fjsp.model.tfn import TFN, ZERO, Exact

_Rows = Iterable[Iterable[Exact | str]]


def _text(*blocks: _Rows) -> bytes:
    rows = (
        " ".join(word if isinstance(word, str) else number_text(word) for word in row) for one in blocks for row in one
    )
    return "".join(f"{row}\n" for row in rows).encode()


def _routes(instance: Instance) -> list[list[tuple[int, TFN]]]:
    return [[next(iter(options.items())) for options in job.operations] for job in instance.jobs]


def _orlib(shop: Instance) -> bytes:
    return _text(
        [[len(shop.jobs), shop.machines]], ([n for m, time in one for n in (m - 1, time.mode)] for one in _routes(shop))
    )


def _taillard(shop: Instance) -> bytes:
    times = [[time.mode for _, time in each] for each in _routes(shop)]
    machines = [[m for m, _ in each] for each in _routes(shop)]
    return _text(
        [["Nb of jobs, Nb of Machines"], [len(shop.jobs), shop.machines], ["Times"]], times, [["Machines"]], machines
    )


def _oviedo(shop: Instance) -> bytes:
    def brackets(values: Iterable[Exact]) -> str:
        return f"({','.join(map(number_text, values))})"

    size: _Rows = [["JOBS"], [len(shop.jobs)], ["MACHINES"], [shop.machines], ["ROUTES"]]
    routes = [[m - 1 for m, _ in each] for each in _routes(shop)]
    times = [[brackets(t) for _, t in each] for each in _routes(shop)]
    dates = [["DUE DATES"], [brackets(due.numbers) for due in shop.due_dates]] if shop.due_dates else []
    return _text(size, routes, [["DURATIONS"]], times, dates)


def _has_crisp_durations(shop: Instance) -> bool:
    return all(time.low == time.high for time in shop.durations)


def _fjs(shop: Instance) -> bytes:
    rows, is_crisp = [], _has_crisp_durations(shop)
    for job in shop.jobs:
        rows.append(row := list[Exact]([len(job.operations)]))
        for options in job.operations:
            row += [
                len(options),
                *(n for m, time in options.items() for n in (m, *([time.mode] if is_crisp else time))),
            ]
    return _text([[len(shop.jobs), shop.machines, f"{len(shop.durations) / shop.operation_count:.3g}"]], rows)


def _table(suffix: str, shop: Instance) -> bytes:
    """A CSV file has no further sheets, so it holds set-ups only if none depends on what comes before."""
    has_column = all(before is Before.ANYTHING for _, before, _ in setups_that_apply(shop))
    return table_file(operation_rows(shop, has_column), suffix)


_WRITERS: dict[str, Callable[[Instance], bytes]] = {
    "json": lambda shop: write_json(shop).encode(),
    **{suffix: partial(_table, f".{suffix}") for suffix in ("csv", "tsv")},
    "xlsx": lambda shop: workbook_file(workbook_sheets(shop)),
    **{"orlib": _orlib, "taillard": _taillard, "oviedo": _oviedo, "fjs": _fjs},
}
_NEEDS = dict.fromkeys(
    ("orlib", "taillard"), ": each needs one machine and a crisp duration, and each job as many as there are machines"
)
_NEEDS["oviedo"] = ": each needs one machine"
_DETAILS: dict[str, Callable[[Instance], object]] = {
    "due dates": lambda shop: [job.due for job in shop.jobs],
    "releases": lambda shop: [job.release for job in shop.jobs],
    "maintenance": lambda shop: shop.maintenance,
    "names": lambda shop: (real_names(shop.job_names), sorted(real_names(shop.machine_names))),
    "machines without work": lambda shop: shop.machines,
    "kinds": lambda shop: list(map(str, shop.kinds)),
    "weights": lambda shop: [job.weight for job in shop.jobs],
    "one job order": lambda shop: shop.permutation,
}


def converted(instance: Instance, out: Path, layout: str | None, may_drop: bool) -> tuple[bytes, list[str]]:
    """Write an instance in a layout. Return the file's content, and the details that it lacks."""
    if layout is None and out.suffix[1:].lower() not in _WRITERS:
        raise InputError(f"{out}: the name does not tell the layout; give --to with one of {', '.join(_WRITERS)}")
    if (name := (layout or out.suffix[1:]).lower()) not in _WRITERS:
        raise unknown("layout", layout, _WRITERS)
    if name != "json":
        # Other layouts could not say that these powers are only our reading.
        instance = instance.without_inferred_power()
    has_all_dates = len(instance.due_dates) == len(instance.jobs)
    content = _WRITERS[name](instance.without_due_dates() if name == "oviedo" and not has_all_dates else instance)
    back = _read_back(content, name, _has_crisp_durations(instance))
    by_name = bool(back and back.machine_names and instance.machine_names)
    if back is None or _work(back, by_name) != _work(instance, by_name):
        raise InputError(
            f"the layout {name} cannot hold the operations of {instance.name}{_NEEDS.get(name, '')}; json can"
        )
    lost = [what for what, detail in _DETAILS.items() if detail(back) != detail(instance)]
    kept, wanted = _machine_data(back, by_name, name), _machine_data(instance, by_name, name)
    lost += [what for what in wanted if kept[what] != wanted[what]]
    if lost and not may_drop:
        raise InputError(
            f"the layout {name} cannot hold the {' and the '.join(lost)} of {instance.name}; --drop leaves them out,"
            " and json holds them"
        )
    return content, lost


def _work(shop: Instance, by_name: bool) -> object:
    """Describe the operations by the machines' names, since a table numbers the machines anew."""
    return [
        [{shop.machine_names[m - 1] if by_name else m: time for m, time in each.items()} for each in job.operations]
        for job in shop.jobs
    ]


def _machine_data(shop: Instance, by_name: bool, layout: str) -> dict[str, object]:
    """Describe the set-ups, the transport times and the powers that can bear on a schedule."""
    labels = {m: shop.machine_names[m - 1] if by_name else m for m in shop.used_machines}
    setups = setups_that_apply(shop)
    if layout in ("csv", "tsv") and all(before is Before.ANYTHING for _, before, _ in setups):
        # A column spells out for each operation what the instance may say once for all machines.
        of_steps = ((step, machine) for step, options in shop.options_by_step().items() for machine in options)
        described: object = {
            (step, labels[m]): shop.setup(m, None, step)
            for step, m in of_steps
            if setups and shop.setup(m, None, step) != ZERO
        }
    else:
        described = {
            (machine and labels[machine], str(before), str(after)): time
            for (machine, before, after), time in setups.items()
        }
    return {
        "set-ups": described,
        "transport times": {
            (labels[a], labels[b]): time for (a, b), time in shop.transport.items() if {a, b} <= labels.keys()
        },
        "powers": {labels[machine]: power for machine, power in shop.power.items() if machine in labels},
    }


def _read_back(content: bytes, layout: str, is_crisp: bool) -> Instance | None:
    formats = {"fjs": "fjs" if is_crisp else "fuzzy-fjs", "csv": "table", "tsv": "table", "xlsx": "table"}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "shop")).write_bytes(content)
        try:
            return read_instance(path, options=ReadOptions(format=formats.get(layout, layout)))
        except InputError:
            return None
