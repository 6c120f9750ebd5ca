"""One pruned search: a coarse pass for the designs to beat, an estimate of the gain, and then the chunks."""

import math
import threading
from collections.abc import Hashable, Mapping
from functools import cached_property

import numpy as np

from sweep.engine.plan import Dims, points_in, remaining
from sweep.search.box import Box
from sweep.search.indexing import lattice
from sweep.search.pruning import order
from sweep.search.pruning.costs import PLAIN
from sweep.search.pruning.leaders import Front, Leaders
from sweep.search.pruning.rounds import Outcome, Rounds
from sweep.search.pruning.screen import Undefined
from sweep.search.reduction import Partial
from sweep.study.problem import Best, Problem
from sweep.study.values import Indices, Window

_COARSE_FRACTION, _COARSE_POINTS = 1 / 64, 1 << 20
_COARSE_WORK = 0.01
"""The coarse pass's costly tests may take this fraction of the time that its slices would take unpruned."""
_PLAIN_POINTS, _PLAIN_WORK, _PLAIN_CALLS = 1 << 16, 1 / 32, (8, 2048)
"""Beside plain Python a screen costs nothing, so the coarse pass is finer. It makes calls within these bounds."""
_SAMPLE_SLICES, _SAMPLE_POINTS, _SAMPLE_WORK = 16, 1 << 14, 0.002
"""The most that the estimate of an arrangement takes."""
_SAMPLE_EFFORT = 1 / 8
"""It has a coarser pass of its own, so that a search which is left unpruned loses little."""
_WORTH_TUNING = 1e8
"""Nanoseconds. A search that will take less keeps the arrangement that it has."""
_LONG_AXIS, _ALONG_LONG_AXIS = 1 << 18, 128
_REMEMBERED, _LEAST_REMEMBERED = 1 << 14, 64
"""The slices whose coarse passes are kept, and the fewest windows of them."""

_Parts = Mapping[str, slice | Indices]


class Pruner:
    """Any number of threads may use it. What it does depends on the study and the chunk alone."""

    def __init__(self, problem: Problem, best: Best, dims: Dims, costs: order.Costs) -> None:
        self._problem, self._best, self._costs = problem, best, costs
        self._remaining = {axis: problem.axes[axis] for axis in remaining(problem, best)}
        self._searched = {axis: problem.axes[axis] if axis in dims else 1 for axis in best.over}
        self._arrangements = list(order.arrangements(best, costs))
        screen, *later = self._arrangements[0] if self._arrangements else [order.joined([])]
        self.defers = {name: f for name, f in order.joined(later).formulas.items() if name not in screen.formulas}
        """The formulas that it may spare."""
        self._plain = any(not formula.compiled for formula in self.defers.values())
        self._unpruned_cost = costs.on_grid([*screen.formulas, *self.defers])
        self._coarse: dict[Hashable, tuple[threading.Lock, list[Leaders | Front]]] = {}
        self._lock = threading.Lock()

    @cached_property
    def _rounds(self) -> Rounds:
        return Rounds(self._problem, self._best, self._arrangements[0], self._costs)

    def estimate(self) -> float:
        """Nanoseconds a point. It tries the arrangements on a small lattice, and keeps the one that does least work."""
        points = min(_SAMPLE_POINTS, _SAMPLE_WORK * self._unpruned_cost * self._costs.points / self._rounds.design_cost)
        slices = _lattice(self._remaining, _SAMPLE_SLICES)
        searched = _lattice(self._searched, max(points, 64) / math.prod(map(len, slices.values())))
        box, leaders = Box(self._problem, self._best, slices | searched), self._coarse_pass(slices, _SAMPLE_EFFORT)

        def cost(rounds: Rounds) -> float:
            rounds.search(box, outcome := Outcome(leaders))
            return rounds.screen_cost + outcome.work / (box.slices * box.points)

        least = cost(self._rounds)
        for arrangement in self._arrangements[1:]:
            if self._costs.on_grid(arrangement[0].formulas) < least > _WORTH_TUNING / self._costs.points:
                rounds = Rounds(self._problem, self._best, arrangement, self._costs)
                if (tried := cost(rounds)) < least:
                    least, self._rounds = tried, rounds
        return least

    def run(self, window: Window) -> tuple[Partial, Undefined]:
        """As `merge.reduce_chunk`, with what the formulas left undefined where they ran."""
        chunk = Box(self._problem, self._best, window)
        if self._plain and chunk.points == math.prod(self._searched.values()):
            outcome = Outcome(self._none(chunk))  # its own rounds do all that a coarse pass would
        else:
            outcome = Outcome(self._leaders({axis: window[axis] for axis in self._remaining}))
        outcome.evaluated = int(chunk.holds(outcome.leaders.partial["place"]).sum())  # they are not evaluated again
        self._rounds.search(chunk, outcome)
        skipped = np.array([max(points_in(window) - outcome.evaluated, 0)])
        return outcome.leaders.within(chunk) | {"skipped": skipped}, outcome.undefined

    def _none(self, box: Box) -> Leaders | Front:
        count = len(self._best.objectives)
        return Front.none(count) if count > 1 else Leaders.none(box.slices)

    def _leaders(self, slices: Window) -> Leaders | Front:
        """What the coarse pass finds in some slices. It is the same whenever and wherever it runs."""
        key = tuple((part.start, part.stop) for part in slices.values())
        room = max(_REMEMBERED // points_in(slices), _LEAST_REMEMBERED)
        with self._lock:
            if key not in self._coarse and len(self._coarse) >= room:
                del self._coarse[next(iter(self._coarse))]
            lock, found = self._coarse.setdefault(key, (threading.Lock(), []))
        with lock:  # other slices need not wait
            if not found:
                found.append(self._coarse_pass(slices))
        return found[0]

    def _coarse_pass(self, slices: _Parts, effort: float = 1.0) -> Leaders | Front:
        first = Box(self._problem, self._best, {**slices, **dict.fromkeys(self._searched, slice(0, 1))})
        total, outcome = first.slices * math.prod(self._searched.values()), Outcome(self._none(first))
        points, designs = min(total * _COARSE_FRACTION, _COARSE_POINTS), total * self._unpruned_cost
        designs *= (_PLAIN_WORK if self._plain else _COARSE_WORK) / self._rounds.design_cost
        if self._plain:
            designs = float(np.clip(designs, *_PLAIN_CALLS))
            points = max(points, _PLAIN_POINTS if self._rounds.screen_cost < PLAIN / 100 else designs)
        if points >= first.slices:
            searched = _lattice(self._searched, points * effort / first.slices)
            self._rounds.search(Box(self._problem, self._best, {**slices, **searched}), outcome, designs * effort)
        return outcome.leaders


def _lattice(lengths: Mapping[str, int], most: float) -> dict[str, Indices]:
    """A very long axis gets few points, since its values are made only a stretch at a time."""
    return {
        axis: indices[:: -(-len(indices) // _ALONG_LONG_AXIS)] if lengths[axis] > _LONG_AXIS else indices
        for axis, indices in lattice(lengths, most).items()
    }
