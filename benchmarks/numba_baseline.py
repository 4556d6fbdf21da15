"""The same RKGA in straightforward Numba: float keys, argsort, TFNs as tuples, every child decoded."""

import numpy as np
from numba import njit

from benchmarks.pymoo_baseline import Triple, routes_of
from fjsp import Instance


@njit
def _ranks_higher(a: Triple, b: Triple) -> bool:
    return (a[0] + 2 * a[1] + a[2], a[1], a[2] - a[0]) > (b[0] + 2 * b[1] + b[2], b[1], b[2] - b[0])


@njit
def makespan(machine_of: np.ndarray, durations: np.ndarray, keys: np.ndarray) -> Triple:
    """Insertion decoding under the `rank` maximum."""
    jobs, machines = machine_of.shape
    sequence = np.empty(len(keys), np.int64)
    for rank, place in enumerate(np.argsort(keys)):
        sequence[place] = rank // machines
    done, count = np.zeros(jobs, np.int64), np.zeros(machines, np.int64)
    ready = np.zeros((jobs, 3), np.int64)
    starts, ends = np.zeros((machines, jobs, 3), np.int64), np.zeros((machines, jobs, 3), np.int64)
    latest = (0, 0, 0)
    for job in sequence:
        step = done[job]
        done[job] += 1
        m = machine_of[job, step]
        low, mode, high = durations[job, step, 0], durations[job, step, 1], durations[job, step, 2]
        start, position = (ready[job, 0], ready[job, 1], ready[job, 2]), 0
        while position < count[m]:
            next_start = starts[m, position, 0], starts[m, position, 1], starts[m, position, 2]
            if not _ranks_higher((start[0] + low, start[1] + mode, start[2] + high), next_start):
                break
            next_end = ends[m, position, 0], ends[m, position, 1], ends[m, position, 2]
            if _ranks_higher(next_end, start):
                start = next_end
            position += 1
        end = start[0] + low, start[1] + mode, start[2] + high
        for part in range(3):
            for slot in range(count[m], position, -1):
                starts[m, slot, part], ends[m, slot, part] = starts[m, slot - 1, part], ends[m, slot - 1, part]
            starts[m, position, part], ends[m, position, part], ready[job, part] = start[part], end[part], end[part]
        count[m] += 1
        if _ranks_higher(end, latest):
            latest = end
    return latest


@njit
def _tournament(fitness: list[Triple]) -> int:
    one, other = np.random.randint(len(fitness)), np.random.randint(len(fitness))
    return other if _ranks_higher(fitness[one], fitness[other]) else one


@njit
def _rkga(machine_of: np.ndarray, durations: np.ndarray, seed: int, size: int, generations: int) -> Triple:
    np.random.seed(seed)
    genes = machine_of.size
    # The last row holds the elite.
    keys = np.random.random((size + 1, genes))
    fitness = [makespan(machine_of, durations, keys[row]) for row in range(size + 1)]
    for generation in range(generations + 1):
        for row in range(size):
            if _ranks_higher(fitness[size], fitness[row]):
                keys[size], fitness[size] = keys[row], fitness[row]
        if generation == generations:
            break
        children = np.empty((size, genes))
        for row in range(size):
            children[row] = keys[_tournament(fitness)]
        for row in range(0, size, 2):
            if np.random.random() < 0.8:
                for gene in range(genes):
                    if np.random.random() < 0.5:
                        children[row, gene], children[row + 1, gene] = children[row + 1, gene], children[row, gene]
        for row in range(size):
            if np.random.random() < 0.1:
                one, other = np.random.randint(genes), np.random.randint(genes)
                children[row, one], children[row, other] = children[row, other], children[row, one]
            fitness[row] = makespan(machine_of, durations, children[row])
        keys[:size] = children
    return fitness[size]


def arrays_of(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    routes = routes_of(instance)
    return np.array([[m for m, _ in route] for route in routes]), np.array([[t for _, t in route] for route in routes])


def run(instance: Instance, seed: int, generations: int) -> tuple[int, float]:
    """The number of candidates, and the best expected makespan."""
    low, mode, high = _rkga(*arrays_of(instance), seed, 100, generations)
    return 100 * (generations + 1), (low + 2 * mode + high) / 4
