"""Puts a report together."""

import base64
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from fjsp.analysis.comparison import Comparison, InstanceComparison
from fjsp.analysis.plots.gantt.html import gantt_html, script_hash
from fjsp.analysis.plots.style import rendered
from fjsp.analysis.report import front_tables, latex, tables
from fjsp.analysis.report.charts import ChartSpec, chosen_instances, instance_charts, journal_pdfs, overall_charts
from fjsp.analysis.report.folder import PAGE, ReportFolder
from fjsp.analysis.report.headlines import cautions, headlines
from fjsp.analysis.report.latex_text import paragraph
from fjsp.analysis.report.main_effects import main_effect_tables
from fjsp.analysis.report.method import method_paragraph
from fjsp.analysis.report.report_table import ReportTable
from fjsp.analysis.report.significance_tables import significance_tables
from fjsp.analysis.report.wide_table import wide_tables
from fjsp.analysis.report.workbook import WORKBOOK, as_workbook
from fjsp.analysis.results import Results
from fjsp.analysis.simulation import DEFAULT_SAMPLES, is_small_job_shop
from fjsp.analysis.tables.csv_file import write_table
from fjsp.analysis.tables.indicators import coverage_rows
from fjsp.analysis.tables.main_effects import MainEffects, main_effect_rows, main_effects
from fjsp.analysis.tables.missing import missing_rows
from fjsp.analysis.tables.outside_files import OUTSIDE_FILES, outside_file_rows
from fjsp.analysis.tables.rankings import ranking_rows
from fjsp.analysis.tables.robustness import robustness
from fjsp.analysis.tables.significance import instance_test_rows, overall_test_rows
from fjsp.analysis.tables.study_tables import StudyTables, tabulate
from fjsp.analysis.tables.wording import counted, listed
from fjsp.inputs.errors import unknown
from fjsp.inputs.files import safe_name

_MOST_SECTIONS, _MOST_OVERALL_CHARTS, _MOST_SENTENCES, _ROWS_ON_PAGE = 40, 16, 40, 120
_MOST_OPERATIONS_UNASKED, _MOST_SOLVED_UNASKED = 200_000, 40
_LONGEST_EMBEDDED_PAGE = 600_000
_Picture = tuple[ChartSpec, str]
"""A chart under its file's name, and that file in Base64."""


@dataclass(frozen=True)
class ReportSection:
    """What the page has of one comparison."""

    title: str
    headlines: list[str]
    cautions: list[str]
    tables: list[ReportTable]
    tests: dict[str, list[str]]
    """Sentences, by the file that has them all."""
    pictures: list[_Picture]
    instances: dict[str, list[_Picture]]
    undrawn: int
    gantt_pages: dict[str, tuple[str, str | None]]
    """For each drawn instance, the file of its Gantt chart's page, and that page unless it is too long to embed."""


def write_report(
    results: Results, path: Path, samples: int | None = None, pdf: bool = False, instances: Sequence[str] = ()
) -> StudyTables:
    for name in instances:
        if name not in results.instances:
            raise unknown("instance", name, results.instances)
    samples, place = samples or _usual_samples(results), ReportFolder(path)
    study_tables = tabulate(results.run_sets, samples)
    place.clear()
    designs = main_effects(*results.comparisons)
    files = _write_csv_files(place, results, study_tables, designs)
    shown = results.comparisons[:_MOST_SECTIONS]
    sections = [
        _SectionWriter(results, study_tables, samples, place, f"{number}-" * (len(shown) > 1), pdf).section(
            comparison,
            [each for each in designs if each.comparison is comparison],
            drawn,
            _MOST_OVERALL_CHARTS // len(shown),
        )
        for number, (comparison, drawn) in enumerate(zip(shown, chosen_instances(shown, instances), strict=True), 1)
    ]
    method = method_paragraph(results)
    _write_tables(place, sections, method)
    finished = sum(run_set.summary.runs for run_set in results.run_sets)
    unchecked = len({run_set.algorithm for run_set in results.outside})
    sizes = {"run": finished, "algorithm": len(results.algorithms) - unchecked, "instance": len(results.instances)}
    sizes |= {"unchecked algorithm": unchecked} if unchecked else {}
    unshown = [run_set.summary for each in results.comparisons[len(shown) :] for run_set in each.run_sets]
    pages = Environment(
        loader=PackageLoader("fjsp.analysis.report", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    page = pages.get_template("report.html").render(
        title=listed(list(dict.fromkeys(stored.study.name for stored in results.folders.values()))),
        size=[counted(count, noun) for noun, count in sizes.items()],
        sections=sections,
        unshown=len(results.comparisons) - len(shown),
        absent=sum(summary.failed + summary.missing for summary in unshown),
        method=method,
        is_unsimulated=not samples
        and not all(each.fronts or each.problem.instance.is_crisp for each in results.run_sets),
        tables=files,
        script_hash=script_hash(),
        most_rows=_ROWS_ON_PAGE,
        most_sentences=_MOST_SENTENCES,
    )
    # Last, so that a page means that the report is whole.
    place.write(PAGE, page)
    return study_tables


def _usual_samples(results: Results) -> int | None:
    """Choose the number of samples: the study's own, or else a default where that takes a few seconds at most."""
    if asked := max(stored.study.samples or 0 for stored in results.folders.values()):
        return asked
    shops = [(run_set.problem.instance, len(run_set.values)) for run_set in results.run_sets if not run_set.fronts]
    operations = sum(runs * shop.operation_count for shop, runs in shops)
    is_worth_it = operations <= _MOST_OPERATIONS_UNASKED and not all(shop.is_crisp for shop, _ in shops)
    solved = len({id(shop) for shop, _ in shops if is_small_job_shop(shop) and not shop.is_crisp})
    return DEFAULT_SAMPLES if is_worth_it and solved <= _MOST_SOLVED_UNASKED else None


def _write_csv_files(
    place: ReportFolder, results: Results, study_tables: StudyTables, designs: list[MainEffects]
) -> list[str]:
    """Write every figure, unrounded, and return the names of the files that have rows."""
    rows: dict[str, Iterable[Any]] = study_tables.by_file | {
        "summary.csv": [*study_tables.summary, *(run_set.summary for run_set in results.outside)],
        "ranking.csv": ranking_rows(results.comparisons),
        "instance_tests.csv": instance_test_rows(results.comparisons),
        "overall_tests.csv": overall_test_rows(results.comparisons),
        "main_effects.csv": main_effect_rows(designs),
        "robustness.csv": study_tables.robustness,
        "missing.csv": missing_rows(results.by_comparison),
    }
    has_fronts = any(comparison.has_fronts for comparison in results.comparisons)
    rows |= {"coverage.csv": coverage_rows(results.comparisons)} if has_fronts else {}
    rows |= {OUTSIDE_FILES: outside_file_rows(results.outside)} if (has_outside := bool(results.outside)) else {}
    return [file for file, each in rows.items() if write_table(place.claim(file), each, has_fronts, has_outside)]


@dataclass(frozen=True)
class _SectionWriter:
    """Draws the charts and makes the tables of one section of the page."""

    results: Results
    study_tables: StudyTables
    samples: int | None
    place: ReportFolder
    prefix: str
    pdf: bool

    def section(
        self, comparison: Comparison, designs: list[MainEffects], drawn: Sequence[InstanceComparison], most_charts: int
    ) -> ReportSection:
        results, by_instance = self.results, comparison.by_instance.values()
        tests = {
            "overall_tests.csv": (row.sentence for row in overall_test_rows([comparison])),
            "instance_tests.csv": (row.sentence for row in instance_test_rows([comparison])),
        }
        charts = overall_charts(results, comparison, designs)
        return ReportSection(
            comparison.title,
            list(headlines(comparison)),
            list(cautions(comparison)),
            list(self._tables(comparison, designs)),
            {file: list(islice(sentences, _MOST_SENTENCES + 1)) for file, sentences in tests.items()},
            list(map(self._picture, islice(charts, max(1, most_charts)))),
            {each.instance: list(map(self._picture, instance_charts(results, each, self.samples))) for each in drawn},
            len(by_instance) - len(drawn),
            {each.instance: self._gantt_page(each) for each in drawn},
        )

    def _gantt_page(self, on_instance: InstanceComparison) -> tuple[str, str | None]:
        file = f"figures/{self.prefix}{safe_name(on_instance.instance)}-gantt.html"
        self.place.write(file, page := gantt_html(Results(on_instance.entered).best()))
        return file, page if len(page) <= _LONGEST_EMBEDDED_PAGE else None

    def _tables(self, comparison: Comparison, designs: list[MainEffects]) -> Iterator[ReportTable]:
        yield from tables.missing_tables(list(missing_rows(comparison.run_sets)))
        for overall in comparison.overall:
            yield from tables.ranking_tables(comparison, overall)
        yield from main_effect_tables(designs)
        yield from wide_tables(comparison)
        yield from tables.result_tables(comparison)
        if comparison.has_fronts:
            yield from front_tables.indicator_tables(comparison)
            yield from front_tables.coverage_tables(comparison)
            yield from front_tables.scale_tables(comparison)
        yield from tables.published_tables(comparison)
        blocks = dict.fromkeys((run_set.folder, run_set.terms.block) for run_set in comparison.run_sets)
        yield from tables.family_tables([row for key in blocks for row in self.study_tables.families.get(key, ())])
        yield from tables.effort_tables(comparison)
        yield from tables.robustness_tables(list(robustness(comparison.run_sets, self.samples)))
        yield from significance_tables(comparison)

    def _picture(self, chart: ChartSpec) -> _Picture:
        figure, file = chart.draw(), f"figures/{self.prefix}{chart.name}"
        self.place.write(f"{file}.svg", svg := rendered(figure, "svg"))
        for ending, pdf in journal_pdfs(figure) if self.pdf else ():
            self.place.write(file + ending, pdf)
        return chart._replace(name=f"{file}.svg"), base64.b64encode(svg).decode()


def _write_tables(place: ReportFolder, sections: Sequence[ReportSection], method: str) -> None:
    """Write the page's tables as LaTeX and as a workbook. A table's label and its sheet have the same name."""
    files: list[list[str]] = []
    sheets = []
    for number, section in enumerate(sections, 1):
        prefix, seen, texts = f"{number}-" * (len(sections) > 1), Counter[str](), defaultdict[str, str](str)
        for table in section.tables:
            seen[table.name] += 1
            name = table.name + f"-{seen[table.name]}" * (seen[table.name] > 1)
            texts[prefix + (table.latex_file or name)] += latex.as_latex(table, section.title, prefix + name)
            sheets.append((prefix + name, section.title, table))
        for file, text in texts.items():
            place.write(f"latex/{file}.tex", text)
        files.append(list(texts))
    place.write("latex/method.tex", paragraph(method) + "\n")
    place.write("latex/tables.tex", latex.document(files))
    place.write(WORKBOOK, as_workbook(sheets))
