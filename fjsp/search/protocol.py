"""What an algorithm must offer. Plain runs and islands are written once, against this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fjsp.inputs.settings import KeyPath, Settings, split_keys
from fjsp.kernels.rows import Scores
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.instance import Feature, Instance
from fjsp.model.problem import Problem
from fjsp.model.schedule import Schedule
from fjsp.search.stop import StopRule

ONE_SCHEDULE = "one schedule"
State = dict[str, NDArray[Any]]
"""All that a search remembers, its random generator included. A copy of it continues the same way."""


class GenerationHistory(NamedTuple):
    """The evaluations and the best score so far, with a row for each generation."""

    evaluations: NDArray[np.int64]
    """The candidates that the generation produced."""
    scores: Scores
    """The best score so far."""


class Individuals(NamedTuple):
    """Genomes and their scores, with a row for each individual."""

    genomes: NDArray[Any]
    scores: Scores

    def take(self, rows: NDArray[np.intp]) -> "Individuals":
        return Individuals(self.genomes[rows], self.scores[rows])


def best_first(scores: Scores) -> NDArray[np.intp]:
    """The rows from best to worst; equal ones keep their order."""
    return np.lexsort(scores.T[:0:-1])


class Search(Protocol):
    """An algorithm set up for one problem. It compiles when it is made, and keeps nothing outside a State."""

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        """Make generation 0, and return the state."""

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        """Run until either number is reached, in whole generations. The outcome must not depend on the strides."""

    def population(self, state: State) -> Individuals:
        """Return the members that may emigrate or be replaced."""

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> NDArray[np.bool_] | None:
        """Put immigrants into these rows of the population. They are scored already.

        A search that turns some away returns which it has taken.
        """

    def best(self, state: State) -> ClaimedSchedule:
        """The best schedule so far."""


class WarmStartSearch(Search, Protocol):
    """A search that can improve a given schedule."""

    def start_from(self, schedule: Schedule) -> None:
        """Let every run begin with this schedule, so that it never ends with a worse one."""


class FrontSearch(Search, Protocol):
    """A search for a front. Its state has the arrays of an `Archive`.

    Its `replace` is given no rows, and itself chooses where the immigrants go.
    """

    def claim(self, genes: NDArray[Any], score: Scores) -> ClaimedSchedule:
        """Return the schedule of a member of the archive."""


class SolverResult(NamedTuple):
    """The schedule that a solver has found, and any bound that it has proven."""

    schedule: Schedule
    bound: Fraction | None
    seconds: float | None = None
    cpu_seconds: float | None = None
    """Both are given by a solver that works in another process, and so must be timed there."""


class RunFailure(Exception):
    """Raised when a run has failed through its algorithm's own fault, so that a second attempt would be of no use."""


Solver = Callable[[Problem, Any, int, float], SolverResult]
"""A method that cannot pause. It gets its settings, a seed and all its seconds at once."""


@dataclass(frozen=True)
class AlgorithmSpec:
    """An algorithm as the registry lists it: its name, its settings, what it can handle and how to start it."""

    name: str
    summary: str
    settings: type[Settings]
    search: Callable[[Problem, Any], Search] | None
    default_stop: Callable[[Instance], StopRule]
    features: frozenset[Feature]
    """What it handles beyond a job shop."""
    revision: int | str
    """Part of every run's id. It rises whenever a seed would give another result than before."""
    compares_only: bool = True
    """Whether it only compares scores, without using the size of a difference, and so can follow a list of goals."""
    takes_own_objectives: bool = True
    """Whether it accepts a user's objective. A method that follows critical paths would not know which they are."""
    takes_load_measures: bool = True
    """Whether it can follow the workloads and the energy, which no critical path shows."""
    keeps_front: bool = False
    """Whether its search is a `FrontSearch` when the objective is a front."""
    needs_front: bool = False
    takes_start: bool = False
    """Whether its search is a `WarmStartSearch`."""
    needs_flow_shop: bool = False
    is_deterministic: bool = False
    """Whether it always builds the same one schedule. It then takes no stop, and runs once on each instance."""
    solver: Solver | None = None
    """An exact method or a program has this in place of a search."""
    counts_evaluations: bool = True
    """If not, nothing is known of a run but its end: it has no generations, no evaluations and no trace."""
    evaluation: str = ONE_SCHEDULE
    """What it counts as one evaluation. A report cautions where the methods that it compares differ in that."""
    stops_at_bound: bool = False
    """Its `advance` ends with the generation that meets a known bound, and so does the run."""
    check: Callable[[Problem, Any], None] = lambda problem, settings: None
    """Refuses, or warns of, settings that do not suit the problem."""
    check_installed: Callable[[], None] = lambda: None
    """Not asked when results are only read."""

    @property
    def defaults(self) -> dict[str, Any]:
        return self.settings().model_dump()

    @property
    def has_population(self) -> bool:
        return "population" in self.defaults

    def parse_settings(self, values: Mapping[str, Any], path: KeyPath = (), beside: tuple[str, ...] = ()) -> Settings:
        """Check the algorithm's settings. `beside` are other keys that may stand among them."""
        return self.settings.parse(split_keys(values, beside, self.settings, path), path)

    def handles(self, instance: Instance) -> bool:
        return instance.features <= self.features and not (self.needs_flow_shop and instance.why_no_flow_shop)
