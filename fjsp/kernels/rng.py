"""NumPy's SFC64 generator on a plain array, which can be stored, sent and used without allocation."""

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step

RngState = NDArray[np.uint64]


def seeded(seed: int) -> RngState:
    return np.array(np.random.SFC64(seed).state["state"]["state"], np.uint64)


@step
def word(rng: RngState) -> np.uint64:
    """Draw 64 random bits."""
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    bits: np.uint64 = a + b + counter
    rng[0] = b ^ (b >> np.uint64(11))
    rng[1] = c + (c << np.uint64(3))
    rng[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + bits
    rng[3] = counter + np.uint64(1)
    return bits


@step
def uniform(rng: RngState) -> float:
    return float(np.int64(word(rng) >> np.uint64(11))) / 2.0**53


@step
def below(rng: RngState, limit: int) -> int:
    """Draw a whole number in [0, limit)."""
    return int(uniform(rng) * limit)


@step
def two_different(rng: RngState, limit: int) -> tuple[int, int]:
    one, other = below(rng, limit), below(rng, limit - 1)
    return one, other + (other >= one)


@step
def shuffle(rng: RngState, items: NDArray[np.uint32]) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
