"""Make a plain formula's calls ahead of the chunks: a few from all over its grid, or all of them."""

import itertools
import math
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from sweep.engine.plain.calls import Calls
from sweep.model.declare import Formula
from sweep.study.problem import Problem
from sweep.study.values import Indices

_ROUNDS = (8, 16, 32, 64)
_SURVEY_SECONDS = 10
_ESTIMATE_SECONDS = 1
_MOST_CORNERS = 16
_MOST_SHARED, _SHARED_TASKS = 1 << 16, 128


def points_of(problem: Problem, formula: Formula) -> int:
    """The size of the grid over the axes that a formula depends on."""
    return math.prod(problem.axes[dim] for dim in problem.dims[formula.outputs[0]])


def needed(problem: Problem) -> list[Formula]:
    """The plain formulas behind what a run stores or reduces."""
    from sweep.engine.plan import passes

    wanted = [name for walk in passes(problem) for name in walk.wanted]
    return [formula for formula in problem.graph.formulas(wanted) if not formula.compiled]


def evaluate_at(problem: Problem, formula: Formula, index: Indices) -> None:
    """Make a formula's calls, and those that lead to them, at some points. `index` has a row for each of its axes."""
    from sweep.engine.points import Points

    points = Points(problem, formula.outputs[:1])
    points(points.inputs(dict(zip(problem.dims[formula.outputs[0]], index, strict=True))), index.shape[1])


@dataclass(frozen=True)
class SharedCalls:
    """A task for a cluster worker: the calls behind an output, at a range of the points of its own grid."""

    output: str
    points: range

    def make(self, problem: Problem) -> None:
        lengths = [problem.axes[dim] for dim in problem.dims[self.output]]
        index = np.array(np.unravel_index(self.points, lengths or [1]))
        evaluate_at(problem, problem.graph.steps[self.output], index[: len(lengths)])


def shared_calls(problem: Problem, chunks: Mapping[str, int]) -> Iterator[list[SharedCalls]]:
    """The tasks for each formula whose calls several chunks need. Those that a search may spare are left out."""
    for formula in problem.graph.formulas(problem.outputs):
        output, points = formula.outputs[0], points_of(problem, formula)
        shared = any(chunks[axis] < length for axis, length in problem.axes.items() if axis not in problem.dims[output])
        if shared and not formula.compiled and points <= _MOST_SHARED:
            step = -(-points // _SHARED_TASKS)
            yield [SharedCalls(output, range(points)[start : start + step]) for start in range(0, points, step)]


def _spread(problem: Problem, formula: Formula, count: int) -> Indices:
    """Up to `count` different points, of which any first few are spread out too. Every other one is a corner."""
    lengths = [problem.axes[dim] for dim in problem.dims[formula.outputs[0]]]
    corners = itertools.islice(itertools.product(*((length - 1, 0) for length in lengths)), _MOST_CORNERS)
    # Each axis advances by its own power of the root of x^(d+1) = x + 1, as the golden ratio does on one.
    root = 2.0
    for _ in range(30):
        root = (1 + root) ** (1 / (len(lengths) + 1))
    fractions = (0.5 + np.arange(4 * count)[:, None] / root ** np.arange(1, len(lengths) + 1)) % 1
    inner = [tuple(point) for point in (fractions * lengths).astype(np.int64).tolist()]
    mixed = [point for pair in itertools.zip_longest(inner, corners) for point in pair if point is not None]
    rest = itertools.product(*map(range, lengths)) if math.prod(lengths) <= count else ()
    chosen = list(dict.fromkeys([*mixed, *rest]))[:count]
    return np.array(chosen, np.int64).reshape(len(chosen), len(lengths)).T


def survey(problem: Problem, formula: Formula, until: Callable[[], bool]) -> None:
    """Evaluate ever more points, until a condition holds or they have been many or slow."""
    if not points_of(problem, formula):
        return
    index, start = _spread(problem, formula, _ROUNDS[-1]), time.monotonic()
    for count in _ROUNDS:
        evaluate_at(problem, formula, index[:, :count])
        if until() or count >= index.shape[1] or time.monotonic() - start > _SURVEY_SECONDS:
            return


def core_seconds(problem: Problem) -> float:
    """The time that one core needs for all of a problem's plain calls, from a second's worth or one of each."""
    total = 0.0
    with Calls(problem, 1) as calls:
        for formula in needed(problem):
            index, count = _spread(problem, formula, 1024), 1
            evaluate_at(problem, formula, index[:, :1])
            while count < index.shape[1] and calls.pace(formula).seconds < _ESTIMATE_SECONDS / 2:
                count *= 2
                evaluate_at(problem, formula, index[:, :count])
            pace = calls.pace(formula)
            total += points_of(problem, formula) * pace.seconds / max(pace.calls, 1)
    return total
