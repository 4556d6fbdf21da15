"""The genetic algorithm of González-Rodríguez, Vela and Puente (2010), for lexicographic goals."""

from fjsp.inputs.settings import Settings
from fjsp.kernels.genetic.random_mating import RandomMatingWorkspace, evolve, initialise
from fjsp.model.problem import Problem
from fjsp.search.compiled import Kernel, PopulationSize
from fjsp.search.protocol import AlgorithmSpec
from fjsp.search.random_mating import RandomMatingSearch
from fjsp.search.stop import StopRule


class GoalGaSettings(Settings):
    """The settings of `goal-ga`."""

    population: PopulationSize = 100


class GoalGaSearch(RandomMatingSearch):
    """A genetic algorithm with random pairs, JOX and the Giffler-Thompson builder."""

    def __init__(self, problem: Problem, settings: GoalGaSettings) -> None:
        super().__init__(problem, settings, settings.population)

    def kernels(self) -> tuple[RandomMatingWorkspace, Kernel, Kernel]:
        return self.pairing(builds_active=True), initialise, evolve


GOAL_GA = AlgorithmSpec(
    name="goal-ga",
    summary="González-Rodríguez et al. (2010): JOX, random pairs, fuzzy Giffler-Thompson with write-back",
    settings=GoalGaSettings,
    search=GoalGaSearch,
    default_stop=lambda _: StopRule(generations=200),
    features=frozenset({"maintenance"}),
    revision=1,
)
