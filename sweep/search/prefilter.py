"""A quick sieve that most of a chunk's designs fail, and that all those on its Pareto front pass.

A coarse table is laid over all the scores but the last. Each cell holds the least last score of some designs that are
no worse in the others than anything in the cell, so one look shows that a design with a greater last score is beaten.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numba import carray

from sweep.compile.jit import compile_function
from sweep.compile.lowering import pointer
from sweep.model import inline
from sweep.search.routines import INTEGERS, REALS, address, least_of, lesser
from sweep.study.values import Array, Indices

_CELLS = 1 << 16
_PIECE = 32
_SAMPLE = 29
"""The first table is filled from one design in this many."""
_LOW, _BIAS, _START, _SCALE = range(4)
"""A line of the table of scales."""


@inline
def _column(columns: Any, k: int) -> Any:
    return pointer(columns[k])  # type: ignore[call-arg]


@inline
def _level(score: float) -> float:
    """The score's bits as a number that never falls as the score rises: roughly its logarithm."""
    bits = float(np.float64(abs(score)).view(np.int64))
    return -bits if score < 0 else bits


@inline
def _cell(scales: Any, k: int, side: int, score: float) -> int:
    """Cell 0 is below the lowest score sampled, and cell 1 begins at that score."""
    offset = (_level(score + scales[k, _BIAS]) - scales[k, _START]) * scales[k, _SCALE]
    return int(lesser(offset, side - 2.0)) + 1 if score >= scales[k, _LOW] else 0


@inline
def _open(columns: Any, last: int, first: int, count: int, side: int, scales: Any, table: Any) -> bool:
    """Whether the table fails to beat the least scores of a run of designs."""
    cell = 0
    for k in range(last):
        cell = cell * side + _cell(scales, k, side, least_of(_column(columns, k), first, count, 1.0))
    return bool(least_of(_column(columns, last), first, count, 1.0) <= table[cell])


def _measure(scores: Any, start: int, stop: int, step: int, side: int, scales: Any, k: int) -> None:
    """Spread a score's cells evenly over its levels. Scores of both signs are first moved away from zero."""
    low, high = math.inf, -math.inf
    for i in range(start, stop, step):
        if abs(scores[i]) < math.inf:
            low, high = lesser(scores[i], low), -lesser(-scores[i], -high)
    bias = high - 2 * low if -1e300 < low <= 0 <= high < 1e300 else 0.0
    scales[k, _LOW], scales[k, _BIAS], scales[k, _START] = low, bias, _level(low + bias)
    scales[k, _SCALE] = (side - 2) / max(_level(high + bias) - _level(low + bias), 1.0)


def _spread(table: Any, size: int, side: int) -> None:
    """What beats the designs of a cell beats those of every later cell along each score."""
    stride = 1
    while stride < size:
        for base in range(0, size, stride * side):
            for cell in range(base + stride, base + stride * side):
                table[cell] = lesser(table[cell - stride], table[cell])
        stride *= side


def _fill(columns: Any, last: int, start: int, stop: int, step: int, side: int, scales: Any, table: Any) -> None:
    """Enter each sampled design in the first cell whose designs are none of them better in those scores."""
    size = 1
    for k in range(last):
        _measure(_column(columns, k), start, stop, step, side, scales, k)
        size *= side
    for cell in range(size):
        table[cell] = math.inf
    for i in range(start, stop, step):
        cell, inside = 0, True
        for k in range(last):
            score = _column(columns, k)[i]
            beyond = _cell(scales, k, side, score) + (score != scales[k, _LOW])
            cell, inside = cell * side + beyond, inside & (score == score) & (beyond < side)
        if inside:
            table[cell] = lesser(_column(columns, last)[i], table[cell])
    _spread(table, size, side)


def _sift(columns: Any, last: int, ends: Any, slices: int, step: int, p_scales: Any, table: Any, passed: Any) -> int:
    scales, count = carray(p_scales, (last, 4)), 0
    for number in range(slices):
        start, stop = ends[number], ends[number + 1]
        side = max(int(min((stop - start) // (1 + step // 2), _CELLS) ** (1 / last)), 2)
        _fill(columns, last, start, stop, step, side, scales, table)
        for first in range(start, stop, _PIECE):
            length = min(_PIECE, stop - first)
            if not _open(columns, last, first, length, side, scales, table):
                continue
            for i in range(first, first + length):
                cell, feasible = 0, True
                for k in range(last):
                    score = _column(columns, k)[i]
                    cell, feasible = cell * side + _cell(scales, k, side, score), feasible & (score == score)
                passed[count] = i
                count += feasible & (_column(columns, last)[i] <= table[cell])
    return count


@cache
def _compiled() -> Any:
    arguments = (INTEGERS, "int64", INTEGERS, "int64", "int64", REALS, REALS, INTEGERS)
    return compile_function(_sift, f"int64({', '.join(arguments)})").ctypes


def _passing(columns: Sequence[Array], ends: Indices, step: int) -> Indices:
    starts = np.array([column.ctypes.data for column in columns], np.int64)
    spaces = np.empty(4 * len(columns)), np.empty(_CELLS), np.empty(ends[-1], np.int64)
    count = _compiled()(address(starts), len(columns) - 1, address(ends), len(ends) - 1, step, *map(address, spaces))
    return spaces[-1][:count]


def sieve(tables: Sequence[Array]) -> Indices:
    """The flat indices of some feasible designs, among which is the front of every slice.

    tables: for each objective, a C-contiguous array with a row for each slice. A design with a NaN is infeasible.
    """
    slices, points = tables[0].shape
    # The last score is compared exactly, and a tie there passes, so it should be the one with the most values.
    columns = sorted((table.ravel() for table in tables), key=lambda c: len(np.unique(c[:: len(c) // 300 | 1])))
    ends = np.arange(slices + 1) * points
    passed = _passing(columns, ends, _SAMPLE)
    return passed[_passing([column[passed] for column in columns], np.searchsorted(passed, ends), 1)]
