"""Scores the chromosomes of Kaweegitbundit's (2019) algorithms for flow shops, which order the first stage."""

from fjsp.kernels.compiler.decorators import kernel
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.local_search.descent import Descent, descend
from fjsp.kernels.operators.population import Population
from fjsp.kernels.rng import RngState
from fjsp.kernels.rows import Indices
from fjsp.kernels.sorting import KeySorter, highest_first


class FirstStageDecoder(Struct):
    """The settings and scratch arrays with which a flow shop's chromosomes are scored."""

    descent: Descent
    has_keys: bool
    climbs: bool
    sorter: KeySorter
    sequence: Indices


@kernel
def evaluate(decoder: FirstStageDecoder, rng: RngState, population: Population, rows: Indices) -> None:
    for row in rows:
        genes, score = population.genes[row], population.scores[row]
        if decoder.has_keys:
            highest_first(genes, decoder.sorter, decoder.sequence)
        if decoder.climbs:
            descend(decoder.descent, rng, genes, score)
        else:
            decoder.descent.solution.load(decoder.sequence if decoder.has_keys else genes)
            decoder.descent.solution.score(score)
