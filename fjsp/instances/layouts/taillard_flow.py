"""Taillard's layout for flow shops: the size and some other figures, and a row of times for each machine."""

from collections.abc import Sequence

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.lines import TextLine, cut_off, header_and_rows, numbered_sections, shop_size
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.model.instance import Instance, Job
from fjsp.model.tfn import duration


def flow_shop_sections(lines: Sequence[TextLine]) -> dict[str, Sequence[TextLine]]:
    """Split a file into its flow shops, by their number. Each has a heading, its size, and `processing times`."""
    headings = {
        at: " ".join(line.text.lower().split()).strip(" :") for at, line in enumerate(lines) if not line.is_data
    }
    if "processing times" not in headings.values():
        return {}
    starts = [at for at, text in headings.items() if text.startswith("number of jobs, number of machines")]
    return numbered_sections(lines, starts)


def read_taillard_flow(lines: Sequence[TextLine], name: str, numbers: NumberReader) -> Instance:
    header, rows = header_and_rows(lines)
    jobs, machines = shop_size(header, numbers, range(2, 6))
    if len(rows) > machines:
        raise InputError(
            f"{rows[machines].place}: more rows than the {machines} machines that {header.place} announces"
        )
    times = []
    for row in rows:
        with located(row.place):
            if len(words := row.text.split()) != jobs:
                raise InputError(f"expected a time for each of {jobs} jobs, got {len(words)} numbers")
            times.append([duration(numbers.time(word)) for word in words])
    if len(rows) < machines:
        raise cut_off(lines, f"machine {len(rows) + 1} of {machines}")
    routes = (tuple({machine: time} for machine, time in enumerate(route, 1)) for route in zip(*times, strict=True))
    return Instance(name, machines, tuple(map(Job, routes)))
