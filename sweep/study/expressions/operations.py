"""The operations that expressions are made of. Each is compiled once and serves every study.

They also run as plain Python on NumPy scalars, to fold constants. An operation is not called with an undefined operand,
and gives NaN, unless it is among `SEE_NAN`.
"""

import math
from collections.abc import Callable
from types import SimpleNamespace

import numpy as np

from sweep.model import inline

Operation = Callable[..., float]


_UFUNCS = SimpleNamespace()


def _of_ufunc(name: str) -> Operation:
    """It can be found by its name, so that it is the same operation after pickling, on a cluster's workers."""
    function = getattr(np, name)
    operation: Operation = (lambda a: function(a)) if function.nin == 1 else (lambda a, b: function(a, b))
    operation.__qualname__ = f"_UFUNCS.{name}"
    setattr(_UFUNCS, name, operation)
    return inline(operation)


_UNARY = (
    "positive negative abs sign floor ceil rint sqrt cbrt exp log log10 log2 "
    "sin cos tan arcsin arccos arctan sinh cosh tanh isnan"
)
_BINARY = "add subtract multiply divide power mod minimum maximum hypot arctan2 less less_equal equal not_equal"
OPERATIONS = {name: _of_ufunc(name) for name in f"{_UNARY} {_BINARY}".split()}
PARTIAL = {"sqrt", "log", "log10", "log2", "arcsin", "arccos", "divide", "power", "mod"}
"""Those that have no value for some finite operands."""
SEE_NAN = {"isnan", "both", "either", "choose", "split", "only_if", "only_if_less", "only_if_less_equal"}


def _operation(function: Operation) -> Operation:
    OPERATIONS[function.__name__] = inline(function)
    return function


@_operation
def both(a: float, b: float) -> float:
    """False if either is, even where the other is undefined."""
    return 0.0 if (a == 0) | (b == 0) else a * b


@_operation
def either(a: float, b: float) -> float:
    return 1.0 if (a == 1) | (b == 1) else a + b


@_operation
def choose(condition: float, a: float, b: float) -> float:
    return a if condition == 1 else b if condition == 0 else math.nan


def split(a: float) -> tuple[float, float]:
    """A value with 0 for NaN, and whether it is defined: `require` joins them again, and so the NaNs are counted."""
    return (a, 1.0) if a == a else (0.0, 0.0)


_operation(split)  # type: ignore[arg-type]


@_operation
def only_if(a: float, condition: float) -> float:
    return a if condition == 1 else math.nan


OPERATIONS["require"] = only_if


@_operation
def only_if_less(a: float, low: float, high: float) -> float:
    return a if low < high else math.nan


@_operation
def only_if_less_equal(a: float, low: float, high: float) -> float:
    return a if low <= high else math.nan


@_operation
def between(a: float, low: float, high: float) -> float:
    return a if (low <= a) & (a <= high) else math.nan


@_operation
def whole(a: float) -> float:
    """The whole number that a value is, but for rounding."""
    nearest = np.rint(a)
    return nearest if abs(a - nearest) <= 1e-12 * abs(nearest) else math.nan
