"""Follow the gradients of the objective and of the conditions' margins, with SciPy's SLSQP."""

from contextlib import suppress
from typing import Any

import numpy as np

from sweep.search.refine.landscape import Batch
from sweep.study.values import Array

_DIFFERENCE = 1e-6
_CLEARANCE = 1e-11
"""SLSQP aims this far inside each inequality, since it may end a rounding error outside its aim."""


class _Stuck(Exception):
    """SLSQP has met designs with no value, or a kink at which it would only dither."""


class _Gradients:
    """Evaluates one design for SLSQP, and keeps the best feasible point that it is asked about."""

    def __init__(self, batch: Batch, design: int, start: Array, score: float) -> None:
        self.best, self.score = start, score
        self._batch, self._design, size = batch, np.array([design]), len(start)
        self._stencil = _DIFFERENCE * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])
        self._tables: dict[bytes, Array] = {}

    def table(self, point: Array) -> Array:
        """A row for the objective, each inequality and each equality: its value, then its gradient."""
        if point.tobytes() not in self._tables:
            if len(self._tables) > 6 * len(point) + 8:
                raise _Stuck
            self._tables[point.tobytes()] = self._differentiate(point)
        return self._tables[point.tobytes()]

    def _differentiate(self, point: Array) -> Array:
        size, landscape = len(point), self._batch.landscape
        trials = np.clip(point[:, None] + self._stencil, 0, 1)
        measures = self._batch.measure(self._design, trials[:, None])
        if (score := measures.score[0, 0]) < self.score:
            self.best, self.score = trials[:, 0], score
        rows = np.vstack([measures.objective, measures.margins[landscape.inequalities + landscape.equalities, 0]])
        widths = np.diag(trials[:, 1 : size + 1] - trials[:, size + 1 :])
        with np.errstate(all="ignore"):
            slopes = (rows[:, 1 : size + 1] - rows[:, size + 1 :]) / widths
        if not (np.isfinite(rows).all() and np.isfinite(slopes).all()):
            raise _Stuck
        return np.hstack([rows[:, :1], slopes])


def descend(batch: Batch, design: int, start: Array, score: float) -> tuple[Array, float]:
    """The best feasible point that SLSQP meets on its way from `start`, and its score."""
    from scipy.optimize import minimize

    gradients = _Gradients(batch, design, start, score)
    with suppress(_Stuck):
        scales = np.abs(gradients.table(start)[:, 1:]).max(axis=1, keepdims=True)
        scales[scales == 0] = 1

        def scaled(point: Array) -> Array:
            return gradients.table(point) / scales

        def constraint(kind: str, rows: slice, aim: float) -> list[Any]:
            functions = {"fun": lambda at: scaled(at)[rows, 0] - aim, "jac": lambda at: scaled(at)[rows, 1:]}
            return [{"type": kind, **functions}] if len(scales[rows]) else []

        split = 1 + len(batch.landscape.inequalities)
        minimize(
            lambda point: scaled(point)[0, 0],
            start,
            jac=lambda point: scaled(point)[0, 1:],
            method="SLSQP",
            bounds=[(0, 1)] * len(start),
            constraints=constraint("ineq", slice(1, split), _CLEARANCE) + constraint("eq", slice(split, None), 0),
            options={"ftol": 1e-13},
        )
    return gradients.best, gradients.score
