"""A population, and the handling of its rows."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, Scores, better, copy_row

ELITE = 0


class Population(Struct):
    """Genes and scores, with a row for each individual. In a search's state, row ELITE holds the best so far."""

    genes: Indices
    scores: Scores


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
