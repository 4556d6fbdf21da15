"""Adds runs to the datasets, and takes them out. Wherever it is killed, every file stays readable."""

from collections.abc import Collection, Mapping
from pathlib import Path
from time import monotonic

import pyarrow as pa
import pyarrow.compute as pc

from fjsp.inputs.files import PARTIAL
from fjsp.processes import uninterrupted
from fjsp.results.copies import ATTEMPT, without_copies
from fjsp.results.datasets import PLAIN_FORMAT, SCHEMAS, datasets_of
from fjsp.results.parts import DatasetParts
from fjsp.results.run_index import RunIndex
from fjsp.results.run_record import RunRecord

Tables = Mapping[str, pa.Table]

_FULL_PART_BYTES = 8 * 2**20
_OPEN_SHARE, _LONGEST_OPEN_SECONDS = 0.25, 600.0
"""A part stays open for this share of the time that the writer has been storing runs."""


class ResultsWriter:
    """The only writer of a folder's datasets.

    New runs are merged into the open part, which is published when it is full or old enough. So small files do not pile
    up, and a reader never meets a run twice, or a file that changes under it.
    """

    def __init__(self, root: Path, results_format: int = PLAIN_FORMAT, record: RunRecord | None = None) -> None:
        self.parts, self._record = DatasetParts(root, results_format), record
        for dataset in datasets_of(results_format):
            self.parts.create(dataset)
        self._mend()
        self.run_index = RunIndex.of(self.parts)
        self._update_record()
        self._waiting: list[Tables] = []
        self._open: tuple[str, Tables] | None = None
        self._first_stored: float | None = None
        self._store_due = self._publishing_due = 0.0

    def _mend(self) -> None:
        """Clear away what a writer left that was killed, and bring the files of an earlier format into line."""
        names = set(self.parts.names())
        self.parts.publish_leftovers()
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
                self.parts.rewrite(name, self.rows_of(name, runs))
            elif self.parts.format > PLAIN_FORMAT and not self.parts.has_all_columns("runs", name):
                # Other programs want the same columns in all the files of a dataset.
                self.replace_runs(name, self.parts.read("runs", name))
        attempts = {name: self.parts.read("runs", name, ATTEMPT) for name in self.parts.names()}
        for name, once in without_copies(self.parts, attempts).items():
            if len(once) < len(attempts[name]):
                runs = self.parts.read("runs", name)
                self._keep_only(name, runs.take(pc.index_in(once["run_id"], runs["run_id"].combine_chunks())))

    def _keep_only(self, name: str, runs: pa.Table) -> None:
        """Remove a part's other runs. They leave `runs` first, so that none is ever stored by halves."""
        self.parts.rewrite(name, dict(reversed(self.rows_of(name, runs).items())))

    def _update_record(self) -> None:
        if self._record and self._record.add(self.run_index.finished):
            self._record.save()

    def replace_runs(self, name: str, runs: pa.Table) -> None:
        """Write a part again, with other figures for the same runs."""
        self.parts.rewrite(name, self.rows_of(name, runs))

    def add(self, tables: Tables) -> None:
        self._waiting.append(tables)

    def write_what_is_due(self) -> None:
        if monotonic() >= self._store_due:
            self._store()
        if monotonic() >= self._publishing_due:
            self._publish()

    def flush(self) -> None:
        try:
            self._store()
        finally:
            self._publish()

    def _store(self) -> None:
        if not self._waiting:
            return
        began = monotonic()
        self._first_stored = self._first_stored or began
        name, earlier = self._open or (self._new_name(), None)
        pieces = [earlier, *self._waiting] if earlier else self._waiting
        tables = {key: pa.concat_tables(piece[key] for piece in pieces).combine_chunks() for key in SCHEMAS}
        with uninterrupted():
            self._open = name, earlier or {key: schema.empty_table() for key, schema in SCHEMAS.items()}
            self.parts.stage(name, tables)
            self.run_index.note(pa.concat_tables(piece["runs"] for piece in self._waiting))
            self._open, self._waiting = (name, tables), []
        if sum(table.nbytes for table in tables.values()) >= _FULL_PART_BYTES:
            self._publish()
        # Writing may take a fiftieth of the time.
        self._store_due = monotonic() + min(max(2.0, 50 * (monotonic() - began)), 5.0)

    def _publish(self) -> None:
        if self._open and self._first_stored:
            with uninterrupted():
                if not self.parts.is_staged(self._open[0]):
                    # Someone has cleared the folder away, and these runs count as stored.
                    self.parts.stage(*self._open)
                self.parts.publish(self._open[0])
                self._open, now = None, monotonic()
                self._update_record()
            self._publishing_due = now + min(_OPEN_SHARE * (now - self._first_stored), _LONGEST_OPEN_SECONDS)

    def _new_name(self) -> str:
        numbers = [int(name[5:].partition(".")[0]) for name in self.parts.names() if name.startswith("part-")]
        return f"part-{max(numbers, default=0) + 1:06}.parquet"

    def remove(self, column: str, values: Collection[str], to: "ResultsWriter | None" = None) -> int:
        """Take out the runs with these values in a column, once `to` has them. Returns how many went."""
        self.flush()
        count, wanted = 0, pa.array(list(values), pa.string())
        for name in self.parts.names() if values else ():
            runs = self.parts.read("runs", name)
            if found := pc.sum(chosen := pc.is_in(runs[column], wanted)).as_py():
                if to:
                    to.adopt(self, name, runs.filter(chosen))
                self._keep_only(name, runs.filter(pc.invert(chosen)))
                count += found
        if count:
            self.run_index = RunIndex.of(self.parts)
        return count

    def adopt(self, source: "ResultsWriter", name: str, runs: pa.Table) -> None:
        """Take in runs from another writer. After a move that was interrupted, some of them are here already."""
        keys = zip(runs["group_id"].to_pylist(), runs["replication"].to_pylist(), strict=True)
        self.add(source.rows_of(name, runs.filter([not self.run_index.has(*key) for key in keys])))
        self.flush()

    def rows_of(self, name: str, runs: pa.Table) -> dict[str, pa.Table]:
        """The rows that some runs of a part have in each dataset."""
        details = {dataset: self.parts.read(dataset, name) for dataset in SCHEMAS if dataset != "runs"}
        ids = runs["run_id"].combine_chunks()
        return {key: table.filter(pc.is_in(table["run_id"], ids)) for key, table in details.items()} | {"runs": runs}
