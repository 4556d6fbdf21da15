"""The record of the runs that a folder has ever stored. It tells a lost run from one that is not yet made."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import groupby
from pathlib import Path

from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_atomically
from fjsp.results.run_index import RunIndex
from fjsp.study.plan import Run, RunGroup, Study

RECORD = "stored_runs.json"
_FORMAT, _MOST_RUNS = 1, 1_000_000


class RunRecord:
    """The successful replications of each group. It only grows, and only after the datasets have the runs.

    So whoever reads it before the datasets finds no run lost in a study that is running. A folder may lack the file.
    """

    def __init__(self, folder: Path) -> None:
        self._path = folder / RECORD
        self._replications: dict[str, set[int]] = defaultdict(set, _read(self._path))

    def add(self, replications: Mapping[str, set[int]]) -> bool:
        """Note the replications of some groups, and return whether any was new."""
        new = {group: each for group, each in replications.items() if not each <= self._replications[group]}
        for group, each in new.items():
            self._replications[group] |= each
        return bool(new)

    def save(self) -> None:
        groups = {group: _ranges(each) for group, each in self._replications.items() if each}
        write_atomically(self._path, json.dumps({"format": _FORMAT, "groups": groups}).encode())

    def lost(self, groups: Iterable[RunGroup], stored: RunIndex) -> list[Run]:
        """Return the runs of these groups that the folder once had, and now lacks."""
        recorded = ((group, number) for group in groups for number in sorted(self._replications.get(group.id, ())))
        return [Run(group, number) for group, number in recorded if not stored.has(group.id, number)]

    def extended(self, study: Study, stored: RunIndex) -> Study:
        """Return the study with each group planned up to its last recorded run, since the tables use them all."""
        groups = study.groups(stored).values()
        return study.with_further_runs({g.place: max(self._replications.get(g.id, ()), default=0) for g in groups})


def lost_text(lost: list[Run]) -> str:
    return f"{len(lost)} run(s) that the folder once had are lost, such as {lost[0].title}"


def _ranges(numbers: set[int]) -> list[tuple[int, int]]:
    stretches = (list(pairs) for _, pairs in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]))
    return [(pairs[0][1], pairs[-1][1]) for pairs in stretches]


def _read(path: Path) -> dict[str, set[int]]:
    try:
        record = json.loads(path.read_bytes())
        if record["format"] > _FORMAT:
            cause = f"format {record['format']} is from a newer fjsp"
        elif all(1 <= first <= last <= _MOST_RUNS for each in record["groups"].values() for first, last in each):
            return {
                group: {number for first, last in ranges for number in range(first, last + 1)}
                for group, ranges in record["groups"].items()
            }
        else:
            raise ValueError
    except FileNotFoundError:
        return {}
    except (ValueError, KeyError, TypeError, AttributeError):
        cause = "damaged; delete it, and 'fjsp run' writes it again from the runs that are there"
    raise InputError(f"{path}: {cause}")
