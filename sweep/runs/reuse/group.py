"""Some quantities with the same axes: read from an older cube where it has them all, and computed in the gaps."""

import threading
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sweep.engine.points import Points
from sweep.engine.program import Program
from sweep.runs.reuse.stored import OldCube
from sweep.study.problem import Problem
from sweep.study.values import Array, Indices, Window

_FEWEST_CHECKED, _MOST_CHECKED = 2, 64
"""Of the points that are read in a box, one in 32 is computed too, within these bounds."""


@dataclass
class Filled:
    values: dict[str, Array]
    """As `Block.values`."""
    undefined: Counter[tuple[str, str]]
    """As `Block.undefined`, in points of the group's own axes."""
    taken: int = 0
    """How many points were read."""


class Group:
    """Any number of threads may use it. The sources of `problem` include the groups that come before.

    checked: a few points of each box are computed too, and must come out the same to the bit.
    """

    def __init__(self, problem: Problem, names: Sequence[str], old: OldCube, checked: bool) -> None:
        self.names, self.dims = names, problem.dims[names[0]]
        self._problem, self._old = problem, old
        self._program, self._points = Program(problem, names), Points(problem, names)
        self.disagrees = False
        """Whether a stored value has come out otherwise. None is taken after that."""
        self._checked, self._local = checked, threading.local()

    def fill(self, window: Window) -> Filled:
        """Each thread's last box is kept, since every quantity and every later group asks for it."""
        box = {axis: window[axis] if axis in self.dims else slice(0, 1) for axis in self._problem.axes}
        if getattr(self._local, "box", None) != box:
            self._local.filled, self._local.box = self._fill(box), box
        filled: Filled = self._local.filled
        return filled

    def _fill(self, window: Window) -> Filled:
        if not self.disagrees:
            filled = Filled({name: self._old.read(name, window) for name in self.names}, Counter())
            gaps = np.logical_or.reduce([np.isnan(values) for values in filled.values.values()])
            filled.taken = int(np.size(gaps) - np.count_nonzero(gaps))
            if filled.taken:
                inputs = {name: source.block(window) for name, source in self._points.varying.items()}
                if self._agrees(filled, inputs, np.flatnonzero(~gaps)):
                    self._compute_gaps(filled, inputs, gaps)
                    return filled
                self.disagrees = True
        block = self._program.run(window)
        return Filled({name: values.copy() for name, values in block.values.items()}, block.undefined)

    def _agrees(self, filled: Filled, inputs: Mapping[str, Array], taken: Indices) -> bool:
        if not self._checked:
            return True
        count = min(max(len(taken) // 32, _FEWEST_CHECKED), _MOST_CHECKED)
        chosen = np.random.default_rng(0).choice(taken, count)
        index = np.unravel_index(chosen, filled.values[self.names[0]].shape or [1])
        computed = self._points(self._at(inputs, index), count)
        types = {name: np.float32 if self._old.is_rounded(name) else np.float64 for name in self.names}
        return all((computed[n].astype(types[n]) == filled.values[n].ravel()[chosen]).all() for n in self.names)

    def _compute_gaps(self, filled: Filled, inputs: Mapping[str, Array], gaps: NDArray[np.bool_]) -> None:
        """First the new values of each axis, where a formula still runs only over its own axes; then single points."""
        left = [np.arange(length) for length in gaps.shape]
        for axis in range(gaps.ndim):
            new = gaps.all(axis=tuple(other for other in range(gaps.ndim) if other != axis))
            if new.any():
                self._compute_box(filled, inputs, [*left[:axis], left[axis][new], *left[axis + 1 :]])
                left[axis], gaps = left[axis][~new], gaps.compress(~new, axis)
        if count := int(np.count_nonzero(gaps)):
            index = tuple(each[at] for each, at in zip(left, np.nonzero(gaps), strict=True))
            block = self._points.run(self._at(inputs, index), count)
            filled.undefined.update(block.undefined)
            for name, values in block.values.items():
                filled.values[name][index] = values

    def _compute_box(self, filled: Filled, inputs: Mapping[str, Array], indices: Sequence[Indices]) -> None:
        """Every combination of some indices along each axis."""
        along = dict(zip(self._problem.axes, indices, strict=True))
        sources = {n: inputs[n][np.ix_(*(along[dim] for dim in s.dims))] for n, s in self._points.varying.items()}
        block = self._program.run({axis: slice(0, len(each)) for axis, each in along.items()}, None, sources)
        filled.undefined.update(block.undefined)
        for name, values in block.values.items():
            filled.values[name][np.ix_(*indices)] = values

    def _at(self, inputs: Mapping[str, Array], index: Sequence[Indices]) -> dict[str, Array]:
        along = dict(zip(self._problem.axes, index, strict=False))
        return {n: inputs[n][tuple(along[dim] for dim in s.dims)] for n, s in self._points.varying.items()}

    def as_sources(self) -> Problem:
        """The problem with these quantities among its sources, and without their formulas."""
        problem, sources = self._problem, {name: _Source(self, name) for name in self.names}
        return replace(problem, graph=problem.graph.starting_from(self.names), implied={**problem.implied, **sources})


@dataclass(frozen=True)
class _Source:
    """One quantity of a group, as `Values`."""

    group: Group
    name: str

    @property
    def dims(self) -> tuple[str, ...]:
        return self.group.dims

    def block(self, window: Window) -> Array:
        shape = [window[dim].stop - window[dim].start for dim in self.dims]
        return self.group.fill(window).values[self.name].reshape(shape)

    def describe(self) -> str:
        return f"'{self.name}' as its formula gives it"
