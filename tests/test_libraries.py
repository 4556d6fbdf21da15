"""How the package depends on its libraries and on the operating system."""

import os
import re
import sys
from pathlib import Path

import pytest

from fjsp.inputs.errors import InputError
from tests.helpers import ROOT, fjsp_command, mlflow_runs, repeatable_part, store_study, write_study

PRIVATE = r"unittest|\b(ray|numba|mlflow)(\.\w+)*\._[a-z]|numba\.(core|cpython)|\b_nrt\b|\._cache\b"
# The libraries have their own ways on other systems, and need these names on this one. So only fjsp loses them.
WITHOUT_LINUX = """
import builtins, sys, types

LACKING = {
    "os": {"setpriority", "sched_getaffinity", "getuid", "killpg", "fork"},
    "signal": {"SIGHUP", "SIGKILL", "SIGUSR1"},
}
real_import = builtins.__import__

def reduced_import(name, globals=None, *arguments, **options):
    module = real_import(name, globals, *arguments, **options)
    if not str((globals or {}).get("__name__")).startswith("fjsp"):
        return module
    if name in ("fcntl", "resource", "pwd", "termios"):
        raise ModuleNotFoundError(name)
    if name not in LACKING:
        return module
    return types.SimpleNamespace(**{key: value for key, value in vars(module).items() if key not in LACKING[name]})

builtins.__import__ = reduced_import
"""
IMPORT_ALL = """
import importlib, pkgutil, fjsp
for module in pkgutil.walk_packages(fjsp.__path__, "fjsp."):
    module.name == "fjsp.__main__" or importlib.import_module(module.name)
assert not hasattr(fjsp.processes.signal, "SIGHUP")
"""


def test_private_names_stay_in_one_file_a_library():
    users = {path.name for path in (ROOT / "fjsp").rglob("*.py") if re.search(PRIVATE, path.read_text())}
    assert users <= {"ray_internals.py", "numba_internals.py"} and users


def test_a_private_name_that_has_gone_gives_the_versions_to_install(monkeypatch):
    from fjsp.cluster.ray_internals import connect
    from fjsp.kernels.compiler.numba_internals import wrap_cache

    monkeypatch.delattr("ray._private.utils.set_sigterm_handler")
    with pytest.raises(
        InputError, match=r"has no ray\._private.utils.set_sigterm_handler.*pip install 'ray\[default\]<"
    ):
        connect("auto")
    with pytest.raises(InputError, match=r"has no _cache.*pip install 'numba<"):
        wrap_cache(object(), print, print)


@pytest.mark.thorough
def test_a_local_study_needs_no_call_that_only_linux_has(tmp_path):
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text(WITHOUT_LINUX)
    environment, study = os.environ | {"PYTHONPATH": str(tmp_path / "site")}, write_study(tmp_path)
    fjsp_command("-c", IMPORT_ALL, program=[sys.executable], env=environment)
    assert "warning" not in fjsp_command("run", study, "--out", "out", "--no-report", env=environment).stderr
    assert "finished" in fjsp_command("status", "out", env=environment).stdout
    assert repeatable_part(tmp_path / "out") == repeatable_part(store_study(study, tmp_path / "serial").path)
    assert len(mlflow_runs(tmp_path / "out")[2]) == 6
