"""What the commands show of a study or a search that is under way."""

import json
import re
import time
from pathlib import Path

import pytest
from numba import njit

from fjsp.cli import study_display
from fjsp.cli.activity_text import long_run_lines
from fjsp.cli.solve_display import followed_search
from fjsp.results.activity import LongRun, StudyActivity, locked, write_activity
from fjsp.search.compiling import on_compiling
from fjsp.study.loading import load_study
from tests.helpers import store_study, wait_until, write_study

LONG_RUNS = [LongRun("lei01 [b]rkga", 2, 0.419, 207.75), LongRun("lei01 program", 1, 0.5, None)]
ACTIVITY = StudyActivity("head", 1, 2, ["head"], None, long_runs=LONG_RUNS, further_long_runs=3).with_time_left(
    3400, 4000
)
LINES = "  lei01 [b]rkga #2: 41% done, best 207.75\n  lei01 program #1: 50% done\n  and 3 more under way\n"


def test_a_log_gets_lines_while_no_run_ends_and_names_compiling_and_the_last_steps(tmp_path, monkeypatch):
    monkeypatch.setattr(study_display, "_LOG_SECONDS", 0.02)
    logged = []
    monkeypatch.setattr(study_display, "_say", logged.append)
    with study_display.StudyProgress(load_study(write_study(tmp_path)), tmp_path) as progress:
        progress.planned(6, 0, 0)
        progress.noted(
            ACTIVITY.with_time_left(3700, None)._replace(compiling=["rkga"], long_runs=(), further_long_runs=0)
        )
        progress.noted(ACTIVITY)
        wait_until(lambda: logged.count(f"0/6 runs done, 0:56:40 to 1:06:40 left\n{LINES.rstrip()}") > 1)
        progress.ended(6)
        progress.finishing("Writing the report")
    assert "0/6 runs done, at least 1:01:40 left, compiling rkga" in logged
    assert "6/6 runs done, writing the report" in logged


def test_status_counts_down_from_the_last_note(tmp_path, cli):
    out = store_study(write_study(tmp_path, runs=1, algorithms=["rkga"]), Path("out")).path
    with locked(out):
        write_activity(out, ACTIVITY._replace(noted=time.time() - 1000))
        activity = json.loads(cli("status", out, "--json").out)["activity"]
        assert 2600 < activity["seconds_left"] <= 2700 and activity["long_runs"][0]["best"] == 207.75
        assert activity["most_seconds_left"] - activity["least_seconds_left"] == pytest.approx(600)
        assert re.search(r", 0:\d\d:\d\d to 0:\d\d:\d\d left", text := cli("status", out).out) and text.endswith(LINES)

        write_activity(out, ACTIVITY._replace(noted=time.time() - 3699, step="Writing the tables"))
        assert "on head.\nWriting the tables.\n" in cli("status", out).out


def test_a_narrow_terminal_cuts_titles_and_not_figures():
    assert long_run_lines(ACTIVITY, 37)[0] == "  lei01 ... #2: 41% done, best 207.75"


def test_only_real_compiling_is_announced(capsys):
    inner = njit(lambda number: number + 1)
    outer, heard = njit(lambda number: 2 * inner(number)), []
    with on_compiling(heard.append), followed_search():
        assert (outer(1), outer(2)) == (4, 6)
    assert heard == [True, False] and capsys.readouterr().err.count("Compiling") == 1
    with followed_search():
        outer(3)
    assert capsys.readouterr().err == ""
