"""Flow shops as a matrix of times: Taillard's with a row for each machine, its transpose, and hybrid flow shops."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.layout import LineLayout
from fjsp.instances.layouts.text.lines import TextLine, count_in, cut_off, header_and_rows, numbered_sections, shop_size
from fjsp.instances.layouts.text.numbers import TextNumbers, parts_of
from fjsp.instances.layouts.text.shapes import Shape, matrix_fit
from fjsp.model.instance import Instance, Job
from fjsp.model.tfn import TFN

_PLAUSIBLE_STAGE = 20
"""A first row with larger numbers than this and than the number of jobs is taken for times, not for machines."""
_MOST_DURATIONS = 5_000_000
"""A few digits can announce any number of machines. This is what a file of 10 million numbers could list."""


def flow_shop_sections(lines: Sequence[TextLine]) -> dict[str, Sequence[TextLine]]:
    """Split a file into its flow shops, by their number. Each has a heading, its size, and `processing times`."""
    headings = {
        at: " ".join(line.text.lower().split()).strip(" :") for at, line in enumerate(lines) if not line.is_data
    }
    if "processing times" not in headings.values():
        return {}
    starts = [at for at, text in headings.items() if text.startswith("number of jobs, number of machines")]
    return numbered_sections(lines, starts)


def read_taillard_flow(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    """Read the size and perhaps some other figures, and then a row of times for each machine."""
    header, rows = header_and_rows(lines)
    jobs, machines = shop_size(header, numbers, 5)
    if heading := next((line for line in lines if line.number > header.number and line.text == "machines :"), None):
        raise InputError(
            f"{heading.place}: machines follow the times, as in Taillard's open shops, which are not handled"
        )
    times = _matrix(lines, rows, numbers, (machines, "machine"), (jobs, "job"))
    return _flow_shop(name, [1] * machines, zip(*times, strict=True))


def read_flow_by_job(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    header, rows = header_and_rows(lines)
    jobs, machines = shop_size(header, numbers, 2)
    times = _matrix(lines, rows, numbers, (jobs, "job"), (machines, "machine"))
    return _flow_shop(name, [1] * machines, times)


def read_hybrid_flow(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    """Read `jobs stages`, each stage's number of identical machines, and a row of times for each stage or job."""
    header, rows = header_and_rows(lines)
    jobs, stages = shop_size(header, numbers, 2)
    if not rows:
        raise cut_off(lines, "the stages' numbers of machines")
    with located(rows[0].place):
        sizes = [numbers.whole(word, "a stage's number of machines", least=1) for word in rows[0].words]
        if len(sizes) != stages:
            raise InputError(f"expected a number of machines for each of {stages} stages, got {len(sizes)} numbers")
        if jobs * sum(sizes) > _MOST_DURATIONS:
            raise InputError(f"{jobs} jobs on {sum(sizes)} machines are over the limit of {_MOST_DURATIONS:,} times")
    is_by_job = jobs != stages and len(rows) > 1 and len(rows[1].words) == stages
    numbers.note(f"{rows[0].place} has each stage's number of machines")
    numbers.note(f"each further row is a {'job' if is_by_job else 'stage'}")
    if is_by_job:
        return _flow_shop(name, sizes, _matrix(lines, rows[1:], numbers, (jobs, "job"), (stages, "stage")))
    times = _matrix(lines, rows[1:], numbers, (stages, "stage"), (jobs, "job"))
    return _flow_shop(name, sizes, zip(*times, strict=True))


def _matrix(
    lines: Sequence[TextLine],
    rows: list[TextLine],
    numbers: TextNumbers,
    down: tuple[int, str],
    across: tuple[int, str],
) -> list[list[TFN]]:
    """`down` and `across` say how many rows and columns there must be, and what each stands for."""
    (height, row_name), (width, column_name) = down, across
    if len(rows) > height:
        raise InputError(f"{rows[height].place}: more rows than the {height} {row_name}s that the file announces")
    times = []
    for row in rows:
        with located(row.place):
            if len(words := row.words) != width:
                raise InputError(f"expected a time for each of {width} {column_name}s, got {len(words)} numbers")
            times.append([numbers.duration(word) for word in words])
    if len(rows) < height:
        raise cut_off(lines, f"{row_name} {len(rows) + 1} of {height}")
    return times


def _flow_shop(name: str, stage_sizes: list[int], times_by_job: Iterable[Sequence[TFN]]) -> Instance:
    stages = [range(*ends) for ends in pairwise(accumulate(stage_sizes, initial=1))]
    jobs = (Job(tuple(map(dict.fromkeys, stages, times))) for times in times_by_job)
    return Instance(name, sum(stage_sizes), tuple(jobs))


def _may_be_times(shape: Shape) -> bool:
    """Whether the rows are no routes. A 10x5 job shop that is cut in half has the shape of a flow shop."""
    if any(len(parts_of(word)) == 2 for row in shape.rows[:1] for word in row):
        return False  # `(0, 3)` is more often a machine and a duration than an interval.
    if not all(shape.are_pairs(row) and len(set(row[::2])) == len(row) // 2 for row in shape.rows):
        return True
    return sum(map(len, shape.rows)) < 20 and shape.share_of_width(2 * shape.machines) < 1


def _hybrid_fit(shape: Shape) -> float:
    jobs, stages, times = shape.jobs, shape.machines, shape.rows[1:]
    sizes = [count_in(word) or 0 for row in shape.rows[:1] for word in row]
    if not sizes or len(sizes) != stages or min(sizes) < 1 or max(sizes) > max(jobs, _PLAUSIBLE_STAGE):
        return 0
    return max(matrix_fit(times, stages, jobs), matrix_fit(times, jobs, stages))


BY_MACHINE = LineLayout(
    "taillard-flow",
    "a flow shop with a row for each machine",
    read_taillard_flow,
    lambda shape: matrix_fit(shape.rows, shape.machines, shape.jobs) * _may_be_times(shape),
    lambda lines: bool(flow_shop_sections(lines)),
    flow_shop_sections,
    rows="machine",
)
BY_JOB = LineLayout(
    "flow-by-job",
    "a flow shop with a row for each job",
    read_flow_by_job,
    lambda shape: matrix_fit(shape.rows, shape.jobs, shape.machines) * _may_be_times(shape),
    rows="job",
)
HYBRID = LineLayout("hybrid-flow", "a hybrid flow shop", read_hybrid_flow, _hybrid_fit)
