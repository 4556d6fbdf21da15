"""Settings that refuse a typo and say where it is."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PydanticUserError, TypeAdapter, ValidationError

from fjsp.inputs.errors import InputError, brief, unknown
from fjsp.inputs.text import is_one_line

KeyPath = tuple[str | int, ...]


class SettingError(InputError):
    """A bad setting. The path of keys lets a file's reader add the line."""

    def __init__(self, path: KeyPath, cause: str) -> None:
        self.path, self.cause = path, cause
        place = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in path).lstrip(".")
        super().__init__(f"{place}: {cause}" if place else cause)


@contextmanager
def at_key(*path: str | int) -> Iterator[None]:
    """Give an InputError raised inside this place in the file, unless it has one."""
    try:
        yield
    except SettingError:
        raise
    except InputError as error:
        raise SettingError(path, str(error)) from None


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"expected a number, got {str(value).lower()}")
    return value


def _whole(value: object) -> object:
    """Let `1e5` count as a whole number in `--set`, as it does in a study file."""
    if isinstance(value, str) and "e" in value.lower():
        try:
            return float(value)
        except ValueError:
            return value
    return _not_boolean(value)


def _line_of_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError(f"expected text, got {brief(value)}; if it is meant as text, put it in quotes")
    if not is_one_line(str(value)):
        raise ValueError(f"expected one line of text, got {brief(value)}")
    return str(value)


Name = Annotated[str, BeforeValidator(_line_of_text), Field(max_length=200)]
Whole = Annotated[int, BeforeValidator(_whole), Field(lt=2**63)]
Real = Annotated[float, BeforeValidator(_not_boolean), Field(allow_inf_nan=False)]
Probability = Annotated[Real, Field(ge=0, le=1)]


class Settings(BaseModel):
    """A fixed set of named, checked values."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @classmethod
    def key_names(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def parse_among(cls, data: Mapping[str, Any], path: KeyPath) -> Self:
        """Check the settings in an entry that holds other keys too."""
        names = cls.key_names()
        for name, field in zip(names, cls.model_fields.values(), strict=True):
            if field.is_required() and name not in data:
                for misspelt in difflib.get_close_matches(name, data.keys() - names, n=1):
                    raise SettingError((*path, misspelt), str(unknown("key", misspelt, names)))
        return cls.parse({key: data[key] for key in data if key in names}, path)

    @classmethod
    def parse(cls, values: Mapping[str, Any], path: KeyPath = ()) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            # A misspelt key also shows as a missing one; the spelling is the cause.
            fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
            raise SettingError((*path, *fault["loc"]), _cause(cls, fault)) from None


def parse_value(kind: Any, value: object, path: KeyPath) -> Any:
    """Check one setting, of any type that pydantic knows."""
    try:
        return TypeAdapter(kind).validate_python(value)
    except PydanticUserError:
        raise SettingError(path, f"a setting cannot have the type {brief(kind)}") from None
    except ValidationError as error:
        raise SettingError(path, _cause_in_value(error.errors()[0])) from None


def refuse_unknown_keys(data: Iterable[str], known: Sequence[str], path: KeyPath) -> None:
    for key in data:
        if key not in known:
            raise SettingError((*path, key), str(unknown("key", key, known)))


def split_keys(
    data: Mapping[str, Any], common: Collection[str], settings: type[Settings], path: KeyPath
) -> dict[str, Any]:
    """Pick the keys for `own` from an entry that holds common ones too. A typo is matched against both kinds."""
    refuse_unknown_keys(data, [*settings.key_names(), *common], path)
    return {key: value for key, value in data.items() if key not in common}


def _cause(root: type[BaseModel], fault: Mapping[str, Any]) -> str:
    *parents, key = fault["loc"] or ("",)
    match fault["type"]:
        case "extra_forbidden":
            return str(unknown("key", key, _model_at(root, parents).model_fields))
        case "literal_error":
            choices = get_args(_model_at(root, parents).model_fields[key].annotation)
            return str(unknown("value", fault["input"], map(str, choices)))
    return _cause_in_value(fault)


def _cause_in_value(fault: Mapping[str, Any]) -> str:
    match fault["type"]:
        case "missing":
            return "this key is required"
        case "value_error":
            return str(fault["ctx"]["error"])
        case "model_type" | "dict_type":
            return f"expected keys with values, got {brief(fault['input'])}"
        case "too_short":
            return "must not be empty"
    return f"{fault['msg'].removeprefix('Input ')}, got {brief(fault['input'])}"


def _model_at(model: type[BaseModel], path: list[str | int]) -> type[BaseModel]:
    for key in path:
        if isinstance(key, str):
            annotation = model.model_fields[key].annotation
            kinds = (annotation, *get_args(annotation))
            model = next(kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel))
    return model
