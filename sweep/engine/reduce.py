"""Reduce each chunk to its winners, and merge the chunks' winners.

A slice is one point of the axes that are not searched. A design is known by its place: its number in C order among all
the points of the searched axes. Ties go to the least place, so no result depends on the chunks or on their order.

A score is minimised: it is negated here if its objective is maximised.

With one objective, a partial result has `score` and `place` for each slice of its window, flat in C order; they are NaN
and -1 where nothing is feasible. A front has `slice`, `score` (a row for each objective) and `place` for each design,
in no set order.
"""

import math
import threading
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np
from numba import carray
from numpy.typing import NDArray

from sweep.engine import pareto
from sweep.engine.plan import remaining
from sweep.engine.routines import INTEGERS, REALS, address, least_of
from sweep.engine.sieve import sieve
from sweep.model import inline
from sweep.model.jit import compile_function
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Window

Partial = dict[str, NDArray[Any]]

_LENGTH, _POINT, _SLICE, _PLACE, _REACHED = range(5)
"""A line of the table of loops: its length, its step in the scores, the slices and the places, and its counter."""
_SHORT_RUN = 24
_PIECE = 128
_NONE = np.iinfo(np.int64).max
_MERGE_AT = 1 << 16


@inline
def _first_least(scores: Any, start: int, step: int, count: int, sign: float, bound: float) -> int:
    """Where a run has its first least score, or -1 if none is as low as `bound`."""
    least, found = math.inf, 0
    for piece in range(0, count, _PIECE):
        low = least_of(scores, start + piece * step, step, min(_PIECE, count - piece), sign)
        if low < least:
            least, found = low, piece
    if least <= bound:
        for i in range(found, count):
            if sign * scores[start + i * step] == least:
                return i
    return -1


@inline
def _offer(least: Any, places: Any, at: Any, score: float, place: int) -> None:
    old, held = least[at], places[at]
    better = (score < old) | ((score == old) & (place < held))
    least[at], places[at] = (score if better else old), (place if better else held)


def _least(scores: Any, sign: float, p_loops: Any, depth: int, place: int, least: Any, places: Any) -> int:
    """Offer every score to its slice. The last loop is the innermost."""
    loops = carray(p_loops, (depth, 5))
    count, step, across = loops[depth - 1, _LENGTH], loops[depth - 1, _POINT], loops[depth - 1, _SLICE]
    point = at = 0
    while True:
        if across == 0:
            i = _first_least(scores, point, step, count, sign, least[at])
            if i >= 0:
                _offer(least, places, at, sign * scores[point + i * step], place + i * loops[depth - 1, _PLACE])
        elif step == 1 and across == 1:
            for i in range(count):
                _offer(least, places, at + i, sign * scores[point + i], place)
        else:
            for i in range(count):
                _offer(least, places, at + i * across, sign * scores[point + i * step], place)
        for level in range(depth - 2, -2, -1):
            if level < 0:
                return 0
            move = 1 if loops[level, _REACHED] + 1 < loops[level, _LENGTH] else -loops[level, _REACHED]
            loops[level, _REACHED] += move
            point += move * loops[level, _POINT]
            at += move * loops[level, _SLICE]
            place += move * loops[level, _PLACE]
            if move == 1:
                break


@cache
def _compiled() -> Any:
    return compile_function(_least, f"int64({REALS}, float64, {INTEGERS}, int64, int64, {REALS}, {INTEGERS})").ctypes


def _steps(lengths: Mapping[str, int]) -> dict[str, int]:
    """The step of each axis in C order."""
    sizes = list(lengths.values())
    return {axis: math.prod(sizes[k + 1 :]) for k, axis in enumerate(lengths)}


def reduce_chunk(problem: Problem, best: Best, values: Mapping[str, Array], window: Window) -> Partial:
    """The winners of one box of the grid. `values` holds each objective's score, shaped as in `Block.values`."""
    scores = [values[objective.score] for objective in best.objectives]
    lengths = dict(zip(problem.axes, np.broadcast_shapes(*(score.shape for score in scores)), strict=True))
    slices = {axis: window[axis].stop - window[axis].start for axis in remaining(problem, best)}
    steps = _steps({axis: problem.axes[axis] for axis in best.over})
    corner = sum(window[axis].start * step for axis, step in steps.items())
    if len(scores) > 1:
        signed = [-score if goal.maximize else score for score, goal in zip(scores, best.objectives, strict=True)]
        return _front(signed, lengths | slices, steps, corner)
    own = {axis: lengths[axis] for axis in slices}
    least, places = np.full(list(own.values()), np.inf), np.full(list(own.values()), _NONE)
    loops = _loops(lengths, _steps(own), steps)
    _compiled()(
        address(np.ascontiguousarray(scores[0])),
        -1.0 if best.objectives[0].maximize else 1.0,
        address(loops),
        len(loops),
        corner,
        address(least),
        address(places),
    )
    empty, shape = places == _NONE, list(slices.values())
    least[empty], places[empty] = np.nan, -1
    return {"score": np.broadcast_to(least, shape).ravel(), "place": np.broadcast_to(places, shape).ravel()}


def _loops(lengths: Mapping[str, int], slices: Mapping[str, int], places: Mapping[str, int]) -> NDArray[np.int64]:
    """The table of loops over a box: as few as possible, with a long one innermost."""
    loops: list[list[int]] = []
    for axis, step in _steps(lengths).items():
        line = [lengths[axis], step, slices.get(axis, 0), places.get(axis, 0), 0]
        if loops and loops[-1][_POINT:] == [line[_LENGTH] * move for move in line[_POINT:]]:
            line[_LENGTH] *= loops.pop()[_LENGTH]
        if line[_LENGTH] > 1:
            loops.append(line)
    loops.sort(key=lambda line: min(line[_LENGTH], _SHORT_RUN))
    if loops and loops[-1][_POINT] > 1:  # the short loops go just outside it, so that its points are read while cached
        loops[:-1] = sorted(loops[:-1], key=lambda line: -line[_POINT])
    return np.array(loops or [[1, 1, 0, 0, 0]], np.int64)


def _front(scores: list[Array], lengths: Mapping[str, int], steps: Mapping[str, int], corner: int) -> Partial:
    order = sorted(range(len(lengths)), key=[axis in steps for axis in lengths].__getitem__)
    searched = [lengths[axis] for axis in steps]
    tables = [
        np.ascontiguousarray(np.broadcast_to(score, list(lengths.values())).transpose(order)).reshape(
            -1, math.prod(searched)
        )
        for score in scores
    ]
    slices, points = np.divmod(sieve(tables), tables[0].shape[1])
    places = np.full(len(points), corner)
    for index, step in zip(np.unravel_index(points, searched), steps.values(), strict=True):
        places += index * step
    return _exact([{"slice": slices, "score": np.array([table[slices, points] for table in tables]), "place": places}])


def _exact(parts: list[Partial]) -> Partial:
    joined = {key: np.concatenate([part[key] for part in parts], axis=-1) for key in parts[0]}
    chosen = pareto.front(joined["slice"], joined["score"], joined["place"])
    return {key: array[..., chosen] for key, array in joined.items()}


class Merger:
    """Gathers the partial results for one window of the remaining axes, in any order and from any thread."""

    def __init__(self, best: Best) -> None:
        self._front = len(best.objectives) > 1
        self._parts: list[Partial] = []
        self._waiting = 0
        self._lock = threading.Lock()

    def add(self, partial: Mapping[str, NDArray[Any]]) -> None:
        with self._lock:
            self._parts.append(dict(partial))
            # Sorting a front again is worth while only once as many designs wait as it holds.
            self._waiting += len(partial["place"]) + 100
            if not self._front or self._waiting > len(self._parts[0]["place"]) + _MERGE_AT:
                self.result()

    def result(self) -> Partial:
        """What has been added, as one partial result."""
        if len(self._parts) > 1:
            self._parts, self._waiting = [_exact(self._parts) if self._front else _lesser(*self._parts)], 0
        return self._parts[0]


def _lesser(old: Partial, new: Partial) -> Partial:
    tied = (new["score"] == old["score"]) & (new["place"] < old["place"])
    better = (new["score"] < old["score"]) | tied | (old["place"] < 0)
    return {key: np.where(better, new[key], old[key]) for key in old}


def merge(problem: Problem, best: Best, partials: Iterable[Mapping[str, NDArray[Any]]]) -> Partial:
    """Merge one or more partial results for the same window of the remaining axes. The result is a partial too."""
    merger = Merger(best)
    for partial in partials:
        merger.add(partial)
    return merger.result()
