"""Sums over the draws that do not depend, to the last bit, on how the draws are cut into chunks.

Every sum is taken along one binary tree over the draws' indexes. A node covers 2^k draws from a multiple of 2^k. A
chunk gives the largest nodes that lie wholly in it, and two siblings are joined as soon as both are there.

A node's sums are an array with these rows, and then a dimension for each of the other axes.
"""

import threading
from collections.abc import Iterator

import numpy as np

from sweep.search.reduction import Partial
from sweep.study.values import Array

MEAN, SQUARES, ZEROS, ONES, UNDEFINED, TERMS = range(6)
"""The mean and the sum of squared deviations from it; three counts; and from `TERMS` on, any further sums."""
Node = tuple[int, int]
"""Its first draw, and their number."""


def nodes_in(start: int, stop: int) -> Iterator[Node]:
    while start < stop:
        size = 1 << ((stop - start).bit_length() - 1)
        size = min(size, start & -start or size)
        yield start, size
        start += size


def tree_sum(values: Array) -> Array:
    """Along the last axis, whose length is a power of two."""
    while values.shape[-1] > 1:
        values = values[..., ::2] + values[..., 1::2]
    return values[..., 0]


def moments(values: Array) -> tuple[Array, Array]:
    """The mean and the sum of squared deviations along such an axis."""
    squares, size = np.zeros_like(values), 1
    while values.shape[-1] > 1:
        pairs = values[..., ::2], values[..., 1::2], squares[..., ::2] + squares[..., 1::2]
        values, squares = _pooled(*pairs, size, size)
        size *= 2
    return values[..., 0], squares[..., 0]


def _pooled(left: Array, right: Array, squares: Array, left_count: int, right_count: int) -> tuple[Array, Array]:
    """Chan, Golub and LeVeque's update, which loses no digits to a large mean."""
    weight, gap = right_count / (left_count + right_count), right - left
    mean = left * (1 - weight) + right * weight
    if left_count != right_count:
        mean = np.where(gap == 0, left, mean)
    gap *= gap
    gap *= left_count * weight
    gap += squares
    return mean, gap


def join(left: Array, right: Array, left_count: int, right_count: int) -> Array:
    with np.errstate(invalid="ignore", over="ignore"):
        sums = left + right
        sums[MEAN], sums[SQUARES] = _pooled(left[MEAN], right[MEAN], sums[SQUARES], left_count, right_count)
    return sums


class Tree:
    """Merges nodes, in any order and from any thread. Each holds the sums of every statistic, by name."""

    def __init__(self) -> None:
        self._nodes: dict[Node, dict[str, Array]] = {}
        self._lock = threading.Lock()

    def insert(self, node: Node, sums: dict[str, Array]) -> None:
        with self._lock:
            start, size = node
            while (sibling := self._nodes.pop((start ^ size, size), None)) is not None:
                left, right = (sibling, sums) if start & size else (sums, sibling)
                sums = {name: join(left[name], right[name], size, size) for name in sums}
                start, size = start & ~size, 2 * size
            self._nodes[start, size] = sums

    def add(self, partial: Partial) -> None:
        for index, (start, size) in enumerate(partial["_nodes"].tolist()):
            self.insert((start, size), {name: array[index] for name, array in partial.items() if name != "_nodes"})

    def result(self) -> Partial:
        nodes = sorted(self._nodes)
        stacked = {name: np.stack([self._nodes[node][name] for node in nodes]) for name in self._nodes[nodes[0]]}
        return {"_nodes": np.array(nodes, np.int64), **stacked}


def total(merged: Partial, name: str) -> Array:
    """A statistic's sums over all the nodes of a merged result."""
    sums = merged[name][0]
    for (start, size), more in zip(merged["_nodes"].tolist()[1:], merged[name][1:], strict=True):
        sums = join(sums, more, start, size)
    return sums
