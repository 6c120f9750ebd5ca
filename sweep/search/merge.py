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
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.engine.plan import remaining
from sweep.search import pareto
from sweep.search.argmin import NOWHERE, Argmin
from sweep.search.indexing import strides_of
from sweep.search.prefilter import sieve
from sweep.search.reduction import Partial
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Window

_MERGE_AT = 1 << 16


def reduce_chunk(problem: Problem, best: Best, values: Mapping[str, Array], window: Window) -> Partial:
    """The winners of one box of the grid, from the `Block.values` of a program that was given `best`."""
    slices = {axis: window[axis].stop - window[axis].start for axis in remaining(problem, best)}
    steps = strides_of({axis: problem.axes[axis] for axis in best.over})
    corner = sum(window[axis].start * step for axis, step in steps.items())
    if len(best.objectives) > 1:
        scores = [-values[goal.score] if goal.maximize else values[goal.score] for goal in best.objectives]
        lengths = dict(zip(problem.axes, np.broadcast_shapes(*(score.shape for score in scores)), strict=True))
        return _front(scores, lengths | slices, steps, corner)
    fold, shape = Argmin(problem, best), [slices.get(axis, 1) for axis in problem.axes]
    least, places = (np.broadcast_to(values[name], shape).ravel() for name in (fold.least, fold.places))
    empty = places == NOWHERE
    return {"score": np.where(empty, np.nan, least), "place": np.where(empty, -1, places + corner)}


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
