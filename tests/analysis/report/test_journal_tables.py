"""The tables that go into a paper: their figures and marks, the workbook, and an article of two columns."""

import re
import shutil
import subprocess
import zipfile
from datetime import UTC, datetime
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

from fjsp import analysis
from fjsp.analysis.report.latex import as_latex
from fjsp.analysis.report.report_table import Heading, TableCell, make_table
from fjsp.analysis.report.tables import result_tables
from fjsp.analysis.report.wide_table import wide_tables
from fjsp.analysis.report.workbook import as_workbook
from fjsp.results.outcome import RunOutcome
from tests.fronts import store_fronts
from tests.helpers import outcome_of, store_study, thorough, write_study

SHOPS = ["lei01", "lei02", "ft06", "la01", "la02", "la16"]
LONG = "=random keys with a large population_and_a_name_that_goes_on_and_on_without_a_space & 50% more"
GRID = {"population": [2, 30], "crossover": ["dx", "tpx"]}
ALGORITHMS = [{"name": "rkga", "grid": GRID}, {"name": "rkga", "label": LONG, "population": 60}, "dispatch"]
PAPER = "instance,algorithm,best,mean\n" + "".join(f"{shop},TS,3000,3000.5\n" for shop in SHOPS) + "ft06,SA,55,\n"
DASH = "\N{EN DASH}"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    def outcome(run):
        fails = (run.group.instance, run.group.label, run.replication) == ("lei02", "rkga 2 dx", 1)
        return RunOutcome(datetime.now(UTC), error="it failed " * 30) if fails else outcome_of(run)

    place = tmp_path_factory.mktemp("journal")
    study = write_study(place, runs=7, instances=SHOPS, algorithms=ALGORITHMS, stop={"generations": 3})
    (place / "paper.csv").write_text(PAPER)
    out = store_study(study, place / "out", outcome).path
    return analysis.write_report(out, samples=5, instances="lei01", outside=place / "paper.csv").parent


def printed(cell):
    """A cell as a spreadsheet shows it."""
    if cell.data_type != "n" or cell.value is None:
        return cell.value or ""
    digits, _, marks = cell.number_format.removesuffix("_)").partition('"')
    return f"{cell.value:.{len(digits.partition('.')[2])}f}" + marks.strip('"')


def sheet_rows(report, name):
    headings, *rows = list(openpyxl.load_workbook(report / "tables.xlsx")[name].iter_rows(min_row=2))[:-1]
    return [{heading.value: printed(cell) for heading, cell in zip(headings, row, strict=True)} for row in rows]


def csv_rows(report, name):
    table = pd.read_csv(report / name).replace("'" + LONG, LONG).replace({"TS": "TS (unchecked)"})
    return table.replace({"SA": "SA (unchecked)"})


def rounded(value, decimals):
    return "" if pd.isna(value) else f"{value:.{decimals}f}"


def test_the_wide_table_has_the_figures_and_marks_of_the_csv_files(report):
    sheet = openpyxl.load_workbook(report / "tables.xlsx")["wide"]
    columns = {cell.value: cell.column for cell in sheet[2] if cell.value}
    rows = {cell.value: cell.row for cell in sheet["A"]}
    summary, tests = csv_rows(report, "summary.csv"), csv_rows(report, "instance_tests.csv")
    runs, daggers = pd.read_parquet(report.parent / "runs"), 0
    for each in summary.itertuples():
        row, column = rows[each.instance], columns[each.algorithm]
        best, mean = sheet.cell(row, column), sheet.cell(row, column + 1)
        rivals = summary[summary.instance == each.instance]
        leader = rivals.query("not unchecked").sort_values("mean", kind="stable").algorithm.iloc[0]
        won = tests[(tests.instance == each.instance) & (tests.better == leader)]
        daggers += (is_worse := each.algorithm in {*won["first"], *won["second"]} - {leader})
        assert printed(best) == rounded(each.best, 2) + "*" * (each.failed == 1)
        assert printed(mean) == (rounded(each.mean, 2) or DASH) + "†" * is_worse
        assert mean.font.b == (each.mean == rivals["mean"].min()) and not best.font.b
        if each.instance.startswith("lei") and not each.unchecked:
            own = runs[(runs.instance == each.instance) & (runs.algorithm == each.algorithm)]
            first = own.sort_values(["value", "makespan_2", "makespan_3"]).filter(regex=r"makespan_\d").iloc[0]
            assert sheet.cell(row + 1, column).value == "({:g}, {:g}, {:g})".format(*first)
            triple = f"({each.makespan_1:.1f}, {each.makespan_2:.1f}, {each.makespan_3:.1f})"
            assert sheet.cell(row + 1, column + 1).value == triple
    assert rows["la01"] == rows["ft06"] + 1 and sheet.cell(rows["la01"], columns["SA (unchecked)"]).value == DASH
    assert "B2:C2" in sheet.merged_cells and sheet.cell(2, columns[LONG]).data_type == "s"
    text, page = (report / "latex/wide.tex").read_text(), (report / "index.html").read_text()
    assert text.count(r"\dagger") == daggers > 0 and triple in text and triple in page
    assert all(f"{mark}: " in sheet.cell(sheet.max_row, 1).value for mark in ("Bold", "†", "*", DASH))


def test_the_tables_of_tests_have_the_figures_of_the_csv_files(report):
    def p(value):
        return "< 0.001" if value < 0.001 else rounded(value, 3)

    def check(name, expected):
        for row, test in zip(
            sheet_rows(report, name), expected.fillna({"first": "", "second": ""}).itertuples(), strict=True
        ):
            verdict = {test.first: "A better", test.second: "B better"}.get(test.better, test.verdict)
            outcome = [p(test.p), p(test.p_holm), verdict]
            assert list(row.values())[-3:] == outcome and (row["A"], row["B"]) == (test.first, test.second)
            assert " & ".join(outcome).replace("<", r"\textless{}") in text
            yield row, test

    text, overall = (report / "latex/tests.tex").read_text(), csv_rows(report, "overall_tests.csv")
    for row, test in check("tests-instances", csv_rows(report, "instance_tests.csv")):
        assert (row["instance"], row["A12"], row["H"]) == (
            test.instance,
            rounded(test.a12, 3),
            rounded(test.statistic, 2),
        )
        assert row["df"] == "4" * (test.test == "Kruskal-Wallis")
    for row, test in check("tests-overall", overall[1:]):
        assert [int(row[key]) for key in ("wins", "ties", "losses")] == [test.wins, test.ties, test.losses]
    ranks, ranking = sheet_rows(report, "tests-ranks"), csv_rows(report, "ranking.csv")
    assert [(row["algorithm"], row["mean rank"].strip("†")) for row in ranks[:-1]] == [
        (each.algorithm, rounded(each.mean_rank, 2)) for each in ranking.itertuples()
    ]
    assert f"& {overall.statistic[0]:.2f} & 6 & \\textless{{}} 0.001 & different" in text and overall.p[0] < 0.001
    assert "Holm's correction" in text


@pytest.mark.parametrize(
    ("study", "row"),
    [
        ({"objective": "makespan"}, ["100.000", "100.001", "100.004", "100.004†"]),
        ({"objective": "ai_min"}, ["0.2500", "0.2500†", "0.7500", "0.7500"]),
        ({"objective": "makespan<=200,ai_min"}, ["100.00", "100.00†", "100.00", "100.00"]),
    ],
)
def test_bold_follows_the_objective_and_rounding_does_not_hide_the_lead(tmp_path, study, row):
    def points(run):
        return [
            (100 + Fraction(run.replication == 1, 200), 0.25) if run.group.label == "a" else (Fraction("100.004"), 0.75)
        ]

    algorithms = [{"name": "rkga", "label": "a"}, {"name": "rkga", "label": "b", "population": 4}]
    out = store_fronts(tmp_path / "out", points, pareto=None, runs=8, algorithms=algorithms, **study)
    comparison = analysis.load(out).comparison()
    (wide,), (results,) = wide_tables(comparison), result_tables(comparison)
    assert [cell.text + cell.marks for cell in wide.rows[0][1:]] == row
    assert [cell.is_best for cell in wide.rows[0][2::2]] == ["†" not in text for text in row[1::2]]
    assert wide.rows[0][2::2] == [each[4] for each in results.rows]
    assert len(wide.rows) == 1 + study["objective"].startswith("makespan")


def test_fronts_have_their_indicator_and_a_dash_where_all_runs_failed(tmp_path):
    def points(run):
        return {"nsga2": [(10, 0), (15, 0.5), (30, 1)]}.get(run.group.label)

    (wide,) = wide_tables(analysis.load(store_fronts(tmp_path / "out", points)).comparison())
    assert wide.rows == [[TableCell(text) for text in ("gonzalez-3x2", "0.5850", "0.5850", DASH, DASH)]]
    assert "hypervolume, higher is better" in wide.caption and "No test could be made" in wide.note


def test_the_workbook_has_every_table_and_repeats_and_keeps_names_as_text(report, tmp_path):
    labels = re.findall(r"\\label\{tab:(.*?)\}", "".join(path.read_text() for path in report.glob("latex/*")))
    assert sorted(openpyxl.load_workbook(report / "tables.xlsx").sheetnames) == sorted(labels)
    assert "tables.xlsx" in (report / ".files").read_text().split()
    with zipfile.ZipFile(report / "tables.xlsx") as archive:
        assert {each.date_time[0] for each in archive.infolist()} == {1980}
        assert set(re.findall(rb">(\d{4})-", archive.read("docProps/core.xml"))) == {b"1980"}
    names = ["=1+1", "#N/A", "007", "a\x1bb\uffff"]
    (table,) = make_table("t", "=A1", ({"name": name, "runs": "1,200"} for name in names), 1, "=A2", "t.csv")
    (tmp_path / "t.xlsx").write_bytes(as_workbook([("t", "title", table)]))
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["t"]
    assert [cell.value for cell in sheet["A"][2:]] == [*names[:3], "a[U+001B]b[U+FFFF]", "=A2"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"} and sheet["B3"].value == 1200


def compile_article(place, body, preamble=""):
    """Compile an article of two columns in which no table may shrink, and return its text."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("needs pdflatex and pdftotext")
    start = rf"\documentclass[twocolumn]{{article}}\usepackage{{booktabs}}{preamble}\let\resizebox\relax"
    (place / "article.tex").write_text("\n".join([start, r"\begin{document}", *body, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "article.tex"]
    done = subprocess.run(
        command, cwd=place, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall(".*(?:Overfull|too large).*", (place / "article.log").read_text(errors="replace"))
    return subprocess.run(["pdftotext", place / "article.pdf", "-"], capture_output=True, text=True).stdout


JOURNAL_PAGE = r"\usepackage[textwidth=7.16in,columnsep=0.16in,textheight=9.25in]{geometry}"


@pytest.mark.parametrize(
    ("page", "pdf"), [pytest.param("", False, id="article"), thorough("", True), thorough(JOURNAL_PAGE, True)]
)
def test_every_table_and_chart_fits_an_article_of_two_columns(report, tmp_path, page, pdf):
    if pdf:
        options = {"samples": 5, "instances": "lei01", "outside": report.parents[1] / "paper.csv"}
        report = analysis.write_report(report.parent, out=tmp_path / "with-charts", pdf=True, **options).parent
    place = shutil.copytree(report, tmp_path / "report") / "latex"
    tables = re.findall(r"\\input\{.*?\}", (place / "tables.tex").read_text())
    charts = [
        rf"\begin{{figure}}[htbp]\includegraphics[width=\linewidth]{{../figures/{path.name}}}\end{{figure}}"
        for path in sorted(report.glob("figures/*.pdf"))
    ]
    assert len(tables) == len(list(place.iterdir())) - 1 and bool(charts) == pdf
    text = compile_article(place, [*tables, *charts], r"\usepackage{graphicx}" + page)
    assert "Main effects of rkga" in text and "Friedman" in text


def test_large_tables_are_split_and_lose_no_cell(tmp_path):
    def table(instances, algorithms, name):
        rows = (
            {Heading("instance"): name * (row == 1) + f"i{row}"}
            | {
                Heading(figure, f"{name}{column}"): TableCell(f"{row + 1000}.{column:02}{digit}", row == column, digit)
                for column in range(algorithms)
                for digit, figure in enumerate(("best", "mean"))
            }
            for row in range(instances)
        )
        return as_latex(*make_table("t", "Sizes", rows, 1, name, "t.csv"), "title", f"{instances}-{len(name)}")

    names = ["W" * 200, "中" * 200, "Müller's tabu_search, 50% " * 4]
    text = compile_article(tmp_path, [table(80, 30, "a"), table(1, 2, "a"), *(table(3, 5, name) for name in names)])
    assert len(set(re.findall(r"10\d\d\.\d{3}", text))) == 80 * 30 * 2
    assert set(re.findall(r"Table (\d+):", text)) == set("12345")
