"""Reads a study's entries under `algorithms`."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from fjsp.algorithms.registry import check_islands
from fjsp.extend.algorithm import OwnAlgorithm
from fjsp.extend.classes import OwnClassFinder, names_a_file
from fjsp.extend.lookup import find_algorithm
from fjsp.inputs.errors import brief
from fjsp.inputs.settings import KeyPath, SettingError, Settings, at_key
from fjsp.search.entry import AlgorithmEntry
from fjsp.search.protocol import AlgorithmSpec

_LARGEST_GRID = 1000


class ResolvedAlgorithm(NamedTuple):
    """An entry under `algorithms`, with its algorithm found and its settings checked."""

    path: KeyPath
    label: str
    keys: AlgorithmEntry
    algorithm: AlgorithmSpec
    settings: Settings

    def document(self) -> dict[str, Any]:
        name = self.algorithm.code.reference if isinstance(self.algorithm, OwnAlgorithm) else self.keys.name
        return (
            self.keys.model_dump(exclude_none=True) | {"name": name, "label": self.label} | self.settings.model_dump()
        )


def read_algorithms(items: list[object], path: KeyPath, finder: OwnClassFinder) -> list[ResolvedAlgorithm]:
    entries: dict[str, ResolvedAlgorithm] = {}
    for position, item in enumerate(items):
        own_path = (*path, position)
        data = {"name": item} if isinstance(item, str) else item
        if not isinstance(data, dict):
            raise SettingError(own_path, f"expected a name, or keys such as {{name: rkga}}, got {brief(data)}")
        for entry in (_entry(point, own_path, finder) for point in _grid_points(data, own_path, finder)):
            if entries.setdefault(entry.label, entry) is not entry:
                raise SettingError(
                    own_path, f"a second algorithm is labelled {entry.label!r}; give it a 'label' of its own"
                )
    return list(entries.values())


def _grid_points(data: dict[str, Any], path: KeyPath, finder: OwnClassFinder) -> Iterator[dict[str, Any]]:
    """Expand a `grid` into an entry for each combination of values, which are added to its label."""
    grid = data.get("grid", {})
    if not isinstance(grid, dict) or not all(isinstance(values, list) and values for values in grid.values()):
        raise SettingError((*path, "grid"), "expected keys with lists of values, such as {crossover: [dx, tpx]}")
    if "grid" in grid:
        raise SettingError((*path, "grid"), "a grid cannot hold another")
    if (size := math.prod(map(len, grid.values()))) > _LARGEST_GRID:
        raise SettingError((*path, "grid"), f"it has {size:,} combinations; the limit is {_LARGEST_GRID:,}")
    for values in product(*grid.values()):
        point = {key: value for key, value in data.items() if key != "grid"}
        for key, value in zip(grid, values, strict=True):
            outer, dot, inner = key.partition(".")
            holder = point.get(outer, {}) if dot else point
            if outer == "islands" and isinstance(holder, int):
                holder = {"count": holder}
            if not isinstance(holder, dict) or (inner or outer) in holder:
                raise SettingError((*path, "grid", key), f"{key} is also set outside the grid")
            point[outer] = holder | {inner: value} if dot else value
        if values and "name" in point:
            name = point["name"]
            if isinstance(name, str) and names_a_file(name):
                with at_key(*path, "name"):
                    name = find_algorithm(name, finder).name
            varied = (name if key == "name" else value for key, value in zip(grid, values, strict=True))
            words = (point.get("label") or (name if "name" in data else None), *varied)
            point["label"] = " ".join(str(word) for word in words if word is not None)
        yield point


def _entry(data: dict[str, Any], path: KeyPath, finder: OwnClassFinder) -> ResolvedAlgorithm:
    if "islands" in data and data["islands"] is None:
        raise SettingError((*path, "islands"), "give at least their number, or leave the key out")
    keys = AlgorithmEntry.parse_among(data, path)
    with at_key(*path, "name"):
        algorithm = find_algorithm(keys.name, finder)
        settings = algorithm.parse_settings(data, path, beside=tuple(AlgorithmEntry.model_fields))
    if keys.islands:
        with at_key(*path, "islands"):
            check_islands(keys.islands, algorithm, settings)
    return ResolvedAlgorithm(path, keys.label or algorithm.name, keys, algorithm, settings)
