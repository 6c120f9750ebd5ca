"""A model's own checks of a study's inputs: refuse a study in which no design is possible."""

import math
import random
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import listed
from sweep.model import Model
from sweep.model.declare import Check, Formula
from sweep.study.problem import Problem

_MOST_POINTS = 2048


def refuse_exclusive(model: Model, stated: Collection[str]) -> None:
    for names in model.exclusions:
        if len(both := [name for name in names if name in stated]) > 1:
            raise InputError(f"{listed(both)} cannot be given together; keep one")


def run_checks(problem: Problem) -> None:
    """Each check is tried until some design passes, which is usually the first."""
    for check in problem.model.checks:
        if all(map(problem.graph.determines, check.inputs)):
            formulas = problem.graph.formulas(check.inputs)
            axes = {axis: problem.axes[axis] for name in check.inputs for axis in problem.dims[name]}
            if all(_is_simple(formula, problem) for formula in formulas) and all(
                _fails(check, formulas, problem, point) for point in spread_points(axes, _MOST_POINTS)
            ):
                raise InputError(check.message)


def _is_simple(formula: Formula, problem: Problem) -> bool:
    sized = any(problem.quantities[name].size for name in formula.outputs if name in problem.quantities)
    return formula.compiled and not formula.block and not sized


def spread_points(axes: Mapping[str, int], most: int) -> Iterator[dict[str, int]]:
    """Every point of a grid of at most so many; of a larger one, its corners and a fixed scatter by turns."""
    small, scatter = math.prod(axes.values()) <= most, random.Random(0)
    corners = product(*(range(length) if small else (0, length - 1) for length in axes.values()))
    for _ in range(most):
        if (corner := next(corners, None)) is not None:
            yield dict(zip(axes, corner, strict=True))
        if not small:
            yield {axis: scatter.randrange(length) for axis, length in axes.items()}


def _fails(check: Check, formulas: Sequence[Formula], problem: Problem, point: Mapping[str, int]) -> bool:
    window, sources = {axis: slice(index, index + 1) for axis, index in point.items()}, problem.sources
    needed = {*check.inputs, *(name for formula in formulas for name in formula.inputs)} & sources.keys()
    values: dict[str, Any] = {name: sources[name].block(window)[(0,) * len(sources[name].dims)] for name in needed}
    with np.errstate(all="ignore"):
        for formula in formulas:
            try:
                results = np.array(formula.function(*(values[name] for name in formula.inputs)), float, ndmin=1)
            except (ArithmeticError, ValueError):
                return False  # the run leaves such a point undefined, and says why
            values.update(zip(formula.outputs, results, strict=True))
        return bool(np.all(check.function(*(values[name] for name in check.inputs))))
