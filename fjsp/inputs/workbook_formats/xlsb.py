"""Reads Excel's binary workbooks, with calamine. It tells neither their merged cells nor their hidden rows."""

import pickle
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

from fjsp.inputs.workbook_formats.stored import StoredSheet, clock_text, value_text

_DAY_ZERO = datetime(1899, 12, 31)


def read(path: Path) -> list[StoredSheet]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("xlsb_process.py")), str(path)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ValueError(last_line.rpartition(": ")[2] if done.returncode == 1 else "it is damaged, or too large")
    sheets = pickle.loads(done.stdout).items()
    return [StoredSheet(title, rows=[list(map(_text, row)) for row in rows]) for title, rows in sheets]


def _text(value: object) -> str:
    """The format is not known, so a moment early in 1900 is taken for a clock cell of 24 hours or more."""
    length = value - _DAY_ZERO if isinstance(value, datetime) and value < datetime(1900, 3, 1) else value
    return (isinstance(length, timedelta) and clock_text(length / timedelta(1), "[h]:mm:ss")) or value_text(value)
