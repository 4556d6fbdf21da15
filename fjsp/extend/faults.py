"""Turns an exception in a user's code into a message with its file and line."""

import site
import sysconfig
import traceback
from pathlib import Path
from types import TracebackType

from fjsp.inputs.errors import InputError
from fjsp.inputs.settings import SettingError

_FJSP = Path(__file__).resolve().parents[1]


class OwnCodeError(InputError):
    """An error in a user's own code. The exception itself is its `__cause__`."""


class OwnCodeGuard:
    """A context that users' code runs in. It is a class, since a generator would cost more than a quick objective."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        if not isinstance(error, Exception | SystemExit) or isinstance(error, OwnCodeError | SettingError):
            return
        frames = [frame for frame in traceback.extract_tb(trace) if not _is_ours(frame.filename)]
        frames = [frame for frame in frames if is_users_file(frame.filename)] or frames[:1]
        place = f"{frames[-1].filename}: line {frames[-1].lineno}" if frames else self._name
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        if isinstance(error, FileNotFoundError):
            cause += " (list a data file in DATA_FILES, and open it as Path(__file__).parent / NAME)"
        raise OwnCodeError(f"{place}: {' '.join(cause.split()).removesuffix(':')}") from error


def _is_ours(file: str) -> bool:
    return (
        file.startswith("<frozen")
        or Path(file).resolve().is_relative_to(_FJSP)
        or not {"importlib", "<string>"}.isdisjoint(Path(file).parts)
    )


def is_users_file(file: str) -> bool:
    """Whether a file is neither Python's, nor fjsp's, nor that of an installed package."""
    installed = [_FJSP, sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages()]
    if not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts) or file.endswith((".pyx", ".pxd")):
        return False
    return not any(Path(file).resolve().is_relative_to(Path(str(folder)).resolve()) for folder in installed)
