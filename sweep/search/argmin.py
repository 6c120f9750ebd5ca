"""Keep each slice's least score and its place, as one more loop of the stage that computes the scores.

The scores of a block are read while they are still in the processor's cache, and are never stored. `reduce` explains
slices, places and scores.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.compile.jit import compile_function
from sweep.engine.driver import integers, line, pointer
from sweep.model import inline
from sweep.search.indexing import strides_of
from sweep.search.routines import REALS, least_of
from sweep.study.problem import Best, Problem
from sweep.study.values import Indices

NOWHERE = np.iinfo(np.int64).max
"""The place in a slice that has nothing feasible."""
# A fold's table: the addresses of the driver's runs, the least scores and their places, the sign, and the number of
# axes walked. Then follow each axis's step among the slices and among the places.
_RUNS, _LEAST, _PLACES, _SIGN, _AXES, _STEPS = range(6)


class Argmin:
    """For a `[best.NAME]` with one objective. Places count from the corner of the box."""

    def __init__(self, problem: Problem, best: Best) -> None:
        (objective,) = best.objectives
        self.score, self._sign = objective.score, -1 if objective.maximize else 1
        self.least, self.places, self.table = (f"{best.name}:{part}" for part in ("least", "places", "table"))
        self.results: tuple[str, ...] = (self.least, self.places)
        steps = strides_of({axis: problem.axes[axis] for axis in best.over})
        self._steps = [steps.get(axis, 0) for axis in problem.axes]

    def loop(self) -> Any:
        return _compiled()

    def start(self, shape: Sequence[int]) -> dict[str, NDArray[Any]]:
        """The results for a box, before any score is offered."""
        slices = [1 if step else length for length, step in zip(shape, self._steps, strict=True)]
        return {self.least: np.full(slices, math.inf), self.places: np.full(slices, NOWHERE)}

    def describe(self, arrays: Mapping[str, NDArray[Any]], axes: Sequence[int], runs: Indices) -> Indices:
        """The table for a walk along these axes of the grid. The loop gets its address as a second input."""
        least, places = arrays[self.least], arrays[self.places]
        steps = [(0, self._steps[axis]) if self._steps[axis] else (least.strides[axis] // 8, 0) for axis in axes]
        head = [runs.ctypes.data, least.ctypes.data, places.ctypes.data, self._sign, len(steps) or 1]
        return np.append(head, steps or (0, 0))


@inline
def _offer(least: Any, places: Any, at: int, score: float, place: int) -> None:
    old, held = least[at], places[at]
    better = (score < old) | ((score == old) & (place < held))
    least[at], places[at] = (score if better else old), (place if better else held)


@inline
def _first_least(scores: Any, count: int, sign: float, bound: float) -> int:
    """Where a run has its first least score, or -1 if none is as low as `bound`. Most have none."""
    hopeful = 0
    for i in range(count):
        hopeful += sign * scores[i] <= bound
    if hopeful:
        least = least_of(scores, 0, count, sign)
        for i in range(count):
            if sign * scores[i] == least:
                return i
    return -1


def _fold(count: int, tainted: int, p_scores: int, p_table: Any) -> int:
    table = integers(int(p_table[0]))
    least, places, sign, ndim = pointer(table[_LEAST]), integers(table[_PLACES]), float(table[_SIGN]), table[_AXES]
    across, along = table[_STEPS + 2 * ndim - 2], table[_STEPS + 2 * ndim - 1]
    done = piece = 0
    while done < count:
        run, scores = line(table[_RUNS], piece, ndim + 1), pointer(p_scores + 8 * done)
        at = place = 0
        for axis in range(ndim):
            at += run[axis] * table[_STEPS + 2 * axis]
            place += run[axis] * table[_STEPS + 2 * axis + 1]
        length = run[ndim]
        if across == 0:
            i = _first_least(scores, length, sign, least[at])
            if i >= 0:
                _offer(least, places, at, sign * scores[i], place + i * along)
        elif across == 1:
            for i in range(length):
                _offer(least, places, at + i, sign * scores[i], place)
        else:
            for i in range(length):
                _offer(least, places, at + i * across, sign * scores[i], place)
        done, piece = done + length, piece + 1
    return 1


@cache
def _compiled() -> Any:
    """The loop, which the driver calls as it does a formula's."""
    return compile_function(_fold, f"int64(int64, int64, int64, {REALS})")
