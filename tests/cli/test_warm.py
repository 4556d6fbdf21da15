import os

import pytest

from tests.helpers import fjsp_command, write_study


@pytest.mark.thorough
def test_after_warming_a_study_nothing_of_it_compiles(tmp_path):
    environment = os.environ | {"FJSP_CACHE_DIR": str(tmp_path / "cache")}
    study = write_study(tmp_path, algorithms=["rkga", "dispatch", {"name": "rkga", "label": "small", "population": 9}])

    def solve(algorithm):
        options = "--algorithm", algorithm, "--max", "rank", "--generations", 1
        return fjsp_command("solve", "lei01", *options, env=environment).stderr

    assert fjsp_command("warm", study, env=environment).stdout.count("ready: ") == 2
    assert "Compiling" not in solve("rkga") + solve("dispatch") and "Compiling" in solve("goal-ga")


@pytest.mark.thorough
def test_without_a_study_it_warms_the_default_solvers(cli):
    printed = cli("warm").out
    assert "ready: tabu-memetic on lei01, makespan, max componentwise" in printed and "pareto-memetic" in printed


def test_a_study_that_cannot_be_read_is_refused(cli):
    assert "missing.yaml" in cli("warm", "missing.yaml", status=2).err
