"""Runs that are under way, on disk: a zip of plain arrays for each, so that reading one runs no code."""

import io
import json
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fjsp.inputs.errors import warn
from fjsp.inputs.files import write_atomically
from fjsp.results.outcome import MigrationRows, migration_rows
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.protocol import Individuals
from fjsp.search.stop import StopRule
from fjsp.search.tally import RunTally
from fjsp.study.plan import split_run_id
from fjsp.version import source_digest

FOLDER = "checkpoints"
LEAST_CHECKPOINT_SECONDS = 5.0
_UNUSABLE = OSError, ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile


class RunProgress(NamedTuple):
    """All that is known of a run that has not ended."""

    checkpoint: Checkpoint = Checkpoint()
    migration_log: tuple[MigrationRows, ...] = ()
    nodes: frozenset[str] = frozenset()
    started: float | None = None

    @property
    def size(self) -> int:
        return self.checkpoint.size + sum(each.nbytes for each in self.migration_log)

    def share_of(self, stop: StopRule) -> float | None:
        """Return how much of its nearest limit the run has used. A stall tells nothing, since it may begin anew."""
        return None if stop.limits.keys() == {"stall"} else stop.progress(self.checkpoint.tally.spent._replace(stall=0))


def checkpoint_interval(progress: RunProgress, cpus: int) -> float:
    """Return the seconds between a run's checkpoints.

    They are enough for the checkpoints of all CPUs to take about a tenth of the driver's time, at 100 MB/s.
    """
    return max(LEAST_CHECKPOINT_SECONDS, cpus * (0.05 + progress.size / 1e7))


class CheckpointStore:
    """The checkpoint files of a results folder."""

    def __init__(self, results: Path) -> None:
        self._folder = results / FOLDER
        self.run_ids = self._listed()

    def _listed(self) -> set[str]:
        return {path.stem for path in self._folder.glob("*.npz") if re.fullmatch(r"\w+-[0-9]+", path.stem)}

    def save(self, run_id: str, progress: RunProgress) -> None:
        checkpoint, content = progress.checkpoint, io.BytesIO()
        facts: dict[str, Any] = {"source": source_digest(), "run_id": run_id, "tally": checkpoint.tally.to_plain()}
        facts |= {"cpu_seconds": checkpoint.cpu_seconds, "best_island": checkpoint.best_island}
        facts |= {"nodes": sorted(progress.nodes), "started": progress.started}
        arrays: dict[str, Any] = {"facts": np.frombuffer(json.dumps(facts).encode(), np.uint8)}
        arrays["migration_log"] = np.concatenate([migration_rows([]), *progress.migration_log])
        for kind, islands in (("state", checkpoint.states), ("emigrants", checkpoint.emigrants)):
            for island, each in islands.items():
                named = each if isinstance(each, dict) else each._asdict()
                arrays |= {f"{kind} {island} {name}": array for name, array in named.items()}
        np.savez(content, **arrays)
        self._folder.mkdir(exist_ok=True)
        write_atomically(self._folder / f"{run_id}.npz", content.getvalue())
        self.run_ids.add(run_id)

    def load(self, run_id: str) -> RunProgress:
        """Load a run's progress. A run that has no usable checkpoint starts from its beginning."""
        path = self._folder / f"{run_id}.npz"
        try:
            return _read(path) if run_id in self.run_ids else RunProgress()
        except _UNUSABLE as error:
            warn(f"{path}: cannot be used ({error}), so this run starts again")
            return RunProgress()

    def stamps(self) -> dict[str, int]:
        """For each run that has a checkpoint now, something that changes whenever that does."""
        stamps = {}
        for run_id in self._listed():
            with suppress(OSError):
                stamps[run_id] = (self._folder / f"{run_id}.npz").stat().st_mtime_ns
        return stamps

    def peek(self, run_id: str) -> RunProgress | None:
        """Read a run's tally and migrations, without its populations, unless its checkpoint is gone or unusable."""
        with suppress(*_UNUSABLE):
            return _read(self._folder / f"{run_id}.npz", with_populations=False)
        return None

    def discard(self, is_needless: Callable[[str, int], bool]) -> None:
        """Remove the checkpoints for whose group and replication the given function returns true."""
        for run_id in [run_id for run_id in self.run_ids if is_needless(*split_run_id(run_id))]:
            (self._folder / f"{run_id}.npz").unlink(missing_ok=True)
            self.run_ids.remove(run_id)
        if not self.run_ids:
            with suppress(OSError):
                self._folder.rmdir()


def _read(path: Path, with_populations: bool = True) -> RunProgress:
    with path.open("rb") as opened, np.load(opened, allow_pickle=False) as file:
        facts = json.loads(file["facts"].tobytes())
        if facts["source"] != source_digest() or facts["run_id"] != path.stem:
            raise ValueError("it is from another version of fjsp, or of another run")
        found: dict[str, dict[int, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
        for key in file:
            if " " in key and with_populations:
                kind, island, name = key.split(" ", 2)
                found[kind][int(island)][name] = file[key]
        emigrants = {island: Individuals(**each) for island, each in found["emigrants"].items()}
        tally = RunTally.from_plain(facts["tally"])
        checkpoint = Checkpoint(tally, facts["cpu_seconds"], dict(found["state"]), emigrants, facts["best_island"])
        return RunProgress(checkpoint, (file["migration_log"],), frozenset(facts["nodes"]), facts["started"])
