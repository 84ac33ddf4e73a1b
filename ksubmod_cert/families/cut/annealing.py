"""Simulated annealing for unconstrained cuts."""

import time

import numpy as np
from scipy.sparse import csr_array

from ksubmod_cert.numeric import Floats, Ints

COMPILED_ELEMENTS = 150  # a smaller graph is not worth loading Numba for
SWEEP_WORK = 400_000  # small graphs fill a sweep with independent runs
TOTAL_WORK = 1_500_000_000
COMPILED_RUNS = 3
COMPILED_SWEEPS = 10_000  # in each run
COMPILED_WORK = 1_000_000_000  # in each run
WORK_PER_CALL = 50_000_000  # between looks at the clock
NOISE_VALUES = 2**15
HOT, COLD = 0.6, 0.12  # temperatures, tuned on Gset


def anneal(
    n: int,
    k: int,
    edges: tuple[Floats, tuple[Ints, Ints]],
    random: np.random.Generator,
    deadline: float,
) -> Ints:
    """A full assignment from each run. For k ≥ 2, and `edges` as (weights, (tails, heads))."""
    half = csr_array(edges, (n, n))
    weights = half + half.T
    if not weights.data.any():
        return np.ones((1, n), dtype=np.int64)
    weights.data /= np.abs(weights.data).max()  # in two steps, as the mean could overflow
    weights.data /= np.abs(weights.data).mean()
    hottest = max(float(np.sqrt((weights.data**2).sum() / n)) / k, 0.5)
    runs = _side_by_side if n < COMPILED_ELEMENTS else _one_by_one
    return runs(weights, k, hottest, random, deadline) + 1


def _one_by_one(
    weights: csr_array, k: int, hottest: float, random: np.random.Generator, deadline: float
) -> Ints:
    """Where each run ends, with labels from 0."""
    from ksubmod_cert.families.cut.compiled import sweep

    n, ends = weights.shape[0], []
    graph = weights.indptr.astype(np.uint32), weights.indices.astype(np.uint32), weights.data
    work = weights.nnz + 10 * n
    count = min(COMPILED_SWEEPS, max(COMPILED_WORK // work, 20))
    freezing = np.geomspace(COLD, COLD / 100, count // 30)  # for edges far lighter than the mean
    cooling = np.append(np.linspace(HOT * hottest, COLD, count), freezing)
    calls = [*np.array_split(cooling, min(count, count * work // WORK_PER_CALL + 1)), np.zeros(10)]
    for _ in range(COMPILED_RUNS):
        labels = random.integers(k, size=n, dtype=np.uint32)
        clashes = np.ascontiguousarray((weights @ (labels[:, None] == np.arange(k))).T)
        for temperatures in calls:
            if not temperatures.any() or time.monotonic() < deadline:
                noise = random.standard_exponential(NOISE_VALUES + n)
                offsets, shifts = random.integers(
                    [0, 1], [NOISE_VALUES, k], (len(temperatures), 2)
                ).T
                sweep(graph, labels, clashes, temperatures, noise, offsets.copy(), shifts.copy())
        ends.append(labels)
    return np.array(ends, dtype=np.int64)


def _side_by_side(
    weights: csr_array, k: int, hottest: float, random: np.random.Generator, deadline: float
) -> Ints:
    """The same in NumPy: the runs, and elements with no edge between them, move together."""
    n, weights = weights.shape[0], weights.astype(np.float32)
    groups = [(members, weights[members]) for members in _independent_sets(weights)]
    work = k * (weights.nnz + 30 * n)
    runs = int(np.clip(SWEEP_WORK // work, 1, 32))
    sweeps = max(min(TOTAL_WORK // (work * runs), 10 * n), 20)
    labels = np.arange(k)[:, None]
    state = (random.integers(k, size=(n, 1, runs)) == labels).astype(np.float32)
    for temperature in [*np.geomspace(hottest, 0.1, sweeps).tolist(), 1e-6, 1e-6]:
        if temperature > 1e-6 and time.monotonic() > deadline:
            continue
        noise = temperature * np.log(random.standard_exponential(state.shape, np.float32) + 1e-30)
        for members, rows in groups:
            clashes = (rows @ state.reshape(n, -1)).reshape(-1, k, runs)
            state[members] = (clashes + noise[members]).argmin(axis=1)[:, None] == labels
    return state.argmax(axis=1).T


def _independent_sets(weights: csr_array) -> list[Ints]:
    colours = np.full(weights.shape[0], -1)
    for node in np.argsort(-np.diff(weights.indptr), kind="stable"):
        taken = set(
            colours[weights.indices[weights.indptr[node] : weights.indptr[node + 1]]].tolist()
        )
        colours[node] = next(colour for colour in range(len(taken) + 1) if colour not in taken)
    return [np.flatnonzero(colours == colour) for colour in range(colours.max() + 1)]
