"""Number the points of a grid, and choose some of them evenly."""

import math
from collections.abc import Mapping

import numpy as np

from sweep.study.values import Indices


def strides_of(lengths: Mapping[str, int]) -> dict[str, int]:
    """The stride of each axis in C order."""
    sizes = list(lengths.values())
    return {axis: math.prod(sizes[k + 1 :]) for k, axis in enumerate(lengths)}


def lattice(lengths: Mapping[str, int], most: float) -> dict[str, Indices]:
    """Evenly spread indices along each axis, with both its ends, that span at most so many points.

    Short axes stay whole, since they are often materials or modes, whose neighbours are not alike.
    """
    counts: dict[str, int] = {}
    for axis in sorted(lengths, key=lengths.__getitem__):
        counts[axis] = min(lengths[axis], max(int(most ** (1 / (len(lengths) - len(counts))) + 1e-9), 1))
        most /= counts[axis]
    return {axis: _spread(length, counts[axis]) for axis, length in lengths.items()}


def _spread(length: int, count: int) -> Indices:
    return np.linspace(0, length - 1, count).round().astype(np.int64) if count > 1 else np.array([length // 2])
