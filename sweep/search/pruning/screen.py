"""Run the cheap tests of a search at every point of a box, and list the designs that pass."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from sweep.engine.cutter import Cutter, Load, loads_of
from sweep.engine.plan import remaining
from sweep.engine.program import Block, Program
from sweep.search.box import Box
from sweep.search.extension import Extension
from sweep.search.indexing import strides_of
from sweep.search.merge import signed
from sweep.search.pruning.leaders import Candidates, Front, Leaders
from sweep.search.pruning.order import Test
from sweep.search.pruning.pack import Pack
from sweep.study.problem import Best, Condition, Problem
from sweep.study.values import Indices, Listed

Undefined = Counter[tuple[str, str]]
_BOUND = "_pruning bound"
_NARROWER = 16
"""The conditions that crop a box span a grid so many times smaller than the whole, at least."""


def _varying(problem: Problem, wanted: Iterable[str]) -> list[str]:
    used = problem.graph.uses(wanted)
    return [name for name, values in problem.sources.items() if values.dims and name in used]


class Crop:
    """Trims a box to where the conditions that span few axes can hold, at next to no cost."""

    def __init__(self, problem: Problem, best: Best, test: Test) -> None:
        extension, self._searched = Extension(problem), best.over
        narrow, dims = list[Condition](), set[str]()
        grid = set[str]().union(*(problem.dims[goal.score] for goal in best.objectives))
        for condition in extension.narrowest_first(test.conditions):
            dims.update(*(problem.dims[name] for name in condition.operands))
            if math.prod(problem.axes[axis] for axis in grid - dims) >= _NARROWER:
                narrow.append(condition)
        self._passed = extension.only_if(0.0, narrow)
        extended = extension.problem()
        self._program = Program(extended, [self._passed]) if narrow else None
        self._sources = _varying(extended, [self._passed])

    def run(self, box: Box) -> tuple[Box | None, Undefined]:
        """None if they hold nowhere."""
        if not self._program:
            return box, Counter()
        block = box.evaluate(self._program, self._sources)
        passed, part = block.values[self._passed] == 0, {axis: slice(0, n) for axis, n in box.shape.items()}
        if not passed.any():
            return None, block.undefined
        for k, axis in enumerate(box.shape):
            if axis in self._searched and passed.shape[k] > 1:
                along = np.flatnonzero(passed.any(axis=(*range(k), *range(k + 1, passed.ndim))))
                part[axis] = slice(int(along[0]), int(along[-1]) + 1)
        return box.part(part), block.undefined


class Screen:
    """With one objective, only the designs that pass ever leave the processor's cache. A front needs its scores."""

    def __init__(self, problem: Problem, best: Best, test: Test) -> None:
        self._best, self._has_objectives, self._remaining = best, bool(test.objectives), remaining(problem, best)
        extension = Extension(problem)
        conditions = extension.narrowest_first(test.conditions)
        if len(test.objectives) == 1:
            # The conditions blank the bound, which spans few axes, so that one comparison a point may do for them all.
            sides = (test.objectives[0], extension.only_if(_BOUND, conditions))
            within = Condition("less_equal", sides[::-1] if best.objectives[0].maximize else sides)
            self._wanted = [extension.only_if(test.objectives[0], [within])]
        else:
            self._wanted = [extension.only_if(next(iter(test.objectives), 0.0), conditions), *test.objectives[1:]]
        extended = extension.problem({_BOUND: Listed(self._remaining, np.zeros([0] * len(self._remaining)))})
        self._sources = [name for name in _varying(extended, self._wanted) if name != _BOUND]
        self._dims = extended.dims[self._wanted[0]]
        self._pack = Pack(self._wanted[0], list(problem.axes), [*self._remaining, *best.over])
        self._program = Program(extended, self._wanted) if self._wanted[1:] else Program(extended, [], [self._pack])
        # A design that passes takes 16 bytes, but as a rule few do.
        loads = [Load(tuple(problem.axes), 8, 1), *loads_of(extended, self._wanted, self._wanted[:1])]
        self._cutter = Cutter(problem.axes, best.over, loads)

    def parts(self, box: Box) -> list[Box]:
        """Of a box, each with all its slices, and small enough to screen at once."""
        parts = self._cutter.parts(box.shape)
        return [box.part(part) for part in parts] if parts[1:] else [box]

    def run(self, box: Box, leaders: Leaders | Front) -> tuple[Candidates, Undefined]:
        block = self._evaluate(box, leaders)
        if self._has_objectives and isinstance(leaders, Front):
            scores = box.scores(signed(self._best, [block.values[name] for name in self._wanted]))
            flat = leaders.passing(box, scores)
            return Candidates(flat, [column[flat] for column in scores.columns]), block.undefined
        own, values = self._pack.found(block.values)
        flat = self._spread(box, own)
        if not self._has_objectives:
            return Candidates(np.sort(flat), []), block.undefined
        values = values if len(flat) == len(own) else values.repeat(len(flat) // len(own))
        return Candidates(flat, signed(self._best, [values])), block.undefined

    def _evaluate(self, box: Box, leaders: Leaders | Front) -> Block:
        bounds = signed(self._best, [leaders.bounds])[0] if isinstance(leaders, Leaders) else np.zeros(box.slices)
        shaped = bounds.reshape([box.shape[axis] for axis in self._remaining])
        return box.evaluate(self._program, self._sources, {_BOUND: shaped})

    def _spread(self, box: Box, own: Indices) -> Indices:
        """From flat indices over the axes that the screen depends on, to those of the box."""
        others = [axis for axis, length in box.shape.items() if length > 1 and axis not in self._dims]
        if not others or not len(own):
            return own
        strides = strides_of({axis: box.shape[axis] for axis in box.strides if axis in self._dims})
        flat = np.zeros(len(own), np.int64)
        for axis, stride in strides.items():
            flat += own // stride % box.shape[axis] * box.strides[axis]
        for axis in others:
            flat = (flat[:, None] + np.arange(box.shape[axis]) * box.strides[axis]).ravel()
        return flat
