"""A `file:` URI names a path wherever one is asked for, and no other URI becomes a folder."""

import os
from pathlib import Path
from typing import get_type_hints

import pytest

import fjsp
from fjsp import analysis
from fjsp.cli.main import app
from fjsp.cli.paths import parse_path
from fjsp.inputs.paths import local_path
from tests.helpers import EXAMPLES, store_study, write_study


@pytest.mark.parametrize(
    ("given", "path"),
    [
        ("file:///a/my%20study", "/a/my study"),
        ("FILE://localhost/a/%E6%9C%BA#1?", "/a/机#1?"),
        ("file:/a/b", "/a/b"),
        (Path("file:///a/b"), "/a/b"),
        ("file:./a", "a"),
        ("~/a", os.path.expanduser("~/a")),
        ("a%20b/12:30", "a%20b/12:30"),
        ("run:2", "run:2"),
    ],
)
def test_what_names_a_path(given, path):
    assert local_path(given) == Path(path)


def test_a_folder_that_looks_like_a_uri_is_reached_with_a_dot():
    assert local_path(local_path("./s3:/a")) == Path.cwd() / "s3:/a"


@pytest.mark.parametrize("given", ["s3://b/a", Path("s3://b/a"), "https://b/a", "file://host/a", "file://a", "file:"])
def test_what_names_none(given):
    with pytest.raises(fjsp.InputError, match="on this machine"):
        local_path(given)


def test_every_path_of_every_command_is_read_in_this_way():
    apps = app, *(group.typer_instance for group in app.registered_groups)
    commands = [command.callback for each in apps for command in each.registered_commands]
    hints = [hint for command in commands for hint in get_type_hints(command, include_extras=True).values()]
    paths = [hint for hint in hints if "pathlib" in str(getattr(hint, "__origin__", hint))]
    assert len(paths) > 10 and {hint.__metadata__[0].parser for hint in paths} == {parse_path}


@pytest.mark.thorough
def test_commands_take_file_uris_and_refuse_others(cli, tmp_path):
    study = write_study(tmp_path, algorithms=["rkga"])
    out = store_study(study, tmp_path / "my out").path
    assert "0 runs to do, 3 already" in cli("run", study.as_uri(), "--out", out.as_uri(), "--no-report").err
    assert "no fault" in cli("verify", out.as_uri()).out
    cli("instances", "convert", "ft06", (out / "ft06.json").as_uri())
    assert "s3://bucket/out: expected a path" in cli("run", study, "--out", "s3://bucket/out", status=2).err
    assert (out / "ft06.json").exists() and sorted(os.listdir()) == ["input.yaml", "my out"]


def test_functions_take_file_uris_and_refuse_others(tmp_path):
    study = write_study(tmp_path, algorithms=["rkga"])
    out, wrong = store_study(study, tmp_path / "my out").path, "s3://bucket/out.html"
    best = analysis.load(out.as_uri()).best()
    assert fjsp.save_gantt(best, (out / "best.html").as_uri()) == out / "best.html"
    for refused in (
        lambda: fjsp.run_study(study, wrong),
        lambda: fjsp.tune(EXAMPLES / "rkga-space.yaml", wrong),
        lambda: fjsp.save_gantt(best, wrong),
        lambda: analysis.load(wrong),
        lambda: analysis.write_report(out.as_uri(), out=wrong),
    ):
        with pytest.raises(fjsp.InputError, match="no other kind of URI"):
            refused()
    assert sorted(os.listdir()) == ["input.yaml", "my out"]
