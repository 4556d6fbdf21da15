"""A tabu walk that looks for cheap machines under a cap on the longest path, and offers all it sees to an archive.

While the path is within the cap, an operation goes to a cheaper machine, even if that breaks the cap. Otherwise a move
on the path mends it. So the walk keeps to the edge at which time is traded for cost.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, spliced
from fjsp.kernels.local_search.by_trials import score_graph
from fjsp.kernels.local_search.tabu_memory import Memory, forbid_undoing, is_tabu
from fjsp.kernels.local_search.tabu_search import TabuWorkspace
from fjsp.kernels.neighbourhoods.blocks import (
    add_machine_move,
    list_block_moves,
    list_machine_moves,
    move_at,
    random_part,
    trace_path,
)
from fjsp.kernels.neighbourhoods.setups import added_setup, list_setup_moves
from fjsp.kernels.operators.archive import Archive, make_room
from fjsp.kernels.rng import RngState, below
from fjsp.kernels.schedule.estimates import SETUP_WEIGHT, estimated_weight
from fjsp.kernels.schedule.moves import (
    load_genome,
    make_move,
    save_genome,
    set_job_tails,
    time_heads,
    time_tails,
)
from fjsp.kernels.schedule.paths import critical_exit, find_exits, longest_path
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import Time, weight

NOW, CAP, TENURE, SAVINGS = LIMITS = range(4)


class CappedWalk(NamedTuple):
    """What lasts from one pause of the walk to the next."""

    rng: RngState
    memory: Memory
    limits: NDArray[np.int64]
    """The iteration; the cap, as a weight; the least tenure; and how many moves to cheaper machines are compared."""
    job_tails: NDArray[np.int64]
    price: Scores
    """By option, on the scale of the weights of times."""
    current: Indices


@kernel
def walk_under_cap(walker: TabuWorkspace, walk: CappedWalk, archive: Archive, moves: int) -> None:
    net, limits = walker.net, walk.limits
    set_job_tails(net, walk.job_tails)
    load_genome(net, walk.current)
    find_exits(net)
    for _ in range(moves):
        limits[NOW] += 1
        longest = longest_path(net)
        count = _list_savings(walker, walk) if weight(longest) <= limits[CAP] else 0
        if count == 0:
            limits[CAP] = min(limits[CAP], weight(longest) - 1)
            count = _list_path_moves(walker, walk, longest)
        if count == 0:
            continue
        move = move_at(walker.near, _cheapest(walker, walk, count, longest))
        forbid_undoing(net, walk.memory, move, limits[NOW] + 1 + limits[TENURE] + below(walk.rng, limits[TENURE] + 1))
        first, last = make_move(net, move)
        if first >= 0:
            time_heads(net, first, len(net.option))
            time_tails(net, net.slice.places[0], last + 1)
            score_graph(net, walker.goal_arrays, walker.ticks_per_unit, walker.true_score, walker.merits[0])
            row = make_room(archive, walker.true_score)
            if row >= 0:
                save_genome(net, archive.front_genes[row])
    save_genome(net, walk.current)


@spliced
def _list_savings(walker: TabuWorkspace, walk: CappedWalk) -> int:
    net, count = walker.net, int(np.int64(0))
    offset = below(walk.rng, len(net.option))
    for turn in range(len(net.option)):
        if count >= walk.limits[SAVINGS]:
            break
        operation = net.graph.order[(offset + turn) % len(net.option)]
        for option in range(net.options.first[operation], net.options.first[operation + 1]):
            if walk.price[option] < walk.price[net.option[operation]]:
                count = add_machine_move(net, walker.near, count, operation, option)
    return count


@spliced
def _list_path_moves(walker: TabuWorkspace, walk: CappedWalk, longest: Time) -> int:
    net, near, part = walker.net, walker.near, random_part(walk.rng)
    length = trace_path(net, near, walk.rng, critical_exit(net, walk.rng, longest, part), part)
    count = list_block_moves(net, near, length, length, walk.limits[NOW], walker.has_job_tails)
    count = list_setup_moves(net.shop.lags, net, near, count, length)
    for index in range(length if len(net.options.machine) > len(net.option) else 0):
        count = list_machine_moves(net, near, count, near.path[index])
    return count


@spliced
def _cheapest(walker: TabuWorkspace, walk: CappedWalk, count: int, longest: Time) -> int:
    """Choose the move that is not tabu with the least sum of its price and its estimate's excess over the cap."""
    net, chosen, least, ties = walker.net, below(walk.rng, count), np.inf, 0
    for index in range(count):
        move = move_at(walker.near, index)
        cost = max(estimated_weight(net, move, longest), walk.limits[CAP]) + walk.price[move[1]]
        cost += SETUP_WEIGHT * added_setup(net.shop.lags, net.graph, move, net.options.machine[move[1]])
        cost -= walk.price[net.option[move[0]]]
        if cost <= least and not is_tabu(net, walk.memory, move, walk.limits[NOW]):
            ties = ties + 1 if cost == least else 1
            if ties == 1 or below(walk.rng, ties) == 0:
                chosen, least = index, cost
    return chosen
