"""Decodes and scores whole populations, for users' own algorithms."""

from typing import NamedTuple

from fjsp.kernels.compiler.decorators import kernel
from fjsp.kernels.operators.population import Population, copy_row
from fjsp.kernels.schedule.decoders import ScoringContext, decode_append, decode_insertion, score_table
from fjsp.kernels.schedule.giffler_thompson import SchedulableOperations, decode_giffler_thompson
from fjsp.kernels.schedule.key_decoding import RoutingWorkspace, decode
from fjsp.kernels.schedule.options import assign
from fjsp.kernels.schedule.shop import Indices

DECODERS = ("append", "insertion", "gt")
_APPEND, _INSERTION, _GIFFLER_THOMPSON, ROUTING = range(4)


class BatchWorkspace(NamedTuple):
    """The arrays in which a batch of candidates is decoded."""

    context: ScoringContext
    router: RoutingWorkspace | None
    frontier: SchedulableOperations
    sequence: Indices


@kernel
def score_batch(batch: BatchWorkspace, decoder: int, candidates: Population) -> None:
    """Decode and score each candidate. The last schedule stays in the timetable.

    Genes are a sequence of jobs. With alternative machines, each operation's option follows, or its key for ROUTING.
    """
    context, sequence = batch.context, batch.sequence
    shop, table = context.shop, context.table
    for row in range(len(candidates.genes)):
        copy_row(candidates.genes[row][: len(sequence)], sequence)
        choices = candidates.genes[row][len(sequence) :]
        for operation in range(0 if decoder == ROUTING else len(choices)):
            assign(shop, context.options, operation, choices[operation])
        if decoder == _APPEND:
            decode_append(shop, sequence, table)
        elif decoder == _INSERTION:
            decode_insertion(shop, sequence, table)
        elif decoder == _GIFFLER_THOMPSON:
            decode_giffler_thompson(shop, sequence, table, batch.frontier)
        else:
            decode(context, batch.router, sequence, choices)
        score_table(context, candidates.scores[row])
