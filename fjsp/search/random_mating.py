"""What `memetic`, `multistart` and `goal-ga` share."""

import numpy as np

from fjsp.kernels.genetic.random_mating import RandomMatingWorkspace
from fjsp.kernels.local_search.descent import Descent
from fjsp.kernels.neighbourhoods.protocol import supported
from fjsp.kernels.neighbourhoods.reversals import CriticalReversals, build_reversible
from fjsp.kernels.schedule.giffler_thompson import build_frontier
from fjsp.search.compiled import CompiledSearch


class RandomMatingSearch(CompiledSearch):
    """A search whose generations pair the members at random, and keep two of the parents and children.

    `multistart` uses only its workspace.
    """

    def pairing(
        self,
        *,
        builds_active: bool = False,
        climbs: bool = False,
        crossover: float = 1.0,
        mutation: float = 0.0,
        prefers_distinct: bool = False,
    ) -> RandomMatingWorkspace:
        reversals, row = supported(self.instance, {}, [CriticalReversals()]), self.blank(1).scores[0]
        return RandomMatingWorkspace(
            context=self.context,
            crossover_probability=crossover,
            mutation_probability=mutation,
            prefers_distinct=prefers_distinct,
            frontier=build_frontier(self.context.shop) if builds_active else None,
            descent=Descent(build_reversible(self.context), reversals, row) if climbs else None,
            kept_jobs=np.zeros(len(self.instance.jobs), np.uint32),
            partners=np.zeros(self.size, np.uint32),
            family=self.blank(4),
        )

    @property
    def candidates(self) -> int:
        return self.size - self.size % 2
