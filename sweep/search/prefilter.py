"""A quick test that most designs fail, and that all those on the Pareto front pass.

A coarse table is laid over all the scores but the last. Each cell holds the least last score of some designs that are
no worse in the others than anything in the cell, so one look shows that a design with a greater last score is beaten.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numba import carray

from sweep.compile.jit import compile_function
from sweep.compile.lowering import pointer
from sweep.model import inline
from sweep.search.routines import INTEGERS, address, least_of, lesser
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
def _may_pass(columns: Any, last: int, first: int, count: int, side: int, scales: Any, table: Any) -> bool:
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
    scales[k, _SCALE] = max(side - 2.5, 0.0) / max(_level(high + bias) - _level(low + bias), 1.0)


def _carry_forward(table: Any, size: int, side: int) -> None:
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
    _carry_forward(table, size, side)


def _filter(
    columns: Any, ends: Any, rivals: Any, rival_ends: Any, step: int, sides: Any, slices: int, last: int, passed: Any
) -> int:
    """For each slice, fill a table of that side from one in `step` of its rivals, and list the designs that pass."""
    # The table and the scales lie behind the addresses of the columns.
    table, scales, count = _column(columns, last + 1), carray(_column(columns, last + 2), (last, 4)), 0
    for number in range(slices):
        side, stop = sides[number], ends[number + 1]
        _fill(rivals, last, rival_ends[number], rival_ends[number + 1], step, side, scales, table)
        for first in range(ends[number], stop, _PIECE):
            length = min(_PIECE, stop - first)
            if not _may_pass(columns, last, first, length, side, scales, table):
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
    arguments = (*[INTEGERS] * 4, "int64", INTEGERS, "int64", "int64", INTEGERS)
    return compile_function(_filter, f"int64({', '.join(arguments)})").ctypes


@dataclass(frozen=True)
class Scores:
    """Of designs that are in order of slice. One with a NaN is infeasible."""

    columns: Sequence[Array]
    """A flat, contiguous array for each objective."""
    ends: Indices
    """The index at which each slice begins, and then the number of designs."""


def not_beaten_by(designs: Scores, rivals: Scores, step: int = 1, cells_each: int = 64) -> Indices:
    """The indices of some feasible designs, among which are all that no rival of the same slice beats.

    One rival in `step` is used, and the table has so many cells for each of those.
    """
    last, sample = len(designs.columns) - 1, slice(None, None, int(designs.ends[-1]) // 300 | 1)
    # The last score is compared exactly, and a tie there passes, so it should be the one with the most values.
    order = sorted(range(last + 1), key=lambda k: len(np.unique(designs.columns[k][sample])))
    sides = (np.minimum(np.diff(rivals.ends) * cells_each // step, _CELLS) ** (1 / last)).astype(np.int64).clip(2)
    work, passed = [np.empty(_CELLS), np.empty(4 * last)], np.empty(designs.ends[-1], np.int64)
    ours, theirs = (
        np.array([array.ctypes.data for array in (*(each.columns[k] for k in order), *work)], np.int64)
        for each in (designs, rivals)
    )
    tables = map(address, (ours, designs.ends, theirs, rivals.ends))
    return passed[: _compiled()(*tables, step, address(sides), len(sides), last, address(passed))]


def prefilter(designs: Scores) -> Indices:
    """The indices of some feasible designs, among which is the front of every slice."""
    passed = not_beaten_by(designs, designs, _SAMPLE, 2)
    rest = Scores([column[passed] for column in designs.columns], np.searchsorted(passed, designs.ends))
    return passed[not_beaten_by(rest, rest, 1, 1)]
