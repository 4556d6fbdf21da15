"""The compiled decoders, as users' own algorithms call them."""

import os
import threading
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fjsp.extend.arrays import Floats, ShopData, Timing, read_only_timing
from fjsp.inputs.errors import InputError, unknown
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.rows import Indices, Scores
from fjsp.kernels.schedule.batch import DECODERS, ROUTING, BatchWorkspace, score_batch
from fjsp.kernels.schedule.callback import build_timing_arrays, fill_timing_arrays
from fjsp.kernels.schedule.context import build_context
from fjsp.kernels.schedule.giffler_thompson import build_frontier
from fjsp.kernels.schedule.key_decoding import build_router
from fjsp.kernels.schedule.shop import choose_ticks
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.problem import Problem
from fjsp.search.fronts import USUAL_ARCHIVE, archive_of, archive_state, offer
from fjsp.search.protocol import Individuals, State, best_first

_ONE_THREAD = "a run has one CPU, so the evaluator cannot be used from another thread or process"


class CandidateScorer:
    """Scores candidates. It counts them and keeps the best, so that an algorithm can misreport neither."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._ticks = problem, choose_ticks(problem.instance, problem.rule)
        self.context = context = build_context(problem, self._ticks)
        self.has_choices = "alternative machines" in problem.instance.features
        self.width = problem.instance.operation_count * (1 + self.has_choices)
        shop, self._score_width = context.shop, context.goals.score_width
        self._batch = BatchWorkspace(context, build_router(shop), build_frontier(shop), np.zeros_like(shop.job))
        self._timing_arrays = build_timing_arrays(problem.instance)
        self.serve(self.blank_state())
        precompile(score_batch, self._batch, 0, np.zeros((0, 0), np.uint32), np.zeros((0, 0)))
        precompile(fill_timing_arrays, context.goals, context.table, self._timing_arrays)

    def blank_state(self) -> State:
        objective = self.problem.objective
        # A member of the archive has its decoder before its genes.
        archive = archive_state(USUAL_ARCHIVE, 1 + self.width, len(objective.goals)) if objective.is_front else {}
        return archive | {
            "evaluations": np.zeros((), np.int64),
            "best_decoder": np.zeros((), np.int64),
            "best_genes": np.zeros(self.width, np.uint32),
            "best_score": np.full(self._score_width, np.inf),
        }

    def serve(self, state: State) -> None:
        """From now on, count for this run, and for this thread alone."""
        self.state, self._owner = state, (os.getpid(), threading.get_ident())

    def score(self, decoder: int, genes: Indices) -> Scores:
        if self._owner != (os.getpid(), threading.get_ident()):
            raise InputError(_ONE_THREAD)
        if self.problem.instance.permutation:
            decoder, genes = DECODERS.index("append"), _job_after_job(genes, len(self.problem.instance.jobs))
        scores, state = self._decode(decoder, genes), self.state
        state["evaluations"] += len(genes)
        if self.problem.objective.is_front:
            offer(archive_of(state), Individuals(np.column_stack([np.full(len(genes), decoder), genes]), scores))
        if len(genes) and scores[best := best_first(scores)[0], 1:].tolist() < state["best_score"][1:].tolist():
            state["best_decoder"][...] = decoder
            state["best_genes"][:], state["best_score"][:] = genes[best], scores[best]
        return scores

    def _decode(self, decoder: int, genes: Indices) -> Scores:
        scores = np.empty((len(genes), self._score_width))
        score_batch(self._batch, decoder, genes, scores)
        return scores

    def last_timing(self) -> Timing:
        fill_timing_arrays(self.context.goals, self.context.table, self._timing_arrays)
        return read_only_timing({name: array.copy() for name, array in self._timing_arrays.shown.items()})

    def best(self, state: State) -> ClaimedSchedule:
        return self.claim(int(state["best_decoder"]), state["best_genes"], state["best_score"])

    def claim(self, decoder: int, genes: Indices, score: Scores) -> ClaimedSchedule:
        self._decode(decoder, genes[None].copy())
        value, *key = score.tolist()
        return ClaimedSchedule(read_schedule(self.problem.instance, self._ticks, self.context.table), value, tuple(key))

    def losses(self, scores: Scores) -> Floats:
        """Turn scores into losses.

        A single goal's target does not change which of two schedules is better, so it is left out.
        """
        if self.problem.objective.is_front:
            return scores[:, 1:].copy()
        signed = self.context.goals.direction[0] * scores[:, 0]
        return np.column_stack([scores[:, 1:], signed]) if len(self.problem.objective.goals) > 1 else signed


def _job_after_job(sequences: Indices, jobs: int) -> Indices:
    """Keep only the order in which the jobs first stand in each sequence, as a flow shop with one job order needs."""
    stages = sequences.shape[1] // jobs
    first_places = np.argsort(sequences, kind="stable")[:, ::stages]
    return np.ascontiguousarray(np.argsort(first_places).repeat(stages, axis=1), np.uint32)


class Evaluator:
    """Scores the candidates of your own algorithm. fjsp passes it to `start` and `step`.

    A candidate's loss is the objective's value, negated if that is maximised, so lower is always better. Under a list
    of goals it is a row of losses, to be compared from left to right. For a front it is a row with a loss for each
    measure, and the evaluator keeps the front of all candidates. Each candidate counts as one evaluation.
    If the shop has one job order, only the order in which the jobs first stand in a candidate counts.
    One evaluator may serve several runs, so store nothing on it.

    Attributes:
        shop: The instance's data.
        key_count: The length of a row for `score_keys`.
    """

    def __init__(self, scorer: CandidateScorer) -> None:
        self._scorer, self._job = scorer, scorer.context.shop.job
        self.shop = ShopData(scorer.problem.instance)
        self.key_count = scorer.width

    def __deepcopy__(self, memo: object) -> Self:
        """Return the evaluator itself. Libraries copy what holds it, and a copy's evaluations would go uncounted."""
        return self

    def __reduce__(self) -> NoReturn:
        raise InputError(_ONE_THREAD)

    def score_keys(self, keys: ArrayLike) -> Floats:
        """Score random keys, which are decoded by insertion.

        Args:
            keys: A row of `key_count` numbers for each candidate, or a single row. Sorting the keys gives an order of
                jobs, in which a job's k-th entry is its k-th operation. With alternative machines, a second key from 0
                to 1 for each operation picks its machine.

        Returns:
            A loss for each row.

        Raises:
            InputError: The rows have another length, or a key is NaN.
        """
        rows, count = _rows("keys", keys, self._scorer.width).astype(float, copy=False), len(self._job)
        if np.isnan(rows).any():
            raise InputError("keys: one of them is NaN")
        genes = np.empty(rows.shape, np.uint32)
        genes[:, :count] = self._job[np.argsort(rows[:, :count], kind="stable")]
        genes[:, count:] = rows[:, count:].clip(0, 1) * (2**32 - 1)
        return self._losses(ROUTING, genes, keys)

    def score_orders(
        self, orders: ArrayLike, machines: ArrayLike | None = None, *, decoder: str = "insertion"
    ) -> Floats:
        """Score orders of jobs.

        Args:
            orders: A shuffle of `shop.job` for each candidate, or a single one.
            machines: Each operation's machine, in a row for each order or in one row for all. A shop without
                alternative machines needs none.
            decoder: How an order becomes a schedule: `insertion`, `append` or `gt`.

        Returns:
            A loss for each order.

        Raises:
            InputError: A row is no shuffle of `shop.job`, a machine is missing or cannot run its operation, or the
                decoder is unknown.
        """
        if decoder not in DECODERS:
            raise unknown("decoder", decoder, DECODERS)
        rows = _rows("orders", orders, len(self._job))
        if (wrong := np.sort(rows) != self._job + 1).any():
            raise InputError(
                f"orders[{wrong.any(axis=1).argmax()}] is not an order: it must have each job's number, from 1,"
                " once for each of its operations, as shop.job has"
            )
        genes = np.empty((len(rows), self._scorer.width), np.uint32)
        genes[:, : len(self._job)] = rows - 1
        if machines is not None:
            options = self._options(_rows("machines", machines, len(self._job)), len(rows))
            genes[:, len(self._job) :] = options[:, : self._scorer.width - len(self._job)]
        elif self._scorer.has_choices:
            raise InputError(f"{self.shop.name} has alternative machines; give machines, or use score_keys")
        return self._losses(DECODERS.index(decoder), genes, orders)

    def time_order(
        self, order: ArrayLike, machines: ArrayLike | None = None, *, decoder: str = "insertion"
    ) -> tuple[Floats, Timing]:
        """Score one order, and give its times too, as a local search needs them.

        Args:
            order: A shuffle of `shop.job`.
            machines: Each operation's machine. A shop without alternative machines needs none.
            decoder: How the order becomes a schedule: `insertion`, `append` or `gt`.

        Returns:
            The loss and the schedule's times.

        Raises:
            InputError: There is more than one order, or `score_orders` would refuse it.
        """
        if np.ndim(order) != 1:
            raise InputError(f"time_order takes one order, not an array of shape {np.shape(order)}")
        return self.score_orders(order, machines, decoder=decoder), self._scorer.last_timing()

    def _losses(self, decoder: int, genes: Indices, given: ArrayLike) -> Floats:
        losses = self._scorer.losses(self._scorer.score(decoder, genes))
        return losses[0] if np.ndim(given) == 1 else losses

    @cached_property
    def _option_table(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The machines that get work; and by operation and such a machine, the option or -1."""
        options, used = self._scorer.context.shop.options, np.array(self._scorer.problem.instance.used_machines)
        table = np.full((len(self._job), len(used)), -1)
        operations = np.repeat(np.arange(len(self._job)), np.diff(options.first))
        table[operations, options.machine] = np.arange(len(operations))
        return used, table

    def _options(self, machines: NDArray[Any], count: int) -> NDArray[np.int64]:
        if len(machines) not in (1, count):
            raise InputError(f"machines: expected one row, or one for each of the {count} orders, got {len(machines)}")
        used, table = self._option_table
        places = np.searchsorted(used, machines).clip(max=len(used) - 1)
        options: NDArray[np.int64] = table[np.arange(len(self._job)), places]
        if (wrong := (options < 0) | (used[places] != machines)).any():
            row, index = np.argwhere(wrong)[0]
            job, step = self._job[index] + 1, index - np.searchsorted(self._job, self._job[index]) + 1
            raise InputError(
                f"machines[{row}]: job {job} operation {step} cannot run on machine {machines[row, index]}"
            )
        return options


def _rows(name: str, given: ArrayLike, width: int) -> NDArray[Any]:
    array = np.asarray(given)
    if array.ndim not in (1, 2) or array.shape[-1] != width or array.dtype.kind not in "iuf":
        raise InputError(f"{name}: expected rows of {width} numbers, got {array.dtype} in the shape {array.shape}")
    return array.reshape(-1, width)
