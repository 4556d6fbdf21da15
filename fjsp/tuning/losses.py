"""Rates candidates by their stored runs."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.stats import rankdata

from fjsp.analysis.fronts import IndicatorSettings, points_of
from fjsp.analysis.statistics.indicators import FrontScale
from fjsp.results.datasets import Row, stored_metrics
from fjsp.results.parts import DatasetParts
from fjsp.study.plan import Run


class RunRanker:
    """Ranks stored runs against each other by their objective, and fronts by their indicator.

    Only the runs that are asked about count, so a resumed tuning is not swayed by those of its later steps.
    """

    def __init__(self, parts: DatasetParts, indicator: IndicatorSettings) -> None:
        self._parts, self._indicator = parts, indicator
        self._stamps: dict[str, tuple[int, int]] = {}
        self._rows: dict[str, Row] = {}
        self._fronts: dict[str, Any] = {}

    def mean_ranks(self, candidates: Sequence[Sequence[Run]]) -> list[float]:
        """Return each candidate's mean rank, from 0 to 1, or infinity if one of its runs has failed.

        All have their runs on the same instances, and a run is ranked among all on its instance.
        """
        self._read_news()
        healthy = [at for at, runs in enumerate(candidates) if all(self._rows[r.id]["status"] == "ok" for r in runs)]
        losses = np.full(len(candidates), math.inf)
        if healthy:
            ranks = np.empty((len(healthy), len(candidates[0])))
            instances = np.array([run.group.instance for run in candidates[0]])
            for columns in (np.flatnonzero(instances == name) for name in set(instances)):
                keys = self._keys([candidates[at][column] for at in healthy for column in columns.tolist()])
                ranks[:, columns] = _relative_ranks(keys).reshape(len(healthy), -1)
            losses[healthy] = ranks.mean(axis=1).round(12)
        return list(map(float, losses))

    def _keys(self, runs: Sequence[Run]) -> list[tuple[Any, ...]]:
        """Return what sorts runs on one instance from the best to the worst."""
        problem, settings = runs[0].group.task.problem, self._indicator
        objective = problem.objective
        if not objective.is_front:
            return [objective.key(stored_metrics(self._rows[run.id], objective)) for run in runs]
        fronts = [points_of(self._fronts[run.id], objective.goals) for run in runs]
        fixed = settings.reference.points(problem.instance.name, problem)
        scale = FrontScale(objective.goals, np.concatenate(fronts), fixed, settings.reference_point)
        sign = -1 if settings.indicator.maximised else 1
        return [(sign * scale.indicator(settings.indicator.measure, front),) for front in fronts]

    def _read_news(self) -> None:
        for part, stamp in self._parts.stamps().items():
            if self._stamps.get(part) != stamp:
                runs = self._parts.read("runs", part).drop_columns(["parameters", "error"])
                self._rows |= {row["run_id"]: row for row in runs.to_pylist()}
                self._fronts |= self._parts.by_run("fronts", part)
                self._stamps[part] = stamp


def _relative_ranks(keys: Sequence[tuple[Any, ...]]) -> NDArray[np.float64]:
    """For each key, the share of keys that are better, with equal ones counting half."""
    places = {key: place for place, key in enumerate(sorted(set(keys)))}
    return np.asarray((rankdata([places[key] for key in keys]) - 0.5) / len(keys))
