"""A bounded archive of the candidates that no other has matched in every measure."""

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, Scores, copy_row, fill_row


class Archive(Struct):
    """The members' genes and scores. There is one row more than the archive may keep, for a newcomer."""

    front_genes: Indices
    front_scores: Scores
    front_size: NDArray[np.int64]
    front_order: Indices
    """For each measure, all rows in the order in which they were last sorted, which is mostly still right."""
    front_crowding: Scores


def blank_archive(capacity: int, genes: int, measures: int) -> Archive:
    rows = capacity + 1
    order = np.tile(np.arange(rows, dtype=np.uint32), (measures, 1))
    scores = np.zeros((rows, 1 + measures))
    return Archive(np.zeros((rows, genes), np.uint32), scores, np.zeros(1, np.int64), order, np.zeros(rows))


@step
def covers(one: Scores, other: Scores) -> bool:
    """Whether one score is as good as the other in every measure."""
    is_worse = False
    for column in range(1, len(one)):
        is_worse |= one[column] > other[column]
    return not is_worse


@step
def precedes(one: Scores, other: Scores, measure: int) -> bool:
    """Whether one score sorts before the other by a measure, with the next ones in turn for ties."""
    for offset in range(len(one) - 1):
        column = 1 + (measure + offset) % (len(one) - 1)
        if one[column] != other[column]:
            return bool(one[column] < other[column])
    return False


@step
def add_crowding(scores: Scores, rows: Indices, measure: int, crowding: Scores) -> None:
    """Add one measure's part of Deb's crowding distance, for rows that are sorted by it. The two ends get infinity."""
    first, last = rows[0], rows[len(rows) - 1]
    span = scores[last, 1 + measure] - scores[first, 1 + measure]
    crowding[first] = crowding[last] = np.inf
    for place in range(1, len(rows) - 1 if span > 0 else 0):
        crowding[rows[place]] += (scores[rows[place + 1], 1 + measure] - scores[rows[place - 1], 1 + measure]) / span


@stage
def make_room(archive: Archive, score: Scores) -> int:
    """Enter a score if it may join, and return the row for its genes, or -1. It takes the place of an equal one."""
    genes, scores, size = archive.front_genes, archive.front_scores, archive.front_size[0]
    for row in range(size):
        if covers(scores[row], score):
            return row if covers(score, scores[row]) else -1
    for row in range(size - 1, -1, -1):
        if covers(score, scores[row]):
            size -= 1
            copy_row(genes[size], genes[row])
            copy_row(scores[size], scores[row])
    copy_row(score, scores[size])
    archive.front_size[0] = min(size + 1, len(scores) - 1)
    if size + 1 < len(scores):
        return int(size)
    crowded = _most_crowded(archive)
    copy_row(score, scores[crowded])
    return crowded if crowded < size else -1


@step
def _most_crowded(archive: Archive) -> int:
    """Return the row of a full archive that is missed least. It is never the best in a measure."""
    scores, crowding = archive.front_scores, archive.front_crowding
    fill_row(crowding, 0)
    for measure in range(len(archive.front_order)):
        rows = archive.front_order[measure]
        for index in range(1, len(rows)):
            while index and precedes(scores[rows[index]], scores[rows[index - 1]], measure):
                rows[index], rows[index - 1] = rows[index - 1], rows[index]
                index -= 1
        add_crowding(scores, rows, measure, crowding)
    chosen = 0
    for row in range(len(scores)):
        chosen = row if crowding[row] <= crowding[chosen] else chosen
    return chosen


@step
def offer(archive: Archive, genes: Indices, score: Scores) -> bool:
    row = make_room(archive, score)
    if row >= 0:
        copy_row(genes, archive.front_genes[row])
    return row >= 0


@kernel
def offer_all(archive: Archive, genes: Indices, scores: Scores, taken: NDArray[np.bool_]) -> None:
    for row in range(len(genes)):
        taken[row] = offer(archive, genes[row], scores[row])


@step
def copy_first(archive: Archive, target: Scores) -> None:
    """Write the score of the member that is best by the measures in their order."""
    first = 0
    for row in range(archive.front_size[0]):
        first = row if precedes(archive.front_scores[row], archive.front_scores[first], 0) else first
    copy_row(archive.front_scores[first], target)
