"""A local search that only compares scores, run for many designs at once.

Each design keeps a cloud of the best points it has met. New points step from those by the differences between them, as
in differential evolution, so the cloud takes the shape of the ridge or the boundary that it lies along, and contracts
on the optimum. Every design draws the same numbers, and so its result depends on no other.
"""

from collections.abc import Callable

import numpy as np

from sweep.study.values import Array, Indices

_PATIENCE = 12
"""Rounds in which no new point joins a cloud before it is given up."""
_FINEST = 1e-14

Score = Callable[[Indices, Array], tuple[Array, Array]]
"""Takes some designs and their trial points, with axes of inputs, designs and trials. Gives the points, which it may
have moved, and their scores, which are NaN where they are infeasible."""


def evolve(
    score: Score,
    designs: Indices,
    start: Array,
    scores: Array,
    cells: Array,
    seed: int = 0,
    precision: float = 1e-4,
    floor: float | None = None,
) -> tuple[Array, Array]:
    """Improve on `start`, which has a row of fractions for each input and has these scores.

    cells: the first steps along each input.
    precision: a cloud has converged when its scores differ by this fraction of their size, or of the start's.
    floor: a score that is good enough. The size of the start's score then does not count.
    """
    inputs, random = len(start), np.random.default_rng(seed)
    size = 8 * inputs if inputs < 3 else 12 * inputs
    found, least, scale = start.copy(), scores.copy(), np.abs(scores) * (floor is None)
    cloud, values = start[..., None], scores[:, None]
    active, idle = np.arange(len(designs)), np.zeros(len(designs), int)
    trials = cloud + cells[:, None, None] * random.uniform(-1, 1, (inputs, 1, 4 * size))
    for _ in range(100 * inputs + 100):
        if not len(active):
            break
        old = cloud.shape[2]
        trials, trial_values = score(designs[active], _mirrored(trials))
        cloud, values = np.concatenate([cloud, trials], axis=2), np.concatenate([values, trial_values], axis=1)
        order = _ranking(cloud, values, cells, size)[:, :size]
        cloud, values = np.take_along_axis(cloud, order[None], 2), np.take_along_axis(values, order, 1)
        found[:, active], least[active] = cloud[..., 0], values[:, 0]
        idle = np.where(order.max(axis=1) < old, idle + 1, 0)
        with np.errstate(invalid="ignore"):
            level = values[:, -1] - values[:, 0] <= precision * np.maximum(scale[active], np.abs(values[:, 0]))
        going = ~level & (idle < _PATIENCE) & (np.ptp(cloud, axis=2).max(axis=0) > _FINEST)
        if floor is not None:
            going &= values[:, 0] > floor
        active, idle, cloud, values = active[going], idle[going], cloud[:, going], values[going]
        trials = _steps(cloud, random)
    return found, least


def _mirrored(fractions: Array) -> Array:
    """Brought into the range. Clipping would flatten a cloud against a bound, and miss an optimum just inside it."""
    return np.clip(1 - np.abs(1 - np.abs(fractions)), 0, 1)


def _ranking(cloud: Array, values: Array, cells: Array, size: int) -> Indices:
    """By score, the older first among equals. The infeasible come last, the nearest to the best point first."""
    if (np.count_nonzero(values == values, axis=1) >= size).all():
        return np.argsort(values, axis=1, kind="stable")
    distances = np.abs((cloud - cloud[..., :1]) / cells[:, None, None]).max(axis=0)
    return np.lexsort((np.where(np.isnan(values), distances, 0), values), axis=1)


def _steps(cloud: Array, random: np.random.Generator) -> Array:
    """Four new points for each in the cloud, most of them near its better points, with steps long and short."""
    size = cloud.shape[2]
    base = (size * random.random(4 * size) ** 3).astype(int)
    first, second = random.integers(size, size=(2, 4 * size))
    other = (first + random.integers(1, size, 4 * size)) % size
    across, onward = 2 ** random.uniform(-2.5, 1, 4 * size), 2 ** random.uniform(-4, 0.5, 4 * size)
    origins = cloud[..., base]
    return origins + across * (cloud[..., first] - cloud[..., other]) + onward * (origins - cloud[..., second])
