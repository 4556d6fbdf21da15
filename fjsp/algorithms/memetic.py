"""The memetic algorithm of Palacios, Vela, González-Rodríguez and Puente (2017), and its two halves."""

from fjsp.inputs.settings import Probability, Settings
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.genetic.random_mating import RandomMatingWorkspace, evolve, initialise, restart
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.decoders import decode_insertion
from fjsp.model.problem import Problem
from fjsp.search.compiled import Kernel, PopulationSize
from fjsp.search.protocol import AlgorithmSpec
from fjsp.search.random_mating import RandomMatingSearch
from fjsp.search.stop import StopRule


class MemeticSettings(Settings):
    """The settings of `memetic`."""

    population: PopulationSize = 100
    crossover_probability: Probability = 1.0
    mutation_probability: Probability = 0.05
    local_search: bool = True


class MultistartSettings(Settings):
    """The settings of `multistart`."""

    local_search: bool = True


class _InsertionSearch(RandomMatingSearch):
    """What `memetic` and `multistart` share: insertion decoding, and then hill climbing if it is wanted."""

    def fill_timetable(self, genes: Indices) -> None:
        if self.settings.local_search:
            super().fill_timetable(genes)
        else:
            precompile(decode_insertion, self.context.table, genes)
            decode_insertion(self.context.table, genes)


class MemeticSearch(_InsertionSearch):
    """A genetic algorithm in which hill climbing improves every child."""

    def __init__(self, problem: Problem, settings: MemeticSettings) -> None:
        super().__init__(problem, settings, settings.population)

    def kernels(self) -> tuple[RandomMatingWorkspace, Kernel, Kernel]:
        method = self.pairing(
            climbs=self.settings.local_search,
            crossover=self.settings.crossover_probability,
            mutation=self.settings.mutation_probability,
            prefers_distinct=True,
        )
        return method, initialise, evolve


class MultistartSearch(_InsertionSearch):
    """Hill climbing from one random schedule after another. A generation is one start."""

    def __init__(self, problem: Problem, settings: MultistartSettings) -> None:
        super().__init__(problem, settings, size=1)

    def kernels(self) -> tuple[RandomMatingWorkspace, Kernel, Kernel]:
        return self.pairing(climbs=self.settings.local_search), initialise, restart

    @property
    def candidates(self) -> int:
        return 1


MEMETIC = AlgorithmSpec(
    name="memetic",
    summary="Palacios et al. (2017): JOX, random pairs, and hill climbing on critical arcs for every child",
    settings=MemeticSettings,
    search=MemeticSearch,
    default_stop=lambda _: StopRule(stall=25),
    features=frozenset({"maintenance"}),
    revision=1,
    evaluation="a whole hill climb",
    takes_own_objectives=False,
    takes_load_measures=False,
)
MULTISTART = AlgorithmSpec(
    name="multistart",
    summary="Palacios et al. (2017): memetic's hill climbing, from one random schedule after another",
    settings=MultistartSettings,
    search=MultistartSearch,
    default_stop=lambda _: StopRule(evaluations=10_000),
    features=frozenset({"maintenance"}),
    revision=1,
    evaluation="a whole hill climb",
    takes_own_objectives=False,
    takes_load_measures=False,
)
