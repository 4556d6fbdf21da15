"""Try it with: fjsp solve lei01 --algorithm differential_evolution.py:DifferentialEvolution"""

import numpy as np

from fjsp.extend import Algorithm, Evaluator


class DifferentialEvolution(Algorithm):
    """Storn and Price's DE/rand/1/bin, on random keys."""

    population: int = 50
    weight: float = 0.3
    crossover_probability: float = 0.1

    def start(self, evaluator: Evaluator, rng: np.random.Generator) -> dict:
        genes = rng.random((self.population, evaluator.key_count))
        return {"genes": genes, "losses": evaluator.score_keys(genes)}

    def step(self, evaluator: Evaluator, rng: np.random.Generator, state: dict) -> dict:
        genes, losses = state["genes"], state["losses"]
        base, plus, minus = (rng.permutation(genes) for _ in range(3))
        mutants = (base + self.weight * (plus - minus)).clip(0, 1)
        trials = np.where(rng.random(genes.shape) < self.crossover_probability, mutants, genes)
        trial_losses = evaluator.score_keys(trials)
        wins = trial_losses <= losses
        genes[wins], losses[wins] = trials[wins], trial_losses[wins]
        return state
