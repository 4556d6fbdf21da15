"""Sends a class that was handed over in Python to the workers, which may not be able to import its module."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ray import cloudpickle

from fjsp.algorithms.task import Task
from fjsp.own.classes import Given, own_modules


@contextmanager
def shipping(task: Task) -> Iterator[None]:
    """Inside, its code goes along with each call, where by default only its name would."""
    origins = (own.code.origin for own in task.own_parts)
    with ExitStack() as stack:
        for module in own_modules(*(origin.given for origin in origins if isinstance(origin, Given))):
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        yield
