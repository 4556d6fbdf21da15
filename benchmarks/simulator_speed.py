"""The dispatching simulator against plain Python, and at ten times the jobs. Exits with 1 if a target is missed."""

import statistics
import sys
from time import perf_counter

import numpy as np

import fjsp
from benchmarks.plain_simulator import PlainSimulator
from fjsp.algorithms.rule_ga import RuleGaSearch, RuleGaSettings
from fjsp.api.problems import build_problem
from fjsp.kernels.dispatching.simulator import HALF
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.kernels.sorting import Keys
from fjsp.model.schedule import machine_orders

SHOPS, ROUNDS, CHROMOSOMES, PLAIN_CHROMOSOMES = 5, 7, 200, 5
LEAST_SPEED_UP = 60


def genes_by_name(instance: fjsp.Instance, genes: Keys, number: type = float) -> tuple[dict, dict]:
    """A chromosome of `evolve: both`, as the plain simulator takes it."""
    weights = (number(gene + 1) / (HALF + 1) for gene in genes.tolist())
    steps = [(j, o, each) for j, job in enumerate(instance.jobs, 1) for o, each in enumerate(job.operations, 1)]
    job_genes = {(job, operation): next(weights) for job, operation, _ in steps}
    return job_genes, {(job, operation, machine): next(weights) for job, operation, each in steps for machine in each}


class Trial:
    """Random chromosomes on one shop. They differ, so that the processor cannot learn a schedule by heart."""

    def __init__(self, jobs: int, seed: int) -> None:
        self.instance = fjsp.generate("work-centre", settings={"jobs": jobs}, seed=seed)
        problem = build_problem(self.instance, "mean_tardiness")
        self._search = RuleGaSearch(problem, RuleGaSettings(population=2))
        self._population = self._search.blank(CHROMOSOMES)
        self._population.genes[:] = np.random.default_rng(seed).integers(2**32, size=self._population.genes.shape)

    def compiled(self) -> float:
        """Seconds for a chromosome, with the fuzzy timing and the scoring of its schedule."""
        began = perf_counter()
        self._search.simulator.score(self._population, np.arange(CHROMOSOMES, dtype=np.uint32))
        return (perf_counter() - began) / CHROMOSOMES

    def plain(self) -> float:
        """Seconds for a chromosome, as far as the machine orders."""
        search, seconds = self._search, 0.0
        simulator = PlainSimulator(self.instance, search.settings.job_rule, search.settings.machine_rule)
        for genes in self._population.genes[:PLAIN_CHROMOSOMES]:
            named = genes_by_name(self.instance, genes)
            began = perf_counter()
            orders = simulator.run(*named)
            seconds += perf_counter() - began
            search.fill_timetable(genes)
            if orders != machine_orders(read_schedule(self.instance, search.ticks, search.context.table)):
                sys.exit("the two simulators disagree")
        return seconds / PLAIN_CHROMOSOMES


def main() -> int:
    small, large = ([Trial(jobs, seed) for seed in range(1, SHOPS + 1)] for jobs in (100, 1000))
    # They take turns, so that they meet the same noise.
    rounds = [
        [(a.compiled(), a.plain(), b.compiled()) for a, b in zip(small, large, strict=True)] for _ in range(ROUNDS)
    ]
    compiled, plain, tenfold = 1e6 * np.median(np.mean(rounds, axis=1), axis=0)
    operations, more = (statistics.fmean(trial.instance.operation_count for trial in own) for own in (small, large))
    speed_up, growth, work = plain / compiled, tenfold / compiled, more / operations
    print(
        f"\nA simulation of a work-centre shop, with the default rules and random genes; {SHOPS} shops of each size\n"
    )
    print(f"{'':24}{'operations':>11}{'µs':>9}{'time ratio':>12}  target")
    print(f"{'fjsp, 100 jobs':24}{operations:>11,.0f}{compiled:>9,.1f}{1:>12.2f}")
    rows = (
        ("plain Python, 100 jobs", operations, plain, f"at least {LEAST_SPEED_UP}", speed_up >= LEAST_SPEED_UP),
        ("fjsp, 1,000 jobs", more, tenfold, f"at most {work:.2f}, as the operations", growth <= work),
    )
    for name, size, time, target, met in rows:
        print(f"{name:24}{size:>11,.0f}{time:>9,.1f}{time / compiled:>12.2f}  {target}: {'met' if met else 'MISSED'}")
    return int(not all(met for *_, met in rows))


if __name__ == "__main__":
    sys.exit(main())
