"""The folder that a report is written to. It knows the report's own files, and never removes another."""

import os
import re
from contextlib import suppress
from pathlib import Path

from fjsp.analysis.tables.study_tables import FILES, FRONT_FILES
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import PARTIAL, write_atomically

PAGE = "index.html"
_LIST = ".files"
_OWN_NAME = re.compile(r"((figures|latex)/)?\w[\w.-]*")


class ReportFolder:
    """The folder of a report, with a list of the files that the report wrote."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def check_is_free(self) -> None:
        with suppress(FileNotFoundError):
            try:
                names = [name for name in os.listdir(self.path) if not name.startswith(PARTIAL)]
            except NotADirectoryError:
                raise InputError(f"{self.path}: not a folder; choose another with --out") from None
            if names and _LIST not in names:
                raise InputError(
                    f"{self.path}: the folder holds other things, such as {min(names)!r}; choose another with --out"
                )

    def clear(self) -> None:
        """Remove the report's files, so that nothing old can pass for current."""
        listed: list[str] = []
        with suppress(FileNotFoundError):
            listed = (self.path / _LIST).read_text(errors="replace").splitlines()
        for name in (PAGE, *FILES, *FRONT_FILES, *filter(_OWN_NAME.fullmatch, listed), _LIST):
            if not (self.path / name).parent.is_symlink() or "/" not in name:
                (self.path / name).unlink(missing_ok=True)

    def claim(self, name: str) -> Path:
        """List a file and return its path.

        It is listed before it is written, so that an interrupted report leaves no unlisted file behind.
        """
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        with (self.path / _LIST).open("a") as names:
            names.write(name + "\n")
        return self.path / name

    def write(self, name: str, content: str | bytes) -> None:
        data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
        write_atomically(self.claim(name), data, durable=False)
