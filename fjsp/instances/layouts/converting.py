"""Writes an instance in another layout. Each file is read back before it is kept, so nothing is lost unnoticed."""

import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

from fjsp.inputs.errors import InputError, unknown
from fjsp.instances.layouts.options import ReadOptions
from fjsp.instances.layouts.reading import read_instance
from fjsp.instances.layouts.registry import WRITERS
from fjsp.instances.layouts.table.values.labels import real_names
from fjsp.instances.layouts.table.writing import setups_that_apply
from fjsp.instances.layouts.text.writing import has_crisp_durations
from fjsp.model.instance import Instance
from fjsp.model.setups import Before
from fjsp.model.tfn import ZERO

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
    if layout is None and out.suffix[1:].lower() not in WRITERS:
        raise InputError(f"{out}: the name does not tell the layout; give --to with one of {', '.join(WRITERS)}")
    if (name := (layout or out.suffix[1:]).lower()) not in WRITERS:
        raise unknown("layout", layout, WRITERS)
    if name != "json":
        # Other layouts could not say that these powers are only our reading.
        instance = instance.without_inferred_power()
    content = (writer := WRITERS[name]).write(instance)
    back = _read_back(content, name if has_crisp_durations(instance) else writer.fuzzy_layout or name)
    by_name = bool(back and back.machine_names and instance.machine_names)
    if back is None or _work(back, by_name) != _work(instance, by_name):
        needs = writer.needs and f": {writer.needs}"
        raise InputError(f"the layout {name} cannot hold the operations of {instance.name}{needs}; json can")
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


def _read_back(content: bytes, layout: str) -> Instance | None:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "shop")).write_bytes(content)
        try:
            return read_instance(path, options=ReadOptions(format=layout))
        except InputError:
            return None
