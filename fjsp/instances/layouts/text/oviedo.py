"""The layout of the Oviedo collection of fuzzy job shops.

Its blocks come in a fixed order, under headings that vary: jobs, machines, routes, durations, due dates.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fjsp.inputs.errors import InputError, brief, located
from fjsp.instances.layouts.layout import LineLayout, Writer
from fjsp.instances.layouts.numbers import number_text
from fjsp.instances.layouts.text.lines import RouteAsRead, TextLine, cut_off, jobs_of
from fjsp.instances.layouts.text.numbers import TextNumbers, parts_of
from fjsp.instances.layouts.text.writing import Rows, routes_of, text_of
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance
from fjsp.model.tfn import Exact

_DUE_HEADING = re.compile(r"(tiempos|due.dates?)\b\D*$", re.IGNORECASE)
_BRACKETS = re.compile(r"\([^()\[\]]*\)|\[[^()\[\]]*\]")


def read_oviedo(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    data = (line for line in lines if line.is_data)

    def take(what: str) -> TextLine:
        line = next(data, None)
        if line is None:
            raise cut_off(lines, what)
        return line

    def count(what: str) -> int:
        line = take(what)
        with located(line.place):
            return numbers.whole(line.text, what, least=1)

    job_count, machines = count("the number of jobs"), count("the number of machines")
    routes = [_route(take(f"the route of job {job}"), job, numbers) for job in range(1, job_count + 1)]
    for job, route in enumerate(routes, 1):
        line = take(f"the durations of job {job}")
        with located(line.place):
            triples = _tuples(line, numbers)
            if len(triples) != len(route.machines):
                raise InputError(
                    f"job {job} has {len(triples)} durations, but its route on {route.line.place} has"
                    f" {len(route.machines)} operations{line.cut_hint}"
                )
            route.durations.extend(numbers.grouped_duration(*triple) for triple in triples)
    jobs = jobs_of(routes, machines)
    if due_dates := _due_dates(data, job_count, numbers):
        jobs = tuple(replace(job, due=due) for job, due in zip(jobs, due_dates, strict=True))
    elif _DUE_HEADING.match(lines[-1].text):
        raise cut_off(lines, "the due dates that this heading announces")
    return Instance(name, machines, jobs)


def _route(line: TextLine, job: int, numbers: TextNumbers) -> RouteAsRead:
    with located(f"{line.place}: the route of job {job}"):
        return RouteAsRead(line, [numbers.whole(word, "a machine", least=0) for word in line.text.split()], [])


def _due_dates(data: Iterator[TextLine], job_count: int, numbers: TextNumbers) -> list[DueDate]:
    dates: list[DueDate] = []
    for line in data:
        with located(f"{line.place}: due dates"):
            dates.extend(map(DueDate, _tuples(line, numbers)))
    if dates and len(dates) != job_count:
        hint = line.cut_hint if len(dates) < job_count else ""
        raise InputError(f"{line.place}: there are {len(dates)} due dates for {job_count} jobs{hint}")
    return dates


def _tuples(line: TextLine, numbers: TextNumbers) -> list[tuple[Exact, ...]]:
    if rest := _BRACKETS.sub("", line.text).strip():
        hint = line.cut_hint if rest.startswith(("(", "[")) else ""
        raise InputError(f"expected numbers in brackets, such as (3,4,7), got {brief(rest)}{hint}")
    return [tuple(map(numbers.time, parts_of(group))) for group in _BRACKETS.findall(line.text)]


def _begins_with_one_number(lines: Sequence[TextLine]) -> bool:
    return next((len(line.text.split()) == 1 for line in lines if line.is_data), False)


def _write(shop: Instance) -> bytes:
    def brackets(values: Iterable[Exact]) -> str:
        return f"({','.join(map(number_text, values))})"

    size: Rows = [["JOBS"], [len(shop.jobs)], ["MACHINES"], [shop.machines], ["ROUTES"]]
    routes = [[m - 1 for m, _ in each] for each in routes_of(shop)]
    times = [[brackets(t) for _, t in each] for each in routes_of(shop)]
    has_dates = len(shop.due_dates) == len(shop.jobs)
    dates = [["DUE DATES"], [brackets(due.numbers) for due in shop.due_dates]] if has_dates else []
    return text_of(size, routes, [["DURATIONS"]], times, dates)


OVIEDO = LineLayout(
    "oviedo", "Oviedo", read_oviedo, is_marked=_begins_with_one_number, writer=Writer(_write, "each needs one machine")
)
