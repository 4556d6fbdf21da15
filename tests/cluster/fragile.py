"""A user's own algorithm that goes wrong in several ways, for as long as a certain file exists."""

import os
from pathlib import Path

from fjsp.extend import Algorithm


class Fragile(Algorithm):
    population = 6
    marker = "/tmp/this-node-is-broken"
    fault = "raises"

    def start(self, evaluator, rng):
        genes = rng.random((self.population, evaluator.key_count))
        return {"genes": genes, "losses": evaluator.score_keys(genes)}

    def step(self, evaluator, rng, state):
        if Path(self.marker).exists():
            if self.fault == "dies":
                os._exit(1)
            if self.fault == "raises":
                raise MemoryError
            evaluator._scorer.state["best_score"][:] = 1
        return self.start(evaluator, rng)
