"""Adds runs to a results folder."""

import hashlib
from collections import defaultdict
from pathlib import Path
from time import monotonic

import pyarrow as pa
import pyarrow.parquet as pq

from fjsp.inputs.files import PARTIAL, write_atomically
from fjsp.results.datasets import SCHEMAS, Row, rows_of
from fjsp.results.folder import ResultsFolder, batches_in, group_of
from fjsp.results.outcome import Outcome
from fjsp.study.plan import Run, Study

SUPERSEDED = "superseded"
_FLUSH_SECONDS = 1.0


class ResultsWriter:
    """The folder's only writer. A batch's file in `runs` is written last, so a run is there whole or not at all."""

    def __init__(self, folder: ResultsFolder) -> None:
        self._folder, self._path = folder, folder.path
        self._waiting: dict[str, list[tuple[Run, Outcome]]] = defaultdict(list)
        self._flushed = monotonic()
        for dataset in SCHEMAS:
            (self._path / dataset).mkdir(exist_ok=True)
            if not (self._path / dataset / "schema.parquet").exists():
                # With no file at all, a dataset would have no columns.
                _write(self._path, dataset, "schema.parquet", [])

    def align_with(self, study: Study) -> int:
        """Bring back the study's runs that were set aside, and set aside all others. Returns how many runs went."""
        # Where a batch's `runs` file is decides where it belongs, so an interrupted move is finished next time.
        aside = self._path / SUPERSEDED
        while True:
            # Runs that come back may complete a mean, which tells the ids of further groups.
            groups = {group.id for group in study.groups(self._folder.runs()).values()}
            returning = {batch for batch in batches_in(aside / "runs") if group_of(batch) in groups}
            if not returning:
                break
            for dataset in SCHEMAS:
                for batch in returning.intersection(batches_in(aside / dataset)):
                    _move(aside, self._path, dataset, batch)
        set_aside = 0
        for batch in self._folder.batches():
            if group_of(batch) not in groups:
                set_aside += len(self._folder.read("runs", batch, ["run_id"]))
                _move(self._path, aside, "runs", batch)
        self._clear_strays()
        return set_aside

    def _clear_strays(self) -> None:
        aside = self._path / SUPERSEDED
        current, superseded = (set(batches_in(root / "runs")) for root in (self._path, aside))
        for dataset in SCHEMAS:
            for partial in (self._path / dataset).glob(f"{PARTIAL}*"):
                partial.unlink()
            for batch in set(batches_in(self._path / dataset)) - current:
                if batch in superseded:
                    _move(self._path, aside, dataset, batch)
                else:
                    (self._path / dataset / batch).unlink()

    def add(self, run: Run, outcome: Outcome) -> None:
        if outcome.result:
            self._waiting[run.group.id].append((run, outcome))
        else:
            _write(self._path, "runs", _failure_batch(run), rows_of(run, outcome)["runs"])

    def flush_if_due(self) -> None:
        if monotonic() - self._flushed >= _FLUSH_SECONDS:
            self.flush()

    def flush(self) -> None:
        for group, finished in list(self._waiting.items()):
            finished.sort(key=lambda pair: pair[0].replication)
            # The name follows from the runs, so a flush that is interrupted and repeated stores nothing twice.
            digest = hashlib.sha256(" ".join(run.id for run, _ in finished).encode()).hexdigest()
            rows = [rows_of(run, outcome) for run, outcome in finished]
            for run, _ in finished:
                (self._path / "runs" / _failure_batch(run)).unlink(missing_ok=True)
            for dataset in SCHEMAS:
                if own_rows := [row for run_rows in rows for row in run_rows[dataset]]:
                    _write(self._path, dataset, f"{group}-{digest[:12]}.parquet", own_rows)
            del self._waiting[group]
        self._flushed = monotonic()


def _failure_batch(run: Run) -> str:
    """A failed run has a file to itself, so that a retry can take its place."""
    return f"{run.id}-failed.parquet"


def _write(folder: Path, dataset: str, name: str, rows: list[Row]) -> None:
    sink = pa.BufferOutputStream()
    pq.write_table(pa.Table.from_pylist(rows, SCHEMAS[dataset]), sink, compression="zstd")
    write_atomically(folder / dataset / name, sink.getvalue().to_pybytes())


def _move(source: Path, target: Path, dataset: str, batch: str) -> None:
    (target / dataset).mkdir(parents=True, exist_ok=True)
    (source / dataset / batch).replace(target / dataset / batch)
