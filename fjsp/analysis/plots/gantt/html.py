"""The fuzzy Gantt chart as one HTML file that needs nothing else. Its template, style and script are in `page`."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined, Template

from fjsp.analysis.plots.gantt.content import TRANSPORT_HEIGHT, GanttContent, text_colour_on
from fjsp.analysis.plots.gantt.selection import GanttSelection
from fjsp.analysis.plots.style import PART_COLOURS
from fjsp.model.result import Result
from fjsp.model.tfn import plain

_SCRIPTS = ("drawing.js", "controls.js")


def gantt_html(result: Result, selection: GanttSelection | None = None) -> str:
    """Return the page of a schedule's chart. It opens on the selection's time window, and has the other times too."""
    content = GanttContent(result, selection or GanttSelection.of(result.problem.instance))
    page = _template().render(
        title=f"{content.subject}: {content.figures}",
        note=content.note,
        data=_chart_data(content),
        style=_source("style.css"),
        script=_script(),
        script_hash=script_hash(),
    )
    # A name that came from a file's name may hold bytes that are no UTF-8.
    return page.encode(errors="backslashreplace").decode()


def script_hash() -> str:
    """Return the entry of a content security policy that lets the page's script run, and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(_script().encode()).digest()).decode()}'"


def _chart_data(content: GanttContent) -> dict[str, Any]:
    shop = content.shop
    lanes: list[dict[str, Any]] = [
        {"name": shop.machine_label(machine), "maintenance": [each[1:] for each in content.maintenance(machine)]}
        | {"operations": [], "setups": [], "transports": []}
        for machine in content.lanes
    ]
    for row in sorted(content.operations, key=lambda row: row.position):
        times = map(plain, (*row.start, *row.end))
        lanes[content.lanes[row.machine]]["operations"].append([row.job, row.operation, *times])
    for lane, start, end, top, bottom in content.setups():
        lanes[lane]["setups"].append([start, end, round(top, 3), round(bottom, 3)])
    for lane, start, end, job in content.transports():
        lanes[lane]["transports"].append([start, end, job])
    return {
        "lanes": lanes,
        "jobs": [shop.job_label(job) for job in range(1, len(shop.jobs) + 1)],
        "pickedJobs": content.picked_jobs,
        "makespan": list(map(plain, content.result.makespan)),
        "horizon": content.horizon,
        "timeWindow": content.time_window,
        "tracks": content.tracks,
        "transportHeight": TRANSPORT_HEIGHT,
        "colours": [{"bar": colour, "text": text_colour_on(colour)} for colour in PART_COLOURS],
    }


@cache
def _template() -> Template:
    pages = Environment(autoescape=True, undefined=StrictUndefined)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return pages.from_string(_source("page.html"))


def _script() -> str:
    return "\n".join(map(_source, _SCRIPTS))


@cache
def _source(name: str) -> str:
    return (files("fjsp.analysis.plots.gantt") / "page" / name).read_text(encoding="utf-8")
