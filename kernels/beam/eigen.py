"""One eigenvalue of a chain of elements, by Rayleigh-quotient iteration.

Each step condenses the blade from the tip to the root, at a cost in proportion to the elements. The signs of the pivots
count the eigenvalues below the shift, which proves that the one found is the one wanted, even where modes cross.
"""

import math

import numpy as np

from sweep.model import fma, inline, local_array

from .elements import BENDING, FLAP_MASS, MASS, SPIN, TRANSFER, row_size, triangle
from .sections import Array

_SHAPE, _LOAD, _FACTORS, _WORK = 0, 12, 24, 102
"""Where an element's row of the working array holds the mode's shape, the mass times that, and its own factors."""
_TOLERANCE = 1e-7
"""On the last shift, relative. The eigenvalue that follows from it is good to rounding."""
_MOST_STEPS = 200


@inline
def _condense(elements: Array, work: Array, spin: float, shift: float, directions: int) -> int:
    """Eliminate the moments from K − shift·M and from the load, and return the number of negative pivots."""
    size, ends = 6 * directions, 2 * directions
    block = triangle(size)
    matrix, load, carried = local_array(78), local_array(12), local_array(48).reshape((4, 12))
    outboard = local_array(20).reshape((4, 5))  # the stiffness of all that lies outboard, and its load
    for a in range(ends):
        for b in range(ends + 1):
            outboard[a, b] = 0.0
    negative, transfer = 0, TRANSFER * block
    for e in range(len(elements)):
        for k in range(block):
            stiffness = fma(spin, elements[e, SPIN * block + k], elements[e, BENDING * block + k])
            matrix[k] = fma(-shift, elements[e, MASS * block + k], stiffness)
        for i in range(size):
            load[i] = work[e, _LOAD + i]
            for a in range(ends):
                total = 0.0
                for b in range(ends):
                    total = fma(outboard[a, b], elements[e, transfer + b * size + i], total)
                carried[a, i] = total
                load[i] = fma(outboard[a, ends], elements[e, transfer + a * size + i], load[i])
            for j in range(i + 1):
                total = matrix[triangle(i) + j]
                for a in range(ends):
                    total = fma(elements[e, transfer + a * size + i], carried[a, j], total)
                matrix[triangle(i) + j] = total
        for k in range(size - 1, ends - 1, -1):
            inverse = 1.0 / matrix[triangle(k) + k]
            negative += inverse < 0.0
            work[e, _SHAPE + k] = load[k] * inverse
            for i in range(k):
                work[e, _FACTORS + triangle(k) + i] = factor = -matrix[triangle(k) + i] * inverse
                load[i] = fma(factor, load[k], load[i])
                for j in range(i + 1):
                    matrix[triangle(i) + j] = fma(factor, matrix[triangle(k) + j], matrix[triangle(i) + j])
        for a in range(ends):
            outboard[a, ends] = load[a]
            for b in range(a + 1):
                outboard[a, b] = outboard[b, a] = matrix[triangle(a) + b]
    return negative


@inline
def _expand(elements: Array, work: Array, scale: float, directions: int) -> tuple[float, float]:
    """Find the shape y under f, `scale` times the load, from the root out. Return y·f and y·My; My is the new load."""
    size, ends = 6 * directions, 2 * directions
    block = triangle(size)
    shape, load, end = local_array(12), local_array(12), local_array(4)
    for a in range(ends):
        end[a] = 0.0
    overlap = norm = 0.0
    for e in range(len(elements) - 1, -1, -1):
        for k in range(ends):
            shape[k] = end[k]
        for k in range(ends, size):
            total = scale * work[e, _SHAPE + k]
            for i in range(k):
                total = fma(work[e, _FACTORS + triangle(k) + i], shape[i], total)
            shape[k] = total
        for a in range(ends):
            total = 0.0
            for i in range(size):
                total = fma(elements[e, TRANSFER * block + a * size + i], shape[i], total)
            end[a] = total
        for i in range(size):
            total = elements[e, MASS * block + triangle(i) + i] * shape[i]
            for j in range(i):
                mass = elements[e, MASS * block + triangle(i) + j]
                total, load[j] = fma(mass, shape[j], total), fma(mass, shape[i], load[j])
            load[i] = total
        for i in range(size):
            overlap, norm = fma(shape[i], work[e, _LOAD + i], overlap), fma(shape[i], load[i], norm)
            work[e, _SHAPE + i], work[e, _LOAD + i] = shape[i], load[i]
    return scale * overlap, norm


def _energy(elements: Array, work: Array, matrix: int, size: int) -> float:
    """y·Ay, for the shape y and one of the elements' matrices."""
    energy, at = 0.0, matrix * triangle(size)
    for e in range(len(elements)):
        for i in range(size):
            total = 0.5 * elements[e, at + triangle(i) + i] * work[e, _SHAPE + i]
            for j in range(i):
                total = fma(elements[e, at + triangle(i) + j], work[e, _SHAPE + j], total)
            energy = fma(2.0 * total, work[e, _SHAPE + i], energy)
    return energy


def _load_tip(elements: Array, work: Array, directions: int) -> None:
    """Start afresh, from a slanting force on the tip."""
    size = 6 * directions
    for e in range(len(elements)):
        for i in range(size):
            work[e, _LOAD + i] = 0.0
    for direction in range(directions):
        for i in range(size):
            work[0, _LOAD + i] += (1.0 - 0.2 * direction) * elements[
                0, TRANSFER * triangle(size) + direction * size + i
            ]


def eigenvalue(elements: Array, mode: int, spin: float, guess: float, ceiling: float) -> tuple[float, float, float]:
    """λ of the `mode`-th mode at ω² = `spin`, its flap fraction, and at rest its Southwell coefficient dλ/dω².

    λ is infinite if it lies above `ceiling`, and NaN if it is not found.
    """
    directions = 2 if elements.shape[1] == row_size(2) else 1
    work = np.empty((len(elements), _WORK))
    low, high, shift, norm, fresh = 0.0, math.inf, guess if guess < ceiling else ceiling, 1.0, True
    for step in range(_MOST_STEPS):
        if fresh:
            _load_tip(elements, work, directions)
        scale = shift if fresh else shift / math.sqrt(norm)
        if directions == 2:  # a constant lets the compiler unroll the loops
            below = _condense(elements, work, spin, shift, 2)
            overlap, norm = _expand(elements, work, scale, 2)
        else:
            below = _condense(elements, work, spin, shift, 1)
            overlap, norm = _expand(elements, work, scale, 1)
        if not 0.0 < norm < math.inf:  # a pivot was 0
            shift, fresh = shift * (1.0 - 0.1 * _TOLERANCE), True
            continue
        quotient = shift + overlap / norm
        low, high = (shift, high) if below < mode else (low, shift)
        if low >= ceiling:
            return math.inf, math.nan, math.nan
        on_course = below == (mode - 1 if overlap > 0.0 else mode)
        settled = not fresh and norm * _TOLERANCE * _TOLERANCE > 1.0  # an eigenvalue lies that close to the shift
        if settled and (on_course or high - low < 4.0 * _TOLERANCE * shift):
            if quotient > ceiling:
                return math.inf, math.nan, math.nan
            southwell = _energy(elements, work, SPIN, 6 * directions) / norm if spin == 0.0 else math.nan
            return quotient, _energy(elements, work, FLAP_MASS, 6 * directions) / norm, southwell
        # Stay just short of the quotient, so that rounding never decides on which side of the eigenvalue a shift is.
        following = quotient * (1.0 - 0.01 * _TOLERANCE if below < mode else 1.0 + 0.01 * _TOLERANCE)
        if settled:  # on another mode, of which the wanted one may be a twin
            following = quotient * (1.0 + 0.9 * _TOLERANCE if below < mode else 1.0 - 0.9 * _TOLERANCE)
        trusted = (on_course or abs(quotient - shift) < 1e-3 * shift) and step % 8 < 7
        if high - low < _TOLERANCE * shift:
            fresh = False
        elif trusted and low < following < high:
            shift, fresh = following, False
        else:
            shift, fresh = 2.0 * low if high == math.inf else 0.25 * (math.sqrt(low) + math.sqrt(high)) ** 2, True
    return math.nan, math.nan, math.nan
