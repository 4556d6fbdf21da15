"""What `memetic`, `multistart` and `goal-ga` share."""

import numpy as np

from fjsp.kernels.genetic.random_mating import RandomMatingWorkspace
from fjsp.kernels.local_search.descent import build_climber
from fjsp.kernels.schedule.giffler_thompson import build_frontier
from fjsp.search.compiled import CompiledSearch


class RandomMatingSearch(CompiledSearch):
    """A search whose generations pair the members at random, and keep two of the parents and children.

    `multistart` uses only its workspace.
    """

    def pairing(
        self, decoding: int, crossover: float = 1.0, mutation: float = 0.0, prefers_distinct: bool = False
    ) -> RandomMatingWorkspace:
        return RandomMatingWorkspace(
            context=self.context,
            decoding=decoding,
            crossover_probability=crossover,
            mutation_probability=mutation,
            prefers_distinct=prefers_distinct,
            climber=build_climber(self.context, self.ticks),
            frontier=build_frontier(self.context.shop),
            kept_jobs=np.zeros(len(self.instance.jobs), np.uint32),
            partners=np.zeros(self.size, np.uint32),
            family=self.blank(4),
        )

    @property
    def candidates(self) -> int:
        return self.size - self.size % 2
