"""Needs `pip install pymoo`. Try it with: fjsp solve lei01 --pareto makespan,ai_avg --algorithm pymoo_nsga2.py"""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from fjsp.extend import Algorithm, Evaluator


class PymooNSGA2(Algorithm):
    """pymoo's NSGA-II, on random keys. The evaluator keeps the front of all that it scores."""

    follows_fronts = True
    population: int = 100

    def start(self, evaluator: Evaluator, rng: np.random.Generator) -> dict:
        genes = rng.random((self.population, evaluator.key_count))
        return {"genes": genes, "losses": evaluator.score_keys(genes)}

    def step(self, evaluator: Evaluator, rng: np.random.Generator, state: dict) -> dict:
        # A state is plain arrays, so pymoo's object is built anew around each generation.
        nsga2 = NSGA2(pop_size=self.population, sampling=state["genes"], eliminate_duplicates=False)
        problem = Problem(n_var=evaluator.key_count, n_obj=state["losses"].shape[1], xl=0.0, xu=1.0)
        nsga2.setup(problem, termination=NoTermination(), seed=int(rng.integers(2**32)))
        nsga2.tell(nsga2.ask().set("F", state["losses"]))
        children = nsga2.ask()
        nsga2.tell(children.set("F", evaluator.score_keys(children.get("X"))))
        return {"genes": nsga2.pop.get("X"), "losses": nsga2.pop.get("F")}
