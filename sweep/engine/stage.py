"""A stage: compiled formulas that depend on the same axes, run together over a box of those axes."""

import ctypes
import math
import threading
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sweep._errors import RunError
from sweep.compile.loops import MOST_ROWS
from sweep.engine import tables
from sweep.engine.stopping import call_stoppably
from sweep.model import BLOCK, Quantity
from sweep.model.declare import Formula
from sweep.study.values import Array, Indices

Undefined = Counter[tuple[str, str]]
"""For each (formula's first output, cause): the points that the formula left undefined."""

_SHORT_RUN = 32


def cause_of(formula: Formula) -> tuple[str, str]:
    return formula.outputs[0], formula.undefined or f"'{formula.outputs[0]}' has no real value"


def storage_of(name: str) -> str:
    """The name under which an array-valued quantity's elements are kept; its own name holds their addresses."""
    return f"{name}[]"


def addresses(storage: Array) -> Array:
    """The address of each array along the last axis of a C-contiguous one. A double holds an address exactly."""
    offsets = np.arange(0, storage.nbytes, storage.shape[-1] * 8, dtype=np.float64)
    return (offsets + storage.ctypes.data).reshape(storage.shape[:-1])


def array_at(address: float, size: int) -> Array:
    return np.frombuffer(memoryview((ctypes.c_double * size).from_address(int(address))))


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
    """`keep` names the quantities that need an array. The others only ever fill a scratch row."""

    def __init__(
        self,
        dims: tuple[str, ...],
        formulas: Sequence[Formula],
        keep: Collection[str],
        quantities: Mapping[str, Quantity],
        folds: Sequence[Fold],
    ) -> None:
        # Importing numba takes longer than working out one design or calling a few plain functions.
        from sweep.compile.jit import compile_formulas
        from sweep.engine.driver import driver

        self.dims, self.formulas, self.folds, self._quantities = dims, formulas, folds, quantities
        outputs = [name for formula in formulas for name in formula.outputs]
        sizes = {name: size for name in outputs if name in quantities and (size := quantities[name].size)}
        self.kept = [name for name in outputs if name in keep]
        self.sizes = {name: size for name, size in sizes.items() if name in keep}
        """Those of the kept arrays, which the caller gives storage."""
        self._scratch_sizes = {storage_of(name): size for name, size in sizes.items() if name not in keep}
        uses = [[*f.inputs, *(storage_of(name) for name in f.outputs if name in sizes), *f.outputs] for f in formulas]
        uses += [[fold.score, fold.table] for fold in folds]
        made = {*outputs, *self._scratch_sizes}
        self._inputs = list(dict.fromkeys(name for names in uses for name in names if name not in made))
        self._rows = {name: row for row, name in enumerate([*self._inputs, *self._scratch_sizes, *outputs])}
        self._uses = np.array([self._rows[name] for names in uses for name in names], np.int64)
        loops = compile_formulas(formulas, quantities)
        self._may_hang = any(loop.may_hang for loop in loops)
        self._loops = np.zeros((len(uses), tables.LOOP_FIELDS), np.int64)
        self._loops[:, tables.FUNCTION] = [loop.address for loop in (*loops, *(fold.loop() for fold in folds))]
        self._loops[:, tables.USES] = counts = np.array([len(names) for names in uses])
        self._loops[:, tables.FIRST_USE] = np.cumsum(counts) - counts
        self._loops[:, tables.INPUTS] = counts - ([len(f.outputs) for f in formulas] + [0] * len(folds))
        self._drive = driver()
        self._local = threading.local()

    def run(self, shape: tuple[int, ...], arrays: Mapping[str, Array]) -> Undefined:
        """Fill the kept outputs and the folds' results among `arrays`, and count what each formula left undefined.

        Each array has as many dimensions as `shape`, of that length or of length 1.
        """
        axes = [axis for axis, length in enumerate(shape) if length > 1]
        if axes and shape[axes[-1]] < _SHORT_RUN:
            axes.sort(key=lambda axis: min(shape[axis], _SHORT_RUN))
        lengths = np.array([shape[axis] for axis in axes] or [1], np.int64)
        runs = np.empty((BLOCK + 1) * (len(lengths) + 1) + MOST_ROWS, np.int64)
        described = {fold.table: fold.describe(arrays, axes, runs) for fold in self.folds}
        arrays = {**arrays, **{name: np.array(float(table.ctypes.data)) for name, table in described.items()}}
        rows, constants = self._describe_rows(arrays, axes, lengths.tolist())
        loops, work = self._loops.copy(), self._work_space(min(math.prod(shape), BLOCK))

        def drive(_in_use: object = (self, arrays, described, constants)) -> None:
            self._drive(
                *(loops.ctypes.data, len(loops), self._uses.ctypes.data),
                *(rows.ctypes.data, len(self._inputs) + len(self._scratch_sizes), len(rows)),
                *(lengths.ctypes.data, len(lengths), runs.ctypes.data, work.ctypes.data),
            )

        if self._may_hang:
            del self._local.work  # an interrupted formula may go on writing there
            call_stoppably(drive)
            self._local.work = work
        else:
            drive()
        return self._undefined(loops[: len(self.formulas), tables.UNDEFINED], rows)

    def _describe_rows(self, arrays: Mapping[str, Array], axes: list[int], lengths: list[int]) -> tuple[Indices, Array]:
        """The driver's table of rows, and the single values that it refers to. A model with parts has thousands."""
        rows = np.zeros((len(self._rows), tables.STRIDES + len(lengths)), np.int64)
        single = [row for row, name in enumerate(self._inputs) if arrays[name].size == 1]
        constants = np.array([arrays[self._inputs[row]].item() for row in single], np.float64)
        rows[single, tables.ADDRESS] = constants.ctypes.data + 8 * np.arange(len(single))
        rows[single, tables.FORM] = tables.CONSTANT if axes else tables.CONTIGUOUS
        rows[single, tables.TAINTED] = np.isnan(constants)
        rows[len(self._inputs) :][: len(self._scratch_sizes), tables.FORM] = tables.PREFILLED
        contiguous = [8 * math.prod(lengths[k + 1 :]) for k in range(len(lengths))]
        for name in (*(name for name in self._inputs if arrays[name].size > 1), *self.kept):
            array, row = arrays[name], self._rows[name]
            strides = [array.strides[axis] if array.shape[axis] > 1 else 0 for axis in axes] or contiguous
            form = tables.CONTIGUOUS if strides == contiguous else tables.STRIDED if any(strides) else tables.CONSTANT
            rows[row] = array.ctypes.data, form, row < len(self._inputs) and math.isnan(array.min()), 0, 0, *strides
        return rows, constants

    def _work_space(self, points: int) -> Array:
        """This thread's scratch rows, and after them room for a block of each array that is not kept."""
        start = len(self._rows) * tables.ROW
        length = start + points * sum(self._scratch_sizes.values())
        if len(getattr(self._local, "work", ())) < length:
            memory = np.empty(length + 8)
            self._local.work = work = memory[-memory.ctypes.data % 64 // 8 :][:length]
            for name, size in self._scratch_sizes.items():
                storage = work[start : start + points * size].reshape(points, size)
                work[self._rows[name] * tables.ROW :][:points] = addresses(storage)
                start += storage.size
        found: Array = self._local.work
        return found

    def _undefined(self, counts: Indices, rows: Indices) -> Undefined:
        undefined = Undefined()
        for number in np.flatnonzero(counts).tolist():
            formula, count = self.formulas[number], int(counts[number])
            if count <= tables.RAISED:
                raise RunError(self._exception(formula, rows, point=tables.RAISED - 1 - count))
            if not formula.sees_nan:
                undefined[cause_of(formula)] += count
        return undefined

    def _exception(self, formula: Formula, rows: Indices, point: int) -> str:
        """What a formula raised and where, given the point in the block at which the driver stopped, if it is known."""
        from sweep.compile.jit import exception_at

        what = "an exception"
        if point >= 0:
            names = (*formula.inputs, *formula.outputs)
            sizes = {name: size for name in names if name in self._quantities and (size := self._quantities[name].size)}
            values = {n: array_at(rows[self._rows[n], tables.START] + 8 * point, 1).item() for n in formula.inputs}
            arguments = [array_at(values[n], sizes[n]) if n in sizes else values[n] for n in formula.inputs]
            error = exception_at(formula, arguments + [np.empty(sizes[n]) for n in formula.outputs if n in sizes])
            what = f"{type(error).__name__}: {error}" if error else what
            shown = ", ".join(f"{name} = {value:.15g}" for name, value in values.items() if name not in sizes)
            what += f", at {shown}" if shown else ""
        return f"formula {formula.place} raised {what}; return math.nan where there is no answer"
