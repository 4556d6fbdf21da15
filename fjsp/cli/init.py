"""`fjsp init`"""

import json
import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument

from fjsp.inputs.files import write_atomically, write_new


def init(file: Annotated[Path, Argument(metavar="FILE", help="A new file.")] = Path("my-study.yaml")) -> None:
    """Write a commented study to start from, and its JSON Schema for editors."""
    from fjsp.study.editing import SCHEMA_FILE, STARTER, study_schema

    write_new(file, STARTER.encode())
    write_atomically(file.with_name(SCHEMA_FILE), json.dumps(study_schema(), indent=1).encode())
    print(f"Wrote {file} and {SCHEMA_FILE}. Edit the first, then: fjsp run {shlex.quote(str(file))}")
