"""The arrays that a study's cube holds, and the tasks that fill them."""

import json
import math
import platform
from collections.abc import Mapping
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any

import sweep
from sweep.cube.arrays import Stored
from sweep.cube.manifest import COMPLETE, FORMAT, INDEXED, UNFINISHED, Manifest, fingerprint
from sweep.engine import plan
from sweep.engine.attributes import attributes
from sweep.runs.identity import identity
from sweep.search.reduction import Reduction
from sweep.search.walker import reductions
from sweep.study.problem import Problem

_FILE_BYTES = 4096
"""What a small file takes on disk."""


@cache
def _libraries() -> dict[str, str]:
    return {name: version(name) for name in ("numba", "numpy")}


class Layout:
    """A run has phases, each of numbered tasks that write whole chunks.

    `labels` writes the coordinates that have one chunk, `inputs.K` the other coordinates, `grid.K` the
    outputs and the chunks' winners of one pass, and `best.K` the designs of one reduction.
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

    @property
    def bytes(self) -> int:
        """The disk space of the finished cube, fronts apart."""
        arrays = self.manifest().stored
        size = sum(array.chunk_count * max(array.chunk_bytes or 0, _FILE_BYTES) for array in arrays)
        for phase, walk in self.grid.items():
            for best in walk.best:
                slices = math.prod(self.chunks[dim] for dim in plan.remaining(self.problem, best))
                size += self.tasks[phase] * max(16 * slices, _FILE_BYTES)
        return size + _FILE_BYTES * (sum(self.tasks.values()) + len(arrays))

    @cached_property
    def identity(self) -> dict[str, str]:
        return identity(self.problem)

    def manifest(self, summary: Mapping[str, Any] | None = None) -> Manifest:
        """That of the unfinished cube or, given its summary, of the complete one."""
        problem, arrays = self.problem, self.coordinates | self.outputs
        parts: dict[str, Any] = {
            "charts": [dict(chart) for chart in problem.charts],
            "identity": self.identity,
            "axes": dict(problem.axes),
            "chunks": self.chunks,
            "tasks": self.tasks,
            "unchecked": self._unchecked(),
            "versions": {"rotorsweep": sweep.__version__, "python": platform.python_version(), **_libraries()},
        }
        if summary is not None:
            parts["summary"] = summary
        for each in self.reductions.values():
            arrays |= self.reduced(each, summary[each.section][each.name] if summary else {})
        attrs = {
            "sweep_format": FORMAT,
            "status": UNFINISHED if summary is None else COMPLETE,
            "model": problem.model.name,
            "title": problem.title,
            "study": problem.text,
            "fingerprint": fingerprint(self.identity),
            **{name: json.dumps(part, default=_plain) for name, part in parts.items()},
        }
        if beside := [name for name, array in self.coordinates.items() if array.dims != (name,)]:
            attrs["coordinates"] = " ".join(beside)
        return Manifest(attrs, {name: array.metadata() for name, array in arrays.items()})

    def _unchecked(self) -> list[str]:
        """The flags of validity that the inputs determine but that are not among the outputs."""
        flags = [name for name in self.problem.graph.outputs() if self.problem.quantities[name].failure]
        return [name for name in flags if name not in self.outputs] if self.outputs else []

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


def _plain(value: Any) -> Any:
    """What a chart's table built in code may hold beyond JSON."""
    return value.tolist() if hasattr(value, "tolist") else dict(value) if isinstance(value, Mapping) else str(value)
