"""Runs a schedule with sampled durations."""

from fjsp.analysis.simulation import DEFAULT_SAMPLES, Realisations, SamplingSettings, SimulationResult
from fjsp.model.result import Result, takes_result
from fjsp.model.schedule import machine_orders


@takes_result
def simulate(result: Result, *, samples: int = DEFAULT_SAMPLES, seed: int = 0) -> SimulationResult:
    """Run a schedule many times, with each duration drawn from its triangle and the machines' orders kept.

    Args:
        result: A result of `solve`, `evaluate` or `Results.best`.
        samples: How many sets of durations are drawn.
        seed: The same seed gives the same durations, for every schedule of the instance.

    Returns:
        The means over the samples: `makespan`, `lower_bound`, `makespan_error` (ME, the share by which the makespan
        exceeds the bound), `feasibility_error` (F, the share of due dates that are missed) and
        `later_feasibility_error` (F with crisp due dates 1.3 times as late). `bound_is_optimum` tells whether the
        bound is each sample's optimum.

    Raises:
        InputError: `result` is no `Result`, or `samples` or `seed` is out of range.
    """
    given = SamplingSettings.parse({"samples": samples, "seed": seed})
    orders = machine_orders(result.schedule)
    return Realisations(result.problem.instance, given.samples or DEFAULT_SAMPLES, given.seed).simulate(orders)
