"""Some points of the grid that span a box, as one search sees them.

A slice is one point of the axes that are not searched. A design's number is its index in C order among all the points
of the searched axes. Within a box, a flat index runs through the box's slices, and through its points in each.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sweep.engine.plan import remaining
from sweep.engine.points import pick
from sweep.engine.program import Block, Program
from sweep.search.indexing import strides_of
from sweep.search.prefilter import Scores
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Indices, Listed, Values

_SPARSE = 2000
"""Values that lie further apart along an axis are made one at a time."""


class Box:
    """Along each axis it has a slice of the grid, as a chunk does, or some rising indices, as a lattice does."""

    def __init__(self, problem: Problem, best: Best, parts: Mapping[str, slice | Indices]) -> None:
        self._problem, self._best, self.parts = problem, best, parts
        self._lengths = {axis: _length(parts[axis]) for axis in (*remaining(problem, best), *best.over)}
        self._numbering = strides_of({axis: problem.axes[axis] for axis in best.over})
        self._sources: dict[str, Array] = {}
        self.shape = {axis: self._lengths[axis] for axis in problem.axes}
        self.strides = strides_of(self._lengths)
        self.points = math.prod(self._lengths[axis] for axis in best.over)
        """In each slice."""
        self.slices = math.prod(self.shape.values()) // self.points

    @cached_property
    def _values(self) -> Mapping[str, Values]:
        return self._problem.sources

    def part(self, local: Mapping[str, slice]) -> "Box":
        """Measured from this box's corner."""
        parts = {
            axis: slice(own.start + local[axis].start, own.start + local[axis].stop)
            if isinstance(own := self.parts[axis], slice)
            else own[local[axis]]
            for axis in self.shape
        }
        part = Box(self._problem, self._best, parts)
        for name, array in self._sources.items():
            part._sources[name] = array[tuple(local[dim] for dim in self._values[name].dims)]
        return part

    def source(self, name: str) -> Array:
        """As `Values.block`."""
        if name not in self._sources:
            self._sources[name] = self._read(self._values[name])
        return self._sources[name]

    def evaluate(self, program: Program, names: Iterable[str], more: Mapping[str, Array] | None = None) -> Block:
        """Run a program over the box, with these sources of the problem and some `more`."""
        window = {axis: slice(0, length) for axis, length in self.shape.items()}
        return program.run(window, None, {**{name: self.source(name) for name in names}, **(more or {})})

    def _read(self, values: Values) -> Array:
        window = {dim: part for dim in values.dims if isinstance(part := self.parts[dim], slice)}
        if len(window) == len(values.dims):
            return values.block(window)
        indices = [self._on_grid(dim, np.arange(self.shape[dim])) for dim in values.dims]
        if len(indices) == 1 and not isinstance(values, Listed) and np.ptp(indices[0]) > _SPARSE * len(indices[0]):
            return np.concatenate([values.block({values.dims[0]: slice(k, k + 1)}) for k in indices[0].tolist()])
        grids = np.meshgrid(*indices, indexing="ij")
        flat = pick(values, {dim: grid.ravel() for dim, grid in zip(values.dims, grids, strict=True)})
        return flat.reshape(*grids[0].shape, *flat.shape[1:])

    def _on_grid(self, axis: str, local: Indices) -> Indices:
        part = self.parts[axis]
        return local + part.start if isinstance(part, slice) else part[local]

    def _unravel(self, flat: Indices) -> dict[str, Indices]:
        axes = [axis for axis, length in self._lengths.items() if length > 1]
        local = dict.fromkeys(self._lengths, np.zeros(len(flat), np.int64))
        for axis in reversed(axes[1:]):
            quotient = flat // self._lengths[axis]  # several times as fast as divmod
            local[axis], flat = flat - quotient * self._lengths[axis], quotient
        return local | dict.fromkeys(axes[:1], flat)

    def gather(self, sources: Mapping[str, Values], flat: Indices) -> dict[str, Array]:
        """The values of some sources at these flat indices."""
        local, found = self._unravel(flat), {}
        for name, values in sources.items():
            array, indices = self.source(name), tuple(local[dim] for dim in values.dims)
            if array.size == 1 and array.ndim == len(indices):
                found[name] = np.full(len(flat), array.item())
            else:
                found[name] = array[indices] if indices[1:] else array.take(indices[0], axis=0, mode="clip")
        return found

    def numbers(self, flat: Indices) -> Indices:
        """The number of the design at each flat index."""
        local = self._unravel(flat)
        return np.sum([self._on_grid(axis, local[axis]) * stride for axis, stride in self._numbering.items()], axis=0)

    def holds(self, numbers: Indices) -> NDArray[np.bool_]:
        """Which of these designs lie within a chunk."""
        inside = numbers >= 0
        for axis, stride in self._numbering.items():
            part, index = self.parts[axis], numbers // stride % self._problem.axes[axis]
            assert isinstance(part, slice)
            inside &= (part.start <= index) & (index < part.stop)
        return inside

    def scores(self, arrays: Sequence[Array]) -> Scores:
        """Arrays that are shaped as in `Block.values`, in the order of the flat indices."""
        order = [list(self.shape).index(axis) for axis in self._lengths]
        columns = [np.broadcast_to(array, list(self.shape.values())).transpose(order).ravel() for array in arrays]
        return Scores(columns, np.arange(self.slices + 1) * self.points)


def _length(part: slice | Indices) -> int:
    return int(part.stop - part.start) if isinstance(part, slice) else len(part)
