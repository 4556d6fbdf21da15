"""Decodes and scores whole populations, for users' own algorithms."""

from fjsp.kernels.compiler.decorators import kernel
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, Scores, copy_row
from fjsp.kernels.schedule.context import ScoringContext, score_table
from fjsp.kernels.schedule.decoders import decode_append, decode_insertion
from fjsp.kernels.schedule.giffler_thompson import SchedulableOperations, decode_giffler_thompson
from fjsp.kernels.schedule.key_decoding import Router, decode_routed

DECODERS = ("append", "insertion", "gt")
_APPEND, _INSERTION, _GIFFLER_THOMPSON, ROUTING = range(4)


class BatchWorkspace(Struct):
    """The arrays in which a batch of candidates is decoded."""

    context: ScoringContext
    router: Router | None
    frontier: SchedulableOperations
    sequence: Indices


@kernel
def score_batch(batch: BatchWorkspace, decoder: int, genes: Indices, scores: Scores) -> None:
    """Decode and score each candidate. The last schedule stays in the timetable.

    Genes are a sequence of jobs. With alternative machines, each operation's option follows, or its key for ROUTING.
    """
    table, sequence = batch.context.table, batch.sequence
    for row in range(len(genes)):
        copy_row(genes[row][: len(sequence)], sequence)
        choices = genes[row][len(sequence) :]
        if decoder != ROUTING:
            copy_row(choices, table.shop.option)
        if decoder == _APPEND:
            decode_append(table, sequence)
        elif decoder == _INSERTION:
            decode_insertion(table, sequence)
        elif decoder == _GIFFLER_THOMPSON:
            decode_giffler_thompson(table, sequence, batch.frontier)
        else:
            decode_routed(table, batch.router, sequence, choices)
        score_table(batch.context, scores[row])
