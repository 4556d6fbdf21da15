"""From the arguments that `solve` and `evaluate` share to a problem."""

import os

from fjsp.instances.catalogue import load_instance
from fjsp.model.instance import Instance
from fjsp.model.problem import ModelSettings, Problem

InstanceSource = Instance | str | os.PathLike[str]


def build_problem(instance: InstanceSource, objective: str, max: str, due_dates: str) -> Problem:
    model = ModelSettings.parse({"objective": objective, "max": max, "due_dates": due_dates})
    return model.problem(as_instance(instance))


def as_instance(source: InstanceSource) -> Instance:
    return source if isinstance(source, Instance) else load_instance(source)
