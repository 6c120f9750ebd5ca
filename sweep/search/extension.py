"""Add operations to a copy of a problem, so that a search can test its conditions in another order or form."""

import copy
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from sweep.study.expressions.steps import Steps
from sweep.study.problem import Condition, Problem
from sweep.study.values import Listed, Values


class Extension:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._steps = problem, Steps()
        self._steps.owner = "search step"

    def apply(self, operation: str, *operands: str | float) -> str:
        return str(self._steps.apply(operation, *operands))

    def only_if(self, value: str | float, conditions: Iterable[Condition]) -> str:
        """A quantity that has this value where the conditions hold, and is NaN elsewhere."""
        name = self._steps.name(value)
        for condition in conditions:
            operation, operands = condition.operation, condition.operands
            if operation == "equal":
                operation, operands = "", (self.apply("equal", *operands),)
            name = self.apply(f"only_if_{operation}".rstrip("_"), name, *operands)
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
