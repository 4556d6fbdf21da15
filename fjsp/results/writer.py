"""Adds runs to the datasets, and takes them out. Wherever it is killed, every file stays readable."""

from collections.abc import Callable, Mapping
from pathlib import Path
from time import monotonic

import pyarrow as pa
import pyarrow.compute as pc

from fjsp.inputs.files import PARTIAL
from fjsp.processes import uninterrupted
from fjsp.results.datasets import SCHEMAS
from fjsp.results.parts import DatasetParts
from fjsp.results.run_index import RunIndex

Tables = Mapping[str, pa.Table]
Choice = Callable[[pa.Table], list[bool]]
"""Picks rows of `runs`."""

_FULL_PART_BYTES = 8 * 2**20


class ResultsWriter:
    """The only writer of a folder's datasets.

    New runs are merged into the latest part, which is replaced under its own name until it is full. So small files
    never pile up, and a reader never meets a run twice or a file that has gone.
    """

    def __init__(self, root: Path) -> None:
        self.parts = DatasetParts(root)
        for dataset, schema in SCHEMAS.items():
            (root / dataset).mkdir(parents=True, exist_ok=True)
            if not (root / dataset / "schema.parquet").exists():
                # With no file at all, a dataset would have no columns.
                self.parts.write_file(dataset, "schema.parquet", schema.empty_table(), {})
        self._mend()
        self.run_index = RunIndex.of(self.parts)
        self._waiting: list[Tables] = []
        self._open: tuple[str, Tables] | None = None
        self._due = 0.0

    def _mend(self) -> None:
        """Clear away what a writer left that was killed."""
        names = set(self.parts.names())
        for dataset in SCHEMAS:
            folder = self.parts.root / dataset
            for path in [
                *folder.glob(f"{PARTIAL}*"),
                *(folder / name for name in set(self.parts.names(dataset)) - names),
            ]:
                path.unlink()
        for name in names:
            if len(counts := self.parts.run_counts(name)) > 1:
                # In a copy of a running study's folder any file can be the oldest, not only that in `runs`.
                runs = self.parts.read("runs", name).slice(0, min(filter(None, counts)))
                self.parts.write(name, self._rows_of(name, runs))

    def add(self, tables: Tables) -> None:
        self._waiting.append(tables)

    @property
    def is_due(self) -> bool:
        return bool(self._waiting) and monotonic() >= self._due

    def flush(self) -> None:
        if not self._waiting:
            return
        began = monotonic()
        name, earlier = self._open or (self._new_name(), None)
        pieces = [earlier, *self._waiting] if earlier else self._waiting
        tables = {key: pa.concat_tables(piece[key] for piece in pieces).combine_chunks() for key in SCHEMAS}
        with uninterrupted():
            self._open = name, earlier or {key: schema.empty_table() for key, schema in SCHEMAS.items()}
            self.parts.write(name, tables)
            self.run_index.note(pa.concat_tables(piece["runs"] for piece in self._waiting))
            is_full = sum(table.nbytes for table in tables.values()) >= _FULL_PART_BYTES
            self._open, self._waiting = None if is_full else (name, tables), []
        # Writing may take a fiftieth of the time.
        self._due = monotonic() + min(max(2.0, 50 * (monotonic() - began)), 5.0)

    def _new_name(self) -> str:
        numbers = [int(name[5:].partition(".")[0]) for name in self.parts.names() if name.startswith("part-")]
        return f"part-{max(numbers, default=0) + 1:06}.parquet"

    def remove(self, choose: Choice, to: "ResultsWriter | None" = None) -> int:
        """Take runs out, once `to` has them. Returns how many went."""
        self.flush()
        self._open, count = None, 0
        for name in self.parts.names():
            runs = self.parts.read("runs", name)
            if any(chosen := choose(runs)):
                if to:
                    to.adopt(self, name, runs.filter(chosen))
                kept = self._rows_of(name, runs.filter(pc.invert(chosen)))
                self.parts.write(name, dict(reversed(kept.items())))
                count += sum(chosen)
        self.run_index = RunIndex.of(self.parts)
        return count

    def adopt(self, source: "ResultsWriter", name: str, runs: pa.Table) -> None:
        """Take in runs from another writer. After a move that was interrupted, some of them are here already."""
        keys = zip(runs["group_id"].to_pylist(), runs["replication"].to_pylist(), strict=True)
        self.add(source._rows_of(name, runs.filter([not self.run_index.has(*key) for key in keys])))
        self.flush()

    def _rows_of(self, name: str, runs: pa.Table) -> dict[str, pa.Table]:
        details = {dataset: self.parts.read(dataset, name) for dataset in SCHEMAS if dataset != "runs"}
        ids = runs["run_id"].combine_chunks()
        return {key: table.filter(pc.is_in(table["run_id"], ids)) for key, table in details.items()} | {"runs": runs}
