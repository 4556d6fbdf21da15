"""Dispatching rules alone, as in Kaweegitbundit (2019), chapters 3 and 4."""

from typing import Annotated, Any, get_args

import numpy as np
from pydantic import Field

from fjsp.inputs.errors import warn
from fjsp.inputs.settings import Real, Settings
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.dispatching.rules import FAR, NO_RULE, DispatchingRules, JobRule, MachineRule, RuleInputs, UrgencyRule
from fjsp.kernels.dispatching.shop_floor import build_facts, build_floor
from fjsp.kernels.dispatching.simulator import DispatchingWorkspace, evaluate
from fjsp.kernels.operators.population import ELITE, Population
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.expected import ExpectedShop, build_decisions, build_expected
from fjsp.model.instance import Instance
from fjsp.model.problem import Problem
from fjsp.search.compiled import PopulationSearch
from fjsp.search.protocol import AlgorithmSpec, GenerationHistory, State
from fjsp.search.stop import StopRule

_Scale = Annotated[Real, Field(ge=1e-9, le=1e15)]


class RuleSettings(Settings):
    """The job rule and the machine rule, with their parameters."""

    job_rule: JobRule = "slrpn+spt"
    machine_rule: MachineRule = "(winq+rpt+pt)*pt"
    atc_kappa: _Scale = 1.5
    atc_b: Annotated[Real, Field(ge=0, le=1e6)] = 1.0
    slack_scale: _Scale = 100.0


def build_dispatcher(
    instance: Instance,
    shop: ExpectedShop,
    settings: RuleSettings,
    job_genes: int,
    by_number: bool = False,
) -> DispatchingWorkspace:
    rules = DispatchingRules(
        job_rule=_place(settings.job_rule, JobRule),
        machine_rule=_place(settings.machine_rule, MachineRule),
        atc_kappa=settings.atc_kappa,
        atc_b=settings.atc_b,
        slack_scale=settings.slack_scale,
        undated=FAR if instance.due_dates else 0.0,
    )
    inputs = RuleInputs(shop, build_facts(shop), build_floor(shop), rules)
    return DispatchingWorkspace(inputs, job_genes, by_number, build_decisions(shop))


class DispatchSimulator:
    """The compiled simulator, set up for the shop and the rules of a search."""

    def __init__(self, search: PopulationSearch, job_genes: int = 0, by_number: bool = False) -> None:
        self._search, shop = search, build_expected(search.instance, search.ticks, search.context.shop)
        self.dispatcher = build_dispatcher(search.instance, shop, search.settings, job_genes, by_number)
        precompile(evaluate, search.context, self.dispatcher, search.blank(0), np.zeros(0, np.uint32))

    def score(self, population: Population, rows: Indices) -> None:
        evaluate(self._search.context, self.dispatcher, population, rows)


def _place(rule: str, rules: Any) -> int:
    return NO_RULE if rule == "none" else get_args(rules).index(rule)


class DispatchSearch(PopulationSearch):
    """The one schedule that the dispatching rules give, as a search that ends with generation 0."""

    def __init__(self, problem: Problem, settings: RuleSettings) -> None:
        super().__init__(problem, settings, size=0, genes=0)
        self._simulator = DispatchSimulator(self)

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        state = self.blank_state(seed)
        self._simulator.score(Population.from_dict(state), np.array([ELITE], np.uint32))
        return state, GenerationHistory(np.array([1]), state["scores"][[ELITE]])

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        return GenerationHistory(np.zeros(generations, np.int64), state["scores"][[ELITE] * generations])

    def fill_timetable(self, genes: Indices) -> None:
        self._simulator.score(*self.alone(genes))


def warn_of_blind_rules(problem: Problem, settings: Any) -> None:
    for rule in (settings.job_rule, settings.machine_rule):
        if rule in ("edd", *get_args(UrgencyRule)) and not problem.instance.due_dates:
            warn(f"{problem.instance.name} has no due dates, so the rule {rule} finds all its choices equal")


DISPATCH = AlgorithmSpec(
    name="dispatch",
    summary="Kaweegitbundit (2019): one rule for the next job and one for its machine, with no search",
    settings=RuleSettings,
    search=DispatchSearch,
    default_stop=lambda _: StopRule(generations=0),
    features=frozenset({"alternative machines"}),
    revision=1,
    is_deterministic=True,
    check=warn_of_blind_rules,
)
