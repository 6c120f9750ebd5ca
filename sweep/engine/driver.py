"""The compiled routine that runs a stage's loops over a box of points.

It walks the box in blocks of up to `BLOCK` points, and calls every loop on each block. A block is a range of one axis
and the whole of those after it. A quantity's row lies in its own array where that is contiguous, and otherwise is a
scratch row, which is scattered, or gathered unless it holds those values already. So broadcasting costs no memory, and
a value that is only passed from one formula to the next never leaves the processor's cache.
"""

from functools import cache
from typing import Any

from sweep.compile import lowering
from sweep.compile.jit import compile_function
from sweep.engine.tables import (
    ADDRESS,
    CONSTANT,
    CONTIGUOUS,
    FIRST_USE,
    FORM,
    FUNCTION,
    HELD,
    INPUTS,
    LOOP_FIELDS,
    PREFILLED,
    RAISED,
    ROW,
    START,
    STRIDED,
    STRIDES,
    TAINTED,
    UNDEFINED,
    USES,
)
from sweep.model.primitives import BLOCK, inline

# An intrinsic is called without the first argument that it declares.
call: Any = lowering.call
integers: Any = lowering.integers
pointer: Any = lowering.pointer

_LONG_RUN = BLOCK // 2
"""A block ends with the fewest last axes that together hold this many points."""


@inline
def _start(row: Any, run: Any, ndim: int) -> int:
    """The address of a run's first point. A run holds its index along each axis, and then its length."""
    address: int = row[ADDRESS]
    for axis in range(ndim):
        address += run[axis] * row[STRIDES + axis]
    return address


def _move(source: int, source_step: int, target: int, target_step: int, count: int) -> None:
    old, new = pointer(source), pointer(target)
    if source_step == 0 and target_step == 8:
        value = old[0]
        for i in range(count):
            new[i] = value
    elif source_step == target_step == 8:
        for i in range(count):
            new[i] = old[i]
    else:
        for i in range(count):
            new[i * (target_step >> 3)] = old[i * (source_step >> 3)]


@inline
def line(table: int, number: int, width: int) -> Any:
    return integers(table + 8 * number * width)


@inline
def _form(row: Any, shape: Any, cut: int, ndim: int) -> int:
    """A row's form within a block, which spans the axes from `cut` on."""
    step, contiguous, varies = 8, True, False
    for axis in range(ndim - 1, cut - 1, -1):
        contiguous &= row[STRIDES + axis] == step
        varies |= row[STRIDES + axis] != 0
        step *= shape[axis]
    return CONTIGUOUS if contiguous else STRIDED if varies else CONSTANT


def _drive(
    loops: int,
    n_loops: int,
    uses: int,
    rows: int,
    inputs: int,
    n_rows: int,
    lengths: int,
    ndim: int,
    runs: int,
    work: int,
) -> int:
    """The tables are given by their addresses. The first `inputs` rows are read, and the others written."""
    shape, reached = line(lengths, 0, 0), line(runs, BLOCK, ndim + 1)
    arguments = line(runs, BLOCK + 1, ndim + 1)
    total, start, last = 1, 0, ndim - 1
    for axis in range(ndim):
        total *= shape[axis]
        reached[axis] = 0
    cut, inner = last, 1
    while cut > 0 and inner * shape[cut] < _LONG_RUN:
        cut, inner = cut - 1, inner * shape[cut]
    most = min(BLOCK // inner, shape[cut])
    for number in range(n_rows):
        row = line(rows, number, STRIDES + ndim)
        row[START] = work + 8 * ROW * number
        if row[FORM] == CONSTANT:
            _move(row[ADDRESS], 0, row[START], 8, inner * most)
        if row[FORM] == CONSTANT or row[ADDRESS] == 0:
            row[FORM] = PREFILLED
        elif row[FORM] == STRIDED:
            row[FORM] = _form(row, shape, cut, ndim)
    while start < total:
        room = inner * min(most, shape[cut] - reached[cut])
        count = pieces = 0
        while count < room:
            run = line(runs, pieces, ndim + 1)
            for axis in range(ndim):
                run[axis] = reached[axis]
            run[ndim] = min(room - count, shape[last] - reached[last])
            count, pieces, axis = count + run[ndim], pieces + 1, last
            reached[last] += run[ndim]
            while axis > 0 and reached[axis] == shape[axis]:
                reached[axis] = 0
                axis -= 1
                reached[axis] += 1
        for number in range(n_rows):
            row = line(rows, number, STRIDES + ndim)
            if row[FORM] == PREFILLED:
                continue
            address, scratch = _start(row, line(runs, 0, 0), ndim), row[START]
            if row[FORM] == CONTIGUOUS:
                row[START] = address
                continue
            if number >= inputs or row[HELD] == address:
                continue
            if row[FORM] == CONSTANT:
                _move(address, 0, scratch, 8, inner * most)
                row[HELD] = address
                continue
            row[HELD] = address if count == inner * most else 0
            for piece in range(pieces):
                run = line(runs, piece, ndim + 1)
                _move(_start(row, run, ndim), row[STRIDES + last], scratch, 8, run[ndim])
                scratch += 8 * run[ndim]
        for number in range(n_loops):
            loop = line(loops, number, LOOP_FIELDS)
            used, tainted = line(uses, loop[FIRST_USE], 1), 0
            for k in range(loop[USES]):
                row = line(rows, used[k], STRIDES + ndim)
                arguments[k] = row[START]
                tainted |= row[TAINTED] if k < loop[INPUTS] else 0
            status = call(loop[FUNCTION], count, tainted, arguments)
            if status <= 0:
                loop[UNDEFINED] = RAISED + status
                return 0
            loop[UNDEFINED] += status - 1
            for k in range(loop[INPUTS], loop[USES]):
                line(rows, used[k], STRIDES + ndim)[TAINTED] = tainted | (status > 1)
        for number in range(inputs, n_rows):
            row = line(rows, number, STRIDES + ndim)
            scratch = row[START]
            for piece in range(pieces if row[FORM] == STRIDED else 0):
                run = line(runs, piece, ndim + 1)
                _move(scratch, 8, _start(row, run, ndim), row[STRIDES + last], run[ndim])
                scratch += 8 * run[ndim]
        start += count
    return 1


@cache
def driver() -> Any:
    return compile_function(_drive, f"int64({', '.join(['int64'] * 10)})").ctypes
