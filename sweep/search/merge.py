"""Reduce each chunk to its winners, and merge the chunks' winners.

`box` explains slices and the numbers of designs. Ties go to the least number, so no result depends on the chunks or on
their order. A score is minimised: it is negated here if its objective is maximised.

An unfinished cube holds partial results, so their keys stay. With one objective there are `score` and `place` (the
design's number) for each slice of the window, flat in C order; they are NaN and -1 where nothing is feasible. A front
has `slice`, `score` (a row for each objective) and `place` for each design, in no set order. A pruned search adds
`skipped`, the count of the designs that it ruled out early.
"""

import threading
from collections.abc import Mapping, Sequence

import numpy as np

from sweep.search import pareto
from sweep.search.argmin import NOWHERE, Argmin
from sweep.search.box import Box
from sweep.search.prefilter import prefilter
from sweep.search.reduction import Partial
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Window

_MERGE_AT = 1 << 16


def signed(best: Best, arrays: Sequence[Array]) -> list[Array]:
    """The values of the objectives as scores."""
    return [-array if goal.maximize else array for goal, array in zip(best.objectives, arrays, strict=True)]


def reduce_chunk(problem: Problem, best: Best, values: Mapping[str, Array], window: Window) -> Partial:
    """The winners of one box of the grid, from the `Block.values` of a program that was given `best`."""
    # Along a searched axis that no score depends on, the first design wins every tie.
    idle = set(best.over).difference(*(problem.dims[goal.score] for goal in best.objectives))
    box = Box(problem, best, {**window, **{axis: slice(window[axis].start, window[axis].start + 1) for axis in idle}})
    if len(best.objectives) > 1:
        scores = box.scores(signed(best, [values[goal.score] for goal in best.objectives]))
        flat = prefilter(scores)
        slices, rows = flat // box.points, np.array([column[flat] for column in scores.columns])
        kept = pareto.front(slices, rows, flat)
        return {"slice": slices[kept], "score": rows[:, kept], "place": box.numbers(flat[kept])}
    argmin, shape = Argmin(problem, best), [1 if axis in best.over else n for axis, n in box.shape.items()]
    least, numbers = (np.broadcast_to(values[name], shape).ravel() for name in argmin.results)
    empty, corner = numbers == NOWHERE, box.numbers(np.zeros(1, np.int64))
    return {"score": np.where(empty, np.nan, least), "place": np.where(empty, -1, numbers + corner)}


def joint_front(parts: Sequence[Partial]) -> Partial:
    joined = {key: np.concatenate([part[key] for part in parts], axis=-1) for key in ("slice", "score", "place")}
    kept = pareto.front(joined["slice"], joined["score"], joined["place"])
    return {key: array.take(kept, axis=-1) for key, array in joined.items()}


def lesser(old: Partial, new: Partial) -> Partial:
    """With one objective: each slice's better design."""
    tied = (new["score"] == old["score"]) & (new["place"] < old["place"])
    better = (new["score"] < old["score"]) | tied | (old["place"] < 0)
    return {key: np.where(better, new[key], old[key]) for key in ("score", "place")}


class Merger:
    """Gathers the partial results for one window of the remaining axes, in any order and from any thread."""

    def __init__(self, best: Best) -> None:
        self._is_front = len(best.objectives) > 1
        self._parts: list[Partial] = []
        self._counts: Partial = {}
        self._waiting = 0
        self._lock = threading.Lock()

    def add(self, partial: Partial) -> None:
        with self._lock:
            self._parts.append(partial)
            if "skipped" in partial:
                self._counts["skipped"] = self._counts.get("skipped", 0) + partial["skipped"]
            # Sorting a front again is worth while only once more designs wait than it holds.
            self._waiting += len(partial["place"]) + 100
            if not self._is_front or self._waiting > 2 * len(self._parts[0]["place"]) + _MERGE_AT:
                self.result()

    def result(self) -> Partial:
        """What has been added, as one partial result."""
        if len(self._parts) > 1:
            self._parts, self._waiting = [joint_front(self._parts) if self._is_front else lesser(*self._parts)], 0
        return self._parts[0] | self._counts
