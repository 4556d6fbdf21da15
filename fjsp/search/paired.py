"""What `memetic`, `multistart` and `goal-ga` share."""

import numpy as np

from fjsp.kernels.core.giffler_thompson import build_frontier
from fjsp.kernels.genetic.pairing import PairingWorkspace
from fjsp.kernels.local_search.climbing import build_climber
from fjsp.search.compiled import CompiledSearch


class PairedSearch(CompiledSearch):
    """A search whose generations pair the members at random, and keep two of each family of four."""

    def pairing(
        self, development: int, crossover: float = 1.0, mutation: float = 0.0, prefers_distinct: bool = False
    ) -> PairingWorkspace:
        return PairingWorkspace(
            context=self.context,
            development=development,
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
