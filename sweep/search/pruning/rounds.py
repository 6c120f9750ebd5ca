"""Search one box: screen it, and then run the costly tests on the survivors, packed side by side.

The survivors are taken in rounds, each a larger and evenly spread sample of those that are left. What a round finds
rules out more of them. So hardly more are evaluated than would be in order of their scores, and nothing is sorted.
"""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from sweep.engine.points import Points
from sweep.search.box import Box
from sweep.search.extension import Extension
from sweep.search.merge import signed
from sweep.search.pruning import order
from sweep.search.pruning.leaders import Candidates, Front, Leaders
from sweep.search.pruning.screen import Crop, Screen, Undefined
from sweep.study.problem import Best, Problem
from sweep.study.values import Indices

_ROUND = 4e5
"""Nanoseconds of work that make a round worth its overhead."""
_FEWEST = 4
_CHEAP = 200.0
_BATCH_WORK, _BATCH_SIZES = 4e6, (1 << 11, 1 << 14)
"""Costly formulas often hold an array for each design, so their batches are smaller."""
_SORTING, _SORTING_FRONT = 8.0, 80.0
"""Nanoseconds that each survivor of the screen costs, even if it is never evaluated."""
_GOLDEN = 40503
"""The golden section of 2¹⁶."""


@dataclass
class Outcome:
    leaders: Leaders | Front
    undefined: Undefined = field(default_factory=Counter)
    evaluated: int = 0
    """The designs that reached the last step."""
    work: float = 0.0
    """Estimated nanoseconds after the screen."""


class _Step:
    def __init__(self, problem: Problem, test: order.Test, costs: order.Costs, counted: Collection[str]) -> None:
        extension = Extension(problem)
        self.objectives, self._passed = test.objectives, extension.only_if(0.0, test.conditions)
        self._points = Points(extension.problem(), [self._passed, *test.objectives])
        self._new = test.formulas.keys() - set(counted)
        self.cost = order.PACKING + costs.packed(test.formulas)

    def run(self, best: Best, box: Box, candidates: Candidates, undefined: Undefined) -> Candidates:
        """Those that pass. What its own formulas leave undefined is added to `undefined`."""
        count = len(candidates)
        block = self._points.run(box.gather(self._points.varying, candidates.flat), count)
        undefined.update({cause: points for cause, points in block.undefined.items() if cause[0] in self._new})
        passed, *values = (np.broadcast_to(block.values[name], count) for name in (self._passed, *self.objectives))
        kept = np.flatnonzero(reduce(np.logical_and, [array == array for array in (passed, *values)]))
        return Candidates(candidates.flat, signed(best, values) if values else candidates.scores)[kept]


class Rounds:
    """One arrangement of a search's tests. Any number of threads may use it."""

    def __init__(self, problem: Problem, best: Best, arrangement: order.Arrangement, costs: order.Costs) -> None:
        screen, *later = arrangement
        self._best, self._screen, self._steps = best, Screen(problem, best, screen), list[_Step]()
        self._crop = Crop(problem, best, screen)
        counted = set(screen.formulas)
        for test in later:
            self._steps.append(_Step(problem, test, costs, counted))
            counted.update(test.formulas)
        self.screen_cost = costs.on_grid(screen.formulas)
        self.design_cost = sum(step.cost for step in self._steps)
        self._can_rule_out = not self._steps[-1].objectives
        self._batch = int(np.clip(_BATCH_WORK / self.design_cost, *_BATCH_SIZES))

    def search(self, box: Box, outcome: Outcome, most: float = math.inf) -> None:
        """Add a box to an outcome. If no more than `most` designs may be evaluated, the best may be missed."""
        parts = self._screen.parts(box)
        for part in parts:
            cropped, undefined = self._crop.run(part)
            if cropped:
                waiting, screened = self._screen.run(cropped, outcome.leaders)
                undefined |= screened  # the greater count, where both ran a formula
                outcome.work += (_SORTING_FRONT if self._best.objectives[1:] else _SORTING) * len(waiting)
                self._work_through(cropped, waiting, outcome, most / len(parts))
            outcome.undefined.update(undefined)

    def _work_through(self, box: Box, waiting: Candidates, outcome: Outcome, most: float) -> None:
        size = max(int(_ROUND / self.design_cost), box.slices, _FEWEST) if self._can_rule_out else len(waiting)
        growth, compared = 2 if self.design_cost > _ROUND else 6, None
        while most >= 1 and len(waiting):
            if waiting.scores and outcome.leaders is not compared:
                waiting, compared = outcome.leaders.unbeaten(box, waiting), outcome.leaders
            count = int(min(size if len(waiting) > 2 * size else len(waiting), most))
            sample, waiting = _split(waiting, count)
            for first in range(0, count, self._batch):
                self._evaluate(box, sample[first : first + self._batch], outcome)
            # Where designs are cheap, a round that finds nothing better is not worth repeating.
            settled = outcome.leaders is compared and self.design_cost < _CHEAP
            size, most = len(waiting) if settled else size * growth, most - count

    def _evaluate(self, box: Box, candidates: Candidates, outcome: Outcome) -> None:
        for step in self._steps:
            outcome.work += step.cost * len(candidates)
            outcome.evaluated += len(candidates) * (step is self._steps[-1])
            candidates = step.run(self._best, box, candidates, outcome.undefined)
            if step.objectives and len(candidates):
                candidates = outcome.leaders.unbeaten(box, candidates)
            if not len(candidates):
                return
        outcome.leaders = outcome.leaders.joined_by(box, candidates)


def _split(candidates: Candidates, count: int) -> tuple[Candidates, Candidates]:
    """So many of them, and the rest."""
    if count == len(candidates):
        return candidates, candidates[:0]
    chosen, rest = _evenly(len(candidates), count), np.ones(len(candidates), bool)
    rest[chosen] = False
    return candidates[chosen], candidates[rest]


def _evenly(total: int, count: int) -> Indices:
    """One index from each of `count` equal stretches, at offsets that never fall in step with an axis."""
    edges = np.arange(count + 1) * total // count
    return edges[:-1] + (np.diff(edges) * (np.arange(1, count + 1) * _GOLDEN & 0xFFFF) >> 16)
