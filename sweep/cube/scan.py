"""Find a chunk's range, and convert it to the type that is stored, in one pass."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numba import carray
from numpy.typing import NDArray

from sweep.compile.jit import compile_function
from sweep.model import inline

_PIECE = 4096
_TOP = int(np.iinfo(np.int64).max)
_SIGNATURE = "int64(voidptr, int64, voidptr, voidptr)"


@dataclass(frozen=True)
class Scan:
    stored: NDArray[Any]
    low: float
    high: float
    defined: int
    spoiled: int
    """The values that the type cannot hold."""


def scan(values: NDArray[Any], dtype: str) -> Scan:
    """An undefined integer becomes its type's least value."""
    values = np.require(values, np.float64, ["C", "A"])
    stored, facts = values if dtype == "float64" else np.empty(values.shape, dtype), np.empty(4, np.int64)
    routine = _to_integers(dtype) if "int" in dtype else _to_floats(dtype)
    routine(values.ctypes.data, values.size, stored.ctypes.data, facts.ctypes.data)
    extremes = facts[:2] if "int" in dtype else facts[:2].view(np.float64)
    if dtype == "float32" and not facts[3]:
        with np.errstate(invalid="ignore"):
            extremes = extremes.astype(dtype)
    return Scan(stored, *extremes.tolist(), *facts[2:].tolist())


@inline
def _ordered(bits: int) -> int:
    """A double's bits as an integer in the doubles' own order, and back. Only integers' extremes vectorise."""
    return bits ^ ((bits >> 63) & _TOP)


@cache
def _to_floats(dtype: str) -> Any:
    narrow = dtype == "float32"

    def run(p_values: Any, count: int, p_stored: Any, p_facts: Any) -> int:
        values, bits = carray(p_values, count, np.float64), carray(p_values, count, np.int64)
        stored = carray(p_stored, count, np.float32)
        low, high, defined, spoiled = _TOP, -_TOP, 0, 0
        for i in range(count):
            x, rank = values[i], _ordered(bits[i])
            low, high = min(low, rank if x == x else _TOP), max(high, rank if x == x else -_TOP)
            defined += x == x
            if narrow:
                stored[i] = x
                spoiled += (abs(np.float32(x)) == math.inf) & (abs(x) < math.inf)
        facts = carray(p_facts, 4, np.int64)
        facts[0], facts[1], facts[2], facts[3] = _ordered(low), _ordered(high), defined, spoiled
        return 0

    return compile_function(run, _SIGNATURE).ctypes


@cache
def _to_integers(dtype: str) -> Any:
    kind, bound = getattr(np, dtype), -float(np.iinfo(dtype).min)
    fill, top = kind(np.iinfo(dtype).min), kind(np.iinfo(dtype).max)

    def run(p_values: Any, count: int, p_stored: Any, p_facts: Any) -> int:
        values, stored = carray(p_values, count, np.float64), carray(p_stored, count, kind)
        low, high, defined, held = top, fill, 0, 0
        for start in range(0, count, _PIECE):  # two loops, since each vectorises at another width
            for i in range(np.uint64(start), np.uint64(min(start + _PIECE, count))):
                x = values[i]
                fits = (abs(x) < bound) & (np.floor(x) == x)
                stored[i] = kind(x if fits else -bound)
                defined, held = defined + (x == x), held + fits
            for i in range(np.uint64(start), np.uint64(min(start + _PIECE, count))):
                low, high = min(low, top if stored[i] == fill else stored[i]), max(high, stored[i])
        facts = carray(p_facts, 4, np.int64)
        facts[0], facts[1], facts[2], facts[3] = low, high, defined, defined - held
        return 0

    return compile_function(run, _SIGNATURE).ctypes
