"""The stored fronts of a set of runs, and the settings under which indicators judge them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from fjsp.analysis.statistics.indicators import HYPERVOLUME, INDICATORS, USUAL_REFERENCE_POINT, FrontScale, Indicator
from fjsp.analysis.statistics.verdicts import Values
from fjsp.inputs.errors import InputError
from fjsp.instances.layouts.json_writing import power_hash
from fjsp.model.objective import Goal
from fjsp.study.front_reference import FrontReference, read_reference
from fjsp.study.plan import RunGroup, Study
from fjsp.study.schema import IndicatorKeys


class IndicatorSettings(NamedTuple):
    """The indicator that runs are compared by, and what the user has fixed of its scale."""

    indicator: Indicator
    reference_point: float
    reference: FrontReference


def indicator_settings(studies: Mapping[Path, Study], given: IndicatorKeys | None = None) -> IndicatorSettings:
    """Settle each setting: as it is `given`, or else as the folders' studies have it."""

    def settled(key: str) -> Any:
        if given and getattr(given, key) is not None:
            return getattr(given, key)
        stated = {study.document[key]: folder for folder, study in studies.items() if key in study.document}
        if len(stated) > 1:
            both = " and ".join(f"{folder} has {value}" for value, folder in stated.items())
            raise InputError(f"the studies differ in their {key}: {both}; choose with --{key.replace('_', '-')}")
        return next(iter(stated), None)

    files = [folder / study.document["reference"] for folder, study in studies.items() if "reference" in study.document]
    files = [Path(given.reference)] if given and given.reference else files
    return IndicatorSettings(
        Indicator(settled("indicator") or HYPERVOLUME),
        settled("reference_point") or USUAL_REFERENCE_POINT,
        FrontReference(row for file in files for row in read_reference(file).rows),
    )


def scale_key(instance: str, group: RunGroup) -> Hashable:
    """Return what runs must have in common to share a scale. Neither the block nor the measures' order counts."""
    problem, objective = group.task.problem, group.task.problem.objective
    measures = frozenset((goal.measure, goal.own and goal.own.revision) for goal in objective.goals)
    due_dates = problem.due_dates if objective.own or objective.needs_due_dates else ""
    power = power_hash(problem.instance) if "energy" in objective.measures else ""
    return instance, group.instance_fingerprint, power, measures, problem.rule, due_dates


def points_of(rows: pa.Table, goals: Iterable[Goal]) -> Values:
    """Return the measures in rows of `fronts` or `runs`, with NaN for one that they lack."""
    return np.column_stack([rows[goal.column].to_numpy() for goal in goals])


@dataclass(frozen=True, eq=False)
class RunFronts:
    """The fronts of one algorithm's finished runs on an instance, by replication and in the scale's order."""

    points: Sequence[Values]
    scale: FrontScale = field(repr=False)
    indicator: Indicator

    @cached_property
    def indicators(self) -> dict[str, Values]:
        return {name: np.array([self.scale.indicator(name, front) for front in self.points]) for name in INDICATORS}

    def extremes(self) -> Iterator[tuple[Goal, float, float]]:
        """Yield each measure with its best value in any run, and the mean over the runs of each one's best."""
        for place, goal in enumerate(self.scale.goals):
            best = max if goal.maximised else min
            of_runs = [best(front[:, place].tolist()) for front in self.points]
            yield goal, best(of_runs), fmean(of_runs)

    @property
    def best_place(self) -> int:
        """The index of the run with the best indicator."""
        values = self.indicators[self.indicator.measure]
        return int(values.argmax() if self.indicator.maximised else values.argmin())
