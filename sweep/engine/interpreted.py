"""The stage of one built-in formula at a single design, run as Python so that nothing need be compiled."""

import math
import time
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from sweep.compile.interpret import Interpreter, deadline
from sweep.compile.reach import Reach
from sweep.engine.stage import Fold, Stage, Undefined, array_at, cause_of, storage_of
from sweep.model import Quantity
from sweep.model.declare import Formula
from sweep.study.values import Array

_MOST_SECONDS = 1.5
"""A formula that takes longer as Python is compiled after all, and is then in the cache."""


@cache
def _as_python(function: Callable[..., Any]) -> Any:
    return Interpreter(Reach(function, compiled=True).attributes).rebuild(function)


class InterpretedStage:
    """Used as a `Stage` is, and follows the rules for NaN that `compile.loops` gives a compiled formula."""

    dims: tuple[str, ...] = ()
    folds: tuple[Fold, ...] = ()

    def __init__(self, formula: Formula, quantities: Mapping[str, Quantity]) -> None:
        self.formulas, self.kept, self._quantities = [formula], list(formula.outputs), quantities
        names = (*formula.inputs, *formula.outputs)
        self._sizes = {name: size for name in names if name in quantities and (size := quantities[name].size)}
        self.sizes = {name: size for name, size in self._sizes.items() if name in formula.outputs}

    def run(self, shape: tuple[int, ...], arrays: Mapping[str, Array]) -> Undefined:
        (formula,) = self.formulas
        given = [arrays[name].item() for name in formula.inputs]
        called = formula.sees_nan or not any(map(math.isnan, given))
        deadline.set(time.thread_time() + _MOST_SECONDS)
        try:
            with np.errstate(all="ignore"):
                results = self._call(formula, given, arrays) if called else [math.nan] * len(self.kept)
        except Exception:  # too slow, or Python refuses what machine code lets pass, such as an integer of NaN
            return Stage((), self.formulas, self.kept, self._quantities, ()).run(shape, arrays)
        for name, result in zip(self.kept, results, strict=True):
            arrays[name][...] = result
        failed = called and not formula.sees_nan and any(map(math.isnan, results))
        return Undefined([cause_of(formula)] * failed)

    def _call(self, formula: Formula, given: list[float], arrays: Mapping[str, Array]) -> list[float]:
        function = _as_python(formula.function)
        arguments = [
            array_at(value, self._sizes[name]) if name in self._sizes else np.array([value]) if formula.block else value
            for name, value in zip(formula.inputs, given, strict=True)
        ]
        if formula.block:
            function(*arguments, *(rows := np.full((len(self.kept), 1), np.nan)))
            return list(rows[:, 0])
        for name, size in self.sizes.items():
            address = arrays[storage_of(name)].item()
            function(*arguments, filled := array_at(address, size))
            return [math.nan if math.isnan(filled[0]) else address]
        result = function(*arguments)
        return [float(value) for value in (result if len(self.kept) > 1 else [result])]
