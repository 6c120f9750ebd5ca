"""What a formula costs, without timing it: a time would make a cube depend on the machine's load."""

import dis
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from sweep.model.declare import Formula

PLAIN = 1e6
"""Nanoseconds that a call of plain Python is taken to cost at least, since it may be anything."""
_UNDECLARED = 1.0
_OPERATORS = {"/": 0.5, "**": 2.0, "%": 4.0, "//": 4.0}
_OPERATION = 0.1
_CHEAP_CALLS = frozenset(["abs", "copysign", "float", "floor", "fma", "int", "isnan", "len", "max", "min", "range"])
_ROOT, _LIBRARY_CALL = 1.0, 10.0
_LAPS, _MOST_LAPS = 30, 10**6
"""A loop is taken to run as often as the greatest whole number named in its function, within these bounds."""


def cost_of(formula: Formula) -> float:
    """Rough nanoseconds a point. Where none is declared, it is guessed from the bytecode."""
    cost = formula.cost
    if cost == _UNDECLARED:
        cost = max(_guess(formula.function, formula.block, ()), 0.5) * (1 if formula.compiled else 1000)
    return cost if formula.compiled else PLAIN + cost


@lru_cache(maxsize=1024)
def _instructions(code: CodeType) -> list[dis.Instruction]:
    return list(dis.get_instructions(code))


def _guess(function: Any, block: bool, callers: tuple[Any, ...]) -> float:
    """Count the operations and calls, with those in loops many times. A block formula's outer loop is over points."""
    function = getattr(function, "py_func", function)
    if not isinstance(function, FunctionType) or function in callers or len(callers) > 8:
        return _LIBRARY_CALL
    code = function.__code__
    cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
    known = {name: function.__globals__.get(name) for name in code.co_names} | {n: c.cell_contents for n, c in cells}
    counts = [value for value in (*code.co_consts, *known.values()) if type(value) is int]
    laps = min(max([_LAPS, *counts]), _MOST_LAPS)
    instructions = _instructions(code)
    ends = {each.argval: each.offset for each in instructions if "JUMP_BACKWARD" in each.opname}
    total, owner = 0.0, None
    for each in instructions:
        cost = 0.0
        if each.opname in ("BINARY_OP", "COMPARE_OP"):
            cost = _OPERATORS.get(each.argrepr.rstrip("="), _OPERATION)
        elif each.opname in ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_ATTR", "LOAD_METHOD"):
            of_module = each.opname in ("LOAD_ATTR", "LOAD_METHOD")
            owner = getattr(owner, "__dict__", {}).get(each.argval) if of_module else known.get(each.argval)
            cost = _call(each.argval, owner, (*callers, function)) if callable(owner) else 0.0
        depth = sum(start <= each.offset <= end for start, end in ends.items()) - block
        total += cost * (laps * _LAPS ** min(depth - 1, 2) if depth > 0 else 1)
    return total


def _call(name: str, callee: Any, callers: tuple[Any, ...]) -> float:
    if name in _CHEAP_CALLS or name == "sqrt":
        return _ROOT if name == "sqrt" else _OPERATION
    library = str(getattr(callee, "__module__", "")).partition(".")[0] in ("numpy", "scipy", "numba")
    return _LIBRARY_CALL * 10 if library and not isinstance(callee, np.ufunc) else _guess(callee, False, callers)
