"""Needs `pip install pymoo`. Try it with: fjsp solve lei01 --algorithm pymoo_ga.py:PymooGA"""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from fjsp.extend import Algorithm, Evaluator


class PymooGA(Algorithm):
    """pymoo's genetic algorithm, on random keys."""

    population: int = 50

    def start(self, evaluator: Evaluator, rng: np.random.Generator) -> dict:
        genes = rng.random((self.population, evaluator.key_count))
        return {"genes": genes, "losses": evaluator.score_keys(genes)}

    def step(self, evaluator: Evaluator, rng: np.random.Generator, state: dict) -> dict:
        # A state is plain arrays, so pymoo's object is built anew around each generation.
        ga = GA(pop_size=self.population, sampling=state["genes"], eliminate_duplicates=False)
        problem = Problem(n_var=evaluator.key_count, xl=0.0, xu=1.0)
        ga.setup(problem, termination=NoTermination(), seed=int(rng.integers(2**32)))
        ga.tell(scored(ga.ask(), state["losses"]))
        children = ga.ask()
        ga.tell(scored(children, evaluator.score_keys(children.get("X"))))
        return {"genes": ga.pop.get("X"), "losses": ga.pop.get("F")[:, 0]}


def scored(members: Population, losses: np.ndarray) -> Population:
    return members.set("F", losses[:, None])
