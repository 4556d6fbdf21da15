"""The files of the datasets. A part is a file of one name in each, and holds some runs whole."""

import errno
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import product
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_atomically
from fjsp.model.metrics import FURTHER_MEASURES
from fjsp.results.datasets import PLAIN_FORMAT, SCHEMAS, stored_schema

# The second kind of name is that of format 1.
_NAME = re.compile(r"(part-[0-9]+|[0-9a-f]{16}-.*)\.parquet")
_RUN_COUNT, _SCHEMA_FILE = b"fjsp.runs", "schema.parquet"
INCOMING = "incoming"
Found = TypeVar("Found")


class DatasetParts:
    """The Parquet files of a folder's datasets.

    A run is stored once its row is in `runs`, and rows in the other datasets that have none there do not count.

    Other programs read every file in a dataset's folder, and may open one twice. So a part is written and grows in
    `incoming`, and is moved into the datasets when it is published. This class reads both places.
    """

    def __init__(self, root: Path, results_format: int = PLAIN_FORMAT) -> None:
        """The format is that of the files which are written. Those of any format are read."""
        self.root, self.format = root, results_format

    def names(self, dataset: str = "runs") -> list[str]:
        """List the parts. Whatever else a user keeps in the datasets' folders is left alone."""
        names = [*self._incoming_names(dataset), *(path.name for path in (self.root / dataset).glob("*.parquet"))]
        return sorted(filter(_NAME.fullmatch, set(names)))

    def strays(self, dataset: str) -> Iterator[tuple[Path, pa.Array]]:
        """Yield each file of a dataset that belongs to no part, with the ids of the runs that it has rows of."""
        paths = sorted(path for path in (self.root / dataset).rglob("*") if path.is_file())
        own = {self.root / dataset / name for name in (*self.names(), _SCHEMA_FILE)}
        for path in (path for path in paths if path not in own):
            with suppress(pa.ArrowException, OSError, KeyError), pq.ParquetFile(path) as file:
                yield path, file.read(["run_id"], use_threads=False)["run_id"].cast(pa.string()).unique()

    def _incoming_names(self, dataset: str) -> list[str]:
        with _unless_gone():
            files = [file.partition(".") for file in os.listdir(self.root / INCOMING)]
            return [f"{rest}.parquet" for owner, _, rest in files if owner == dataset]
        return []

    def _incoming(self, dataset: str, name: str) -> Path:
        # Without the suffix, a search for all Parquet files under the folder passes it by.
        return self.root / INCOMING / f"{dataset}.{name.removesuffix('.parquet')}"

    def _find(self, dataset: str, name: str, action: Callable[[Path], Found]) -> Found | None:
        """Try an action on a part's file, which may be published at any moment."""
        for path in 2 * [self.root / dataset / name, self._incoming(dataset, name)]:
            with _unless_gone():
                return action(path)
        return None

    def stamps(self) -> dict[str, tuple[int, int]]:
        """For each part, something that changes whenever it does."""
        found = {name: self._find("runs", name, os.stat) for name in self.names()}
        return {name: (status.st_mtime_ns, status.st_size) for name, status in found.items() if status}

    def read(self, dataset: str, name: str, columns: Sequence[str] | None = None) -> pa.Table:
        schema = pa.schema([SCHEMAS[dataset].field(column) for column in columns]) if columns else SCHEMAS[dataset]
        with self._opened(dataset, name) as file:
            if not file:
                return schema.empty_table()
            table = file.read(schema.names, use_threads=False)
            for lacking in set(schema.names).intersection(FURTHER_MEASURES).difference(table.column_names):
                table = table.append_column(lacking, pa.nulls(len(table), pa.float64()))
            return table.select(schema.names).cast(schema)

    def require_rows(self, dataset: str, name: str, runs: pa.Table, rows: pa.Table) -> None:
        """Refuse a part whose file lacks a schedule or a trace of these runs, as after another was copied over it."""
        if mark := {"schedules": "value", "traces": "generations"}.get(dataset):
            due = runs["run_id"].filter(runs[mark].is_valid())
            if lacking := due.filter(pc.invert(pc.is_in(due, rows["run_id"].unique()))).to_pylist():
                advice = f"restore it, or delete {self.root / 'runs' / name} and run the study again"
                raise InputError(f"{self.root / dataset / name}: the run {lacking[0]} is missing; {advice}")

    def has_all_columns(self, dataset: str, name: str) -> bool:
        """Whether a file has the columns of the format that is written."""
        with self._opened(dataset, name) as file:
            return bool(file and set(stored_schema(dataset, self.format).names) <= set(file.schema_arrow.names))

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

    def stage(self, name: str, tables: Mapping[str, pa.Table]) -> None:
        """Write the files of a part that is not published yet, in the order given."""
        for dataset, table in tables.items():
            if table.num_rows:
                self._stage_file(dataset, name, table, _part_notes(tables))

    def is_staged(self, name: str) -> bool:
        return self._incoming("runs", name).exists()

    def publish(self, name: str, datasets: Iterable[str] = SCHEMAS) -> None:
        for dataset in datasets:
            if (staged := self._incoming(dataset, name)).exists():
                staged.replace(self.root / dataset / name)
        with suppress(OSError):
            (self.root / INCOMING).rmdir()

    def publish_leftovers(self) -> None:
        """Publish the part that a killed writer was filling, and remove whatever else it was writing."""
        # In a copy of a running study's folder, any of the part's files may be the published ones.
        for name, dataset in product(self.names(), SCHEMAS):
            if not (self.root / dataset / name).exists():
                self.publish(name, [dataset])
        shutil.rmtree(self.root / INCOMING, ignore_errors=True)

    def rewrite(self, name: str, tables: Mapping[str, pa.Table]) -> None:
        """Replace the files of a published part, in the order given. A file with no rows is removed."""
        for dataset, table in tables.items():
            if table.num_rows:
                self._stage_file(dataset, name, table, _part_notes(tables))
                self.publish(name, [dataset])
            else:
                (self.root / dataset / name).unlink(missing_ok=True)

    def create(self, dataset: str) -> None:
        """Give a dataset a file with no rows. With no file at all, it would have no columns."""
        exists = (self.root / dataset / _SCHEMA_FILE).exists()
        if not exists or (self.format > PLAIN_FORMAT and not self.has_all_columns(dataset, _SCHEMA_FILE)):
            (self.root / dataset).mkdir(parents=True, exist_ok=True)
            self._stage_file(dataset, _SCHEMA_FILE, SCHEMAS[dataset].empty_table(), {})
            self.publish(_SCHEMA_FILE, [dataset])

    def _stage_file(self, dataset: str, name: str, table: pa.Table, notes: Mapping[bytes, bytes]) -> None:
        sink, schema = pa.BufferOutputStream(), stored_schema(dataset, self.format)
        noted = table.select(schema.names).replace_schema_metadata(schema.metadata | notes)
        pq.write_table(noted, sink, compression="zstd", write_page_checksum=True)
        (self.root / INCOMING).mkdir(exist_ok=True)
        write_atomically(self._incoming(dataset, name), sink.getvalue().to_pybytes())

    @contextmanager
    def _opened(self, dataset: str, name: str) -> Iterator[pq.ParquetFile | None]:
        if (file := self._find(dataset, name, _open)) is None:
            yield None
            return
        try:
            with file:
                yield pq.ParquetFile(file, page_checksum_verification=True, pre_buffer=False)
        except (pa.ArrowException, OSError, KeyError, ValueError) as error:
            path, runs = self.root / dataset / name, self.root / "runs" / name
            if not path.exists():
                path, runs = self._incoming(dataset, name), self.root / INCOMING
            raise InputError(f"{path}: the file is damaged ({error}); delete {runs} and run the study again") from None


def _part_notes(tables: Mapping[str, pa.Table]) -> dict[bytes, bytes]:
    return {_RUN_COUNT: str(tables["runs"].num_rows).encode()}


@contextmanager
def _unless_gone() -> Iterator[None]:
    """On a network disk, a file that another machine has just replaced is stale."""
    try:
        yield
    except OSError as error:
        if not isinstance(error, FileNotFoundError) and error.errno != errno.ESTALE:
            raise


def _open(path: Path) -> pa.NativeFile:
    """A file that is still growing is read at once, before it can go stale."""
    return pa.BufferReader(path.read_bytes()) if path.parent.name == INCOMING else pa.OSFile(str(path))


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
