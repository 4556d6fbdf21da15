"""The generations of MOEA/D (Zhang and Li 2007), with the Tchebycheff approach on normalised measures."""

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.genetic.real_keys import Variation, cross, mutate
from fjsp.kernels.operators.archive import Archive, copy_first, offer
from fjsp.kernels.operators.population import Population, copy_individual
from fjsp.kernels.rng import RngState, two_different
from fjsp.kernels.rows import Indices, Scores
from fjsp.kernels.schedule.key_decoding import KeyDecoder, score_chromosome


class MoeadWorkspace(Struct):
    """The subproblems and scratch arrays of `moead`."""

    decoder: KeyDecoder
    variation: Variation
    weights: Scores
    neighbours: Indices
    """For each subproblem, those with the nearest weights, itself included."""
    children: Population
    """Two rows. Only the first is kept."""
    nadir: Scores


@kernel
def evolve(
    method: MoeadWorkspace, rng: RngState, population: Population, ideal: Scores, archive: Archive, best: Scores
) -> None:
    """Run a generation for each row of `best`: one child for each subproblem."""
    genes, child, score = population.genes, method.children.genes[0], method.children.scores[0]
    for generation in range(len(best)):
        for measure in range(len(ideal)):
            method.nadir[measure] = -np.inf
            for row in range(len(genes)):
                method.nadir[measure] = max(method.nadir[measure], population.scores[row, 1 + measure])
        for near in method.neighbours:
            mother, father = two_different(rng, len(near))
            cross(method.variation, rng, genes[near[mother]], genes[near[father]], child, method.children.genes[1])
            mutate(method.variation, rng, child)
            score_chromosome(method.decoder, child, score)
            for measure in range(len(ideal)):
                ideal[measure] = min(ideal[measure], score[1 + measure])
            for row in near:
                weights = method.weights[row]
                held = tchebycheff(population.scores[row], weights, ideal, method.nadir)
                if tchebycheff(score, weights, ideal, method.nadir) <= held:
                    copy_individual(method.children, 0, population, row)
            offer(archive, child, score)
        copy_first(archive, best[generation])


@step
def tchebycheff(score: Scores, weights: Scores, ideal: Scores, nadir: Scores) -> float:
    greatest = 0.0
    for measure in range(len(weights)):
        span = nadir[measure] - ideal[measure]
        greatest = max(greatest, weights[measure] * (score[1 + measure] - ideal[measure]) / (span if span > 0 else 1))
    return greatest
