"""Polish the grid's best designs between its points.

SciPy's SLSQP follows the gradients and the conditions' margins to the optimum. Gradients fail at a switch of modes and
say nothing of a flag, so a search that only compares scores finishes the work. Both use each input's share of its
range, keep only feasible designs, and treat a design alike whichever others share its batch.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from sweep.engine.points import Points
from sweep.search.evolution import contract
from sweep.study.best import ranges
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Indices

_BATCH = 512
_STEP = 1e-6
"""Of the differences that give a gradient."""
_CLEARANCE = 1e-11
"""SLSQP aims this far inside each condition, since it may end a rounding error outside its aim."""
_NEAR = 1e-9
_RESTARTS = 6


class _Stuck(Exception):
    """SLSQP has met designs with no value, or a kink at which it would only dither."""


class Refiner:
    def __init__(self, problem: Problem, best: Best) -> None:
        self._ranges = {name: span for name, span in ranges(problem, best).items() if span.real}
        (goal,) = best.objectives
        sign = -1.0 if goal.maximize else 1.0
        self._wanted = [(goal.score, sign), (goal.name, sign), *((margin, 1.0) for margin in best.margins)]
        self._points = Points(problem, [name for name, _ in self._wanted])

    def __call__(self, index: Mapping[str, Indices]) -> dict[str, Array]:
        """The polished inputs of the designs at these points of the grid. One that gains nothing stays there."""
        if not self._ranges:
            return {}
        inputs = self._points.inputs(index)
        moved = {name: inputs[name].copy() for name in self._ranges}
        for start in range(0, len(next(iter(moved.values()))), _BATCH):
            part = slice(start, start + _BATCH)
            for name, values in self._polish({name: array[part] for name, array in inputs.items()}).items():
                moved[name][part] = values
        return moved

    def _inputs(self, shares: Array) -> dict[str, Array]:
        return {name: span.at(row.ravel()) for row, (name, span) in zip(shares, self._ranges.items(), strict=True)}

    def _polish(self, inputs: Mapping[str, Array]) -> dict[str, Array]:
        held = {name: values for name, values in inputs.items() if name not in self._ranges}

        def measure(designs: Indices, shares: Array) -> list[Array]:
            """The score, the objective and the margins. `shares` has axes of inputs, designs and trials."""
            trials = {name: values[designs].repeat(shares.shape[2], axis=0) for name, values in held.items()}
            found = self._points(trials | self._inputs(shares), shares[0].size)
            return [(found[name] * sign).reshape(shares.shape[1:]) for name, sign in self._wanted]

        def score(designs: Indices, shares: Array) -> Array:
            return measure(designs, shares)[0]

        shares = np.clip([span.share(inputs[name]) for name, span in self._ranges.items()], 0, 1)
        name, sign = self._wanted[0]
        on_grid = sign * self._points(inputs, shares.shape[1])[name]
        least, designs = on_grid.copy(), np.flatnonzero(np.isfinite(on_grid))
        cells = np.array([1 / (span.num - 1) for span in self._ranges.values()])
        if len(shares) > 1:  # along one input, comparing scores is as exact, and serves all the designs at once
            for design in designs.tolist():
                shares[:, design], least[design] = self._descend(measure, design, shares[:, design], least[design])
        for attempt in range(_RESTARTS):
            before = least[designs]
            shares[:, designs], least[designs] = contract(score, designs, shares[:, designs], before, cells, attempt)
            designs = designs[before - least[designs] > _NEAR * np.maximum(abs(before), abs(on_grid[designs]))]
        ends = np.where(shares < _NEAR, 0.0, np.where(shares > 1 - _NEAR, 1.0, shares))
        at_ends = score(np.arange(len(least)), ends[..., None])[:, 0]
        with np.errstate(invalid="ignore"):
            snap = at_ends <= least + 1e-12 * abs(least)
            gains = np.where(snap, at_ends, least) < on_grid - 1e-15 * abs(on_grid)
        polished = self._inputs(np.where(snap, ends, shares))
        return {name: np.where(gains, values, inputs[name]) for name, values in polished.items()}

    def _descend(
        self, measure: Callable[[Indices, Array], list[Array]], design: int, start: Array, least: float
    ) -> tuple[Array, float]:
        """The best feasible point that SLSQP meets, and its score."""
        from scipy.optimize import minimize

        size, found = len(start), start
        stencil = _STEP * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])
        memo: dict[bytes, Array] = {}

        def table(point: Array) -> Array:
            """A row for the objective and for each margin: its value, then its gradient."""
            nonlocal found, least
            if point.tobytes() not in memo:
                if len(memo) > 6 * size + 8:
                    raise _Stuck
                trials = np.clip(point[:, None] + stencil, 0, 1)
                scores, *others = measure(np.array([design]), trials[:, None])
                if scores[0, 0] < least:
                    found, least = trials[:, 0], scores[0, 0]
                rows = np.concatenate(others)
                widths = np.diag(trials[:, 1 : size + 1] - trials[:, size + 1 :])
                with np.errstate(all="ignore"):
                    slopes = (rows[:, 1 : size + 1] - rows[:, size + 1 :]) / widths
                if not (np.isfinite(rows).all() and np.isfinite(slopes).all()):
                    raise _Stuck
                memo[point.tobytes()] = np.hstack([rows[:, :1], slopes])
            return memo[point.tobytes()]

        with suppress(_Stuck):
            scales = np.abs(table(start)[:, 1:]).max(axis=1, keepdims=True)
            scales[scales == 0] = 1
            margins: dict[str, Any] = {
                "type": "ineq",
                "fun": lambda point: (table(point) / scales)[1:, 0] - _CLEARANCE,
                "jac": lambda point: (table(point) / scales)[1:, 1:],
            }
            minimize(
                lambda point: (table(point) / scales)[0, 0],
                start,
                jac=lambda point: (table(point) / scales)[0, 1:],
                method="SLSQP",
                bounds=[(0, 1)] * size,
                constraints=[margins] * (len(scales) > 1),
                options={"ftol": 1e-13},
            )
        return found, least
