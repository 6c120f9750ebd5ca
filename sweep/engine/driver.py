"""The compiled routine that runs a stage's loops over a box of points.

It walks the box in blocks of `BLOCK` points. For each block it gathers each loop's inputs into that loop's frame,
calls the loop, and scatters the outputs that are kept. So broadcasting costs no memory, and a value that is only
passed from one formula to the next never leaves the processor's cache.
"""

from functools import cache
from typing import Any

from numba import carray

from sweep.model.jit import compile_function
from sweep.model.loops import ROW
from sweep.model.lowering import call, pointer
from sweep.model.primitives import BLOCK, inline

# A line of the table of loops.
FUNCTION, FIRST_ROW, INPUTS, OUTPUTS, UNDEFINED = range(5)
LOOP_FIELDS = 5
# A line of the table of rows: the row it copies (or -1), else its array's address (or 0), and strides in bytes.
COPIES, ADDRESS, CONSTANT, STRIDES = range(4)
RAISED = -1
"""In place of a count of undefined points: the formula raised an exception."""


@inline
def _copy(source: int, target: int, count: int) -> None:
    old, new = pointer(source), pointer(target)  # type: ignore[call-arg]
    for i in range(count):
        new[i] = old[i]


def _move(rows: Any, row: int, frame: int, runs: Any, pieces: int, ndim: int, outwards: bool) -> None:
    """Gather one row of a frame from its array, or scatter it there."""
    step = rows[row, STRIDES + ndim - 1]
    for piece in range(pieces):
        address, count = rows[row, ADDRESS], runs[piece, ndim]
        for axis in range(ndim):
            address += runs[piece, axis] * rows[row, STRIDES + axis]
        near, far = pointer(frame), pointer(address)  # type: ignore[call-arg]
        if step == 8:
            _copy(frame if outwards else address, address if outwards else frame, count)
        elif outwards:
            for i in range(count):
                far[i * (step >> 3)] = near[i]
        elif step == 0:
            value = far[0]
            for i in range(count):
                near[i] = value
        else:
            for i in range(count):
                near[i] = far[i * (step >> 3)]
        frame += 8 * count


def _drive(
    p_loops: Any, n_loops: int, p_rows: Any, n_rows: int, p_shape: Any, ndim: int, p_runs: Any, work: int
) -> int:
    loops = carray(p_loops, (n_loops, LOOP_FIELDS))
    rows = carray(p_rows, (n_rows, STRIDES + ndim))
    runs = carray(p_runs, (BLOCK + 1, ndim + 1))  # a block's runs along the last axis: where each starts, its length
    total, last = 1, ndim - 1
    for axis in range(ndim):
        total *= p_shape[axis]
        runs[BLOCK, axis] = 0  # the last line holds the place reached
    for start in range(0, total, BLOCK):
        count, filled, pieces = min(BLOCK, total - start), 0, 0
        while filled < count:
            for axis in range(ndim):
                runs[pieces, axis] = runs[BLOCK, axis]
            runs[pieces, ndim] = min(count - filled, p_shape[last] - runs[BLOCK, last])
            filled += runs[pieces, ndim]
            runs[BLOCK, last] += runs[pieces, ndim]
            pieces += 1
            axis = last
            while axis > 0 and runs[BLOCK, axis] == p_shape[axis]:
                runs[BLOCK, axis] = 0
                axis -= 1
                runs[BLOCK, axis] += 1
        for loop in range(n_loops):
            first = loops[loop, FIRST_ROW]
            results = first + loops[loop, INPUTS]
            for row in range(first, results + loops[loop, OUTPUTS]):
                if row == results:
                    status = call(loops[loop, FUNCTION], work + 8 * ROW * first, count)  # type: ignore[call-arg]
                    if status == 0:
                        loops[loop, UNDEFINED] = RAISED
                        return 0
                    loops[loop, UNDEFINED] += status - 1
                if rows[row, COPIES] >= 0:
                    _copy(work + 8 * ROW * rows[row, COPIES], work + 8 * ROW * row, count)
                elif rows[row, ADDRESS] != 0 and (start == 0 or not rows[row, CONSTANT]):
                    _move(rows, row, work + 8 * ROW * row, runs, pieces, ndim, row >= results)
    return 1


@cache
def driver() -> Any:
    """`_drive`, compiled. It takes its tables as ctypes pointers."""
    table = "CPointer(int64)"
    return compile_function(_drive, f"int64({table}, int64, {table}, int64, {table}, int64, {table}, int64)").ctypes
