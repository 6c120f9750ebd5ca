"""Put the tests of a search in order of cost.

A design must pass each condition, and its objectives must not be beaten by a design in hand. The first few tests make
the screen, which runs on every point. The others are grouped into steps, each run on what the one before has left.
"""

import copy
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sweep.model.declare import Formula
from sweep.search.pruning.costs import cost_of
from sweep.study.expressions.steps import Steps
from sweep.study.problem import Best, Condition, Problem
from sweep.study.values import Listed, Values

PACKING = 15.0
"""Nanoseconds to pack a design's inputs and sort out its result."""
_TRIFLING = 3.0
"""A test that adds no more than this to a point of the grid is always in the screen."""
_MOST_TRIED = 2

Formulas = dict[str, Formula]
"""By their first outputs."""


@dataclass(frozen=True)
class Test:
    """One or more of the tests."""

    conditions: tuple[Condition, ...]
    objectives: tuple[str, ...]
    """All of them, or none."""
    formulas: Formulas
    """All that it needs, whether or not an earlier test needs them too."""


class Costs:
    """Of the formulas of one pass over the grid."""

    def __init__(self, problem: Problem, dims: Sequence[str], wanted: Iterable[str]) -> None:
        self._problem, self.points = problem, math.prod(problem.axes[dim] for dim in dims)
        self._each = {name: cost_of(formula) for name, formula in self.behind(wanted).items()}

    def behind(self, names: Iterable[str]) -> Formulas:
        return {formula.outputs[0]: formula for formula in self._problem.graph.formulas(names)}

    def on_grid(self, formulas: Iterable[str]) -> float:
        """For a point of the grid, where each formula runs only over the axes that it depends on."""
        axes, dims = self._problem.axes, self._problem.dims
        sizes = (self._each[name] * math.prod(axes[dim] for dim in dims[name]) for name in formulas)
        return math.fsum(sizes) / self.points

    def packed(self, formulas: Iterable[str]) -> float:
        """For one of some scattered designs."""
        return math.fsum(self._each[name] for name in formulas if self._problem.dims[name])


def joined(tests: Sequence[Test]) -> Test:
    return Test(
        tuple(condition for test in tests for condition in test.conditions),
        tuple(name for test in tests for name in test.objectives),
        {name: formula for test in tests for name, formula in test.formulas.items()},
    )


Arrangement = list[Test]
"""The screen, and then the steps."""


def arrangements(best: Best, costs: Costs) -> Iterator[Arrangement]:
    """The likeliest first; then with more in the screen; then with each of some conditions ahead of the other steps.

    Which is best depends on how many designs each test rules out. There are none if every test belongs in the screen.
    """
    tests, screened = _ordered(best, costs)
    for count in range(screened, min(screened + _MOST_TRIED, len(tests))):
        yield [joined(tests[:count]), *_steps(tests[count:], costs)]
    later = tests[screened:]
    for first in [test for test in later if test.conditions and later[1:]][:_MOST_TRIED]:
        yield [joined(tests[:screened]), first, *_steps([test for test in later if test is not first], costs)]


def _ordered(best: Best, costs: Costs) -> tuple[list[Test], int]:
    """The tests, each adding the least cost to those before it, and how many of them the shortest screen holds."""
    objectives = tuple(goal.name for goal in best.objectives)
    waiting = [Test((), objectives, costs.behind(objectives))]
    waiting += [Test((condition,), (), costs.behind(condition.operands)) for condition in best.conditions]
    tests, paid, added = list[Test](), set[str](), list[float]()
    while waiting:
        prices = [costs.on_grid(test.formulas.keys() - paid) for test in waiting]
        added.append(min(prices))
        tests.append(waiting.pop(prices.index(added[-1])))
        paid.update(tests[-1].formulas)
    at = next(k for k, test in enumerate(tests) if test.objectives)
    # Most designs fall to the objective, so it is worth screening by unless it costs much more than packing does.
    screened = at + 1 if at + 1 < len(tests) and max(added[: at + 1]) <= 2 * PACKING else 1
    while screened < len(tests) and added[screened] <= _TRIFLING:
        screened += 1
    return tests, screened


def _steps(tests: Sequence[Test], costs: Costs) -> list[Test]:
    """A test gets a step of its own if it costs more than packing again, and computing again what it shares."""
    found = list(tests[:1])
    for test in tests[1:]:
        shared = [name for name, formula in found[-1].formulas.items() if name in test.formulas and formula.compiled]
        if costs.packed(test.formulas.keys() - found[-1].formulas.keys()) > PACKING + costs.packed(shared):
            found.append(test)
        else:
            found[-1] = joined([found[-1], test])
    return found


class Extension:
    """Adds to a copy of a problem the quantities that apply its conditions in another order."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._steps = problem, Steps()
        self._steps.owner = "pruning"

    def only_if(self, value: str | float, conditions: Iterable[Condition]) -> str:
        """A quantity that has this value where the conditions hold, and is NaN elsewhere."""
        name = self._steps.name(value)
        for condition in conditions:
            operation, operands = condition.operation, condition.operands
            if operation == "equal":
                operation, operands = "", (str(self._steps.apply("equal", *operands)),)
            name = str(self._steps.apply(f"only_if_{operation}".rstrip("_"), name, *operands))
        return name

    def narrowest_first(self, conditions: Iterable[Condition]) -> list[Condition]:
        """So that few of them are applied at every point of the grid."""
        axes, dims = self._problem.axes, self._problem.dims

        def size(condition: Condition) -> int:
            return math.prod(axes[dim] for dim in {dim for name in condition.operands for dim in dims[name]})

        return sorted(conditions, key=size)

    def problem(self, sources: Mapping[str, Values] | None = None) -> Problem:
        graph = copy.copy(self._problem.graph)
        graph.steps = graph.steps | {formula.outputs[0]: formula for formula in self._steps.formulas}
        constants = {name: Listed((), np.array(value)) for name, value in self._steps.constants.items()}
        return replace(self._problem, graph=graph, implied={**self._problem.implied, **constants, **(sources or {})})
