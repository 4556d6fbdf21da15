"""Hill climbing on La21, against two ways of timing every operation for every neighbour. All take the same steps."""

import sys
from collections.abc import Callable
from time import perf_counter

import numpy as np

import fjsp
from fjsp.algorithms.memetic import MemeticSearch, MemeticSettings
from fjsp.api.problems import build_problem
from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.local_search.descent import Descent, descend
from fjsp.kernels.neighbourhoods.protocol import supported
from fjsp.kernels.neighbourhoods.reversals import (
    CriticalReversals,
    ReversibleGraph,
    draw_untried,
    has_wanted_end_sooner,
)
from fjsp.kernels.rng import RngState, seeded
from fjsp.kernels.rows import Indices, Scores
from fjsp.kernels.schedule.decoders import decode_insertion
from fjsp.kernels.schedule.graph import ScheduleGraph, end_of, time_heads
from fjsp.kernels.schedule.moves import reverse_arc
from fjsp.kernels.schedule.times import get, put
from fjsp.kernels.schedule.timetable import Timetable, linearise

STARTS, ROUNDS, TARGET = 2000, 5, 2
FJSP, FROM_SCRATCH, KEPT_ORDER = range(3)
NAMES = ("fjsp", "everything, from the machine orders", "everything, along fjsp's kept order")


@step
def _time_from_scratch(graph: ScheduleGraph, waiting: Indices) -> None:
    """Kahn's algorithm: an operation is timed once both its predecessors are."""
    none, queue, length = len(graph.order), graph.held, 0
    for operation in range(none):
        waiting[operation] = (graph.shop.job_before[operation] < none) + (graph.machine_before[operation] < none)
        if waiting[operation] == 0:
            queue[length], length = operation, length + 1
    done = 0
    while done < length:
        operation, done = queue[done], done + 1
        put(graph.end, operation, end_of(graph, operation))
        for follower in (graph.shop.job_after[operation], graph.machine_after[operation]):
            waiting[follower] -= 1
            if follower < none and waiting[follower] == 0:
                queue[length], length = follower, length + 1


@step
def _time_along_kept_order(graph: ScheduleGraph, second: int) -> None:
    """With fjsp's own means of keeping an order valid, and with nothing to take back: as fast as we can make it."""
    for before in (graph.shop.job_before[second], graph.machine_before[second]):
        put(graph.end, before, get(graph.settled_end, before))
    put(graph.end, second, end_of(graph, second))
    time_heads(graph, 0, len(graph.order))


class _TimedAnew(ReversibleGraph):
    """The baselines' solution, which has no times to take back."""

    @step
    def undo(self) -> None:
        reverse_arc(self.graph, self.graph.machine_after[self.reversed[0]])


class _EveryReversalTimed(CriticalReversals):
    """The baselines' neighbourhood."""

    waiting: Indices | None = None
    """Room for Kahn's algorithm, if that is the way."""

    @step
    def try_next(self, solution: _TimedAnew, rng: RngState) -> bool:
        while solution.arc_count[0]:
            second = solution.reversed[0] = draw_untried(solution, rng)
            reverse_arc(solution.graph, second)
            if self.waiting is None:
                _time_along_kept_order(solution.graph, second)
            else:
                _time_from_scratch(solution.graph, self.waiting)
            if has_wanted_end_sooner(solution):
                return True
            solution.undo()
        return False


@kernel
def _climb_all(descent: Descent, rng: RngState, sequences: Indices, scores: Scores) -> None:
    for index in range(len(sequences)):
        descend(descent, rng, sequences[index], scores[index])


@kernel
def _develop(table: Timetable, sequence: Indices) -> None:
    decode_insertion(table, sequence)
    linearise(table, sequence)


def climbs(instance: fjsp.Instance, starts: int, **model: str) -> Callable[[int], tuple[Indices, Scores]]:
    """A function that climbs in one of the ways, from random chromosomes decoded as `memetic` does."""
    search = MemeticSearch(build_problem(instance, **model), MemeticSettings())
    context, ours, shuffler = search.context, search.method.descent, np.random.default_rng(1)
    first = np.array([shuffler.permutation(context.shop.job) for _ in range(starts)])
    for sequence in first:
        _develop(context.table, sequence)
    anew, descents = _TimedAnew(**ours.solution.as_dict()), [ours]
    for waiting in (anew.graph.held.copy(), None):
        neighbourhoods = supported(instance, {}, [_EveryReversalTimed(waiting=waiting)])
        descents.append(Descent(anew, neighbourhoods, ours.trial_score))

    def run(way: int) -> tuple[Indices, Scores]:
        sequences, scores = first.copy(), np.zeros((starts, len(ours.trial_score)))
        _climb_all(descents[way], seeded(1), sequences, scores)
        return sequences, scores

    return run


def main() -> int:
    print(f"fuzzified La21, ai_avg with total-work due dates, {STARTS} climbs from random schedules, {ROUNDS} times\n")
    run = climbs(fjsp.generate("fuzzify", "la21"), STARTS, objective="ai_avg", due_dates="total-work")
    optima = [run(way)[0] for way in range(len(NAMES))]
    if not all((own == optima[FJSP]).all() for own in optima):
        sys.exit("the climbs ended in different schedules, so their times do not compare")
    seconds = np.zeros(len(NAMES))
    for way in list(range(len(NAMES))) * ROUNDS:
        began = perf_counter()
        run(way)
        seconds[way] += perf_counter() - began
    ratios = seconds / seconds[FJSP]
    met = ratios[FROM_SCRATCH] >= TARGET
    print(f"{'re-timing':38}{'µs a climb':>12}{'time ratio':>12}  target")
    for way, name in enumerate(NAMES):
        verdict = f"at least {TARGET}: {'met' if met else 'MISSED'}" if way == FROM_SCRATCH else ""
        print(f"{name:38}{1e6 * seconds[way] / ROUNDS / STARTS:>12.1f}{ratios[way]:>12.2f}  {verdict}")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
