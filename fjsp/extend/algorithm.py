"""A user's own algorithm: the class to derive from, and its settings."""

import inspect
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, get_origin, get_type_hints

import numpy as np
from pydantic import ConfigDict
from pydantic.fields import FieldInfo

from fjsp.extend.classes import ExtensionKind, OwnClass
from fjsp.extend.evaluator import Evaluator
from fjsp.extend.faults import OwnCodeGuard
from fjsp.extend.search import OwnSearch
from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.settings import KeyPath, Real, SettingError, Settings, Whole, parse_value, refuse_unknown_keys
from fjsp.inputs.text import is_one_line
from fjsp.model.instance import ALL_FEATURES
from fjsp.search import protocol
from fjsp.search.entry import AlgorithmEntry
from fjsp.search.stop import StopRule

_REQUIRED = object()


class Algorithm:
    """The base of your own algorithm. A subclass gives `start` and `step`, and its attributes are its settings.

    One object serves many runs, so all that a run remembers belongs in its state, and nothing in `self`.

    Attributes:
        follows_goals: Whether it can compare the rows of losses that a list of goals gives.
        follows_fronts: Whether it can search for a front, where a candidate has a loss for each measure.
        revision: By default, every edit to the code makes its runs new ones. With a revision, only a new revision does.
    """

    follows_goals: ClassVar[bool] = False
    follows_fronts: ClassVar[bool] = False
    revision: ClassVar[int | str | None] = None

    def start(self, evaluator: Evaluator, rng: np.random.Generator) -> Mapping[str, Any]:
        """Make generation 0.

        Args:
            evaluator: Scores candidates, counts them and keeps the best, which is the run's result.
            rng: The source of all chance.

        Returns:
            The state: all that the algorithm remembers, as numbers and arrays of numbers. For islands it needs `genes`
            and `losses`, with a row for each member, and the class needs a setting `population` for their number.
        """
        raise NotImplementedError

    def step(self, evaluator: Evaluator, rng: np.random.Generator, state: dict[str, Any]) -> Mapping[str, Any]:
        """Make one generation from the last.

        Args:
            evaluator: Scores candidates, counts them and keeps the best.
            rng: The source of all chance.
            state: What `start` or the last `step` returned. It may be changed in place.

        Returns:
            The state after this generation.
        """
        raise NotImplementedError

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"one object serves many runs, so keep {name!r} in the state, not in self")


KIND = ExtensionKind("algorithm", Algorithm, ("start", "step"))


class _OwnSettings(Settings):
    """The settings of a user's algorithm, which are checked already.

    They are plain, so that they can be stored, and unpacked without the user's code.
    """

    model_config = ConfigDict(extra="allow")


@dataclass(frozen=True, kw_only=True)
class OwnAlgorithm(protocol.AlgorithmSpec):
    """A user's algorithm, described in the same way as the built-in ones."""

    code: OwnClass
    kind: ClassVar[str] = KIND.word

    @classmethod
    def of(cls, code: OwnClass) -> "OwnAlgorithm":
        loaded: Any = code.load() if code.origin else None
        if loaded and loaded.__init__ is not Algorithm.__init__:
            raise InputError(f"{code.name}: it must not have an __init__; its settings are attributes of the class")
        return cls(
            name=code.name,
            summary=inspect.cleandoc(getattr(loaded, "__doc__", None) or "a user's own").partition("\n")[0],
            settings=_OwnSettings,
            search=partial(OwnSearch, code),
            # Stored studies rely on this number.
            default_stop=lambda _: StopRule(generations=100),
            features=ALL_FEATURES,
            revision=code.revision,
            compares_only=loaded is None or bool(loaded.follows_goals),
            keeps_front=loaded is None or bool(loaded.follows_fronts),
            code=code,
        )

    @property
    def record(self) -> dict[str, Any]:
        """All that a results folder must know to be read without the code."""
        return {"revision": self.code.revision}

    @property
    def defaults(self) -> dict[str, Any]:
        return {name: None if default is _REQUIRED else default for name, (_, default) in self._fields().items()}

    @property
    def has_population(self) -> bool:
        return self.code.origin is None or super().has_population

    def parse_settings(self, values: Mapping[str, Any], path: KeyPath = (), beside: tuple[str, ...] = ()) -> Settings:
        given = {key: value for key, value in values.items() if key not in beside}
        if self.code.origin is None:
            return _OwnSettings.parse(given, path)
        fields, checked = self._fields(), {}
        refuse_unknown_keys(values, [*fields, *beside], path)
        for name, (kind, default) in fields.items():
            if (value := given.get(name, default)) is _REQUIRED:
                raise SettingError((*path, name), "this key is required")
            if isinstance(default, FieldInfo):
                raise SettingError((*path, name), "write its constraints as Annotated[int, Field(ge=1)] = 3")
            with OwnCodeGuard(self.name):
                checked[name] = parse_value(kind, value, (*path, name))
            if not _is_plain(checked[name]):
                cause = (
                    f"a setting is a number, a line of text, a truth value or a list of those, and not {brief(value)}"
                )
                raise SettingError((*path, name), f"{cause}; a name that begins with _ is no setting")
        return _OwnSettings.parse(checked, path)

    def _fields(self) -> dict[str, tuple[Any, Any]]:
        """Each setting's type and default. Without an annotation, the default tells the type."""
        loaded = self.code.load()
        fields: dict[str, Any] = {}
        for base in loaded.__mro__[::-1]:
            hints = {name: hint for name, hint in inspect.get_annotations(base).items() if _may_be_setting(name)}
            with OwnCodeGuard(f"the annotations of {base.__name__}"):
                holder = type(base.__name__, (), {"__annotations__": hints, "__module__": base.__module__})
                kinds = get_type_hints(holder, include_extras=True)
            plain = {name: value for name, value in vars(base).items() if _may_be_setting(name) and _is_simple(value)}
            fields = {name: Any if value is None else type(value) for name, value in plain.items()} | fields | kinds
        for name in fields.keys() & AlgorithmEntry.model_fields:
            raise InputError(f"{self.name}: {name!r} is a key of studies, so a setting needs another name")
        return {
            name: (Whole if kind is int else Real if kind is float else kind, getattr(loaded, name, _REQUIRED))
            for name, kind in fields.items()
            if ClassVar not in (kind, get_origin(kind))
        }


def _may_be_setting(name: str) -> bool:
    return not name.startswith("_") and name not in vars(Algorithm)


def _is_simple(value: object) -> bool:
    if type(value) is str:
        return is_one_line(f"x{value}")
    return value is None or type(value) in (bool, int) or (type(value) is float and math.isfinite(value))


def _is_plain(value: object) -> bool:
    return all(map(_is_simple, value)) if isinstance(value, list | tuple) else _is_simple(value)
