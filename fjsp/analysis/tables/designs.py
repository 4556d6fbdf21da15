"""Finds the variants of a method whose settings are orthogonal, as in a full grid or one of Taguchi's arrays."""

import io
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, islice, takewhile
from typing import Any, NamedTuple

import numpy as np
from ruamel.yaml import YAML

from fjsp.analysis.comparison import Comparison
from fjsp.analysis.grouping import grouped
from fjsp.analysis.run_sets import FolderRunSet
from fjsp.extend.programs.algorithm import PROGRAM
from fjsp.study.grids import set_key
from fjsp.study.orthogonal_arrays import Levels, are_orthogonal
from fjsp.study.plan import flattened

_FEWEST_ROWS, _MOST_TRIED = 4, 3000
_Variants = dict[str, dict[str, Any]]
"""By each algorithm's label, its entry in the study, with keys such as `islands.count`."""


class Factor(NamedTuple):
    """A setting that a design varies. Settings that only change together are one factor."""

    keys: list[str]
    levels: list[dict[str, Any]]
    """The settings at each level."""
    column: Levels
    """The level in each of the design's rows."""

    @property
    def name(self) -> str:
        return " / ".join(self.keys)

    @property
    def level_names(self) -> list[str]:
        return [" / ".join(map(str, level.values())) or "-" for level in self.levels]


class Design(NamedTuple):
    """Variants of one method, its rows, among which every two factors are orthogonal."""

    name: str
    rows: _Variants
    factors: list[Factor]
    left_out: list[str]
    """The method's variants that are in no design."""

    def settings_at(self, levels: Sequence[int]) -> dict[str, Any]:
        """Return all the settings of the combination with this level of each factor."""
        varied = {key for factor in self.factors for key in factor.keys}
        settings = {key: value for key, value in next(iter(self.rows.values())).items() if key not in varied}
        for factor, level in zip(self.factors, levels, strict=True):
            settings |= factor.levels[level]
        return settings

    def entry_at(self, levels: Sequence[int]) -> str:
        """Write that combination as an entry for a study's `algorithms`."""
        entry: dict[str, Any] = {}
        for key, value in self.settings_at(levels).items():
            set_key(entry, key, value)
        # The stored study names the results folder's copies of a user's files.
        if "name" in entry:
            entry["name"] = entry["name"].rpartition("/")[2]
        else:
            entry.pop("folder", None)
        yaml, text = YAML(), io.StringIO()
        yaml.default_flow_style, yaml.width = True, sys.maxsize
        yaml.dump(entry | {"label": "confirmation"}, text)
        return text.getvalue().strip()


def numbered(values: Sequence[object]) -> Levels:
    """Number the different values in the order in which they first come."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(repr(value), len(numbers)) for value in values])


def entry_label(labels: Iterable[str]) -> str:
    """Return the words that these labels begin with, which for a grid's variants are their entry's label."""
    shared = takewhile(lambda words: len(set(words)) == 1, zip(*map(str.split, labels), strict=False))
    return " ".join(words[0] for words in shared)


def designs_of(comparison: Comparison) -> Iterator[Design]:
    """Find the designs among the planned variants, so that runs which have failed do not change them."""
    methods = _variants_by_method(comparison.run_sets)
    folders = Counter(method for method, _ in {(method, folder) for method, folder, _ in methods})
    names: Counter[str] = Counter()
    for (method, folder, _), variants in methods.items():
        found = list(_orthogonal_parts(variants))
        left_out = [label for label in variants if not any(label in rows for rows in found)]
        # Among many variants, such as those of a tuning, a few may be orthogonal by chance.
        for rows in found if 2 * len(left_out) <= len(variants) else ():
            label = (method == PROGRAM and entry_label(rows)) or method
            names[name := label + f" ({folder})" * (folders[method] > 1)] += 1
            yield Design(name + f" #{names[name]}" * (names[name] > 1), rows, _factors(rows), left_out)


def _variants_by_method(run_sets: Sequence[FolderRunSet]) -> dict[tuple[str, str, int | str], _Variants]:
    """Group the variants by their method's name, their folder and the revision of their code."""
    entries = {folder: _entries(each) for folder, each in {each.folder: each for each in run_sets}.items()}
    methods: dict[tuple[str, str, int | str], _Variants] = defaultdict(dict)
    for each in {each.algorithm: each for each in run_sets}.values():
        method = each.group.task.algorithm
        settings = flattened(entries[each.folder][each.group.label])
        del settings["label"]
        methods[method.name, each.folder, method.revision][each.algorithm] = settings
    return methods


def _entries(run_set: FolderRunSet) -> dict[str, dict[str, Any]]:
    """Return the entries of a run set's block, by label. Unlike a run's settings, they hold for all instances."""
    document = run_set.stored.study.document
    block = next((each for each in document.get("blocks", ()) if each["name"] == run_set.group.block), document)
    return {entry["label"]: entry for entry in block["algorithms"]}


def _orthogonal_parts(variants: _Variants) -> Iterator[_Variants]:
    """Yield the largest design among the variants, and those that stand before and after it in the study."""
    labels, columns = list(variants), list(_columns(variants).values())
    for places in islice(_parts_to_try(labels), _MOST_TRIED):
        if _is_design([column[places] for column in columns]):
            yield from _orthogonal_parts({label: variants[label] for label in labels[: places[0]]})
            yield {labels[place]: variants[labels[place]] for place in places}
            yield from _orthogonal_parts({label: variants[label] for label in labels[places[-1] + 1 :]})
            return


def _parts_to_try(labels: Sequence[str]) -> Iterator[Levels]:
    """Yield all the places, then all but any one, and then ever shorter stretches, as a grid expands into one."""
    places = np.arange(len(labels))
    for size in range(len(labels), _FEWEST_ROWS - 1, -1):
        if size == len(labels) - 1:
            # If the defaults are also a row, either could go. The row's label has the values, and so is longer.
            yield from (np.delete(places, place) for place in np.argsort(list(map(len, labels)), kind="stable"))
        else:
            yield from (places[start : start + size] for start in range(len(labels) - size + 1))


def _columns(variants: _Variants) -> dict[str, Levels]:
    keys = dict.fromkeys(key for settings in variants.values() for key in settings)
    columns = {key: numbered([settings.get(key) for settings in variants.values()]) for key in keys}
    return {key: column for key, column in columns.items() if column.any()}


def _is_design(columns: Sequence[Levels]) -> bool:
    """Whether there are two factors or more, and any two settings are orthogonal or only change together."""
    has_two_factors = False
    for first, second in combinations((column for column in columns if column.min() < column.max()), 2):
        ones, others, pairs = (len(set(each.tolist())) for each in (first, second, first * (second.max() + 1) + second))
        if pairs == ones * others and are_orthogonal(first, second):
            has_two_factors = True
        elif not ones == others == pairs:
            return False
    return has_two_factors


def _factors(rows: _Variants) -> list[Factor]:
    columns = _columns(rows)
    together = grouped(columns, lambda key: tuple(columns[key].tolist()))
    return [_factor(keys, column, list(rows.values())) for column, keys in together.items()]


def _factor(keys: list[str], column: Sequence[int], rows: Sequence[Mapping[str, Any]]) -> Factor:
    """Numbers go in rising order, and other levels in the study's."""
    levels = {level: {key: row[key] for key in keys if key in row} for level, row in zip(column, rows, strict=True)}
    order = list(levels)
    if all(isinstance(each.get(keys[0]), int | float) for each in levels.values()):
        order.sort(key=lambda level: levels[level][keys[0]])
    return Factor(keys, [levels[level] for level in order], np.array([order.index(level) for level in column]))
