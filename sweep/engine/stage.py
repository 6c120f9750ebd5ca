"""A stage: the formulas that depend on the same axes, run together over a box of those axes."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sweep._errors import RunError
from sweep.compile.jit import compile_formula
from sweep.compile.loops import MOST_ROWS
from sweep.engine import driver
from sweep.model import BLOCK, Quantity
from sweep.model.declare import Formula
from sweep.study.values import Array, Indices

_SHORT_RUN = 32


def storage_of(name: str) -> str:
    """The name under which an array-valued quantity's elements are kept; its own name holds their addresses."""
    return f"{name}[]"


def addresses(storage: Array) -> Array:
    """The address of each array along the last axis of a C-contiguous one. A double holds an address exactly."""
    offsets = np.arange(0, storage.nbytes, storage.shape[-1] * 8, dtype=np.float64)
    return (offsets + storage.ctypes.data).reshape(storage.shape[:-1])


class Fold(Protocol):
    """A reduction of one quantity, run as one more loop of the stage that computes it, so that it is never stored."""

    score: str
    """The quantity that is reduced."""
    table: str
    """A name for the loop's second input, which is the address of what `describe` gives."""
    results: tuple[str, ...]
    """The names of what `start` gives."""

    def loop(self) -> Any:
        """The compiled loop, which the driver calls as it does a formula's."""

    def start(self, shape: Sequence[int]) -> dict[str, NDArray[Any]]:
        """The results for a box, before any value has been seen."""

    def describe(self, arrays: Mapping[str, NDArray[Any]], axes: Sequence[int], runs: Indices) -> Indices:
        """What the loop must know for a walk along these axes of the grid."""


class Stage:
    def __init__(
        self,
        dims: tuple[str, ...],
        formulas: Sequence[Formula],
        keep: Collection[str],
        quantities: Mapping[str, Quantity],
        folds: Sequence[Fold],
    ) -> None:
        self.dims = dims
        self.formulas = formulas
        self.folds = folds
        outputs = [name for formula in formulas for name in formula.outputs]
        self.kept = [name for name in outputs if name in keep]
        self.sizes = {n: size for n in outputs if n in quantities and (size := quantities[n].size)}
        made = {name: [storage_of(name)] if name in self.sizes else [] for name in outputs}
        uses = [[*f.inputs, *(place for name in f.outputs for place in made[name]), *f.outputs] for f in formulas]
        uses += [[fold.score, fold.table] for fold in folds]
        self._inputs = list(dict.fromkeys(name for names in uses for name in names if name not in made))
        self._rows = {name: row for row, name in enumerate([*self._inputs, *outputs])}
        self._uses = np.array([self._rows[name] for names in uses for name in names], np.int64)
        loops = [compile_formula(formula, quantities) for formula in formulas] + [fold.loop() for fold in folds]
        self._loops = np.zeros((len(loops), driver.LOOP_FIELDS), np.int64)
        self._loops[:, driver.FUNCTION] = [loop.address for loop in loops]
        self._loops[:, driver.USES] = counts = np.array([len(names) for names in uses])
        self._loops[:, driver.FIRST_USE] = np.cumsum(counts) - counts
        self._loops[:, driver.INPUTS] = counts - ([len(f.outputs) for f in formulas] + [0] * len(folds))
        self._drive = driver.driver()

    def run(self, shape: tuple[int, ...], arrays: Mapping[str, Array]) -> list[int]:
        """Fill the kept outputs and the folds' results among `arrays`, and count what each formula left undefined.

        Each array has as many dimensions as `shape`, of that length or of length 1.
        """
        axes = [axis for axis, length in enumerate(shape) if length > 1]
        if axes and shape[axes[-1]] < _SHORT_RUN:
            axes.sort(key=lambda axis: min(shape[axis], _SHORT_RUN))
        walked = [shape[axis] for axis in axes] or [1]
        contiguous = [8 * math.prod(walked[k + 1 :]) for k in range(len(walked))]
        runs = np.empty((BLOCK + 1) * (len(walked) + 1) + MOST_ROWS, np.int64)
        tables = {fold.table: fold.describe(arrays, axes, runs) for fold in self.folds}
        arrays = {**arrays, **{name: np.full([1] * len(shape), float(t.ctypes.data)) for name, t in tables.items()}}
        rows = np.zeros((len(self._rows), driver.STRIDES + len(walked)), np.int64)
        for name in (*self._inputs, *self.kept):
            array = arrays[name]
            strides = [array.strides[axis] if array.shape[axis] > 1 else 0 for axis in axes] or contiguous
            form = driver.CONTIGUOUS if strides == contiguous else driver.STRIDED if any(strides) else driver.CONSTANT
            tainted = self._rows[name] < len(self._inputs) and math.isnan(array.min())
            rows[self._rows[name]] = array.ctypes.data, form, tainted, 0, 0, *strides
        loops, lengths = self._loops.copy(), np.array(walked, np.int64)
        work = np.empty(len(rows) * driver.ROW + 8)
        self._drive(
            *(loops.ctypes.data, len(loops), self._uses.ctypes.data),
            *(rows.ctypes.data, len(self._inputs), len(rows)),
            *(lengths.ctypes.data, len(lengths), runs.ctypes.data, -(-work.ctypes.data // 64) * 64),
        )
        counts: list[int] = loops[: len(self.formulas), driver.UNDEFINED].tolist()
        if driver.RAISED in counts:
            place = self.formulas[counts.index(driver.RAISED)].place
            raise RunError(f"formula {place} raised an exception; return math.nan where there is no answer")
        return [0 if formula.sees_nan else count for formula, count in zip(self.formulas, counts, strict=True)]
