"""`fjsp init`"""

import json
import os
import re
import shlex
import sys
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fjsp.cli.paths import parse_path
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_atomically, write_new
from fjsp.study.shipped import shipped_folder

_STARTER, _SCRIPT_SUFFIXES = Path("my-study.yaml"), (".sbatch", ".sh", ".slurm")


def init(
    file: Annotated[
        Path | None, Argument(metavar="FILE", parser=parse_path, help="A new file. By default, my-study.yaml.")
    ] = None,
    examples: Annotated[
        bool, Option("--examples", help="Write examples of own code, a program in C and a tuning into this folder.")
    ] = False,
    slurm: Annotated[
        bool, Option("--slurm", help="Also write a batch script that runs the study under Slurm.")
    ] = False,
) -> None:
    """Write a commented study to start from, and its JSON Schema for editors."""
    if examples:
        _write_examples()
    if slurm:
        _write_slurm_script(file or _STARTER)
    elif file or not examples:
        _write_starter(file or _STARTER)


def _write_slurm_script(file: Path) -> None:
    """`file` is the study, which is written too if it does not exist, or else the script."""
    is_script = file.suffix in _SCRIPT_SUFFIXES
    study, script = (
        (file.with_name(_STARTER.name), file) if is_script else (file, Path(f"{file.parent / file.stem}.sbatch"))
    )
    words = {"PYTHON": sys.executable, "STUDY": str(study.absolute()), "SCRIPT": " ".join(script.name.split())}
    template = files("fjsp.cluster").joinpath("study.sbatch").read_text()
    write_new(script, os.fsencode(re.sub("@([A-Z]+)@", lambda found: shlex.quote(words[found[1]]), template)))
    if not os.path.lexists(study):
        _write_starter(study)
    print(f"Wrote {script}. Set its nodes, CPUs and time, then: sbatch {shlex.quote(str(script))}")


def _write_starter(file: Path) -> None:
    from fjsp.study.editing import SCHEMA_FILE, STARTER, study_schema

    write_new(file, STARTER.encode())
    write_atomically(file.with_name(SCHEMA_FILE), json.dumps(study_schema(), indent=1).encode())
    print(f"Wrote {file} and {SCHEMA_FILE}. Edit the first, then: fjsp run {shlex.quote(str(file))}")


def _write_examples() -> None:
    examples = {Path(source.name): source.read_bytes() for source in sorted(shipped_folder("examples").glob("*.*"))}
    lacking = [path for path, text in examples.items() if not (path.is_file() and path.read_bytes() == text)]
    for path in filter(os.path.lexists, lacking):
        raise InputError(f"{path}: a different file has this name, so no example was written")
    for path in lacking:
        write_new(path, examples[path])
    print(f"This folder has {', '.join(map(str, examples))}. Try: fjsp run own-code.yaml")
