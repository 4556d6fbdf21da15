"""Runs a schedule with sampled durations."""

from fjsp.analysis.simulation import DEFAULT_SAMPLES, Realisations, SamplingSettings, SimulationResult
from fjsp.model.result import Result, takes_result
from fjsp.model.schedule import machine_orders


@takes_result
def simulate(result: Result, *, samples: int = DEFAULT_SAMPLES, seed: int = 0) -> SimulationResult:
    """How a result's machine orders fare when each duration is drawn from its triangle."""
    given = SamplingSettings.parse({"samples": samples, "seed": seed})
    orders = machine_orders(result.schedule)
    return Realisations(result.problem.instance, given.samples or DEFAULT_SAMPLES, given.seed).simulate(orders)
