"""One report whose names would all break something, in each of its forms and in a browser."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from fjsp import analysis
from fjsp.analysis.report.latex_text import escaped
from tests.helpers import FJSP, ROOT, fjsp_command, free_port, mlflow_runs, store_study, tied_shop, write_study

NAMES = ["<b>x</b>", "=1+1", "50%_&", "$a$", "../x", "_[é--\\#{~^|*]"]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    place = tmp_path_factory.mktemp("report")
    (place / "shop.json").write_text(json.dumps(tied_shop(11) | {"name": "../$<i>&_%$"}))
    algorithms = [{"name": "rkga", "label": name, "population": 2 + 9 * index} for index, name in enumerate(NAMES)]
    algorithms[0] |= {"islands": {"count": 2, "interval": 3, "migrants": 1}}
    study = write_study(place, name="<script>", runs=7, instances=["lei01", "shop.json"], algorithms=algorithms)
    folder = store_study(study, place / "out").path
    analysis.write_report(folder, pdf=False)
    return folder


def test_names_stay_text_in_tables_charts_and_file_names(out):
    report = out / "report"
    assert pd.read_csv(report / "summary.csv").algorithm[:6].tolist() == [NAMES[0], "'=1+1", *NAMES[2:]]
    charts = list(report.glob("figures/*.svg"))
    assert len(charts) == 18 and {path.name for path in report.iterdir() if path.is_dir()} == {"figures", "latex"}
    assert not list(out.glob("*.svg")) + list(report.glob("*.svg"))
    for chart in ("lei01-convergence", "lei01-runs"):
        texts = {node.text for node in ElementTree.parse(report / f"figures/{chart}.svg").iterfind(".//{*}text")}
        assert texts >= set(NAMES)


def test_loaded_results_show_as_a_short_table(out):
    rows = [[cell.text for cell in row] for row in ElementTree.fromstring(analysis.load(out)._repr_html_()).iter("tr")]
    summary = pd.read_csv(out / "report/summary.csv")
    assert [row[1] for row in rows[1:7]] == NAMES
    assert [float(row[rows[0].index("mean")]) for row in rows[1:]] == pytest.approx(summary["mean"].tolist())


def test_the_page_in_a_browser_leads_with_findings_and_asks_for_nothing_else(out, browser):
    page, asked = browser.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address := (out / "report/index.html").as_uri())
    assert [url for url in asked if not url.startswith("data:")] == [address]
    assert page.inner_text("h1") == "<script>" and page.locator("h2").first.inner_text() == "Findings"
    assert page.locator("script, b, i").count() == 0 and set(page.locator("td").all_text_contents()) >= set(NAMES)
    assert "significantly better than" in page.inner_text("#findings") and "7 independent runs" in page.inner_text(
        "#method"
    )
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 100)") == [True] * 18
    gantt = page.frame_locator("iframe").first
    gantt.locator(".operation").first.hover()
    expect(gantt.get_by_role("tooltip")).to_contain_text("Machine M1")
    assert page.locator("iframe").first.get_attribute("srcdoc") == (out / "report/figures/lei01-gantt.html").read_text()


def test_the_latex_compiles_and_marks_the_best_and_the_worse(out, tmp_path):
    table = (out / "report/latex/results.tex").read_text()
    best = pd.read_csv(out / "report/summary.csv").query("instance == 'lei01'")["mean"].min()
    assert f"\\textbf{{{best:.2f}}}" in table and r"\dagger" in table and escaped("中μ") == r"{[}U+4E2D{]}$\mu$"
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("needs pdflatex and pdftotext")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-output-directory", tmp_path, "tables.tex"]
    subprocess.run(command, cwd=out / "report/latex", check=True, stdin=subprocess.DEVNULL)
    text = subprocess.run(["pdftotext", tmp_path / "tables.pdf", "-"], capture_output=True, text=True).stdout
    assert all(name in text for name in ("<b>x</b>", "=1+1", "50%", "$a$", "../x"))


@pytest.mark.thorough
def test_mlflow_in_a_browser_after_the_folder_has_moved(out, tmp_path, browser, cli):
    first = shutil.copytree(out, tmp_path / "first")
    cli("track", first)
    moved = first.rename(tmp_path / "moved")
    with subprocess.Popen([*FJSP, "ui", moved, "--port", str(free_port())], stdout=subprocess.PIPE, text=True) as ui:
        try:
            link = next(word for word in ui.stdout.readline().split() if word.startswith("http"))
            client, parents, children = mlflow_runs(link.partition("/#")[0], "<script>")
            for name in NAMES:
                assert len(client.search_runs([parents[0].info.experiment_id], f"params.algorithm = '{name}'")) == 16
            parent = next(run for run in parents if run.data.tags.get("report") == "attached")
            page, runs = browser.new_page(viewport={"width": 1500, "height": 1000}), link.partition("?")[0]
            expect.set_options(timeout=90_000)
            page.goto(link)
            expect(page.get_by_text("<b>x</b>").first).to_be_visible()
            expect(page.get_by_text(f"{len(parents)} matching runs")).to_be_visible()
            for column in ("params.`instance`", "params.`algorithm`", "metrics.`best`", "metrics.`mean`"):
                expect(page.locator(f'.ag-cell[col-id="{column}"]').first).to_be_in_viewport()
            page.goto(f"{runs}/{children[0].info.run_id}/model-metrics")
            expect(
                page.locator("[data-testid=experiment-view-compare-runs-card]", has_text="best_so_far").first
            ).to_be_visible()
            page.goto(f"{runs}/{parent.info.run_id}/artifacts/gantt.png")
            page.wait_for_function("[...document.images].some(image => image.naturalWidth > 1000)", timeout=90_000)
            page.get_by_text("schedule.csv").first.click()
            expect(page.get_by_text("start_2").first).to_be_visible()
            page.get_by_text("report.html").first.click()
            expect(page.frame_locator("iframe").get_by_role("heading", name="Findings")).to_be_visible()
        finally:
            ui.terminate()


@pytest.mark.thorough
def test_a_report_needs_neither_ray_nor_mlflow_and_removes_only_its_own_files(tmp_path, cli):
    one, other = (
        store_study(write_study(tmp_path, runs=1, algorithms=["rkga"], instances=["ft06"]), tmp_path / name).path
        for name in "ab"
    )
    imports = fjsp_command(
        "report", one, other, "--pdf", program=[sys.executable, "-X", "importtime", *FJSP[1:]]
    ).stderr
    assert not {line.split("|")[-1].strip() for line in imports.splitlines()} & {"ray", "mlflow"}
    assert pd.read_csv("report/summary.csv").algorithm.tolist() == ["rkga (a)", "rkga (b)"]
    assert Path("report/figures/ft06-gantt.pdf").read_bytes().startswith(b"%PDF")
    Path("report/figures/mine.pdf").touch()
    cli("report", one, "--out", "report")
    assert [path.name for path in Path("report/figures").glob("*.pdf")] == ["mine.pdf"]
    assert "holds other things" in cli("report", one, "--out", other, status=2).err
    assert "did you mean 'ft06'" in cli("report", one, "--instance", "ft6", status=2).err


@pytest.mark.thorough
def test_the_worked_analyses(out, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", str(out)])
    mean = pd.read_csv(out / "report/summary.csv")["mean"][0]
    for script in ("replication.py", "robustness.py"):
        runpy.run_path(str(ROOT / "analysis" / script))
        assert f"{mean:.2f}" in capsys.readouterr().out
    assert Path("robustness.svg").exists() and "fjsp" not in (ROOT / "analysis/replication.py").read_text()
    monkeypatch.setenv("FJSP_RESULTS", str(out))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")
    notebook = NotebookClient(nbformat.read(ROOT / "analysis/islands.ipynb", 4)).execute()
    assert (
        sum("image/png" in output.get("data", ()) for cell in notebook.cells for output in cell.get("outputs", ())) == 3
    )
