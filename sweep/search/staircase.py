"""The exact Pareto front of two or three scores, in one sweep.

The designs are taken in rising order of the first score, so only earlier ones and ties can beat each. The unbeaten
pairs of the other two scores so far form a staircase: as the second score rises along it, the third falls.
"""

from functools import cache
from typing import Any

import numpy as np

from sweep.compile.jit import compile_function
from sweep.model import inline
from sweep.search.routines import INTEGERS, REALS, address
from sweep.study.values import Array, Indices

_MOST_SHIFTS = 400
"""For each design. A staircase so long that it is shifted more is left to the tree."""


@inline
def _first_above(values: Any, count: int, value: float) -> int:
    """In rising values, by a bisection with no branch to mispredict."""
    low = 0
    while count > 1:
        half = count >> 1
        low += half * (values[low + half - 1] <= value)
        count -= half
    return low + (count == 1 and values[low] <= value)


@inline
def _shift(values: Any, source: int, target: int, count: int) -> None:
    if target < source:
        for i in range(count):
            values[target + i] = values[source + i]
    elif target > source:
        for i in range(count - 1, -1, -1):
            values[target + i] = values[source + i]


def _sweep(count: int, slices: Any, x: Any, y: Any, z: Any, ties: Any, ys: Any, zs: Any, owners: Any, kept: Any) -> int:
    """Set `kept` for the unbeaten; return 0 on giving up. Each step has its scores in `ys` and `zs`, and its design."""
    steps = shifts = 0
    for i in range(count):
        if i and slices[i] != slices[i - 1]:
            steps = 0
        first = stop = _first_above(ys, steps, y[i])
        if first and zs[first - 1] <= z[i]:
            rival = owners[first - 1]
            if not (x[rival] == x[i] and y[rival] == y[i] and z[rival] == z[i] and ties[i] < ties[rival]):
                continue
        if first and ys[first - 1] == y[i]:
            first = stop = first - 1
        while stop < steps and zs[stop] >= z[i]:  # these steps give way, and are beaten if they tie in the first score
            kept[owners[stop]] = x[owners[stop]] != x[i]
            stop += 1
        _shift(ys, stop, first + 1, steps - stop)
        _shift(zs, stop, first + 1, steps - stop)
        _shift(owners, stop, first + 1, steps - stop)
        shifts += (steps - stop) * (stop != first + 1)
        if shifts > _MOST_SHIFTS * count:
            return 0
        ys[first], zs[first], owners[first], kept[i] = y[i], z[i], i, 1
        steps += first + 1 - stop
    return 1


@cache
def _compiled() -> Any:
    arguments = ("int64", INTEGERS, REALS, REALS, REALS, INTEGERS, REALS, REALS, INTEGERS, INTEGERS)
    return compile_function(_sweep, f"int64({', '.join(arguments)})").ctypes


def unbeaten(slices: Indices, scores: Array, ties: Indices) -> Indices | None:
    """As `pareto.front` but in no set order; None if the staircase grows too long."""
    order, count = order_in_slices(slices, scores[0]), len(slices)
    rows = [row.take(order) for row in scores] + [np.zeros(count)] * (3 - len(scores))
    kept = np.zeros(count, np.int64)
    arrays = (slices.take(order), *rows, ties.take(order), *np.empty((2, count)), np.empty(count, np.int64), kept)
    return order[kept != 0] if _compiled()(count, *map(address, arrays)) else None


def order_in_slices(slices: Indices, values: Array) -> Indices:
    """The order by slice, and then by value."""
    order = np.argsort(values)
    if len(slices) and np.ptp(slices):
        order = order[np.argsort(slices[order].astype(np.min_scalar_type(slices.max())), kind="stable")]
    return order
