"""Evaluate one pass over the grid, a box at a time: its outputs, and a partial result for each of its reductions."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sweep.engine import plan
from sweep.engine.program import Program
from sweep.search.reduction import Partial, Reduction
from sweep.study.problem import Problem
from sweep.study.values import Array, Window


@dataclass(frozen=True)
class Walked:
    values: Mapping[str, Array]
    """As `Block.values`."""
    undefined: Counter[tuple[str, str]]
    """As `Block.undefined`."""
    partials: dict[str, Partial]
    """By the name of the reduction."""


def reductions(problem: Problem) -> list[Reduction]:
    """All of a problem's reductions, the searches first."""
    found: list[Reduction] = []
    if problem.best:
        from sweep.search.best import Search

        homes = {best: walk.dims for walk in plan.passes(problem) for best in walk.best}
        found += [Search(problem, best, homes[best]) for best in problem.best]
    if problem.statistics:
        from sweep.search import statistics

        found += statistics.reductions(problem)
    return found


class Walker:
    """Any number of threads may use it. `program` makes what evaluates the formulas that run at every point."""

    def __init__(self, problem: Problem, walk: plan.Pass, program: Callable[..., Any] = Program) -> None:
        self._problem, self._walk = problem, walk
        if walk.sampled:
            from sweep.search.statistics import Gatherer

            self._gatherer = Gatherer(problem, walk)
        else:
            self._whole = _Unpruned(problem, walk, program)  # now, so that a formula that cannot compile is refused

    def run(self, window: Window, into: Mapping[str, Array] | None = None) -> Walked:
        """As `Program.run`."""
        if self._walk.sampled:
            return self._gatherer.run(window)
        return self._whole.run(window, into)


class _Unpruned:
    """Runs every formula of a pass at every point."""

    def __init__(self, problem: Problem, walk: plan.Pass, program: Callable[..., Any]) -> None:
        self._problem, self._walk = problem, walk
        folds = []
        if walk.best:
            from sweep.search.argmin import Argmin

            folds = [Argmin(problem, best) for best in walk.best if len(best.objectives) == 1]
        scores = [goal.score for best in walk.best if len(best.objectives) > 1 for goal in best.objectives]
        self._program = program(problem, [*walk.outputs, *scores], folds)

    def run(self, window: Window, into: Mapping[str, Array] | None) -> Walked:
        block, partials = self._program.run(window, into), {}
        for best in self._walk.best:
            from sweep.search.merge import reduce_chunk

            partials[best.name] = reduce_chunk(self._problem, best, block.values, window)
        return Walked(block.values, block.undefined, partials)
