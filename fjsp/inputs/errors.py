"""The error and the warning that users' input can cause."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Raised for a file, a setting or an argument that cannot be used. The message names the place and the cause."""


class InputWarning(UserWarning):
    """Input that can be used, but may not be what was meant."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of an InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def unsupported_version(library: str, lacking: str) -> InputError:
    """The error for a version of a library that lacks one of the private names which fjsp relies on."""
    # Here, since every command imports this module.
    from importlib.metadata import requires, version

    allowed = next((each for each in requires("fjsp") or () if each.startswith(library)), library)
    return InputError(
        f"{library} {version(library)} has no {lacking}, which fjsp needs; install a version that it was tested on:"
        f" pip install '{allowed}'"
    )


def brief(value: object) -> str:
    """A value as it is quoted in a message."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 80 else text[:77] + "..."


def first_line(error: BaseException) -> str:
    """A library's error, without the logs and tracebacks that it may go on to quote."""
    return (str(error).strip() or type(error).__name__).splitlines()[0][:400]


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    choices = list(known)
    if not choices:
        return InputError(f"unknown {kind} {brief(name)}; there are none to choose from")
    nearest = difflib.get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    listed = ", ".join(choices[:20]) + (", ..." if len(choices) > 20 else "")
    return InputError(f"unknown {kind} {brief(name)}; {hint}(known: {listed})")
