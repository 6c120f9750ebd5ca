"""Put the tests of a search in order of cost.

A design must pass each condition, and its objectives must not be beaten by a design in hand. The first few tests make
the screen, which runs on every point. The others are grouped into steps, each run on what the one before has left.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sweep.model.declare import Formula
from sweep.search.pruning.costs import cost_of
from sweep.study.problem import Best, Condition, Problem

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
