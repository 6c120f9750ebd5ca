"""The points of the grid from which refinement starts.

A choice is one point of the searched axes that do not move: a material, an integer, a case or a stock size. The grid's
winner need not have the choice that is best once refined, and the grid may hold no feasible design at all. So the axes
that move are scanned again for each choice, on a lattice of the grid's points.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sweep._messages import listed, warn
from sweep.search.indexing import lattice, strides_of
from sweep.search.refine.landscape import Landscape, Measures
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Indices, Listed

MOST_CHOICES = 1 << 14
_MOST_POINTS = 1 << 12
"""Of the lattice. With many choices it has fewer, so that a slice's scan stays within `_SLICE_POINTS`."""
_SLICE_POINTS = 1 << 22
_BATCH_POINTS = 1 << 16


@dataclass(frozen=True)
class Starts:
    slices: Indices
    """Which of the slices in hand each belongs to."""
    designs: Indices
    """Its index among the points of the searched axes."""
    scales: Array
    """For each condition, its usual margin with that choice; 0 where there was no scan."""

    def __getitem__(self, chosen: Indices | slice) -> "Starts":
        return Starts(self.slices[chosen], self.designs[chosen], self.scales[:, chosen])


class Scanner:
    def __init__(self, problem: Problem, best: Best, landscape: Landscape) -> None:
        self._landscape = landscape
        self._searched = {axis: problem.axes[axis] for axis in best.over}
        moving = {problem.given[name].dims[0]: problem.given[name] for name in landscape.ranges}
        mattering = problem.dims[best.objectives[0].score]
        held = {axis: length for axis, length in self._searched.items() if axis in mattering and axis not in moving}
        self.choices = self._designs(lattice(held, MOST_CHOICES)).ravel()
        if len(self.choices) < (count := math.prod(held.values())):
            warn(
                f"best.{best.name}.refine: of {count:,} choices of {listed(list(held))}, only the grid's best and "
                f"{len(self.choices):,} evenly spread ones are refined; let more inputs move, or give fewer values"
            )
        points = lattice({a: problem.axes[a] for a in moving}, min(_MOST_POINTS, _SLICE_POINTS // len(self.choices)))
        for axis, values in moving.items():
            if isinstance(values, Listed):  # so that neighbours on the lattice are neighbours in value
                points[axis] = np.argsort(values.array)[points[axis]]
        self._lattice = self._designs(points)

    def _designs(self, indices: Mapping[str, Indices]) -> Indices:
        strides = strides_of(self._searched)
        return np.asarray(sum(np.ix_(*(index * strides[axis] for axis, index in indices.items()))), np.int64)

    def index(self, slices: Mapping[str, Indices], rows: Indices, designs: Indices) -> dict[str, Indices]:
        """The index along every axis of some designs, each in one of the slices in hand."""
        searched = np.unravel_index(designs, list(self._searched.values()))
        return {axis: index[rows] for axis, index in slices.items()} | dict(zip(self._searched, searched, strict=True))

    def starts(self, slices: Mapping[str, Indices], winners: Indices) -> Starts:
        """For the slices at these indices of the remaining axes, whose grid winners are given (-1 for none).

        They are in order of slice, with its winner first and then the grid's order.
        """
        several = len(self.choices) > 1 or bool(self._landscape.equalities)
        scanned, won = np.flatnonzero((winners < 0) | several), np.flatnonzero(winners >= 0)
        rows, choices = scanned.repeat(len(self.choices)), np.tile(self.choices, len(scanned))
        step = max(_BATCH_POINTS // self._lattice.size, 1)
        parts = [self._scan(slices, rows[k : k + step], choices[k : k + step]) for k in range(0, len(rows), step)]
        parts.append(Starts(won, winners[won], np.zeros((len(self._landscape.conditions), len(won)))))
        found = Starts(*(np.hstack([getattr(part, key) for part in parts]) for key in ("slices", "designs", "scales")))
        keys = np.array([found.slices, found.designs != winners[found.slices], found.designs])
        return found[np.unique(keys, axis=1, return_index=True)[1]]

    def _scan(self, slices: Mapping[str, Indices], rows: Indices, choices: Indices) -> Starts:
        """Each choice's best feasible point, or else its least infeasible one, and the best that is nearly feasible."""
        designs = choices[:, None] + self._lattice.ravel()
        index = self.index(slices, rows.repeat(self._lattice.size), designs.ravel())
        measures = self._landscape.measure(self._landscape.points.inputs(index), designs.shape)
        scales, each = _usual(measures.margins), np.arange(len(rows))
        feasible, best = _least(measures.score)
        first = np.where(feasible, best, measures.violation(scales[..., None]).argmin(axis=1))
        near, second = _least(np.where(self._nearly_feasible(measures), measures.objective, np.nan))
        second = np.where(near & (~feasible | bool(self._landscape.equalities)), second, first)
        return Starts(np.tile(rows, 2), np.hstack([designs[each, first], designs[each, second]]), np.tile(scales, 2))

    def _nearly_feasible(self, measures: Measures) -> Array:
        """Where each condition is met, or misses by no more than its margin changes from here to a neighbour."""
        margins = measures.margins.reshape(*measures.margins.shape[:2], *self._lattice.shape)
        reach = np.zeros(margins.shape)
        for axis in range(2, margins.ndim):
            values, most = np.moveaxis(margins, axis, 0), np.moveaxis(reach, axis, 0)
            with np.errstate(invalid="ignore", over="ignore"):
                changes = np.abs(values[1:] - values[:-1])
            np.fmax(most[1:], changes, out=most[1:])
            np.fmax(most[:-1], changes, out=most[:-1])
        return np.all(measures.met | (np.abs(margins) <= reach).reshape(measures.met.shape), axis=0)


def _least(scores: Array) -> tuple[NDArray[np.bool_], Indices]:
    """Whether each row has a score that is not NaN, and where its first least one is."""
    least = np.fmin.reduce(scores, axis=1, keepdims=True)
    return ~np.isnan(least[:, 0]), (scores == least).argmax(axis=1)


def _usual(margins: Array) -> Array:
    """Along the last axis, the median size of those that are finite and not zero; 1 if there are none."""
    sizes = np.sort(np.where(np.isfinite(margins) & (margins != 0), np.abs(margins), math.inf), axis=-1)
    counts = np.isfinite(sizes).sum(axis=-1, keepdims=True)
    return np.where(counts > 0, np.take_along_axis(sizes, counts // 2, -1), 1.0)[..., 0]
