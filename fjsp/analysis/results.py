"""Results folders as one object."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import pandas as pd
import pyarrow as pa

from fjsp.analysis.comparison import Comparison, Contest
from fjsp.analysis.run_sets import Aim, Cell, cells_of
from fjsp.analysis.stored_runs import StoredRuns
from fjsp.inputs.arguments import takes
from fjsp.inputs.errors import InputError, brief, unknown
from fjsp.inputs.files import PathLike
from fjsp.model.result import Result
from fjsp.results.folder import ResultsFolder

Names = str | Iterable[str] | None


class Results:
    """The runs of one or more folders. Get one from `load`."""

    def __init__(self, cells: Sequence[Cell], styles: Mapping[str, int] | None = None) -> None:
        self.cells = list(cells)
        self.instances = list(dict.fromkeys(cell.instance for cell in cells))
        self.algorithms = list(dict.fromkeys(cell.algorithm for cell in cells))
        self.styles = styles or {name: index for index, name in enumerate(self.algorithms)}
        """A number for each algorithm, which decides its colour. It stays the same in every selection."""

    def __repr__(self) -> str:
        count = sum(len(cell.rows) for cell in self.cells)
        return f"<Results: {count:,} runs, {len(self.algorithms)} algorithm(s), {len(self.instances)} instance(s)>"

    def only(
        self,
        *,
        instance: Names = None,
        algorithm: Names = None,
        family: Names = None,
        block: Names = None,
        objective: Names = None,
        max: Names = None,
        due_dates: Names = None,
        folder: Names = None,
    ) -> "Results":
        """Some of the results. Each argument is a name or several."""
        cells = self.cells
        of_cell = {"instance": instance, "algorithm": algorithm, "family": family, "folder": folder}
        for key, names in (
            of_cell | {"block": block, "objective": objective, "max": max, "due_dates": due_dates}
        ).items():
            if names is not None:
                holders = [
                    cell if key in of_cell else cell.group.task.problem if key == "due_dates" else cell.aim
                    for cell in cells
                ]
                have = [getattr(holder, key) or "" for holder in holders]
                wanted = {names} if isinstance(names, str) else set(names)
                if absent := wanted.difference(have):
                    raise unknown(key, min(absent, key=str), dict.fromkeys(filter(None, have)))
                cells = [cell for cell, name in zip(cells, have, strict=True) if name in wanted]
        if not cells:
            raise InputError("an empty list of names selects nothing")
        return Results(cells, self.styles)

    @cached_property
    def runs(self) -> pd.DataFrame:
        frame = self._frame("runs")
        for column in ("instance", "algorithm"):
            names = {(cell.folder, cell.group.id): getattr(cell, column) for cell in self.cells}
            frame[column] = [names[key] for key in zip(frame["folder"], frame["group_id"], strict=True)]
        return frame

    @cached_property
    def schedules(self) -> pd.DataFrame:
        return self._frame("schedules")

    @cached_property
    def traces(self) -> pd.DataFrame:
        return self._frame("traces")

    @cached_property
    def migrations(self) -> pd.DataFrame:
        return self._frame("migrations")

    def _frame(self, dataset: str) -> pd.DataFrame:
        frames = [
            stored.read(dataset, self.rows_in(name)).to_pandas().assign(folder=name)
            for name, stored in self.folders.items()
        ]
        return pd.concat(frames, ignore_index=True)

    def rows_in(self, folder: str) -> pa.Table:
        return pa.concat_tables(cell.rows for cell in self.cells if cell.folder == folder)

    @cached_property
    def folders(self) -> dict[str, StoredRuns]:
        return {cell.folder: cell.stored for cell in self.cells}

    @cached_property
    def comparisons(self) -> list[Comparison]:
        by_aim: dict[Aim, list[Cell]] = {}
        for cell in self.cells:
            by_aim.setdefault(cell.aim, []).append(cell)
        return [Comparison(aim, cells) for aim, cells in by_aim.items()]

    @property
    def by_comparison(self) -> list[Cell]:
        return [cell for comparison in self.comparisons for cell in comparison.cells]

    def comparison(self, instance: str | None = None) -> Comparison:
        """The only one, or the only one that has this instance."""
        found = [own for own in self.comparisons if instance is None or instance in own.contests]
        if not found:
            raise unknown("instance", instance, self.instances)
        if len(found) > 1:
            key = next(key for key in Aim._fields if len({getattr(own.aim, key) for own in found}) > 1)
            raise InputError(
                f"these results cannot be compared with each other: {', '.join(own.title for own in found[:8])};"
                f" choose, as in results.only({key}={getattr(found[0].aim, key)!r})"
            )
        return found[0]

    def best(self, instance: str | None = None) -> Result:
        """The best run on an instance, of any algorithm."""
        contest = self.contest(instance)[1]
        found = [contest.cells[place].best() for place in contest.best_first]
        return min(found, key=lambda result: result.problem.objective.key(result.exact))

    def contest(self, instance: str | None) -> tuple[Comparison, Contest]:
        """On an instance that has finished runs. Its name may be left out if it is the only one."""
        if instance is None and len(self.instances) > 1:
            raise InputError(f"name an instance, such as {self.instances[0]!r}")
        name = self.instances[0] if instance is None else instance
        comparison = self.comparison(name)
        if not comparison.contests[name].cells:
            raise InputError(f"no run on {name} has finished")
        return comparison, comparison.contests[name]


takes_results = takes(Results, "analysis.load(folder)")


def load(*folders: PathLike) -> Results:
    """Read one results folder, or several to compare."""
    if not folders:
        raise InputError("name at least one results folder")
    if odd := [folder for folder in folders if not isinstance(folder, str | os.PathLike)]:
        raise InputError(f"expected a path for each folder, as in load('a', 'b'), got {brief(odd[0])}")
    opened = [ResultsFolder(Path(folder)) for folder in folders]
    paths = [folder.path.resolve() for folder in opened]
    for path, folder in zip(paths, opened, strict=True):
        if paths.count(path) > 1:
            raise InputError(f"{folder.path}: this folder is named twice")
    depth = next(n for n in range(1, 10_000) if len({path.parts[-n:] for path in paths}) == len(paths))
    names = [os.fsencode(Path(*path.parts[-depth:])).decode(errors="backslashreplace") for path in paths]
    stored = {name: StoredRuns(folder, folder.study()) for name, folder in zip(names, opened, strict=True)}
    return Results(cells_of(stored))
