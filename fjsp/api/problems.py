"""Makes a problem from the arguments that `solve` and `evaluate` share."""

from fjsp.extend.classes import OwnClassFinder
from fjsp.extend.objective import find_own_objective
from fjsp.inputs.files import PathLike
from fjsp.inputs.settings import at_key, parse_value
from fjsp.instances.catalogue.lookup import load_instance
from fjsp.instances.catalogue.shipped import published_doublets
from fjsp.model.instance import Instance
from fjsp.model.objective import Goals
from fjsp.model.problem import ModelSettings, Problem

InstanceSource = Instance | PathLike


def build_problem(
    instance: InstanceSource,
    objective: str | type = "makespan",
    max: str = "componentwise",
    due_dates: str = "given",
    permutation: bool | None = None,
) -> Problem:
    with at_key("objective"):
        goals = Goals.parse(*find_own_objective(objective, OwnClassFinder()))
    model, shop = ModelSettings.parse({"max": max, "due_dates": due_dates}), as_instance(instance)
    shop = shop.with_permutation(parse_value(bool | None, permutation, ("permutation",)))
    return model.problem((model.due_dates == "doublet" and published_doublets(shop)) or shop, goals)


def as_instance(source: InstanceSource) -> Instance:
    return source if isinstance(source, Instance) else load_instance(source)
