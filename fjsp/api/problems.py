"""Makes a problem from the arguments that `solve` and `evaluate` share."""

from fjsp.extend.classes import OwnClassFinder
from fjsp.extend.objective import find_front_measures, find_own_objective
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import PathLike
from fjsp.inputs.settings import at_key, parse_value
from fjsp.instances.catalogue.lookup import load_instance
from fjsp.instances.catalogue.shipped import published_doublets
from fjsp.model.instance import Instance
from fjsp.model.objective import BOTH_OBJECTIVES, Goals
from fjsp.model.problem import ModelSettings, Problem

InstanceSource = Instance | PathLike


def build_problem(
    instance: InstanceSource,
    objective: str | type = "makespan",
    max: str = "componentwise",
    due_dates: str = "given",
    permutation: bool | None = None,
    pareto: object = None,
) -> Problem:
    if pareto is not None and objective != "makespan":
        raise InputError(BOTH_OBJECTIVES)
    with at_key("objective" if pareto is None else "pareto"):
        finder = OwnClassFinder()
        goals = Goals.parse(
            *(find_own_objective(objective, finder) if pareto is None else find_front_measures(pareto, finder))
        )
    model, shop = ModelSettings.parse({"max": max, "due_dates": due_dates}), as_instance(instance)
    shop = shop.with_permutation(parse_value(bool | None, permutation, ("permutation",)))
    return model.problem((model.due_dates == "doublet" and published_doublets(shop)) or shop, goals)


def as_instance(source: InstanceSource) -> Instance:
    return source if isinstance(source, Instance) else load_instance(source)
