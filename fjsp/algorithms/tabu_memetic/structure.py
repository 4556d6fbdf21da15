"""What the routes of a shop say about the way in which its jobs go."""

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.context import ScoringContext
from fjsp.kernels.schedule.expected import ExpectedShop


def _progress(context: ScoringContext) -> NDArray[np.float64]:
    """Return how far along its route each operation lies, from -0.5 to 0.5."""
    job = context.shop.job
    steps = np.arange(len(job)) - context.shop.first_operation[job]
    return np.asarray((steps + 0.5) / np.bincount(job)[job] - 0.5)


def _usual_progress(context: ScoringContext) -> NDArray[np.float64]:
    """Return how far along their routes, on average, the operations on each operation's machines lie."""
    counts, machine = np.diff(context.shop.options.first), context.shop.options.machine
    operation = np.repeat(np.arange(len(counts)), counts)
    by_machine = np.bincount(machine, _progress(context)[operation]) / np.bincount(machine)
    return np.asarray(np.bincount(operation, by_machine[machine]) / counts)


def directedness(context: ScoringContext) -> float:
    """Return the share of the variance in the operations' progress that their machines explain.

    It is 1 in a flow shop, 0.75 if the jobs pass two halves of the shop in turn, and near 0 for random routes.
    """
    variance = _progress(context).var()
    return float(_usual_progress(context).var() / variance) if variance else 1.0


def forward_share(context: ScoringContext) -> float:
    """Return the share of the steps along the routes that lead to machines which usually come later."""
    is_forward = np.diff(_usual_progress(context))[np.diff(context.shop.job) == 0] > 1e-9
    return float(is_forward.mean()) if len(is_forward) else 1.0


def slope_order(context: ScoringContext, shop: ExpectedShop) -> Indices:
    """Return the jobs in the order of Palmer's (1965) slope: first those whose long operations come last."""
    shortest = np.minimum.reduceat(shop.options.duration, shop.options.first[:-1])
    slopes = np.bincount(context.shop.job, shortest * _progress(context))
    return np.lexsort((-slopes, shop.release)).astype(np.uint32)
