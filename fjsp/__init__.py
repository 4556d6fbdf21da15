"""Replication studies for fuzzy job shop scheduling. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fjsp.version import __version__

if TYPE_CHECKING:
    from fjsp.algorithms.registry import list_algorithms
    from fjsp.api.deriving import generate
    from fjsp.api.evaluating import evaluate
    from fjsp.api.simulating import simulate
    from fjsp.api.solving import solve
    from fjsp.api.studies import run_study
    from fjsp.inputs.errors import InputError, InputWarning
    from fjsp.instances.catalogue import list_instances, load_instance
    from fjsp.model.instance import Instance
    from fjsp.model.result import Result
    from fjsp.model.schedule import ScheduleError
    from fjsp.plots.gantt import plot_gantt

__all__ = [
    "InputError",
    "InputWarning",
    "Instance",
    "Result",
    "ScheduleError",
    "__version__",
    "evaluate",
    "generate",
    "list_algorithms",
    "list_instances",
    "load_instance",
    "plot_gantt",
    "run_study",
    "simulate",
    "solve",
]

# Each is imported on first use: Numba and Matplotlib alone take a second.
_MODULES = {
    "InputError": "inputs.errors",
    "InputWarning": "inputs.errors",
    "Instance": "model.instance",
    "Result": "model.result",
    "ScheduleError": "model.schedule",
    "evaluate": "api.evaluating",
    "generate": "api.deriving",
    "list_algorithms": "algorithms.registry",
    "list_instances": "instances.catalogue",
    "load_instance": "instances.catalogue",
    "plot_gantt": "plots.gantt",
    "run_study": "api.studies",
    "simulate": "api.simulating",
    "solve": "api.solving",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'fjsp' has no attribute {name!r}")
    return getattr(import_module(f"fjsp.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
