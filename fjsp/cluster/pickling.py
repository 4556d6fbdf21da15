"""Sends a class that was handed over in Python to the workers, which may not be able to import its module."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ray import cloudpickle

from fjsp.extend.classes import ObjectOrigin, own_modules
from fjsp.extend.lookup import own_parts
from fjsp.search.task import SearchTask


@contextmanager
def pickled_by_value(task: SearchTask) -> Iterator[None]:
    """While the block runs, send the class's code along with each call, where by default only its name would go."""
    origins = (each.code.origin for each in own_parts(task))
    with ExitStack() as stack:
        for module in own_modules(*(origin.given for origin in origins if isinstance(origin, ObjectOrigin))):
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        yield
