"""A population, and the handling of its rows. Loops stand in for slices, which would need Numba's allocator."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.scoring import Scores, better
from fjsp.kernels.schedule.shop import Indices

ELITE = 0


class Population(NamedTuple):
    """Genes and scores, with a row for each individual. In a search's state, row ELITE holds the best so far."""

    genes: Indices
    scores: Scores


@step
def copy_row(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@step
def same_row(first: NDArray[Any], second: NDArray[Any]) -> bool:
    # With no early exit, the loop is vectorised.
    differs = False
    for index in range(len(first)):
        differs |= first[index] != second[index]
    return not differs


@step
def copy_individual(source: Population, source_row: int, target: Population, target_row: int) -> None:
    copy_row(source.genes[source_row], target.genes[target_row])
    copy_row(source.scores[source_row], target.scores[target_row])


@step
def update_elite(population: Population) -> None:
    for row in range(1, len(population.genes)):
        if better(population.scores[row], population.scores[ELITE]):
            copy_individual(population, row, population, ELITE)


@step
def best_of(scores: Scores, first: int, stop: int, left_out: int) -> int:
    """Return the best row in a range, leaving one of them out. Of equal rows it is the first."""
    best = -1
    for row in range(first, stop):
        if row != left_out and (best < 0 or better(scores[row], scores[best])):
            best = row
    return best
