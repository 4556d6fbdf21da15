"""Puts a report together."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from fjsp.analysis.comparison import Comparison, Contest
from fjsp.analysis.plots.style import rendered
from fjsp.analysis.report import latex
from fjsp.analysis.report import tables as sheets
from fjsp.analysis.report.charts import Chart, chosen_instances, instance_charts, overall_charts
from fjsp.analysis.report.folder import PAGE, Place
from fjsp.analysis.report.headlines import cautions, headlines
from fjsp.analysis.report.method import method_paragraph
from fjsp.analysis.results import Results
from fjsp.analysis.simulation import DEFAULT_SAMPLES, is_small_job_shop
from fjsp.analysis.tables.csv_file import write_table
from fjsp.analysis.tables.missing import absences
from fjsp.analysis.tables.rankings import ranking_rows
from fjsp.analysis.tables.robustness import robustness
from fjsp.analysis.tables.significance import InstanceTest, OverallTest, instance_test_rows, overall_test_rows
from fjsp.analysis.tables.study_tables import Findings, tabulate
from fjsp.analysis.tables.wording import counted, listed
from fjsp.inputs.errors import unknown

_MOST_SECTIONS, _MOST_OVERALL_CHARTS, _MOST_SENTENCES, _ROWS_ON_PAGE = 40, 16, 40, 120
_MOST_OPERATIONS_UNASKED, _MOST_SOLVED_UNASKED = 200_000, 40


class Picture(NamedTuple):
    file: str
    caption: str
    source: str
    is_wide: bool


@dataclass(frozen=True)
class Section:
    """What the page has of one comparison."""

    title: str
    headlines: list[str]
    cautions: list[str]
    sheets: list[sheets.Sheet]
    tests: dict[str, list[str]]
    """Sentences, by the file that has them all."""
    pictures: list[Picture]
    instances: dict[str, list[Picture]]
    undrawn: int


def write_report(
    results: Results, path: Path, samples: int | None = None, pdf: bool = False, instances: Sequence[str] = ()
) -> Findings:
    for name in instances:
        if name not in results.instances:
            raise unknown("instance", name, results.instances)
    samples, place = samples or _usual_samples(results), Place(path)
    findings = tabulate(results.cells, samples)
    place.clear()
    files = _write_csv_files(place, results, findings)
    shown = results.comparisons[:_MOST_SECTIONS]
    sections = [
        _Author(results, findings, samples, place, f"{number}-" * (len(shown) > 1), pdf).section(
            comparison, drawn, _MOST_OVERALL_CHARTS // len(shown)
        )
        for number, (comparison, drawn) in enumerate(zip(shown, chosen_instances(shown, instances), strict=True), 1)
    ]
    method = method_paragraph(results)
    _write_latex(place, sections, method)
    finished = sum(cell.summary.runs for cell in results.cells)
    pages = Environment(
        loader=PackageLoader("fjsp.analysis.report", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    page = pages.get_template("report.html").render(
        title=listed(list(dict.fromkeys(stored.study.name for stored in results.folders.values()))),
        size=[
            counted(finished, "run"),
            counted(len(results.algorithms), "algorithm"),
            counted(len(results.instances), "instance"),
        ],
        sections=sections,
        unshown=len(results.comparisons) - len(shown),
        absent=sum(
            cell.summary.failed + cell.summary.missing
            for own in results.comparisons[len(shown) :]
            for cell in own.cells
        ),
        method=method,
        is_unsimulated=not samples and not all(own.group.task.problem.instance.is_crisp for own in results.cells),
        tables=files,
        most_rows=_ROWS_ON_PAGE,
        most_sentences=_MOST_SENTENCES,
    )
    # Last, so that a page means that the report is whole.
    place.write(PAGE, page)
    return findings


def _usual_samples(results: Results) -> int | None:
    """The study's own number; or, where that takes a few seconds at most, a default."""
    if asked := max(stored.study.samples or 0 for stored in results.folders.values()):
        return asked
    shops = [(cell.group.task.problem.instance, len(cell.values)) for cell in results.cells]
    operations = sum(runs * shop.operation_count for shop, runs in shops)
    is_worth_it = operations <= _MOST_OPERATIONS_UNASKED and not all(shop.is_crisp for shop, _ in shops)
    solved = len({id(shop) for shop, _ in shops if is_small_job_shop(shop) and not shop.is_crisp})
    return DEFAULT_SAMPLES if is_worth_it and solved <= _MOST_SOLVED_UNASKED else None


def _write_csv_files(place: Place, results: Results, findings: Findings) -> list[str]:
    """Write every figure, unrounded, and return the names of the files that have rows."""
    rows: dict[str, Iterable[Any]] = findings.by_file | {
        "ranking.csv": ranking_rows(results.comparisons),
        "instance_tests.csv": instance_test_rows(results.comparisons),
        "overall_tests.csv": overall_test_rows(results.comparisons),
        "robustness.csv": findings.robustness,
        "missing.csv": absences(results.by_comparison),
    }
    return [file for file, own in rows.items() if write_table(place.claim(file), own)]


@dataclass(frozen=True)
class _Author:
    results: Results
    findings: Findings
    samples: int | None
    place: Place
    prefix: str
    pdf: bool

    def section(self, comparison: Comparison, drawn: Sequence[Contest], most_charts: int) -> Section:
        results, contests = self.results, comparison.contests.values()
        tests: dict[str, Iterable[OverallTest | InstanceTest]] = {
            "overall_tests.csv": overall_test_rows([comparison]),
            "instance_tests.csv": instance_test_rows([comparison]),
        }
        return Section(
            comparison.title,
            list(headlines(comparison)),
            list(cautions(comparison)),
            list(self._sheets(comparison)),
            {file: [row.sentence for row in islice(rows, _MOST_SENTENCES + 1)] for file, rows in tests.items()},
            list(map(self._picture, islice(overall_charts(results, comparison), max(1, most_charts)))),
            {own.instance: list(map(self._picture, instance_charts(results, own, self.samples))) for own in drawn},
            len(contests) - len(drawn),
        )

    def _sheets(self, comparison: Comparison) -> Iterator[sheets.Sheet]:
        yield from sheets.absence_sheets(list(absences(comparison.cells)))
        for league in comparison.leagues:
            yield from sheets.ranking_sheets(comparison, league)
        yield from sheets.result_sheets(comparison)
        yield from sheets.published_sheets(comparison)
        blocks = dict.fromkeys((cell.folder, cell.aim.block) for cell in comparison.cells)
        yield from sheets.family_sheets([figure for key in blocks for figure in self.findings.families.get(key, ())])
        yield from sheets.effort_sheets(comparison)
        yield from sheets.robustness_sheets(list(robustness(comparison.cells, self.samples)))

    def _picture(self, chart: Chart) -> Picture:
        figure, file = chart.draw(), f"figures/{self.prefix}{chart.name}"
        self.place.write(f"{file}.svg", svg := rendered(figure, "svg"))
        if self.pdf:
            self.place.write(f"{file}.pdf", rendered(figure, "pdf"))
        return Picture(f"{file}.svg", chart.caption, base64.b64encode(svg).decode(), chart.is_wide)


def _write_latex(place: Place, sections: Sequence[Section], method: str) -> None:
    files: list[list[str]] = []
    for number, section in enumerate(sections, 1):
        files.append([])
        for sheet in section.sheets:
            name = f"{number}-" * (len(sections) > 1) + sheet.name
            name += f"-{twins + 1}" if (twins := sum(file.startswith(name) for file in files[-1])) else ""
            place.write(f"latex/{name}.tex", latex.as_latex(sheet, section.title, name))
            files[-1].append(name)
    place.write("latex/method.tex", latex.escaped(method) + "\n")
    place.write("latex/tables.tex", latex.document(files))
