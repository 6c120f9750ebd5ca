"""Find a chunk's range, and convert it to the type that is stored, in as few passes as may be."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numba import carray
from numpy.typing import NDArray

from sweep.model.jit import compile_function

_PIECE = 4096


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
    if "int" in dtype:
        stored, facts = np.empty(values.shape, dtype), np.empty(4, np.int64)
        _to_integers(dtype)(values.ctypes.data, values.size, stored.ctypes.data, facts.ctypes.data)
        return Scan(stored, *facts.tolist())
    low, high, defined = float(values.min()), float(values.max()), values.size
    if math.isnan(low):
        low, high = (float(extreme.reduce(values, axis=None)) for extreme in (np.fmin, np.fmax))
        defined -= int(np.count_nonzero(np.isnan(values)))
    with np.errstate(over="ignore"):
        stored = values.astype(dtype, copy=False)
    large = stored is not values and max(-low, high) > float(np.finfo(dtype).max)
    return Scan(stored, low, high, defined, int(np.sum(np.isinf(stored) & np.isfinite(values))) if large else 0)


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

    return compile_function(run, "int64(voidptr, int64, voidptr, voidptr)").ctypes
