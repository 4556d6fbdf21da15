"""Reads the sheets of a workbook: xlsx with openpyxl, and xls, xlsb and ods with calamine.

calamine reads xlsx too, but gives a cell with an error as an empty one, and in a wide table that means "cannot run".
"""

import pickle
import re
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from fjsp.inputs.errors import InputError, InputWarning, brief, warn
from fjsp.inputs.sheets import MOST_ROWS, Sheet, sheet_of
from fjsp.inputs.text import LARGEST_FILE

_ZIP_MARK, _XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ODS_DURATION = re.compile(r"PT([0-9]{1,9})H([0-9]{1,2})M([0-9]{1,2}(?:\.[0-9]+)?)S")
_NO_VALUE = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')
_DAY_ZERO = datetime(1899, 12, 31)


def is_workbook(path: Path) -> bool:
    """Whether a file is a workbook. A pipe can be read only once, so it is never taken for one."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(4) in (_ZIP_MARK, _XLS_MARK)
    except OSError:
        return False


def read_sheets(path: Path) -> list[Sheet]:
    try:
        size, members = path.stat().st_size, []
        with path.open("rb") as file:
            if file.read(4) == _ZIP_MARK:
                with zipfile.ZipFile(file) as archive:
                    size, members = sum(member.file_size for member in archive.infolist()), archive.namelist()
        if size > LARGEST_FILE:
            raise InputError(f"unpacked, the workbook has over {LARGEST_FILE // 10**6} MB, which is the limit")
        is_xlsx = members and not {"content.xml", "xl/workbook.bin"} & {*members}
        if is_xlsx and _has_formulas_without_values(path):
            warn(f"{path}: formulas that have no values yet count as empty cells; open the workbook and save it again")
        return _xlsx_sheets(path) if is_xlsx else _other_sheets(path)
    except (InputError, InputWarning):
        raise
    except Exception as error:
        # A damaged workbook can fail in any of the zip, XML and spreadsheet libraries.
        raise InputError(f"not a workbook that can be read ({brief(error)}); save it as .xlsx or CSV") from None


def _has_formulas_without_values(path: Path) -> bool:
    """A script writes only the formulas, and openpyxl gives either those or the values."""
    with zipfile.ZipFile(path) as archive:
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return any(b"</f>" in (text := archive.read(name)) and _NO_VALUE.search(text) for name in sheets)


def _xlsx_sheets(path: Path) -> list[Sheet]:
    from openpyxl import load_workbook

    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        sheets = load_workbook(file, read_only=True, data_only=True).worksheets
        for each in sheets:
            # Some programs store a wrong size, which would cut the table short.
            each.reset_dimensions()
        return [sheet_of(each.title, _rows(each.title, each.iter_rows(values_only=True))) for each in sheets]


def _other_sheets(path: Path) -> list[Sheet]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("calamine_process.py")), str(path)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ValueError(last_line.rpartition(": ")[2] if done.returncode == 1 else "it is damaged, or too large")
    return [sheet_of(title, _rows(title, rows)) for title, rows in pickle.loads(done.stdout).items()]


def _rows(title: str, rows: Iterable[Sequence[object]]) -> Iterator[tuple[str, list[str]]]:
    for number, values in enumerate(rows, 1):
        if number > 2 * MOST_ROWS:
            raise InputError(f"sheet {title!r}: more than {MOST_ROWS:,} rows, which is the limit")
        yield f"sheet {title!r}, row {number}", ["" if value is None else _text(value) for value in values]


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, str) and (found := _ODS_DURATION.fullmatch(value)):
        value = timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    if isinstance(value, datetime) and timedelta() <= value - _DAY_ZERO < timedelta(days=59):
        # A clock cell of 24 hours or more comes as a date early in 1900.
        value -= _DAY_ZERO
    if isinstance(value, timedelta) and value >= timedelta():
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(value)
