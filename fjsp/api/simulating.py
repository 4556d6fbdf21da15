"""Runs a schedule with sampled durations."""

from fjsp.analysis.simulation import Realisations, Simulation
from fjsp.inputs.settings import Settings
from fjsp.model.result import Result, takes_result
from fjsp.model.schedule import machine_orders
from fjsp.study.schema import SampleCount, Seed


class _Arguments(Settings):
    samples: SampleCount
    seed: Seed


@takes_result
def simulate(result: Result, *, samples: int = 1000, seed: int = 0) -> Simulation:
    """How a result's machine orders fare when each duration is drawn from its triangle."""
    given = _Arguments.parse({"samples": samples, "seed": seed})
    orders = machine_orders(result.schedule)
    return Realisations(result.problem.instance, given.samples, given.seed).simulate(orders)
