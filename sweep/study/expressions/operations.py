"""The operations that expressions are made of. Each is compiled once and serves every study.

They also run as plain Python on NumPy scalars, to fold constants. An operation is not called with an undefined operand,
and gives NaN, unless it is among `SEE_NAN`.
"""

import math
from collections.abc import Callable

import numpy as np

from sweep.model import inline

Operation = Callable[..., float]


def _of_one(function: np.ufunc) -> Operation:
    return inline(lambda a: function(a))


def _of_two(function: np.ufunc) -> Operation:
    return inline(lambda a, b: function(a, b))


_UNARY = (
    "positive negative abs sign floor ceil rint sqrt cbrt exp log log10 log2 "
    "sin cos tan arcsin arccos arctan sinh cosh tanh isnan"
)
_BINARY = "add subtract multiply divide power mod minimum maximum hypot arctan2 less less_equal equal not_equal"
OPERATIONS: dict[str, Operation] = {
    **{name: _of_one(getattr(np, name)) for name in _UNARY.split()},
    **{name: _of_two(getattr(np, name)) for name in _BINARY.split()},
}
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
