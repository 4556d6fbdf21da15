"""`Results`, which holds one or more results folders for analysis."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import attrgetter
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from fjsp.analysis.comparison import Comparison, InstanceComparison
from fjsp.analysis.grouping import grouped
from fjsp.analysis.outside.loading import outside_run_sets
from fjsp.analysis.run_sets import ComparisonTerms, FolderRunSet, folder_run_sets, outside_only, stored_only
from fjsp.analysis.stored_runs import StoredRuns
from fjsp.analysis.summary import short_summary
from fjsp.inputs.arguments import takes
from fjsp.inputs.errors import InputError, brief, unknown
from fjsp.inputs.files import PathLike
from fjsp.inputs.paths import local_path
from fjsp.inputs.settings import Name, parse_value
from fjsp.model.result import Result
from fjsp.results.set_aside import open_results
from fjsp.study.schema import IndicatorKeys

Names = str | Iterable[str] | None


class Results:
    """The stored runs of one or more results folders, for tables and charts. Get one from `load`.

    Attributes:
        instances: The instances' names.
        algorithms: The algorithms' labels. One that two folders use for different runs has its folder's name added.
            Those of results from elsewhere come last.
    """

    def __init__(self, run_sets: Sequence[FolderRunSet], styles: Mapping[str, int] | None = None) -> None:
        self._entered = list(run_sets)
        self.run_sets, self.outside = stored_only(run_sets), outside_only(run_sets)
        self.instances = list(dict.fromkeys(run_set.instance for run_set in run_sets))
        self.algorithms = list(dict.fromkeys(run_set.algorithm for run_set in run_sets))
        self.styles = styles or {name: index for index, name in enumerate(self.algorithms)}
        """A number for each algorithm, which decides its colour. It stays the same in every selection."""

    def __repr__(self) -> str:
        count = sum(len(run_set.rows) for run_set in self.run_sets)
        return f"<Results: {count:,} runs, {len(self.algorithms)} algorithm(s), {len(self.instances)} instance(s)>"

    def _repr_html_(self) -> str:
        return short_summary(repr(self)[1:-1], self._entered, attrgetter("summary")).html()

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
        """Select some of the results. Each argument is one name or several, and all that are given must hold.

        Args:
            instance: The instances to keep.
            algorithm: The algorithms, by their labels.
            family: The families of generated instances.
            block: The blocks of the study.
            objective: The objectives.
            max: The maximum rules.
            due_dates: The due-date rules.
            folder: The folders, by the names that the column `folder` has.

        Returns:
            The selected results. The algorithms keep their colours, and fronts keep their indicators.

        Raises:
            InputError: A name is not among these results, or a list of names is empty.
        """
        run_sets = self._entered
        of_run_set = {"instance": instance, "algorithm": algorithm, "family": family, "folder": folder}
        of_terms = {"terms.block": block, "terms.objective": objective, "terms.max": max}
        for path, names in (of_run_set | of_terms | {"problem.due_dates": due_dates}).items():
            if names is not None:
                key, have = path.rpartition(".")[2], [name or "" for name in map(attrgetter(path), run_sets)]
                wanted = {names} if isinstance(names, str) else set(names)
                if absent := wanted.difference(have):
                    raise unknown(key, min(absent, key=str), dict.fromkeys(filter(None, have)))
                run_sets = [run_set for run_set, name in zip(run_sets, have, strict=True) if name in wanted]
        if not run_sets:
            raise InputError("an empty list of names selects nothing")
        return Results(run_sets, self.styles)

    def renamed(self, labels: Mapping[str, str]) -> "Results":
        """Show some algorithms under other labels, in all tables and charts. Nothing that is stored changes.

        Args:
            labels: The new label for each of some present ones.

        Returns:
            The same results, in which the algorithms keep their colours.

        Raises:
            InputError: A label is unknown, a new one is not a line of text, or two algorithms would share one.
        """
        if not isinstance(labels, Mapping):
            raise InputError(f"expected a new label for each old one, as in {{'rkga': 'RKGA'}}, got {brief(labels)}")
        if absent := [old for old in labels if old not in self.algorithms]:
            raise unknown("algorithm", absent[0], self.algorithms)
        names = {old: parse_value(Name, labels[old], (old,)) if old in labels else old for old in self.algorithms}
        if shared := [new for new, count in Counter(names.values()).items() if count > 1]:
            raise InputError(f"two algorithms would be labelled {shared[0]!r}, and their runs must not be mixed")
        run_sets = [replace(run_set, algorithm=names[run_set.algorithm]) for run_set in self._entered]
        return Results(run_sets, {new: self.styles[old] for old, new in names.items()})

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A data frame with a row for each run: its settings, its metrics and its effort."""
        frame = self._frame("runs")
        for column in ("instance", "algorithm"):
            names = {(run_set.folder, run_set.group.id): getattr(run_set, column) for run_set in self.run_sets}
            frame[column] = [names[key] for key in zip(frame["folder"], frame["group_id"], strict=True)]
        return frame

    @cached_property
    def schedules(self) -> pd.DataFrame:
        """A data frame with a row for each operation of each run's best schedule."""
        return self._frame("schedules")

    @cached_property
    def traces(self) -> pd.DataFrame:
        """A data frame with a row for each improvement in each run, and for its last generation."""
        return self._frame("traces")

    @cached_property
    def migrations(self) -> pd.DataFrame:
        """A data frame with a row for each migrant in each island run."""
        return self._frame("migrations")

    @cached_property
    def fronts(self) -> pd.DataFrame:
        """A data frame with a row for each point of each run's front."""
        return self._frame("fronts")

    @cached_property
    def front_schedules(self) -> pd.DataFrame:
        """A data frame with a row for each operation of each point of each run's front."""
        return self._frame("front_schedules")

    @cached_property
    def front_traces(self) -> pd.DataFrame:
        """A data frame with a row for each point of each snapshot of each run's front."""
        return self._frame("front_traces")

    def _frame(self, dataset: str) -> pd.DataFrame:
        if not self.run_sets:
            raise InputError(
                f"results from elsewhere have no {dataset} that are stored; summary_table has their figures"
            )
        frames = [
            stored.read(dataset, self.rows_in(name)).to_pandas().assign(folder=name)
            for name, stored in self.folders.items()
        ]
        return pd.concat(frames, ignore_index=True)

    def rows_in(self, folder: str) -> pa.Table:
        return pa.concat_tables(run_set.rows for run_set in self.run_sets if run_set.folder == folder)

    @cached_property
    def folders(self) -> dict[str, StoredRuns]:
        return {run_set.folder: run_set.stored for run_set in self.run_sets}

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return [Comparison(terms, each) for terms, each in grouped(self._entered, attrgetter("terms")).items()]

    @property
    def by_comparison(self) -> list[FolderRunSet]:
        return [run_set for comparison in self.comparisons for run_set in comparison.run_sets]

    def comparison(self, instance: str | None = None) -> Comparison:
        """Return the only comparison, or the only one that has this instance."""
        found = [each for each in self.comparisons if instance is None or instance in each.by_instance]
        if not found:
            raise unknown("instance", instance, self.instances)
        if len(found) > 1:
            key = next(key for key in ComparisonTerms._fields if len({getattr(each.terms, key) for each in found}) > 1)
            raise InputError(
                f"these results cannot be compared with each other: {', '.join(each.title for each in found[:8])};"
                f" choose, as in results.only({key}={getattr(found[0].terms, key)!r})"
            )
        return found[0]

    def best(self, instance: str | None = None) -> Result:
        """Find the best stored run on an instance, of any algorithm.

        Args:
            instance: The instance's name. It may be left out if there is only one.

        Returns:
            That run's result, with its stored seed, effort and trace. Of fronts, it is the run with the best
            indicator, and has its `front`.

        Raises:
            InputError: The instance is unknown or has no finished run, or its runs had different objectives or rules.
                Select one of those with `only`.
        """
        comparison, on_instance = self.on_instance(instance)
        if comparison.has_fronts:
            return on_instance.run_sets[int(np.argmin([losses.min() for losses in on_instance.losses]))].best()
        found = [run_set.best() for run_set in on_instance.ranked]
        return min(found, key=lambda result: result.problem.objective.key(result.exact))

    def result(self, run_id: str) -> Result:
        """Read one stored run.

        Args:
            run_id: The run's id, as `runs` and the table of indicators have it.

        Returns:
            Its result, with its stored seed, effort and trace, and its `front` if it has one.

        Raises:
            InputError: No finished run has this id, or several folders have one. Select one of those with `only`.
        """
        found = [each for each in self.run_sets if str(run_id).startswith(each.group.id)]
        found = [each for each in found if run_id in each.finished["run_id"].to_pylist()]
        if len(found) > 1:
            raise InputError(f"several folders have this run; choose, as in results.only(folder={found[0].folder!r})")
        if not found:
            raise InputError(f"no finished run has the id {brief(run_id)}; results.runs lists the ids")
        return found[0].result(run_id)

    def on_instance(self, instance: str | None) -> tuple[Comparison, InstanceComparison]:
        """Return the comparison on an instance that has finished runs.

        Its name may be left out if it is the only one.
        """
        if instance is None and len(self.instances) > 1:
            raise InputError(f"name an instance, such as {self.instances[0]!r}")
        name = self.instances[0] if instance is None else instance
        comparison = self.comparison(name)
        if not comparison.by_instance[name].run_sets:
            raise InputError(f"no run on {name} has finished")
        return comparison, comparison.by_instance[name]


takes_results = takes(Results, "analysis.load(folder)")


def load(
    *folders: PathLike,
    indicator: str | None = None,
    reference_point: float | None = None,
    reference: PathLike | None = None,
    outside: PathLike | Iterable[PathLike] = (),
) -> Results:
    """Read one results folder, or several to compare. No code in them is run.

    Args:
        folders: The folders' paths, one argument for each. A study may still be running in them. `DIR/superseded`
            gives the runs that were set aside in `DIR`, with labels such as `rkga (earlier)`.
        indicator: What fronts are compared by: `hypervolume`, `igd_plus` or `epsilon`. By default it is the study's
            choice, or else the hypervolume.
        reference_point: Where the hypervolume ends in each measure, if the ideal is 0 and the nadir 1. By default it
            is the study's number, or else 1.1.
        reference: A CSV file, laid out as a report's `front_reference.csv`, that fixes ideal, nadir and reference
            points or reference fronts. What neither it nor the study fixes comes from the runs.
        outside: One table or several with results from elsewhere, as runs or as a paper's means. They join the tables,
            ranks and charts, marked as unchecked. Rows that match nothing, and figures that beat a proven bound, get
            an `InputWarning`.

    Returns:
        The runs that they hold at this moment.

    Raises:
        InputError: A path is no results folder or is named twice, or a folder is damaged or from a later fjsp, or
            a setting for fronts is wrong, or a table of `outside` is faulty or ambiguous.
    """
    if not folders:
        raise InputError("name at least one results folder")
    if odd := [folder for folder in folders if not isinstance(folder, str | os.PathLike)]:
        raise InputError(f"expected a path for each folder, as in load('a', 'b'), got {brief(odd[0])}")
    files = (
        list(outside) if isinstance(outside, Iterable) and not isinstance(outside, str | pd.DataFrame) else [outside]
    )
    if not all(isinstance(each, str | os.PathLike) for each in files):
        raise InputError(f"outside: expected the path of a table, or a list of paths, got {type(outside).__name__}")
    file = os.fspath(reference) if isinstance(reference, os.PathLike) else reference
    given = IndicatorKeys.parse({"indicator": indicator, "reference_point": reference_point, "reference": file})
    opened = [open_results(local_path(folder)) for folder in folders]
    paths = [folder.path.resolve() for folder in opened]
    for path, folder in zip(paths, opened, strict=True):
        if paths.count(path) > 1:
            raise InputError(f"{folder.path}: this folder is named twice")
    depth = next(n for n in range(1, 10_000) if len({path.parts[-n:] for path in paths}) == len(paths))
    names = [os.fsencode(Path(*path.parts[-depth:])).decode(errors="backslashreplace") for path in paths]
    stored = {name: StoredRuns(folder, folder.study()) for name, folder in zip(names, opened, strict=True)}
    run_sets = folder_run_sets(stored, given)
    return Results([*run_sets, *outside_run_sets(list(map(Path, files)), run_sets)])
