"""A script that writes the values of a workbook's sheets to standard output, pickled.

It runs apart and imports nothing of fjsp, because calamine ends its whole process on some damaged or huge files.
"""

import pickle
import sys
from contextlib import suppress

_MOST_BYTES = 2 * 10**9


def main(path: str) -> None:
    from python_calamine import CalamineWorkbook

    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    with open(path, "rb") as file, CalamineWorkbook.from_filelike(file) as book:
        sheets = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in book.sheet_names}
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(sys.argv[1])
