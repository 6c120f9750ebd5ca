"""The arrays that a study's cube holds, and the tasks that fill them."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from sweep.cube.arrays import Stored
from sweep.cube.manifest import INDEXED
from sweep.engine import plan
from sweep.engine.attributes import attributes
from sweep.search.reduction import Reduction
from sweep.search.walker import reductions
from sweep.study.problem import Problem

_FILE_BYTES = 4096
"""What a small file takes on disk."""


class Layout:
    """A run has phases, each of numbered tasks that write whole chunks.

    `labels` writes the coordinates that have one chunk, `inputs.K` the other coordinates, `grid.K` the
    outputs and the chunks' partial results of one pass, and `best.K` or `statistics.K` the variables of one reduction.
    """

    def __init__(self, problem: Problem, chunks: Mapping[str, int] | None = None) -> None:
        self.problem = problem
        self.grid = {f"grid.{k}": walk for k, walk in enumerate(plan.passes(problem))}
        self.reductions = {f"{each.section}.{k}": each for k, each in enumerate(reductions(problem))}
        self.chunks = dict(chunks or plan.chunk_lengths(problem, list(self.grid.values())))
        dims = problem.dims
        self.outputs = {
            name: self._array(name, dims[name], self._dtype(name), attributes(problem, name))
            for name in problem.outputs
        }
        sources = plan.coordinates(problem)
        self.coordinates = {name: self._coordinate(name, values.dims) for name, values in sources.items()}
        self.labels = {name: texts for each in self.reductions.values() for name, texts in each.labels().items()}
        """The coordinates of the reductions' own dimensions."""
        cut = dict.fromkeys(array.dims for array in self.coordinates.values() if array.chunk_count > 1)
        self.inputs = {f"inputs.{k}": span for k, span in enumerate(cut)}

    def tiling(self, dims: plan.Dims) -> plan.Tiling:
        return plan.Tiling(self.problem.axes, self.chunks, dims)

    def points(self, task: tuple[str, int]) -> int:
        """How many points of the grid a task evaluates."""
        walk = self.grid.get(task[0])
        return plan.points_in(self.tiling(walk.dims).window(task[1])) if walk else 0

    @cached_property
    def tasks(self) -> dict[str, int]:
        """The number of tasks in each phase, in the order in which the phases run."""
        tasks = {"labels": 1}
        tasks |= {phase: self.tiling(span).count for phase, span in self.inputs.items()}
        tasks |= {phase: self.tiling(walk.dims).count for phase, walk in self.grid.items()}
        return tasks | {phase: each.tasks(self.tiling(each.remaining)) for phase, each in self.reductions.items()}

    def reduced(self, reduction: Reduction, counts: Mapping[str, Any]) -> dict[str, Stored]:
        """The arrays of a reduction. A front has no length until there are `counts`."""
        dtypes = {"real": "float64", "flag": "int8", "category": "int32", "integer": "int64"}
        return {
            name: self._array(name, variable.dims, dtypes[variable.kind], variable.attrs, reduction.lengths(counts))
            for name, variable in reduction.variables().items()
        }

    def arrays(self, summary: Mapping[str, Any] | None = None) -> dict[str, Stored]:
        """All of them. The length of a front is in the summary of the finished run."""
        arrays = self.coordinates | self.outputs
        for name, texts in self.labels.items():
            arrays[name] = Stored(name, (name,), (len(texts),), (len(texts),), "string", {"long_name": name}, True)
        for each in self.reductions.values():
            arrays |= self.reduced(each, summary[each.section][each.name] if summary else {})
        return arrays

    @cached_property
    def bytes(self) -> int:
        """The disk space of the finished cube, fronts apart."""
        arrays = self.arrays().values()
        size = sum(array.chunk_count * max(array.chunk_bytes or 0, _FILE_BYTES) for array in arrays)
        for each in self.reductions.values():
            slices = math.prod(self.chunks[dim] for dim in each.remaining)
            size += self.tiling(each.walked).count * max(16 * slices, _FILE_BYTES)
        return size + _FILE_BYTES * (sum(self.tasks.values()) + len(arrays))

    def _array(
        self, name: str, dims: plan.Dims, dtype: str, attrs: Mapping[str, Any], others: Mapping[str, int] | None = None
    ) -> Stored:
        """`others` has the lengths of dimensions that are not axes."""
        shape = tuple({**self.problem.axes, **(others or {})}[dim] for dim in dims)
        chunks = tuple(self.chunks.get(dim, max(length, 1)) for dim, length in zip(dims, shape, strict=True))
        return Stored(name, dims, shape, chunks, dtype, attrs)

    def _dtype(self, name: str) -> str:
        quantity = self.problem.quantities[name]
        if quantity.kind == "real":
            return "float32" if self.problem.float32 else "float64"
        if quantity.kind != "integer" and len(quantity.labels) < 2**7:
            return "int8"
        ends = (quantity.at_least, quantity.at_most)
        return "int16" if all(end is not None and abs(end) < 2**15 for end in ends) else "int32"

    def _coordinate(self, name: str, dims: plan.Dims) -> Stored:
        quantity = self.problem.quantities.get(name)
        whole = quantity is not None and quantity.kind != "real"
        dtype = "string" if name in self.problem.labels else "int64" if whole else "float64"
        shape = tuple(self.problem.axes[dim] for dim in dims)
        chunks = shape if dims == (name,) and shape[0] <= INDEXED else tuple(self.chunks[dim] for dim in dims)
        return Stored(name, dims, shape, chunks, dtype, attributes(self.problem, name), coordinate=True)
