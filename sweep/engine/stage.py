"""A stage: the formulas that depend on the same axes, run together over a box of those axes."""

import ctypes
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from sweep._errors import RunError
from sweep.engine import driver
from sweep.model import BLOCK, Quantity
from sweep.model.declare import Formula
from sweep.model.jit import compile_formula
from sweep.model.loops import ROW
from sweep.study.values import Array

_SHORT_RUN = 32


def storage_of(name: str) -> str:
    """The name under which an array-valued quantity's elements are kept; its own name holds their addresses."""
    return f"{name}[]"


def addresses(storage: Array) -> Array:
    """The address of each array along the last axis of a C-contiguous one. A double holds an address exactly."""
    offsets = np.arange(0, storage.nbytes, storage.shape[-1] * 8, dtype=np.float64)
    return (offsets + storage.ctypes.data).reshape(storage.shape[:-1])


class Stage:
    def __init__(
        self,
        dims: tuple[str, ...],
        formulas: Sequence[Formula],
        keep: Collection[str],
        quantities: Mapping[str, Quantity],
    ) -> None:
        self.dims = dims
        self.formulas = formulas
        outputs = [name for formula in formulas for name in formula.outputs]
        self.kept = [name for name in outputs if name in keep]
        self.sizes = {n: size for n in outputs if n in quantities and (size := quantities[n].size)}
        self._loops = np.zeros((len(formulas), driver.LOOP_FIELDS), np.int64)
        self._copies: list[int] = []
        self._arrays: list[tuple[int, str]] = []  # rows that are read from, or written to, an array
        held: dict[str, int] = {}
        for line, formula in zip(self._loops, formulas, strict=True):
            inputs = [*formula.inputs, *(storage_of(name) for name in formula.outputs if name in self.sizes)]
            line[:] = (
                compile_formula(formula, quantities).address,
                len(self._copies),
                len(inputs),
                len(formula.outputs),
                0,
            )
            for name in (*inputs, *formula.outputs):
                row = len(self._copies)
                self._copies.append(held.get(name, -1))
                if name in formula.outputs:
                    held[name] = row
                if name not in held or (held[name] == row and name in keep):
                    self._arrays.append((row, name))
        self._drive = driver.driver()

    def run(self, shape: tuple[int, ...], arrays: Mapping[str, Array]) -> list[int]:
        """Fill the kept outputs among `arrays`, and count the points that each formula left undefined.

        Each array has as many dimensions as `shape`, of that length or of length 1.
        """
        axes = [axis for axis, length in enumerate(shape) if length > 1]
        if axes and shape[axes[-1]] < _SHORT_RUN:
            axes.sort(key=lambda axis: min(shape[axis], _SHORT_RUN))
        lengths = np.array([shape[axis] for axis in axes] or [1], np.int64)
        rows = np.zeros((len(self._copies), driver.STRIDES + len(lengths)), np.int64)
        rows[:, driver.COPIES] = self._copies
        for row, name in self._arrays:
            array = arrays[name]
            strides = [array.strides[axis] if array.shape[axis] > 1 else 0 for axis in axes]
            rows[row, driver.ADDRESS :] = array.ctypes.data, not any(strides), *(strides or [0])
        loops = self._loops.copy()
        runs = np.empty((BLOCK + 1) * (len(lengths) + 1), np.int64)
        work = np.empty(len(rows) * ROW + 8)
        aligned = -(-work.ctypes.data // 64) * 64
        self._drive(
            _table(loops), len(loops), _table(rows), len(rows), _table(lengths), len(lengths), _table(runs), aligned
        )
        counts: list[int] = loops[:, driver.UNDEFINED].tolist()
        if driver.RAISED in counts:
            place = self.formulas[counts.index(driver.RAISED)].place
            raise RunError(f"formula {place} raised an exception; return math.nan where there is no answer")
        return counts


def _table(array: Any) -> Any:
    return ctypes.byref(ctypes.c_int64.from_buffer(array))
