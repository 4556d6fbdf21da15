"""The files of the four datasets. A part is a file of one name in each, and holds some runs whole."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_atomically
from fjsp.results.datasets import SCHEMAS

# The second kind of name is that of format 1.
_NAME = re.compile(r"(part-[0-9]+|[0-9a-f]{16}-.*)\.parquet")
_RUN_COUNT = b"fjsp.runs"


class DatasetParts:
    """The Parquet files of a folder's datasets.

    A run is stored once its row is in `runs`, and rows in the other datasets that have none there do not count.
    """

    def __init__(self, root: Path) -> None:
        self.root = root

    def names(self, dataset: str = "runs") -> list[str]:
        """List the parts. Whatever else a user keeps in the datasets' folders is left alone."""
        return sorted(path.name for path in (self.root / dataset).glob("*.parquet") if _NAME.fullmatch(path.name))

    def stamps(self) -> dict[str, tuple[int, int]]:
        """For each part, something that changes whenever it does."""
        stamps = {}
        for name in self.names():
            with suppress(FileNotFoundError):
                status = (self.root / "runs" / name).stat()
                stamps[name] = status.st_mtime_ns, status.st_size
        return stamps

    def read(self, dataset: str, name: str, columns: Sequence[str] | None = None) -> pa.Table:
        schema = pa.schema([SCHEMAS[dataset].field(column) for column in columns]) if columns else SCHEMAS[dataset]
        with self._opened(dataset, name) as file:
            return (
                file.read(schema.names, use_threads=False).select(schema.names).cast(schema)
                if file
                else schema.empty_table()
            )

    def by_run(self, dataset: str, name: str) -> dict[str, pa.Table]:
        return split(self.read(dataset, name), "run_id")

    def run_counts(self, name: str) -> set[int | None]:
        """Return how many runs the part had when each of its files was written. Files of format 1 do not note that."""
        counts: set[int | None] = set()
        for dataset in SCHEMAS:
            with self._opened(dataset, name) as file:
                if file:
                    noted = (file.metadata.metadata or {}).get(_RUN_COUNT)
                    counts.add(int(noted) if noted else None)
        return counts

    def write(self, name: str, tables: Mapping[str, pa.Table]) -> None:
        """Write a part's files, in the order given. A file with no rows is removed."""
        for dataset, table in tables.items():
            if table.num_rows:
                self.write_file(dataset, name, table, {_RUN_COUNT: str(tables["runs"].num_rows).encode()})
            else:
                (self.root / dataset / name).unlink(missing_ok=True)

    def write_file(self, dataset: str, name: str, table: pa.Table, notes: Mapping[bytes, bytes]) -> None:
        sink = pa.BufferOutputStream()
        noted = table.replace_schema_metadata(SCHEMAS[dataset].metadata | notes)
        pq.write_table(noted, sink, compression="zstd", write_page_checksum=True)
        write_atomically(self.root / dataset / name, sink.getvalue().to_pybytes())

    @contextmanager
    def _opened(self, dataset: str, name: str) -> Iterator[pq.ParquetFile | None]:
        path = self.root / dataset / name
        try:
            file = pa.OSFile(str(path))
        except FileNotFoundError:
            yield None
            return
        try:
            with file:
                yield pq.ParquetFile(file, page_checksum_verification=True, pre_buffer=False)
        except (pa.ArrowException, OSError, KeyError, ValueError) as error:
            raise InputError(
                f"{path}: the file is damaged ({error}); delete {self.root / 'runs' / name} and run the study again"
            ) from None


def split(table: pa.Table, column: str) -> dict[str, pa.Table]:
    """The rows for each value of a column, in their order."""
    keys = pc.dictionary_encode(table[column].combine_chunks(), null_encoding="encode")
    codes = keys.indices.to_numpy()
    if (np.diff(codes) < 0).any():
        table = table.take(np.argsort(codes, kind="stable"))
    counts = np.bincount(codes).tolist()
    starts = np.cumsum([0, *counts]).tolist()
    return {
        key: table.slice(start, count)
        for key, start, count in zip(keys.dictionary.to_pylist(), starts, counts, strict=False)
    }
