"""List the points where a quantity is not NaN, as one more loop of the stage that computes it."""

import math
import threading
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.compile.jit import compile_function
from sweep.engine.driver import integers, line, pointer
from sweep.search.routines import REALS
from sweep.study.values import Array, Indices

# The table: the addresses of the driver's runs, the count, the flat indices and the values, and the number of axes
# walked. Then follows each axis's stride among the flat indices.
_RUNS, _COUNT, _FLAT, _VALUES, _AXES, _STRIDES = range(6)
STRIDES = "pack:strides"


class Pack:
    """A `Fold`. The flat indices follow the order of the axes in `order`.

    The results are valid until the thread's next box.
    """

    table = "pack:table"
    results: tuple[str, ...] = ("pack:count", "pack:flat", "pack:values")

    def __init__(self, score: str, axes: Sequence[str], order: Sequence[str]) -> None:
        self.score, self._order = score, [axes.index(axis) for axis in order]
        self._of_thread = threading.local()

    def loop(self) -> Any:
        return _compiled()

    def start(self, shape: Sequence[int]) -> dict[str, NDArray[Any]]:
        """The lists have room for every point, but memory that is never written costs nothing."""
        size, own = math.prod(shape) + 1, self._of_thread
        if len(getattr(own, "flat", ())) < size:
            own.flat, own.values = np.empty(size, np.int64), np.empty(size)
        strides = np.empty(len(shape), np.int64)
        strides[self._order] = [math.prod(shape[k] for k in self._order[n + 1 :]) for n in range(len(shape))]
        arrays = np.zeros(1, np.int64), own.flat, own.values
        return {**dict(zip(self.results, arrays, strict=True)), STRIDES: strides}

    def describe(self, arrays: Mapping[str, NDArray[Any]], axes: Sequence[int], runs: Indices) -> Indices:
        head = [runs.ctypes.data, *(arrays[name].ctypes.data for name in self.results), len(axes) or 1]
        return np.array([*head, *arrays[STRIDES][list(axes)], 0], np.int64)

    def found(self, values: Mapping[str, NDArray[Any]]) -> tuple[Indices, Array]:
        """From `Block.values`: the flat indices within the stage's own box, and the values there."""
        (count,), flat, scores = (values[name] for name in self.results)
        return flat[:count], scores[:count]


def _pack(count: int, tainted: int, p_scores: int, p_table: Any) -> int:
    scores, defined = pointer(p_scores), 0
    for i in range(count):
        defined += scores[i] == scores[i]
    table = integers(int(p_table[0]))
    flat, values, ndim = integers(table[_FLAT]), pointer(table[_VALUES]), table[_AXES]
    total, stride = integers(table[_COUNT])[0], table[_STRIDES + ndim - 1]
    done = piece = 0
    while defined and done < count:
        run, index = line(table[_RUNS], piece, ndim + 1), 0
        for axis in range(ndim):
            index += run[axis] * table[_STRIDES + axis]
        for i in range(run[ndim]):
            score = scores[done + i]
            flat[total], values[total] = index + i * stride, score
            total += score == score
        done, piece = done + run[ndim], piece + 1
    integers(table[_COUNT])[0] = total
    return 1


@cache
def _compiled() -> Any:
    return compile_function(_pack, f"int64(int64, int64, int64, {REALS})")
