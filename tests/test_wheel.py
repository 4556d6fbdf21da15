"""The built package, with no checkout behind it. `make test-install` tries real installations."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from fjsp.version import source_digest
from tests.helpers import ROOT, fjsp_command


def test_the_wheel_has_every_file_and_finds_its_studies_and_examples(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
    sources = {path.relative_to(ROOT) for path in ROOT.glob("fjsp/**/*.*") if "__pycache__" not in path.parts}
    assert [path for path in sources if not ("site" / path).exists()] == [] and any(Path("site").glob("*/*/LICENSE"))
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    fjsp_command("init", "--examples", env=environment)
    code = (
        "from fjsp.study.loading import *; from fjsp.version import source_digest\n"
        "print(find_study('quickstart'), load_study(Path('own-code.yaml')).size, source_digest())"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed == f"{tmp_path}/site/fjsp/study/pipelines/quickstart.yaml 80 {source_digest()}\n"
