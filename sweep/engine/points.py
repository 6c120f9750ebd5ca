"""Evaluate scattered designs, on the grid or between its points."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from sweep.engine.program import Block, Program
from sweep.study.problem import Problem
from sweep.study.values import Array, Indices, Listed, Values

_AXIS = "design"
_SPAN = 1 << 16


def pick(source: Values, index: Mapping[str, Indices]) -> Array:
    """A source's values at some points, given their index along each axis. A long axis is made a piece at a time."""
    if isinstance(source, Listed):
        return source.array[tuple(index[dim] for dim in source.dims)]
    pieces = index[source.dims[0]] // _SPAN
    order = np.argsort(pieces, kind="stable")
    parts = []
    for chosen in np.split(order, np.flatnonzero(np.diff(pieces[order])) + 1):
        at = {dim: index[dim][chosen] for dim in source.dims}
        window = {dim: slice(int(at[dim].min()), int(at[dim].max()) + 1) for dim in at}
        parts.append(source.block(window)[tuple(at[dim] - window[dim].start for dim in at)])
    joined = np.concatenate(parts)
    values = np.empty_like(joined)
    values[order] = joined
    return values


class Points:
    """Some quantities of a problem, as functions of those of its sources that vary."""

    def __init__(self, problem: Problem, wanted: Iterable[str]) -> None:
        wanted = list(wanted)
        used = problem.graph.uses(wanted)
        self.varying = {name: source for name, source in problem.sources.items() if source.dims and name in used}
        listed = problem.sources | dict.fromkeys(self.varying, Listed((_AXIS,), np.empty(0)))
        self._program = Program(replace(problem, axes={_AXIS: 0}, given=listed, implied={}, best=()), wanted)

    def inputs(self, index: Mapping[str, Indices]) -> dict[str, Array]:
        """What varies, at one or more points of the grid."""
        return {name: pick(source, index) for name, source in self.varying.items()}

    def run(self, inputs: Mapping[str, Array], count: int) -> Block:
        """As `Program.run`, for `count` designs."""
        return self._program.run({_AXIS: slice(0, count)}, None, inputs)

    def __call__(self, inputs: Mapping[str, Array], count: int) -> dict[str, Array]:
        """The wanted quantities of `count` designs."""
        return {name: np.full(count, array) for name, array in self.run(inputs, count).values.items()}
