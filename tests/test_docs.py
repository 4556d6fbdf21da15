"""The manual's examples work, and its list of the public interface is the whole of it."""

import inspect
import re
from pathlib import Path

import pytest
import typer

import fjsp
from fjsp import analysis
from fjsp.cli.main import app
from fjsp.results.datasets import SCHEMAS
from fjsp.study.loading import load_study
from tests.helpers import ROOT, store_study, write_study

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, pages=PAGES):
    return [block for page in pages for block in re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL)]


@pytest.mark.parametrize("code", blocks("python"), ids=range(len(blocks("python"))))
def test_python_examples(code, tmp_path):
    store_study(write_study(tmp_path, runs=1), tmp_path / "results/quickstart")
    exec(code, {})


def test_study_and_instance_examples():
    path = Path("example")
    for study in blocks("yaml"):
        path.write_text(study)
        assert load_study(path).drafts
    for instance in blocks("(?:json|text)", [ROOT / "docs/instances.md"]):
        path.write_text(instance)
        assert fjsp.load_instance(path).machines == 2


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_public_name_argument_and_option_is_listed():
    page = (ROOT / "docs/api.md").read_text()
    public = {name: getattr(module, name) for module in (fjsp, analysis) for name in module.__all__}
    for name in public.keys() - {"__version__"}:
        assert f"`{name}`" in page
        if inspect.isfunction(function := public[name]):
            row = re.findall(rf"^\| `{name}` \|(.*?)\|", page, re.MULTILINE)[0]
            assert re.findall(r"`(\w+)`", row) == list(inspect.signature(function).parameters)
    for name, command in typer.main.get_command(app).commands.items():
        for own in getattr(command, "commands", {name: command}).values():
            assert own.name in page
            assert all(flag in page for option in own.params for flag in option.opts if flag.startswith("--"))


def test_every_column_is_described():
    page = (ROOT / "docs/results.md").read_text()
    columns = {column for schema in SCHEMAS.values() for column in schema.names} - {"start_2", "end_2"}
    assert [column for column in columns if f"`{column}`" not in page] == []
