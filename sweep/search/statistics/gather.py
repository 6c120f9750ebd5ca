"""Evaluate a chunk's draws, a slab at a time, and keep only their sums."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from sweep.engine import plan
from sweep.engine.program import Program
from sweep.search.statistics import indices, sums
from sweep.search.walker import Walked
from sweep.study.problem import Problem, Statistic
from sweep.study.sample import AXIS
from sweep.study.statistics import factors
from sweep.study.values import Array, Window

NAME = "_statistics"
"""Of the one reduction that holds them all."""
_SLAB_POINTS, _LEAST_SLAB = 1 << 16, 256
_Values = dict[str, Array]
"""By quantity, with the draws along the last axis."""


class Gatherer:
    """Any number of threads may use it."""

    def __init__(self, problem: Problem, walk: plan.Pass) -> None:
        self._problem, self._axis = problem, list(problem.axes).index(AXIS)
        self._program = Program(problem, walk.sampled)
        varied = list(dict.fromkeys(each.of for each in problem.statistics if each.sensitivity))
        used = problem.graph.uses(varied)
        self._varied = Program(problem, varied) if varied else None
        self._factors = {name: drawn for name, drawn in factors(problem).items() if name in used}
        searches = problem.over_statistics.best if problem.over_statistics else ()
        self._takers = [NAME, *(best.name for best in searches)]

    def run(self, window: Window) -> Walked:
        tree, undefined = sums.Tree(), Counter[tuple[str, str]]()
        for slab in _slabs(window):
            drawn = {name: source.block(slab) for name, source in self._factors.items()}
            block = self._program.run(slab, None, drawn or None)
            undefined.update(block.undefined)
            values, (start, stop) = self._turned(block.values, slab), (slab[AXIS].start, slab[AXIS].stop)
            others = self._redrawn(slab, drawn, values)
            for node in sums.nodes_in(start, stop):
                part = slice(node[0] - start, node[0] - start + node[1])
                tree.insert(node, {each.name: _sums(each, values, others, part) for each in self._problem.statistics})
        return Walked({}, undefined, dict.fromkeys(self._takers, tree.result()))

    def _turned(self, values: Mapping[str, Array], slab: Window) -> _Values:
        """Copies, since the program reuses its arrays."""
        count = slab[AXIS].stop - slab[AXIS].start
        moved = {name: np.moveaxis(array, self._axis, -1) for name, array in values.items()}
        return {name: np.broadcast_to(array, (*array.shape[:-1], count)).copy() for name, array in moved.items()}

    def _redrawn(self, slab: Window, drawn: _Values, values: _Values) -> list[_Values]:
        """The values with all inputs drawn anew, and then with each drawn input in turn, and only it, drawn anew."""
        if self._varied is None:
            return []
        anew = {name: source.redrawn().block(slab) for name, source in self._factors.items()}
        found = [self._turned(self._varied.run(slab, None, anew).values, slab)]
        for name in factors(self._problem):
            if name in anew:
                found.append(self._turned(self._varied.run(slab, None, drawn | {name: anew[name]}).values, slab))
            else:
                found.append(values)
        return found


def _slabs(window: Window) -> Iterator[Window]:
    """Parts of a chunk that fit the processor's cache, each a node of the tree but for the first and the last."""
    start, stop = window[AXIS].start, window[AXIS].stop
    slices = plan.points_in(window) // (stop - start)
    size = max(1 << (_SLAB_POINTS // slices).bit_length() >> 1, _LEAST_SLAB)
    for first in range(start - start % size, stop, size):
        yield {**window, AXIS: slice(max(first, start), min(first + size, stop))}


def _sums(statistic: Statistic, values: _Values, others: list[_Values], part: slice) -> Array:
    own = values[statistic.of][..., part]
    with np.errstate(invalid="ignore", over="ignore"):
        rows = [*sums.moments(own), *(mask.sum(axis=-1) for mask in (own == 0, own == 1, np.isnan(own)))]
        if statistic.sensitivity:
            rows += map(sums.tree_sum, indices.terms(own, *(other[statistic.of][..., part] for other in others)))
    return np.array(rows, dtype=np.float64)
