"""The genetic algorithm of Kaweegitbundit (2019), chapter 3, whose genes weigh the priorities of dispatching rules."""

from typing import Literal, Self

from pydantic import model_validator

from fjsp.algorithms.dispatch import DispatchSimulator, RuleSettings, warn_of_blind_rules
from fjsp.kernels.dispatching.rules import JobRule, MachineRule
from fjsp.kernels.dispatching.simulator import HALF
from fjsp.kernels.operators.population import Population
from fjsp.kernels.rng import RngState
from fjsp.kernels.rows import Indices
from fjsp.model.problem import Problem
from fjsp.search.elitist import ElitistSearch, KeyedSettings, thesis_budget
from fjsp.search.protocol import AlgorithmSpec


class RuleGaSettings(KeyedSettings, RuleSettings):
    """The settings of `rule-ga`."""

    job_rule: Literal[JobRule, "none"] = "slrpn+spt"  # type: ignore[assignment]
    machine_rule: Literal[MachineRule, "none"] = "(winq+rpt+pt)*pt"  # type: ignore[assignment]
    evolve: Literal["job", "machine", "both"] = "both"
    machine_coding: Literal["keys", "numbers"] = "keys"

    @model_validator(mode="after")
    def _something_decides(self) -> Self:
        for choice, rule in (("job", self.job_rule), ("machine", self.machine_rule)):
            if rule == "none" and self.evolve not in (choice, "both"):
                raise ValueError(f"with evolve: {self.evolve}, a rule must choose the {choice}; give a {choice}_rule")
        if self.machine_coding == "numbers" and self.machine_rule != "none":
            raise ValueError("a machine's number leaves a rule nothing to choose; set machine_rule to none")
        return self


class RuleGaSearch(ElitistSearch):
    """An elitist genetic algorithm whose chromosomes the dispatching simulator turns into schedules."""

    def __init__(self, problem: Problem, settings: RuleGaSettings) -> None:
        operations, by_number = problem.instance.operation_count, settings.machine_coding == "numbers"
        job_genes = 0 if settings.evolve == "machine" else operations
        machine_genes = 0 if settings.evolve == "job" else operations if by_number else len(problem.instance.durations)
        super().__init__(problem, settings, job_genes + machine_genes)
        self.simulator = DispatchSimulator(self, job_genes, by_number)

    def add_founders(self, genes: Indices) -> None:
        """Add the rules' own schedule to the first population, so that the result is never worse."""
        if {self.settings.job_rule, self.settings.machine_rule} != {"none"}:
            genes[0] = HALF

    def score(self, rng: RngState, population: Population, rows: Indices) -> None:
        self.simulator.score(population, rows)

    def fill_timetable(self, genes: Indices) -> None:
        self.simulator.score(*self.alone(genes))


RULE_GA = AlgorithmSpec(
    name="rule-ga",
    summary="Kaweegitbundit (2019): random keys that weigh the priorities of dispatch's rules",
    settings=RuleGaSettings,
    search=RuleGaSearch,
    default_stop=thesis_budget,
    features=frozenset({"alternative machines"}),
    revision=1,
    check=warn_of_blind_rules,
)
