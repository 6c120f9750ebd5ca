"""Choose which stored quantities to read in place of their formulas."""

import math
import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from sweep.engine import plan
from sweep.engine.program import Program
from sweep.engine.stage import cause_of
from sweep.model.declare import Formula
from sweep.runs.reuse.stored import OldCube
from sweep.study.problem import Problem

_TRIAL_SECONDS = 0.003


def is_plain(problem: Problem, name: str) -> bool:
    """Whether a quantity rests on plain Python."""
    return not all(formula.compiled for formula in problem.graph.formulas([name]))


@dataclass(frozen=True)
class Selection:
    groups: list[tuple[str, ...]]
    """What is read, in an order in which its gaps can be computed. The quantities of a group have the same axes."""
    counted: list[str]
    """What is computed all the same, as nothing that is read shows where it is undefined."""


class Chooser:
    """`reading` is the time to read a value, in seconds. `passed_over` gains the reason for each quantity not taken."""

    def __init__(self, problem: Problem, old: OldCube, chunks: Mapping[str, int], reading: float) -> None:
        self._problem, self._old, self._chunks, self._reading = problem, old, chunks, reading
        self._times: dict[tuple[object, ...], float] = {}
        self.passed_over: dict[str, str] = {}

    def choose(self, wanted: Sequence[str], calls_are_known: bool) -> Selection:
        """calls_are_known: the cube has a journal, which serves for all that rests on plain Python."""
        graph = self._problem.graph
        taken = [name for name in self._old.outputs if name in graph.steps and name in graph.uses(wanted)]
        taken = [name for name in taken if not (calls_are_known and is_plain(self._problem, name))]
        self.passed_over |= {name: reason for name in taken if (reason := self._old.obstacle(name))}
        while True:
            taken = [name for name in taken if name not in self.passed_over]
            groups, cut = self._grouped(taken), graph.starting_from(taken)
            counted = [name for k, group in enumerate(groups) for name in self._hidden(group, groups[:k])]
            running = cut.formulas([*wanted, *counted])
            if not (dropped := self._unfit(taken, running, counted) or self._too_cheap(groups, running)):
                return Selection(groups, counted)
            self.passed_over |= dropped

    def _grouped(self, names: Iterable[str]) -> list[tuple[str, ...]]:
        groups: dict[tuple[int, bool, plan.Dims], tuple[str, ...]] = {}
        for name in names:
            key = (len(self._problem.dims[name]), is_plain(self._problem, name), self._problem.dims[name])
            groups[key] = (*groups.get(key, ()), name)
        return [groups[key] for key in sorted(groups)]

    def _hidden(self, group: Sequence[str], earlier: Sequence[Sequence[str]]) -> list[str]:
        """Outputs that may have been undefined in the cube at a point where the whole group is defined."""
        graph, shown = self._problem.graph, set(group)
        formulas = graph.starting_from(name for each in earlier for name in each).formulas(group)
        for formula in reversed(formulas):
            if not formula.sees_nan and shown.intersection(formula.outputs):
                shown.update(formula.inputs)
        unexplained = self._old.causes - {cause_of(formula)[1] for formula in graph.steps.values()}
        suspects = [f for f in formulas if not f.sees_nan and (unexplained or cause_of(f)[1] in self._old.causes)]
        return [name for formula in suspects for name in formula.outputs if name not in shown]

    def _unfit(self, taken: Collection[str], running: Sequence[Formula], counted: Sequence[str]) -> dict[str, str]:
        problem = self._problem
        anyway = {name for formula in running for name in formula.outputs} | set(counted)
        exact = {name for formula in running for name in formula.inputs}
        exact |= {goal.score for best in problem.best for goal in best.objectives}
        for group in self._grouped(taken):
            exact |= {n for f in problem.graph.formulas(group) for n in f.inputs if n not in group}
        rounded = [name for name in taken if name in exact and self._old.is_rounded(name)]
        unfit = dict.fromkeys(rounded, "the values are stored as float32, and others follow from them")
        return unfit | {name: "the formula must run anyway" for name in taken if name in anyway}

    def _too_cheap(self, groups: Sequence[tuple[str, ...]], running: Sequence[Formula]) -> dict[str, str]:
        """The last group that spares less time than it takes to read."""
        for group in reversed(groups):
            if not is_plain(self._problem, group[0]):
                dims = self._problem.dims[group[0]]
                shared = [f.outputs[0] for f in self._problem.graph.formulas(group) if any(f is g for g in running)]
                if self._time(group, dims, shared) < len(group) * self._reading:
                    return dict.fromkeys(group, "computing is quicker than reading")
        return {}

    def _time(self, names: Sequence[str], dims: plan.Dims, shared: Sequence[str]) -> float:
        """Seconds a point for some quantities beyond those `shared`, on a part of the grid's middle chunk."""
        if (key := (*names, None, *shared)) not in self._times:
            tiling = plan.Tiling(self._problem.axes, self._chunks, dims)
            boxes = [tiling.window(tiling.count // 2)]
            while plan.points_in(box := boxes[-1]) > 1:
                axis = max(box, key=lambda axis: box[axis].stop - box[axis].start)
                boxes.append(box | {axis: slice((box[axis].start + box[axis].stop) // 2, box[axis].stop)})
            whole = Program(self._problem, names)
            box = next((box for box in boxes[:0:-1] if _seconds(whole, box) > _TRIAL_SECONDS), boxes[0])
            spared = _seconds(whole, box) - (_seconds(Program(self._problem, shared), box) if shared else 0)
            self._times[key] = spared / plan.points_in(box)
        return self._times[key]


def _seconds(program: Program, box: Mapping[str, slice]) -> float:
    """Of this thread's processor time, at best. A slow box is run only once."""
    best = math.inf
    for _ in range(2):
        start = time.thread_time()
        program.run(box)
        if (best := min(best, time.thread_time() - start)) > 10 * _TRIAL_SECONDS:
            break
    return best
