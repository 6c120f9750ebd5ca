"""The best designs in hand for the slices of a box, and the candidates that they have not beaten."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sweep.search import merge
from sweep.search.box import Box
from sweep.search.prefilter import Scores, not_beaten_by, prefilter
from sweep.search.reduction import Partial
from sweep.study.values import Array, Indices


@dataclass(frozen=True)
class Candidates:
    """Designs of a box. For a front they are in rising order."""

    flat: Indices
    scores: list[Array]
    """One array for each objective, or none if they have not been computed."""

    def __len__(self) -> int:
        return len(self.flat)

    def __getitem__(self, chosen: Indices | NDArray[np.bool_] | slice) -> "Candidates":
        return Candidates(self.flat[chosen], [row[chosen] for row in self.scores])


@dataclass(frozen=True)
class Leaders:
    """For one objective. Each is a feasible design of the grid, though it may lie outside the box."""

    partial: Partial

    @classmethod
    def none(cls, slices: int) -> "Leaders":
        return cls({"score": np.full(slices, np.nan), "place": np.full(slices, -1)})

    @property
    def bounds(self) -> Array:
        """The greatest score with which a design may still win its slice."""
        return np.where(self.partial["place"] < 0, np.inf, self.partial["score"])

    def unbeaten(self, box: Box, candidates: Candidates) -> Candidates:
        """A tie beats a leader only if it comes first in the grid."""
        (scores,), slices = candidates.scores, candidates.flat // box.points if box.slices > 1 else 0
        bounds = self.bounds[slices]
        kept, tied = scores < bounds, np.flatnonzero(scores == bounds)
        if len(tied):
            flat = candidates.flat[tied]
            leading = self.partial["place"][flat // box.points]
            kept[tied] = (leading < 0) | (box.numbers(flat) < leading)
        return candidates if kept.all() else candidates[kept]

    def joined_by(self, box: Box, feasible: Candidates) -> "Leaders":
        (scores,), slices, found = feasible.scores, feasible.flat // box.points, Leaders.none(box.slices).partial
        np.fmin.at(found["score"], slices, scores)
        first = np.full(box.slices, box.slices * box.points)
        least = scores == found["score"][slices]
        np.minimum.at(first, slices[least], feasible.flat[least])
        won = np.flatnonzero(~np.isnan(found["score"]))
        found["place"][won] = box.numbers(first[won])
        return Leaders(merge.lesser(self.partial, found))

    def within(self, box: Box) -> Partial:
        return self.partial


@dataclass(frozen=True)
class Front:
    """As `Leaders`, for several objectives. Its designs are in order of slice, and then of the first score."""

    partial: Partial

    @classmethod
    def none(cls, objectives: int) -> "Front":
        empty = np.empty(0, np.int64)
        return cls({"slice": empty, "score": np.empty((objectives, 0)), "place": empty})

    def passing(self, box: Box, designs: Scores) -> Indices:
        """Some feasible designs, among which are all that are unbeaten."""
        ends = np.searchsorted(self.partial["slice"], np.arange(box.slices + 1))
        return not_beaten_by(designs, Scores(list(self.partial["score"]), ends))

    def unbeaten(self, box: Box, candidates: Candidates) -> Candidates:
        """Those that `passing` lets through meet their nearest rival too. For two objectives that is exact."""
        candidates = candidates[self.passing(box, _scores(box, candidates))]
        slices, scores, numbers = (self.partial[key] for key in ("slice", "score", "place"))
        if not len(numbers):
            return candidates
        homes = candidates.flat // box.points
        rivals = np.searchsorted(_paired(slices, scores[0]), _paired(homes, candidates.scores[0]), "right") - 1
        covered, tied = slices[rivals] == homes, np.ones(len(rivals), bool)
        for own, theirs in zip(candidates.scores, scores.take(rivals, axis=1), strict=True):
            covered &= theirs <= own
            tied &= theirs == own
        covered[tied] &= numbers[rivals[tied]] <= box.numbers(candidates.flat[tied])
        return candidates[~covered]

    def joined_by(self, box: Box, feasible: Candidates) -> "Front":
        feasible = feasible[prefilter(_scores(box, feasible))]
        flat = feasible.flat
        found = {"slice": flat // box.points, "score": np.array(feasible.scores), "place": box.numbers(flat)}
        front = merge.joint_front([self.partial, found])
        order = np.lexsort((front["score"][0], front["slice"]))
        return Front({key: array.take(order, axis=-1) for key, array in front.items()})

    def within(self, box: Box) -> Partial:
        """Those that lie in a chunk. The others are left to their own chunks."""
        inside = box.holds(self.partial["place"])
        return {key: array[..., inside] for key, array in self.partial.items()}


def _paired(slices: Indices, scores: Array) -> NDArray[np.complex128]:
    """NumPy orders complex numbers by the real part, and then by the imaginary."""
    pairs = slices.astype(np.complex128)
    pairs.imag = scores
    return pairs


def _scores(box: Box, candidates: Candidates) -> Scores:
    return Scores(candidates.scores, np.searchsorted(candidates.flat, np.arange(box.slices + 1) * box.points))
