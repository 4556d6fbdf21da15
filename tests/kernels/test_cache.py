import os
import shutil
import subprocess
import sys
import tempfile

import pytest

from fjsp.kernels.cache import cache_folder
from tests.helpers import ROOT, fjsp_command, thorough

PROBE = """
from fjsp.kernels.compiler.decorators import kernel, precompile
from fjsp.kernels.rng import seeded, uniform

@kernel
def draw(rng):
    return uniform(rng)

precompile(draw, seeded(1))
print(draw(seeded(1)), sum(draw.dispatcher.stats.cache_misses.values()))
"""


def start_probe(folder, **variables):
    """A copy of the package in `folder` takes the place of the installed one."""
    if not (folder / "probe.py").exists():
        (folder / "probe.py").write_text(PROBE)
    environment = os.environ | {"FJSP_CACHE_DIR": str(folder / "cache")} | variables
    return subprocess.Popen([sys.executable, "probe.py"], cwd=folder, env=environment, stdout=subprocess.PIPE)


def answer(probe):
    """What the kernel gave, and how often it was compiled."""
    return tuple(map(float, probe.communicate()[0].split()))


def test_an_edit_to_another_kernel_file_is_never_missed(tmp_path):
    shutil.copytree(ROOT / "fjsp", tmp_path / "fjsp")
    value, compilations = answer(start_probe(tmp_path))
    assert compilations == 1
    assert answer(start_probe(tmp_path)) == (value, 0)
    source = tmp_path / "fjsp/kernels/rng.py"
    source.write_text(source.read_text().replace("/ 2.0**53", "/ 2.0**53 / 2"))
    assert answer(start_probe(tmp_path)) == (value / 2, 1)


def test_of_many_processes_on_a_cold_cache_one_compiles(tmp_path):
    probes = [start_probe(tmp_path) for _ in range(3)]
    assert sorted(answer(probe)[1] for probe in probes) == [0, 0, 1]


def test_an_unwritable_cache_gives_way_to_the_temporary_folder(tmp_path):
    variables = {"FJSP_CACHE_DIR": "/dev/null/cache", "TMPDIR": str(tmp_path)}
    assert [answer(start_probe(tmp_path, **variables))[1] for _ in range(2)] == [1, 0]


def test_with_no_writable_place_there_is_no_cache(monkeypatch):
    monkeypatch.setenv("FJSP_CACHE_DIR", "/dev/null/cache")
    monkeypatch.setattr(tempfile, "tempdir", "/dev/null")
    assert cache_folder.__wrapped__() is None


def test_kernels_work_without_a_cache(tmp_path):
    (tmp_path / "probe.py").write_text("import tempfile; tempfile.tempdir = '/dev/null'" + PROBE)
    assert [answer(start_probe(tmp_path, FJSP_CACHE_DIR="/dev/null/cache"))[1] for _ in range(2)] == [1, 1]


@pytest.mark.parametrize(("suffix", "share"), [("nbc", 0), thorough("nbi", 0), thorough("nbc", 0.5)])
def test_a_damaged_cache_is_rebuilt(tmp_path, suffix, share):
    value, _ = answer(start_probe(tmp_path))
    (path,) = tmp_path.glob(f"cache/*/*/*.{suffix}")
    os.truncate(path, int(share * path.stat().st_size))
    assert [answer(start_probe(tmp_path)) for _ in range(2)] == [(value, 1), (value, 0)]


def test_a_cache_that_has_no_room_is_passed_over(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    (tmp_path / "probe.py").write_text(limit + PROBE)
    assert [answer(start_probe(tmp_path))[1] for _ in range(2)] == [1, 1]


def test_without_numbas_compiler_a_search_says_so_and_other_commands_work():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    assert "NUMBA_DISABLE_JIT is set" in fjsp_command("solve", "ft06", status=2, env=environment).stderr
    assert "rkga" in fjsp_command("algorithms", env=environment).stdout
