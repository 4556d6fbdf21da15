"""How the commands read a path."""

from pathlib import Path

from typer import BadParameter

from fjsp.inputs.errors import InputError
from fjsp.inputs.paths import local_path


def parse_path(text: str) -> Path:
    """The `parser` of every argument that is a path. Typer's own would make a folder named `file:` of a URI."""
    try:
        return local_path(text)
    except InputError as error:
        raise BadParameter(str(error)) from None
