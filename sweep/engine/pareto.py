"""Pareto fronts: a quick sieve for a chunk's many points, and the exact front of those that pass it.

All scores are minimised. One design beats another if none of its scores is greater and one is less; of designs with
the same scores, the first beats the rest.
"""

import ctypes
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numba import carray
from numpy.typing import NDArray

from sweep.model import inline
from sweep.model.jit import compile_function
from sweep.model.lowering import pointer
from sweep.study.values import Array

Indices = NDArray[np.int64]

_GUARDS = 512
"""The most designs that the sieve holds to beat others with."""
_PIECE = 64
_REALS, _INTEGERS = "CPointer(float64)", "CPointer(int64)"


def address(array: NDArray[Any]) -> Any:
    """A contiguous array of doubles or of 64-bit integers, as an argument of a compiled routine."""
    return array.ctypes.data_as(ctypes.POINTER(ctypes.c_double if array.dtype.kind == "f" else ctypes.c_int64))


@inline
def _beats(guards: Any, one: int, other: int) -> bool:
    """A line of `guards` holds a design's scores and then its number."""
    last, less = guards.shape[1] - 1, False
    for k in range(last):
        if guards[one, k] > guards[other, k]:
            return False
        less |= guards[one, k] < guards[other, k]
    return bool(less or guards[one, last] < guards[other, last])


@inline
def _copy(guards: Any, source: int, target: int) -> None:
    for k in range(guards.shape[1]):
        guards[target, k] = guards[source, k]


@inline
def _position(guards: Any, size: int, score: float) -> int:
    """How many guards have a first score that is no greater."""
    low = 0
    while size > 0:
        half = size >> 1
        low += size - half if guards[low + half, 0] <= score else 0
        size = half
    return low


def _enlist(guards: Any, size: int, position: int) -> int:
    """Make the newcomer a guard in place of those it beats. Gives the new number of guards, or 0 if there is no room."""
    while position > 0 and guards[position - 1, 0] == guards[_GUARDS, 0]:
        position -= 1
    if size == _GUARDS and not (position < size and _beats(guards, _GUARDS, position)):
        return 0
    kept = position
    for guard in range(position, size):
        if not _beats(guards, _GUARDS, guard):
            _copy(guards, guard, kept)
            kept += 1
    while position < kept and guards[position, 0] == guards[_GUARDS, 0] and guards[position, 1] < guards[_GUARDS, 1]:
        position += 1
    for guard in range(kept, position, -1):
        _copy(guards, guard - 1, guard)
    _copy(guards, _GUARDS, position)
    return kept + 1


def _sieve(tables: Any, objectives: int, slices: int, points: int, leap: int, p_guards: Any, passed: Any) -> int:
    """Test each design against the guard that beat the last one, and only then against the others.

    The guards are the best designs so far, sorted by the first score. The line after them holds the newcomer. Pieces of
    the slice are taken `leap` apart, since in the grid's own order each design may well be the best so far.
    """
    guards = carray(p_guards, (_GUARDS + 1, objectives + 1))
    first, second = pointer(tables[0]), pointer(tables[1])  # type: ignore[call-arg]
    pieces, count = (points + _PIECE - 1) // _PIECE, 0
    for base in range(0, slices * points, points):
        size = piece = hint = 0
        x = y = math.inf  # the hint's first two scores
        for _ in range(pieces):
            start = base + piece * _PIECE
            length = min(_PIECE, points - piece * _PIECE)
            piece = (piece + leap) % pieces
            open_ = 0
            for i in range(length):
                open_ += (first[start + i] <= x) | (second[start + i] < y)
            if open_ == 0 and objectives == 2:
                continue
            for i in range(start, start + length):
                if objectives == 2 and not ((first[i] <= x) | (second[i] < y)):
                    continue
                feasible = True
                for k in range(objectives):
                    guards[_GUARDS, k] = pointer(tables[k])[i]  # type: ignore[call-arg]
                    feasible &= guards[_GUARDS, k] == guards[_GUARDS, k]
                guards[_GUARDS, objectives] = i
                if not feasible or (objectives > 2 and hint < size and _beats(guards, hint, _GUARDS)):
                    continue
                position = _position(guards, size, first[i])
                hint, end = position - 1, max(position - 2, -1) if objectives == 2 else -1
                while hint > end and not _beats(guards, hint, _GUARDS):
                    hint -= 1
                if hint > end:
                    step = 1  # a guard amid those that beat it is likelier to beat its neighbours too
                    while hint >= 2 * step and _beats(guards, hint - 2 * step, _GUARDS):
                        step *= 2
                    hint -= step if step > 1 else 0
                    x, y = guards[hint, 0], guards[hint, 1]
                    continue
                hint, enlisted = 0, _enlist(guards, size, position)
                if enlisted:
                    size = enlisted
                else:
                    passed[count] = i
                    count += 1
        for guard in range(size):
            passed[count + guard] = int(guards[guard, objectives])
        count += size
    return count


def _sweep(slices: Any, p_scores: Any, objectives: int, count: int, active: Any, kept: Any) -> int:
    """Keep the unbeaten among sorted designs. Only an earlier one can beat a design, and its first score is no greater.

    So it is enough to remember those that are unbeaten in the other scores: for two objectives, a single design.
    """
    scores = carray(p_scores, (count, objectives))
    size = total = 0
    for i in range(count):
        if i > 0 and slices[i] != slices[i - 1]:
            size = 0
        rival = size - 1
        while rival >= 0 and not _covers(scores, active[rival], i):
            rival -= 1
        if rival < 0:
            left = 0
            for rival in range(size):
                active[left] = active[rival]
                left += not _covers(scores, i, active[rival])
            active[left] = kept[total] = i
            size, total = left + 1, total + 1
    return total


@inline
def _covers(scores: Any, one: int, other: int) -> bool:
    covers = True
    for k in range(1, scores.shape[1]):
        covers &= scores[one, k] <= scores[other, k]
    return covers


@cache
def _compiled() -> tuple[Any, Any]:
    return (
        compile_function(_sieve, f"int64({_INTEGERS}, int64, int64, int64, int64, {_REALS}, {_INTEGERS})").ctypes,
        compile_function(_sweep, f"int64({_INTEGERS}, {_REALS}, int64, int64, {_INTEGERS}, {_INTEGERS})").ctypes,
    )


def sieve(tables: Sequence[Array]) -> Indices:
    """The flat indices of some feasible designs, among which is the front of every slice.

    tables: for each objective, a C-contiguous array with a row for each slice. A design with a NaN is infeasible.
    """
    slices, points = tables[0].shape
    pieces = -(-points // _PIECE)
    leap = next(step for step in range(round(0.618 * pieces), pieces + 1) if math.gcd(step, pieces) == 1)
    starts = np.array([table.ctypes.data for table in tables], np.int64)
    guards, passed = np.empty((_GUARDS + 1, len(tables) + 1)), np.empty(slices * points, np.int64)
    count = _compiled()[0](address(starts), len(tables), slices, points, leap, address(guards), address(passed))
    return passed[:count]


def front(slices: Indices, scores: Array, places: Indices) -> Indices:
    """The indices of the unbeaten designs of each slice, sorted by slice and then by score.

    scores: a row for each objective, with no NaN. places: the order that settles ties.
    """
    order = np.lexsort((places, *scores[::-1], slices))
    active, kept = np.empty_like(order), np.empty_like(order)
    table = np.ascontiguousarray(scores.T[order])
    count = _compiled()[1](
        address(slices[order]), address(table), len(scores), len(order), address(active), address(kept)
    )
    return order[kept[:count]]
