"""One eigenvalue of a chain of elements, by Rayleigh-quotient iteration.

Each step condenses the blade from the tip to the root, at a cost in proportion to the elements. The signs of the pivots
count the eigenvalues below the shift, which proves that the one found is the one wanted, even where modes cross.
"""

import math

import numpy as np

from sweep.model import fma, inline, local_array

from .elements import BENDING, COLUMN, FLAP_MASS, MASS, ROW, SPIN, TRANSFER, triangle
from .sections import Array

_SHAPE, _LOAD = 0, 1
"""work[e] holds these two vectors of an element. Its row k ≥ 2 holds the factors that eliminate the k-th unknown."""
_NEAR = 2e-5
_RESIDUAL = 1e-7
"""How near the last shift must be, and how small the residual, both relative. The error is about the latter squared."""
_ROUNDING = 1e-5
"""How far the quotient of the mode's energies may differ from the one that the iteration found."""
_MOST_STEPS = 100


@inline
def _condense(elements: Array, work: Array, spin: float, shift: float, size: int) -> int:
    """Eliminate the moments from K − shift·M and from the load, and return the number of negative pivots."""
    ends, negative = size // 3, 0
    matrix, load, row, factors = local_array(78), local_array(12), local_array(12), local_array(12)
    transfer, carried = local_array(48).reshape((12, 4)), local_array(48).reshape((12, 4))
    outboard = local_array(20).reshape((5, 4))  # the stiffness of all that lies outboard, and then its load
    for a in range(4):
        for b in range(5):
            outboard[b, a] = 0.0
    for e in range(len(elements)):
        for i in range(size):
            load[i] = work[e, _LOAD, i]
            for a in range(4):
                transfer[i, a] = elements[e, TRANSFER, np.uint64(a * size + i)] if a < ends else 0.0
                load[i] = fma(outboard[4, a], transfer[i, a], load[i])
            for a in range(4):
                total = 0.0
                for b in range(4):
                    total = fma(outboard[b, a], transfer[i, b], total)
                carried[i, a] = total
        for n in range(triangle(size)):
            total = fma(-shift, elements[e, MASS, n], fma(spin, elements[e, SPIN, n], elements[e, BENDING, n]))
            for a in range(4):
                total = fma(transfer[ROW[n], a], carried[COLUMN[n], a], total)
            matrix[n] = total
        for k in range(size - 1, ends - 1, -1):
            inverse, force = 1.0 / matrix[triangle(k) + k], load[k]
            negative += inverse < 0.0
            work[e, _SHAPE, k] = force * inverse
            for i in range(k):
                row[i] = matrix[np.uint64(triangle(k) + i)]
                work[e, k, i] = factors[i] = -row[i] * inverse
                load[i] = fma(factors[i], force, load[i])
            for n in range(triangle(k)):
                matrix[n] = fma(factors[ROW[n]], row[COLUMN[n]], matrix[n])
        for n in range(triangle(ends)):
            outboard[ROW[n], COLUMN[n]] = outboard[COLUMN[n], ROW[n]] = matrix[n]
            outboard[4, ROW[n]] = load[ROW[n]]
    return negative


@inline
def _expand(elements: Array, work: Array, scale: float, size: int) -> tuple[float, float]:
    """Find the shape y under f, `scale` times the load, from the root out. Return y·f and y·My; My is the new load."""
    ends, shape, load, end = size // 3, local_array(12), local_array(12), local_array(4)
    end[0] = end[1] = end[2] = end[3] = overlap = norm = 0.0
    for e in range(len(elements) - 1, -1, -1):
        for i in range(size):
            value = end[i] if i < ends else scale * work[e, _SHAPE, i]
            total, at = 0.0, triangle(i)
            for j in range(i if i >= ends else 0):
                value = fma(work[e, i, j], shape[j], value)
            for j in range(i):
                mass = elements[e, MASS, np.uint64(at + j)]
                total, load[j] = fma(mass, shape[j], total), fma(mass, value, load[j])
            shape[i], load[i] = value, fma(elements[e, MASS, np.uint64(at + i)], value, total)
        for a in range(ends):
            total = 0.0
            for i in range(size):
                total = fma(elements[e, TRANSFER, np.uint64(a * size + i)], shape[i], total)
            end[a] = total
        for i in range(size):
            overlap, norm = fma(shape[i], work[e, _LOAD, i], overlap), fma(shape[i], load[i], norm)
            work[e, _SHAPE, i], work[e, _LOAD, i] = shape[i], load[i]
    return scale * overlap, norm


@inline
def _energies(elements: Array, work: Array) -> tuple[float, float, float]:
    """y·Ay for the shape y, with the matrices BENDING, SPIN and FLAP_MASS."""
    bending = spin = flap = 0.0
    for e in range(len(elements)):
        for n in range(elements.shape[2]):
            product = work[e, _SHAPE, ROW[n]] * work[e, _SHAPE, COLUMN[n]] * (1.0 if ROW[n] == COLUMN[n] else 2.0)
            bending += elements[e, BENDING, n] * product
            spin += elements[e, SPIN, n] * product
            flap += elements[e, FLAP_MASS, n] * product
    return bending, spin, flap


@inline
def _load_tip(elements: Array, work: Array, size: int) -> None:
    """Start afresh, from a slanting force on the tip."""
    for e in range(len(elements)):
        for i in range(12):
            work[e, _LOAD, i] = 0.0
    for i in range(size):
        work[0, _LOAD, i] = elements[0, TRANSFER, i] + (0.8 * elements[0, TRANSFER, size + i] if size == 12 else 0.0)


def eigenvalue(elements: Array, mode: int, spin: float, guess: float, ceiling: float) -> tuple[float, float, float]:
    """λ of the `mode`-th mode at ω² = `spin`, its flap fraction, and its Southwell coefficient dλ/dω².

    λ is infinite if it lies above `ceiling`, and NaN if rounding spoils it.
    """
    size, work = int(ROW[elements.shape[2] - 1]) + 1, np.empty((len(elements), 12, 12))
    low, high, shift, norm, fresh = 0.0, math.inf, guess if guess < ceiling else ceiling, 1.0, True
    for step in range(_MOST_STEPS):
        if fresh:
            _load_tip(elements, work, size)
        below = _condense(elements, work, spin, shift, size)
        overlap, norm = _expand(elements, work, shift if fresh else shift / math.sqrt(norm), size)
        if not 0.0 < norm < math.inf:  # a pivot was 0
            shift, fresh = shift * (1.0 - 0.1 * _RESIDUAL), True
            continue
        low, high = (shift, high) if below < mode else (low, shift)
        move = overlap / (norm * shift)
        quotient, upwards = shift * (1.0 + move), 1.0 if below < mode else -1.0
        on_course = below == (mode - 1 if move > 0.0 else mode)
        settled = not fresh and abs(move) < _NEAR and 1.0 / norm - move * move < _RESIDUAL * _RESIDUAL
        found = settled and (on_course or high - low < 4.0 * _RESIDUAL * shift)
        if low >= ceiling or (found and quotient > ceiling):
            return math.inf, math.nan, math.nan
        if found:
            bending, southwell, flap = _energies(elements, work)
            if abs((bending + spin * southwell) / (norm * quotient) - 1.0) > _ROUNDING:
                break
            return quotient, flap / norm, southwell / norm
        # Stay just short of the quotient, so that rounding never decides on which side of the eigenvalue a shift is.
        # Once settled on another mode, look just beyond it for a twin.
        following = quotient * (1.0 + upwards * _RESIDUAL * (0.9 if settled else -0.01))
        if (abs(move) < _RESIDUAL and not settled) or high - low < _RESIDUAL * shift:
            fresh = False
        elif (on_course or abs(move) < 1e-3) and low < following < high and step % 8 < 7:
            shift, fresh = following, False
        else:
            shift, fresh = 2.0 * low if high == math.inf else 0.25 * (math.sqrt(low) + math.sqrt(high)) ** 2.0, True
    return math.nan, math.nan, math.nan
