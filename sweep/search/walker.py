"""Evaluate one pass over the grid, a box at a time: its outputs, and a partial result for each of its reductions."""

import threading
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from sweep.engine import plan
from sweep.engine.cutter import Cutter, loads_of
from sweep.engine.program import Program
from sweep.search.reduction import Partial, Reduction
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Window

if TYPE_CHECKING:
    from sweep.search.pruning.pruner import Pruner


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
        self._problem, self._walk, self._program = problem, walk, program
        if walk.sampled:
            from sweep.search.statistics import Gatherer

            self._gatherer = Gatherer(problem, walk)
        else:
            # Now, so that a formula that does not compile is refused at once.
            self._whole = _Unpruned(problem, walk, program)
        self._divided: tuple[_Unpruned, Mapping[Best, Pruner]] | None = None
        self._lock = threading.Lock()

    def run(self, window: Window, into: Mapping[str, Array] | None = None) -> Walked:
        """As `Program.run`."""
        if self._walk.sampled:
            return self._gatherer.run(window)
        unpruned, pruners = self._divide()
        walked = unpruned.run(window, into)
        for best, pruner in pruners.items():
            walked.partials[best.name], undefined = pruner.run(window)
            walked.undefined.update(undefined - walked.undefined)  # the greater count, where both ran a formula
        return walked

    def _divide(self) -> "tuple[_Unpruned, Mapping[Best, Pruner]]":
        """What runs at every point, and the searches that are pruned. Deciding may evaluate some designs."""
        if not self._walk.best:
            return self._whole, {}
        from sweep.search.pruning import pruners

        with self._lock:
            if self._divided is None:
                pruned = pruners(self._problem, self._walk)
                rest = replace(self._walk, best=tuple(best for best in self._walk.best if best not in pruned))
                self._divided = _Unpruned(self._problem, rest, self._program) if pruned else self._whole, pruned
            return self._divided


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
        self._cutter = Cutter(
            problem.axes, walk.divisible, list(loads_of(problem, walk.wanted)) if walk.divisible else []
        )

    def run(self, window: Window, into: Mapping[str, Array] | None) -> Walked:
        if not self._walk.divisible:
            return self._run(window, into)
        from sweep.search.merge import Merger

        lengths = {axis: window[axis].stop - window[axis].start for axis in self._problem.axes}
        mergers, undefined = {best.name: Merger(best) for best in self._walk.best}, Counter[tuple[str, str]]()
        for part in self._cutter.parts(lengths):
            walked = self._run({a: slice(window[a].start + s.start, window[a].start + s.stop) for a, s in part.items()})
            undefined.update(walked.undefined)
            for name, partial in walked.partials.items():
                mergers[name].add(partial)
        return Walked({}, undefined, {name: merger.result() for name, merger in mergers.items()})

    def _run(self, window: Window, into: Mapping[str, Array] | None = None) -> Walked:
        block, partials = self._program.run(window, into), {}
        for best in self._walk.best:
            from sweep.search.merge import reduce_chunk

            partials[best.name] = reduce_chunk(self._problem, best, block.values, window)
        return Walked(block.values, block.undefined, partials)
