"""Replication studies for fuzzy job shop scheduling. The names in `__all__` are the public API."""

from typing import TYPE_CHECKING

from fjsp.exports import on_first_use
from fjsp.version import __version__

if TYPE_CHECKING:
    from fjsp.analysis.plots.gantt import plot_gantt
    from fjsp.api.evaluating import evaluate
    from fjsp.api.generating import generate
    from fjsp.api.simulating import simulate
    from fjsp.api.solving import solve
    from fjsp.api.studies import run_study
    from fjsp.extend.lookup import list_algorithms
    from fjsp.inputs.errors import InputError, InputWarning
    from fjsp.instances.catalogue.lookup import list_instances, load_instance
    from fjsp.model.instance import Instance
    from fjsp.model.result import Result
    from fjsp.model.schedule import ScheduleError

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


__getattr__ = on_first_use(
    __name__,
    {
        "extend.lookup": "list_algorithms",
        "api.generating": "generate",
        "api.evaluating": "evaluate",
        "api.simulating": "simulate",
        "api.solving": "solve",
        "api.studies": "run_study",
        "inputs.errors": "InputError InputWarning",
        "instances.catalogue.lookup": "list_instances load_instance",
        "model.instance": "Instance",
        "model.result": "Result",
        "model.schedule": "ScheduleError",
        "analysis.plots.gantt": "plot_gantt",
    },
)


def __dir__() -> list[str]:
    return __all__
