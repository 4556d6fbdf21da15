"""Waits for a server that says it is too busy."""

import re
import time
from collections.abc import Callable
from typing import Any

from mlflow.exceptions import MlflowException

_PAUSES = (0.5, 1, 2, 4, 8, 15, 30, 30, 30, 60, 60, 60)
_BUSY = re.compile(r"too many (429|503) error responses")
"""These two answers mean that a request was not carried out. MLflow gives the status only in its message."""


class PatientClient:
    """MLflow's client, whose calls are made again, after longer and longer pauses, while the server is busy."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            for pause in _PAUSES:
                try:
                    return getattr(self._client, name)(*arguments, **options)
                except Exception as error:
                    if not _is_busy(error):
                        raise
                time.sleep(pause)
            return getattr(self._client, name)(*arguments, **options)

        return call


def _is_busy(error: Exception) -> bool:
    return bool(_BUSY.search(str(error))) or (
        isinstance(error, MlflowException) and error.get_http_status_code() in (429, 503)
    )
