"""Guards for the first argument of public functions, where a path or a data frame is easily given instead."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from fjsp.inputs.errors import InputError

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_Function = Callable[_Arguments, _Value]


def takes(kind: type, source: str) -> Callable[[_Function[_Arguments, _Value]], _Function[_Arguments, _Value]]:
    """Make a decorator that refuses a first argument of another type.

    `source` says where one of that type comes from.
    """

    def guard(function: _Function[_Arguments, _Value]) -> _Function[_Arguments, _Value]:
        name = next(iter(inspect.signature(function).parameters))

        @wraps(function)
        def guarded(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Value:
            for first in arguments[:1] or [value for key, value in options.items() if key == name]:
                if not isinstance(first, kind):
                    got = type(first).__name__
                    raise InputError(f"{function.__name__}: expected a {kind.__name__}, from {source}, got {got}")
            return function(*arguments, **options)

        return guarded

    return guard
