"""Taillard's job shops, made from their seeds.

E. Taillard (1993), Benchmarks for basic scheduling problems. European Journal of Operational Research 64, 278-285.
"""

from fjsp.model.instance import Instance, Job
from fjsp.model.tfn import TFN

_MULTIPLIER, _MODULUS = 16807, 2**31 - 1


class _LehmerGenerator:
    """The random numbers that the paper prescribes."""

    def __init__(self, seed: int) -> None:
        self._state = seed

    def between(self, least: int, most: int) -> int:
        self._state = self._state * _MULTIPLIER % _MODULUS
        return least + self._state * (most - least + 1) // _MODULUS


def taillard_job_shop(name: str, jobs: int, machines: int, time_seed: int, machine_seed: int) -> Instance:
    times, swaps = _LehmerGenerator(time_seed), _LehmerGenerator(machine_seed)

    def job() -> Job:
        route = list(range(1, machines + 1))
        for step in range(machines):
            other = swaps.between(step, machines - 1)
            route[step], route[other] = route[other], route[step]
        return Job(tuple({machine: TFN.crisp(times.between(1, 99))} for machine in route))

    return Instance(name, machines, tuple(job() for _ in range(jobs)))
