"""The manual's examples work, and its list of the public interface is the whole of it."""

import inspect
import re
import shlex
from pathlib import Path

import pytest
import typer

import fjsp
from fjsp import analysis, extend
from fjsp.cli.main import app
from fjsp.results.datasets import SCHEMAS
from fjsp.study.loading import load_study
from fjsp.tuning.plan import load_tuning
from tests.helpers import ROOT, store_study, write_study

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The tutorial's examples build on each other, so it has a test of its own.
REFERENCE = [page for page in PAGES if page.name != "tutorial.md"]


def blocks(language, pages=REFERENCE):
    return [block for page in pages for block in re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL)]


@pytest.mark.parametrize("code", blocks("python"), ids=range(len(blocks("python"))))
def test_python_examples(code, tmp_path):
    store_study(write_study(tmp_path, runs=1), tmp_path / "results/quickstart")
    exec(code, {"__name__": "__main__"})


def test_study_and_instance_examples():
    path = Path("example")
    for study in blocks("yaml"):
        path.write_text(study)
        assert (load_tuning(path).training if "tune:" in study else load_study(path)).drafts
    for instance in blocks("(?:json|text)", [ROOT / "docs/instances.md", ROOT / "docs/tables.md"]):
        path.write_text(instance)
        assert fjsp.load_instance(path).machines == 2


def test_commands(tmp_path, cli):
    """Those that need Ray, a server, the network or much compiling are only parsed; other tests run them."""
    for name in ("quickstart", "old", "new"):
        store_study(write_study(tmp_path, runs=1, instances="lei02", algorithms="rkga"), tmp_path / "results" / name)
    Path("shop.csv").write_text(blocks("text", [ROOT / "docs/tables.md"])[0])
    cli("instances", "convert", "shop.csv", "my-shop.xlsx")
    lines = re.findall(r"(?:^|^exec |-- )fjsp (.*)", "".join(blocks("sh")), re.MULTILINE)
    assert len(lines) > 15
    for arguments in (shlex.split(line, comments=True) for line in lines):
        if arguments[0] in ("run", "tune", "ui", "warm") or arguments[1:2] == ["fetch"]:
            command, rest = typer.main.get_command(app), arguments
            while hasattr(command, "commands"):
                command, rest = command.commands[rest[0]], rest[1:]
            command.make_context("fjsp", rest)
        else:
            assert cli(*arguments).out


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / (target or page.name)
            assert path.exists(), f"{page.name}: {target}"
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", own).lower().replace(" ", "-") for own in headings], page.name


def test_every_public_name_argument_and_option_is_listed():
    page = (ROOT / "docs/api.md").read_text()
    public = {name: getattr(module, name) for module in (fjsp, analysis) for name in module.__all__}
    for name in public.keys() - {"__version__"}:
        assert f"`{name}`" in page
        if inspect.isfunction(function := public[name]):
            row = re.findall(rf"^\| `{name}` \|(.*?)\|", page, re.MULTILINE)[0]
            assert re.findall(r"`(\w+)`", row) == list(inspect.signature(function).parameters)
    assert all(f"`{name}`" in page for name in extend.__all__)
    for name, command in typer.main.get_command(app).commands.items():
        for own in getattr(command, "commands", {name: command}).values():
            assert own.name in page
            assert all(flag in page for option in own.params for flag in option.opts if flag.startswith("--"))


def test_every_column_is_described():
    page = (ROOT / "docs/results.md").read_text()
    columns = {column for schema in SCHEMAS.values() for column in schema.names} - {"start_2", "end_2"}
    assert [column for column in columns if f"`{column}`" not in page] == []


def test_the_architecture_names_every_package_and_only_paths_that_exist():
    page, package = (ROOT / "docs/architecture.md").read_text(), ROOT / "fjsp"
    assert {path.parent.name for path in package.glob("*/__init__.py")} == set(re.findall(r"\n\| `(\w+)` \|", page))
    paths = set(re.findall(r"`(\w+/[\w/]+(?:\.\w+)?)`", page))
    assert len(paths) > 30
    assert [path for path in paths if not ((package / path).exists() or (ROOT / path).exists())] == []
