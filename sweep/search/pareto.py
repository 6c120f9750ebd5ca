"""The exact Pareto front of some designs.

All scores are minimised. One design beats another if none of its scores is greater and one is less; of designs with
the same scores, the first beats the rest. Two or three scores go to `staircase`. Otherwise the designs are the leaves
of a binary tree, with like ones side by side. Each node holds the least scores beneath it, so the search for a design's
better passes over most branches.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import carray

from sweep.compile.jit import compile_function
from sweep.model import inline
from sweep.search import staircase
from sweep.search.routines import INTEGERS, REALS, address
from sweep.study.values import Array, Indices

_KEY_BITS = 36
_ROUNDING = 1e-12
"""Scores that differ by no more than this fraction are equal but for rounding."""


@inline
def _beaten(tree: Any, ties: Any, leaf: int, branch: int) -> bool:
    """Whether a design beneath `branch` beats the one at `leaf`. Node n has the children 2n and 2n + 1."""
    node, leaves = branch, len(tree) // 2
    while True:
        covers, less = True, False
        for k in range(tree.shape[1]):
            covers &= tree[np.uint64(node), k] <= tree[np.uint64(leaf), k]
            less |= tree[np.uint64(node), k] < tree[np.uint64(leaf), k]
        if covers and node < leaves:
            node *= 2
            continue
        if covers and (less or (ties[node - leaves], node) < (ties[leaf - leaves], leaf)):  # a design may come twice
            return True
        while node != branch and node & 1:
            node >>= 1
        if node == branch:
            return False
        node += 1


def _unbeaten(p_tree: Any, leaves: int, width: int, ties: Any, count: int, kept: Any) -> int:
    """Search outwards from each leaf, since a design's better is most often near it."""
    tree, total = carray(p_tree, (2 * leaves, width)), 0
    for node in range(leaves - 1, 0, -1):
        for k in range(width):  # the unused leaves are NaN, and come last
            left, right = tree[2 * node, k], tree[2 * node + 1, k]
            tree[node, k] = right if right < left else left
    for design in range(count):
        node = leaves + design
        while node > 1 and not _beaten(tree, ties, leaves + design, node ^ 1):
            node >>= 1
        kept[total] = design
        total += node == 1
    return total


@cache
def _compiled() -> Any:
    return compile_function(_unbeaten, f"int64({REALS}, int64, int64, {INTEGERS}, int64, {INTEGERS})").ctypes


@cache
def _spread(bits: int, step: int) -> Indices:
    """Each number of so many bits, with its bits moved `step` apart."""
    numbers = np.arange(1 << bits)
    return np.sum([(numbers >> bit & 1) << bit * step for bit in range(bits)], axis=0)


def _nearby_order(slices: Indices, scores: Array) -> Indices:
    """By slice, then along a Z-order curve through the ranks of all the scores but the last. Only speed rests on it."""
    count, others = len(slices), len(scores) - 1
    bits, keys = min(_KEY_BITS // others, 14), slices << _KEY_BITS
    for k in range(others):
        ranks = _spread(bits, others)[(np.arange(count) << bits) // count] if others > 1 else np.arange(count)
        keys[np.argsort(scores[k])] += ranks << k
    return np.argsort(keys)


def front(slices: Indices, scores: Array, ties: Indices) -> Indices:
    """The indices of the unbeaten designs of each slice, in rising order.

    scores: a row for each objective, with no NaN. ties: the least wins among equal designs.
    """
    if len(ties) < 2:
        return np.arange(len(ties))
    kept = staircase.unbeaten(slices, scores, ties) if len(scores) <= 3 else None
    return np.sort(_by_tree(slices, scores, ties) if kept is None else kept)


def _by_tree(slices: Indices, scores: Array, ties: Indices) -> Indices:
    count, order = len(ties), _nearby_order(slices, scores)
    # With a slice's number and its negative as two more scores, no design beats one of another slice.
    rows = [*scores, slices, -slices] if np.ptp(slices) else list(scores)
    leaves = 1 << (count - 1).bit_length()
    tree, kept = np.empty((2 * leaves, len(rows))), np.empty(count, np.int64)
    tree[leaves + count :] = np.nan
    for k, row in enumerate(rows):
        tree[leaves : leaves + count, k] = row[order]
    total = _compiled()(address(tree), leaves, len(rows), address(ties[order]), count, address(kept))
    return order[kept[:total]]


def front_but_for_rounding(slices: Indices, scores: Array, ties: Indices) -> Indices:
    """As `front`, for designs that are on the exact front already, with scores that differ by rounding held equal."""
    rounded = np.array([_without_rounding(slices, row) for row in scores])
    return np.arange(len(ties)) if np.array_equal(rounded, scores) else front(slices, rounded, ties)


def _without_rounding(slices: Indices, scores: Array) -> Array:
    """Each run of a slice's scores that are a rounding error apart takes the least of them."""
    order = staircase.order_in_slices(slices, scores)
    rising, starts = scores[order], np.ones(len(scores), bool)
    with np.errstate(invalid="ignore", over="ignore"):
        close = np.diff(rising) < _ROUNDING * np.minimum(abs(rising[1:]), abs(rising[:-1]))  # never, from -inf to inf
    starts[1:] = ~close | (np.diff(slices[order]) != 0)
    rounded = np.empty_like(scores)
    rounded[order] = rising[starts][np.cumsum(starts) - 1]
    return rounded
