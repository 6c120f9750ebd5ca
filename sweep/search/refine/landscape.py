"""The objective and the conditions of a search, as functions of the inputs that may move.

Each such input is given as a fraction of its range. Arrays of fractions have axes of inputs, designs and trial points.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sweep.engine.points import Points
from sweep.study.best import movable
from sweep.study.problem import Best, Condition, Problem
from sweep.study.values import Array, Indices

_EQUAL = 1e-10
"""The two sides of an equality may differ by this fraction of their size."""
_NEGLIGIBLE = 1e-3
"""Sides near zero count as this fraction of the usual gap between them."""
_UNDEFINED = 1e9
"""The violation of a condition or an objective that has no value."""
_NEWTON_STEPS, _DIFFERENCE, _LONGEST_STEP = 8, 1e-7, 0.25


@dataclass(frozen=True)
class Measures:
    """Of some points. All but the objective have a first axis of conditions."""

    objective: Array
    """Negated if it is maximised."""
    margins: Array
    """Negative where a condition fails. An equality that can be solved has the difference of its sides."""
    met: NDArray[np.bool_]

    @property
    def score(self) -> Array:
        """The objective, or NaN where a condition fails."""
        return np.where(self.met.all(axis=0), self.objective, np.nan)

    def violation(self, scales: Array) -> Array:
        """Zero where the point is feasible. Each failed condition adds its margin, as a multiple of its scale."""
        with np.errstate(all="ignore"):
            gaps = np.nan_to_num(np.abs(self.margins) / scales, nan=_UNDEFINED, posinf=_UNDEFINED)
        return np.where(self.met, 0, np.maximum(gaps, 1e-300)).sum(axis=0) + _UNDEFINED * np.isnan(self.objective)


def is_solvable(problem: Problem, condition: Condition, moving: Iterable[str]) -> bool:
    """Whether it is an equality between real numbers, of which one can move."""
    kinds = {problem.quantities[name].kind for name in condition.operands if name in problem.quantities}
    moves = not problem.graph.uses(condition.operands).isdisjoint(moving)
    return condition.operation == "equal" and kinds <= {"real"} and moves


class Landscape:
    """Any number of threads may use it."""

    def __init__(self, problem: Problem, best: Best, conditions: Sequence[Condition]) -> None:
        self.ranges = movable(problem, best)
        (self._goal,) = best.objectives
        self.conditions = conditions
        self.inequalities = [k for k, each in enumerate(conditions) if each.operation.startswith("less")]
        self.equalities = [k for k, each in enumerate(conditions) if is_solvable(problem, each, self.ranges)]
        operands = [name for condition in conditions for name in condition.operands]
        self.points = Points(problem, dict.fromkeys([self._goal.name, *operands]))

    def measure(self, inputs: Mapping[str, Array], shape: tuple[int, ...], scales: Array | None = None) -> Measures:
        """`inputs` are flat, and the results have `shape`. `scales` has each condition's usual margin, if known."""
        values = {name: flat.reshape(shape) for name, flat in self.points(inputs, int(np.prod(shape))).items()}
        margins, met = np.empty((len(self.conditions), *shape)), np.empty((len(self.conditions), *shape), bool)
        with np.errstate(all="ignore"):
            for k, condition in enumerate(self.conditions):
                sides = [values[name] for name in condition.operands]
                left, right = sides if condition.operation else (sides[0], np.ones(1))
                margins[k] = right - left
                if k in self.inequalities:
                    met[k] = left < right if condition.operation == "less" else left <= right
                elif k in self.equalities:
                    size = np.maximum(
                        np.minimum(abs(left), abs(right)), 0 if scales is None else _NEGLIGIBLE * scales[k]
                    )
                    met[k] = (left == right) | (abs(margins[k]) <= _EQUAL * size)
                else:
                    met[k], margins[k] = left == right, -abs(margins[k])
        objective = values[self._goal.name]
        return Measures(-objective if self._goal.maximize else objective, margins, met)

    def inputs(self, fractions: Array) -> dict[str, Array]:
        """The flat values of the inputs that move."""
        return {name: span.at(row.ravel()) for row, (name, span) in zip(fractions, self.ranges.items(), strict=True)}


class Batch:
    """Some designs, each with its own values of the inputs that are held. `designs` chooses among them."""

    def __init__(self, landscape: Landscape, inputs: Mapping[str, Array], scales: Array) -> None:
        self.landscape, self._scales = landscape, scales
        self._held = {name: values for name, values in inputs.items() if name not in landscape.ranges}

    def measure(self, designs: Indices, fractions: Array) -> Measures:
        held = {name: values[designs].repeat(fractions.shape[2], axis=0) for name, values in self._held.items()}
        inputs = held | self.landscape.inputs(fractions)
        return self.landscape.measure(inputs, fractions.shape[1:], self._scales[:, designs, None])

    def score(self, designs: Indices, fractions: Array) -> tuple[Array, Array]:
        """The trial points once they are moved onto the equalities, and their scores there."""
        fractions = self._solve_equalities(designs, fractions)
        return fractions, self.measure(designs, fractions).score

    def violation(self, designs: Indices, fractions: Array) -> tuple[Array, Array]:
        """As `score`, with how far each point is from being feasible."""
        fractions = self._solve_equalities(designs, fractions)
        return fractions, self.measure(designs, fractions).violation(self._scales[:, designs, None])

    def _solve_equalities(self, designs: Indices, fractions: Array) -> Array:
        """Newton's method, by the shortest steps that stay within the ranges."""
        if not self.landscape.equalities:
            return fractions
        size = len(fractions)
        points, owners = fractions.reshape(size, -1).copy(), designs.repeat(fractions.shape[2])
        stencil = np.hstack([np.zeros((size, 1)), np.eye(size)])[:, None]
        active = np.arange(len(owners))
        for _ in range(_NEWTON_STEPS):
            here = points[:, active]
            widths = np.where(here > 0.5, -_DIFFERENCE, _DIFFERENCE)
            gaps = self.measure(owners[active], here[..., None] + widths[..., None] * stencil).margins
            gaps = gaps[self.landscape.equalities].transpose(1, 0, 2)
            with np.errstate(all="ignore"):
                slopes = (gaps[..., 1:] - gaps[..., :1]) / widths.T[:, None]
                steps = _shortest_steps(slopes, gaps[..., 0])
                blocked = ((here <= 0) & (steps < 0)) | ((here >= 1) & (steps > 0))
                if blocked.any():
                    steps = _shortest_steps(slopes * ~blocked.T[:, None], gaps[..., 0])
            points[:, active] = np.clip(here + steps, 0, 1)
            active = active[np.abs(points[:, active] - here).max(axis=0) > 1e-11]
            if not len(active):
                break
        return points.reshape(fractions.shape)


def _shortest_steps(slopes: Array, gaps: Array) -> Array:
    """A column for each point, which would close its gaps if they were linear. `slopes` has a matrix for each point."""
    norms = np.sqrt((slopes * slopes).sum(axis=2))
    usable = np.isfinite(norms) & (norms > 0) & np.isfinite(gaps / norms)
    slopes, gaps = np.where(usable[..., None], slopes / norms[..., None], 0), np.where(usable, gaps / norms, 0)
    products = (slopes[:, :, None] * slopes[:, None]).sum(axis=3) + 1e-12 * np.eye(gaps.shape[1])
    steps = np.nan_to_num(-(slopes * np.linalg.solve(products, gaps[..., None])).sum(axis=1).T)
    return steps / np.maximum(np.abs(steps).max(axis=0) / _LONGEST_STEP, 1)
