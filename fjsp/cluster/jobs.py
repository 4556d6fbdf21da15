"""What differs in a command that `ray job submit` has started."""

import os
from pathlib import Path

from fjsp.inputs.errors import InputError


def is_ray_job() -> bool:
    return "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ


def lasting_place(out: Path) -> Path:
    """Return where results should go.

    A job's uploaded folder is deleted afterwards, so results meant for it go under the home.
    """
    if not (is_ray_job() and "working_dir_files" in out.absolute().parts):
        return out
    if out.is_absolute():
        raise InputError(f"{out}: Ray deletes a job's folder; give --out a relative path, or one outside it")
    if out.exists():
        raise InputError(f"{out}: Ray deletes a job's folder; copy this one to the head, and give its full path")
    return Path.home() / out
