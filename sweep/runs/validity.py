"""Count the points at which a theory is out of its range, also where its flag is not among the outputs."""

import math
from typing import Any

import numpy as np

from sweep.engine.points import Points
from sweep.engine.program import Program
from sweep.study.problem import Problem
from sweep.study.wanted import flags_for

_FRACTION = 0.05
"""Of the run's cost, which the count may add."""
_FREE_NANOSECONDS = 1e7
_MOST_POINTS, _SAMPLE, _LEAST_SAMPLE = 1 << 20, 1 << 14, 32
_PLAIN_NANOSECONDS = 1e8
"""What a call of plain Python is taken to cost."""


def count_outside(problem: Problem) -> list[dict[str, Any]]:
    """For each flag that bears on the outputs and is not one of them: its `flag` and `failure`, and where it is false.

    That is `count` points of the grid. If `sample` is not 0, the count is estimated from so many of them, drawn with a
    fixed seed, so that it is the same in every run.
    """
    wanted = [*problem.outputs, *(statistic.of for statistic in problem.statistics)]
    flags = [name for name in flags_for(problem, wanted) if name not in problem.outputs]
    if not wanted or not flags:
        return []
    budget = max(_FRACTION * _cost(problem, wanted, over_grid=True), _FREE_NANOSECONDS) / len(flags)
    found = []
    for flag in flags:
        own = math.prod(problem.axes[axis] for axis in problem.dims[flag])
        sample = int(min(max(budget / _cost(problem, [flag]), _LEAST_SAMPLE), _SAMPLE))
        exact = own <= sample or (own <= _MOST_POINTS and _cost(problem, [flag], over_grid=True) <= budget)
        values = _everywhere(problem, flag) if exact else _sampled(problem, flag, sample)
        count = int(np.count_nonzero(values == 0)) * math.prod(problem.axes.values()) // values.size
        failure = problem.quantities[flag].failure
        found.append({"flag": flag, "failure": failure, "count": count, "sample": 0 if exact else sample})
    return found


def _cost(problem: Problem, names: Any, over_grid: bool = False) -> float:
    """Rough nanoseconds for these quantities: at one point, or over all the axes that each formula depends on."""
    total = 0.0
    for formula in problem.graph.formulas(names):
        points = math.prod(problem.axes[axis] for axis in problem.dims[formula.outputs[0]]) if over_grid else 1
        total += points * (formula.cost if formula.compiled else max(formula.cost, _PLAIN_NANOSECONDS))
    return total or 1.0


def _everywhere(problem: Problem, flag: str) -> Any:
    window = {axis: slice(0, length if axis in problem.dims[flag] else 1) for axis, length in problem.axes.items()}
    return Program(problem, [flag]).run(window).values[flag]


def _sampled(problem: Problem, flag: str, count: int) -> Any:
    scatter, points = np.random.default_rng(0), Points(problem, [flag])
    index = {axis: scatter.integers(_reach(axis, length, count), size=count) for axis, length in problem.axes.items()}
    return points(points.inputs(index), count)[flag]


def _reach(axis: str, length: int, count: int) -> int:
    """Draws are random already, and the first are far cheaper to make than scattered ones."""
    return min(length, 16 * count) if axis == "sample" else length
