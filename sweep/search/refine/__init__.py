"""Improve the grid's best designs between its points.

Each branch of an `or` is refined on its own. Each slice has one or more starts. One that is infeasible first minimises
its violation. SciPy's SLSQP then follows the gradients and the conditions' margins to the optimum. Gradients fail at a
switch of modes and say nothing of a flag, so a search that only compares scores finishes the work. A design is treated
alike whichever others share its batch.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sweep.search.refine.branches import branches
from sweep.search.refine.evolution import evolve
from sweep.search.refine.landscape import Batch, Landscape
from sweep.search.refine.slsqp import descend
from sweep.search.refine.starts import Scanner, Starts
from sweep.study.best import movable
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Indices

_BATCH = 512
_FINALISTS = 8
"""Where a slice has more starts, all are refined roughly, and so many of the best in full."""
_ROUGH, _FULL = 1e-5, 1e-15
"""The fraction of the score to which a search converges."""
_NEAR = 1e-9
_TIE = 1e-11
"""A later start must be better by this fraction to displace an earlier one."""
_RESTARTS = 6


@dataclass(frozen=True)
class Refined:
    """One entry for each slice."""

    designs: Indices
    """The point of the searched axes from which the best was reached, or -1 if nothing feasible was found."""
    moved: dict[str, Array]
    """The inputs that may move."""
    scores: Array
    """NaN where nothing feasible was found."""


class Refiner:
    def __init__(self, problem: Problem, best: Best) -> None:
        problem, found = branches(problem, best.conditions, movable(problem, best))
        self._branches = [_Branch(problem, best, Landscape(problem, best, conditions)) for conditions in found]

    def __call__(self, slices: Mapping[str, Indices], winners: Indices) -> Refined:
        """Refine the slices at these indices of the remaining axes. `winners` has the grid's, or -1 for none."""
        best, *others = (branch(slices, branch.those_met(slices, winners)) for branch in self._branches)
        for other in others:
            better = (other.scores < best.scores) | np.isnan(best.scores)
            moved = {name: np.where(better, other.moved[name], values) for name, values in best.moved.items()}
            best = Refined(np.where(better, other.designs, best.designs), moved, np.fmin(best.scores, other.scores))
        return best


class _Branch:
    """Refines under one branch of the conditions."""

    def __init__(self, problem: Problem, best: Best, landscape: Landscape) -> None:
        self._landscape = landscape
        self._scanner = Scanner(problem, best, self._landscape)
        self._cells = np.array([1 / (span.num - 1) for span in self._landscape.ranges.values()])

    def those_met(self, slices: Mapping[str, Indices], winners: Indices) -> Indices:
        """With -1 for the winners that are feasible only by another branch."""
        inputs = self._landscape.points.inputs(self._scanner.index(slices, np.arange(len(winners)), winners.clip(0)))
        return np.where(np.isnan(self._landscape.measure(inputs, winners.shape).score), -1, winners)

    def __call__(self, slices: Mapping[str, Indices], winners: Indices) -> Refined:
        unknown = np.full(len(winners), np.nan)
        refined = Refined(winners.copy(), {name: unknown.copy() for name in self._landscape.ranges}, unknown)
        step = max(_BATCH // len(self._scanner.choices), 1)
        for first in range(0, len(winners), step):
            part = {axis: index[first : first + step] for axis, index in slices.items()}
            starts = self._finalists(part, self._scanner.starts(part, winners[first : first + step]))
            scores, moved = self._improve_all(part, starts, _FULL)
            chosen = _first_best(starts.slices, scores)
            refined.designs[first + starts.slices[chosen]] = starts.designs[chosen]
            refined.scores[first + starts.slices[chosen]] = scores[chosen]
            for name, values in moved.items():
                refined.moved[name][first + starts.slices[chosen]] = values[chosen]
        return refined

    def _finalists(self, slices: Mapping[str, Indices], starts: Starts) -> Starts:
        """Each slice's first start, and those that a rough refinement ranks highest."""
        crowded = np.flatnonzero(np.bincount(starts.slices)[starts.slices] > _FINALISTS)
        if not len(crowded):
            return starts
        scores = np.zeros(len(starts.slices))
        scores[crowded] = self._improve_all(slices, starts[crowded], _ROUGH)[0]
        firsts = np.searchsorted(starts.slices, starts.slices)
        ranks = np.arange(len(scores)) - firsts
        return starts[np.union1d(firsts, np.lexsort((scores, starts.slices))[ranks < _FINALISTS])]

    def _improve_all(
        self, slices: Mapping[str, Indices], starts: Starts, precision: float
    ) -> tuple[Array, dict[str, Array]]:
        parts = [self._improve(slices, starts[k : k + _BATCH], precision) for k in range(0, len(starts.slices), _BATCH)]
        moved = {name: np.hstack([values[name] for _, values in parts]) for name in self._landscape.ranges}
        return np.hstack([scores for scores, _ in parts]), moved

    def _improve(
        self, slices: Mapping[str, Indices], starts: Starts, precision: float
    ) -> tuple[Array, dict[str, Array]]:
        """The score reached from each start (NaN if infeasible), and the inputs. One that gains nothing stays put."""
        landscape = self._landscape
        inputs = landscape.points.inputs(self._scanner.index(slices, starts.slices, starts.designs))
        batch = Batch(landscape, inputs, starts.scales)
        on_grid = landscape.measure(inputs, starts.slices.shape, starts.scales).score
        fractions = np.clip([span.fraction(inputs[name]) for name, span in landscape.ranges.items()], 0, 1)
        scores = on_grid.copy()
        self._make_feasible(batch, fractions, scores)
        self._minimise(batch, fractions, scores, precision)
        self._snap_to_ends(batch, fractions, scores)
        with np.errstate(invalid="ignore"):
            gains = (scores < on_grid - 1e-15 * abs(on_grid)) | np.isnan(on_grid)
        moved = {name: np.where(gains, values, inputs[name]) for name, values in landscape.inputs(fractions).items()}
        return np.where(gains, scores, on_grid), moved

    def _make_feasible(self, batch: Batch, fractions: Array, scores: Array) -> None:
        """Move each design whose score is NaN to a feasible point, where one is found."""
        designs = np.flatnonzero(np.isnan(scores))
        if len(designs):
            start, violation = batch.violation(designs, fractions[:, designs, None])
            found, _ = evolve(batch.violation, designs, start[..., 0], violation[:, 0], self._cells, floor=0.0)
            fractions[:, designs], scores[designs] = found, batch.measure(designs, found[..., None]).score[:, 0]

    def _minimise(self, batch: Batch, fractions: Array, scores: Array, precision: float) -> None:
        designs, initial = np.flatnonzero(np.isfinite(scores)), scores.copy()
        # Along one free direction, comparing scores is as exact as gradients, and serves all the designs at once.
        if precision == _FULL and len(fractions) - len(self._landscape.equalities) > 1:
            for design in designs.tolist():
                fractions[:, design], scores[design] = descend(batch, design, fractions[:, design], scores[design])
        for seed in range(_RESTARTS if precision == _FULL else 1):
            before = scores[designs]
            found = evolve(batch.score, designs, fractions[:, designs], before, self._cells, seed, precision)
            fractions[:, designs], scores[designs] = found
            designs = designs[before - scores[designs] > _NEAR * np.maximum(abs(before), abs(initial[designs]))]

    def _snap_to_ends(self, batch: Batch, fractions: Array, scores: Array) -> None:
        """Put an input that has all but reached an end of its range on that end, unless the score suffers."""
        ends = np.where(fractions < _NEAR, 0.0, np.where(fractions > 1 - _NEAR, 1.0, fractions))
        points, at_ends = batch.score(np.arange(len(scores)), ends[..., None])
        with np.errstate(invalid="ignore"):
            snap = at_ends[:, 0] <= scores + 1e-12 * abs(scores)
        fractions[:, snap], scores[snap] = points[:, snap, 0], at_ends[snap, 0]


def _first_best(slices: Indices, scores: Array) -> Indices:
    """Of each slice that has a feasible start, the first whose score is the least but for rounding."""
    least = np.full(slices.max() + 1, np.nan)
    np.fmin.at(least, slices, scores)
    tied = np.flatnonzero(np.isclose(scores, least[slices], rtol=_TIE, atol=0))
    return tied[np.unique(slices[tied], return_index=True)[1]]
