"""What the routines of the reductions share."""

import ctypes
import math
from typing import Any

from numpy.typing import NDArray

from sweep.model import inline

REALS, INTEGERS = "CPointer(float64)", "CPointer(int64)"


def address(array: NDArray[Any]) -> Any:
    """A contiguous array of doubles or of 64-bit integers, as an argument of a compiled routine."""
    return array.ctypes.data_as(ctypes.POINTER(ctypes.c_double if array.dtype.kind == "f" else ctypes.c_int64))


@inline
def lesser(a: float, b: float) -> float:
    """`b` unless `a` is less. It is one instruction, and passes over a NaN in `a`."""
    return a if a < b else b


@inline
def least_of(values: Any, start: int, count: int, sign: float) -> float:
    """The least of a run times `sign`; infinity if all are NaN. Four are kept, so that no comparison waits."""
    a = b = c = d = math.inf
    for at in range(start, start + (count & ~3), 4):
        a, b = lesser(sign * values[at], a), lesser(sign * values[at + 1], b)
        c, d = lesser(sign * values[at + 2], c), lesser(sign * values[at + 3], d)
    for at in range(start + (count & ~3), start + count):
        a = lesser(sign * values[at], a)
    return lesser(lesser(a, b), lesser(c, d))
