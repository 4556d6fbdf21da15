"""Random keys as real variables from 0 to 1, which NSGA-II and MOEA/D vary by SBX and polynomial mutation."""

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.operators.archive import Archive, offer
from fjsp.kernels.operators.keys import randomise
from fjsp.kernels.operators.population import Population
from fjsp.kernels.rng import RngState, uniform, word
from fjsp.kernels.rows import copy_row
from fjsp.kernels.schedule.key_decoding import KeyDecoder, score_chromosome
from fjsp.kernels.sorting import Keys

_TOP = 2.0**32 - 1


class Variation(Struct):
    """The probabilities of the two operators, and their distribution indices."""

    crossover_probability: float
    crossover_index: float
    mutation_probability: float
    """For each key."""
    mutation_index: float


@kernel
def draw_population(decoder: KeyDecoder, rng: RngState, population: Population, archive: Archive) -> None:
    for row in range(len(population.genes)):
        randomise(rng, population.genes[row])
        score_chromosome(decoder, population.genes[row], population.scores[row])
        offer(archive, population.genes[row], population.scores[row])


@stage
def cross(variation: Variation, rng: RngState, mother: Keys, father: Keys, daughter: Keys, son: Keys) -> None:
    """Simulated binary crossover (Deb and Agrawal 1995). Each key is crossed with probability one half."""
    copy_row(mother, daughter)
    copy_row(father, son)
    exponent = 1 / (variation.crossover_index + 1)
    for place in range(len(mother) if uniform(rng) < variation.crossover_probability else 0):
        coins = word(rng)
        if coins >> np.uint64(63) and mother[place] != father[place]:
            draw = uniform(rng)
            spread = (2 * draw if draw <= 0.5 else 1 / (2 - 2 * draw)) ** exponent
            middle, reach = (float(mother[place]) + father[place]) / 2, (float(mother[place]) - father[place]) / 2
            reach *= spread if coins >> np.uint64(62) & np.uint64(1) else -spread
            daughter[place], son[place] = _as_key(middle + reach), _as_key(middle - reach)


@stage
def mutate(variation: Variation, rng: RngState, keys: Keys) -> None:
    """Polynomial mutation (Deb and Goyal 1996)."""
    exponent = 1 / (variation.mutation_index + 1)
    for place in range(len(keys)):
        if uniform(rng) < variation.mutation_probability:
            draw = uniform(rng)
            change = (2 * draw) ** exponent - 1 if draw < 0.5 else 1 - (2 - 2 * draw) ** exponent
            keys[place] = _as_key(keys[place] + change * _TOP)


@step
def _as_key(value: float) -> np.uint32:
    return np.uint32(min(max(value, 0.0), _TOP))
