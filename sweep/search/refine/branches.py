"""Split a search's conditions at each `or`, `not` and `abs`, into comparisons whose margins can be followed."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import chain, product

from sweep.search.extension import Extension
from sweep.study.expressions.operations import OPERATIONS
from sweep.study.expressions.steps import Steps
from sweep.study.problem import Condition, Problem

_MOST, _DEEPEST = 16, 32
"""A condition that would make more branches, or that is nested more deeply, stays whole."""
_ONE = Steps().name(1.0)
_OPPOSITE = {"less": "less_equal", "less_equal": "less"}

Branch = tuple[Condition, ...]
"""Conditions that must all hold."""


def branches(
    problem: Problem, conditions: Iterable[Condition], moving: Collection[str]
) -> tuple[Problem, list[Branch]]:
    """A design is feasible where it meets any one of them. The problem gains the quantities that they name."""
    splitter, found = _Splitter(problem, moving), list[Branch]([()])
    for condition in conditions:
        own = splitter.comparison(condition) if condition.operation else splitter.flag(condition.operands[0], True, 0)
        found = _both(found, own if len(found) * len(own) <= _MOST else [(condition,)])
    problem = splitter.extension.problem()
    firsts = _firsts(problem, [name for branch in found for condition in branch for name in condition.operands])
    return problem, [_with_equalities(branch, firsts) for branch in found]


def _both(left: list[Branch], right: list[Branch]) -> list[Branch]:
    return [tuple(chain(*pair)) for pair in product(left, right)]


class _Splitter:
    """Reads a condition back from the steps of its expression."""

    def __init__(self, problem: Problem, moving: Collection[str]) -> None:
        self._graph, self._moving, self.extension = problem.graph, moving, Extension(problem)

    def _made(self, quantity: str) -> tuple[str, tuple[str, ...]]:
        """The operation that gives a quantity, and its operands; none if it is the model's or cannot change."""
        step = self._graph.steps.get(quantity)
        if not step or self._graph.uses([quantity]).isdisjoint(self._moving):
            return "", ()
        return next((name for name, function in OPERATIONS.items() if function is step.function), ""), step.inputs

    def flag(self, name: str, wanted: bool, depth: int) -> list[Branch]:
        """The ways in which it can have the wanted value."""
        operation, operands = self._made(name) if depth < _DEEPEST else ("", ())
        if operation in ("positive", "split") or (operation == "only_if" and self._made(operands[0])[0] == "split"):
            return self.flag(operands[0], wanted, depth + 1)
        if operation == "subtract" and operands[0] == _ONE:
            return self.flag(operands[1], not wanted, depth + 1)
        if operation in _OPPOSITE:
            opposite = Condition(_OPPOSITE[operation], operands[::-1])
            return self.comparison(Condition(operation, operands) if wanted else opposite)
        if operation == ("equal" if wanted else "not_equal"):
            return [(Condition("equal", operands),)]
        if operation in ("both", "either"):
            left, right = (self.flag(operand, wanted, depth + 1) for operand in operands)
            if len(found := _both(left, right) if (operation == "both") == wanted else left + right) <= _MOST:
                return found
        return [(Condition("", (name if wanted else self.extension.apply("subtract", 1.0, name),)),)]

    def comparison(self, condition: Condition) -> list[Branch]:
        """A size is small if both signs of it are, and great if either is."""
        (low, high), compared = condition.operands, condition.operation
        if compared in _OPPOSITE and (signs := self._both_signs(low)):
            return [tuple(Condition(compared, (each, high)) for each in signs)]
        if compared in _OPPOSITE and (signs := self._both_signs(high)):
            return [(Condition(compared, (low, each)),) for each in signs]
        return [(condition,)]

    def _both_signs(self, quantity: str) -> tuple[str, ...]:
        operation, operands = self._made(quantity)
        return (operands[0], self.extension.apply("negative", operands[0])) if operation == "abs" else ()


def _firsts(problem: Problem, names: Iterable[str]) -> dict[str, str]:
    """For each operation behind these quantities, the first that does the same to the same operands."""
    firsts, seen = dict[str, str](), dict[Hashable, str]()
    for step in problem.graph.formulas(names):
        if step.function in OPERATIONS.values():
            key = step.function, *(firsts.get(name, name) for name in step.inputs)
            firsts[step.outputs[0]] = seen.setdefault(key, step.outputs[0])
    return firsts


def _with_equalities(branch: Branch, firsts: Mapping[str, str]) -> Branch:
    """`a <= b <= a` is an equality."""
    named = [Condition(each.operation, tuple(firsts.get(name, name) for name in each.operands)) for each in branch]
    bounds = {condition.operands for condition in named if condition.operation == "less_equal"}
    pinched = {Condition("less_equal", sides) for sides in bounds if sides[::-1] in bounds}
    found = (Condition("equal", tuple(sorted(each.operands))) if each in pinched else each for each in named)
    return tuple(dict.fromkeys(found))
