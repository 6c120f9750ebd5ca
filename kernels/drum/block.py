"""The drum's lowest mode for a block of points: vector passes, then an exact walk wherever they are in doubt.

The passes compare modes by a₀/a₁ and solve the cubic for the winner alone. Its root differs from a₀/a₁ by a share of
about b − g, and a close rival's share is within 0.7(b + g) of that, so a relative gap above b + g settles the choice.
Every route ends in the operations of `mode_root`, so a point's bits do not depend on which one it takes.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sweep.model import BLOCK, fma, inline, local_array

from .modes import (
    ESTIMATE_REACH,
    EXACT,
    LINEAR,
    SMALL,
    estimate_n,
    low_coefficients,
    lowest_mode,
    near_root,
    scaled_cubic,
)

Floats = NDArray[np.float64]

_PIECE = 32
"""The points that `_one_length` settles together, or not at all."""
_ROUNDING = 1e-12
"""A relative gap between two modes that rounding cannot close."""


def lowest_modes(_wave: Floats, _bending: Floats, _slenderness: Floats, poisson: Floats, xi: Floats, n: Floats) -> None:
    """The square root of the least positive root of the determinant of (6.5–7) over m ≥ 1 and n ≥ 2, and its n."""
    size, start = len(xi), 0
    rows = size >= _PIECE and (_alike(_wave, poisson, 0) or _alike(_wave, poisson, size - _PIECE))
    while start < size:
        if rows and start + _PIECE <= size and _alike(_wave, poisson, start):
            start = _one_length(_wave, _bending, _slenderness, poisson, xi, n, start)
        part = slice(start, start + _PIECE if rows else size)
        _any_drums(_wave[part], _bending[part], _slenderness[part], poisson[part], xi[part], n[part])
        start = part.stop


@inline
def _alike(wave: Floats, poisson: Floats, start: int) -> bool:
    """Whether the first and last points of a piece differ in thickness alone."""
    return bool((wave[start] == wave[start + _PIECE - 1]) & (poisson[start] == poisson[start + _PIECE - 1]))


@inline
def _one_length(
    wave: Floats, bending: Floats, slenderness: Floats, poisson: Floats, xi: Floats, n: Floats, start: int
) -> int:
    """Fill pieces while they share the length, ν and lowest mode of the point `start`, and return where that ends.

    This is most of a grid whose last axis is the thickness. All that does not depend on c² is worked out once.
    """
    own_wave, own_poisson = wave[start], poisson[start]
    own = lowest_mode(LINEAR, own_wave, bending[start], slenderness[start], own_poisson)[1]
    axial, above, below = own_wave * own_wave, own + 1.0, own - 1.0 if own > 2.0 else own + 1.0
    linear, b, g = local_array(BLOCK), local_array(BLOCK), local_array(BLOCK)
    while start + _PIECE <= len(xi):
        first, doubts = np.uint64(start), 0  # a signed index is checked for wrapping round, which defeats vectors
        for j in range(_PIECE):
            c2 = bending[first + np.uint64(j)]
            a0, a1 = low_coefficients(axial, own * own, c2, own_poisson)
            linear[j], b[j], g[j] = scaled_cubic(a0, a1, axial, own * own, c2, own_poisson)
        for j in range(_PIECE):
            i = first + np.uint64(j)
            terms = b[j] + g[j]
            level = linear[j] * (terms + (1.0 + _ROUNDING))
            above0, above1 = low_coefficients(axial, above * above, bending[i], own_poisson)
            below0, below1 = low_coefficients(axial, below * below, bending[i], own_poisson)
            same = (wave[i] == own_wave) & (poisson[i] == own_poisson)
            doubts |= not (same & (terms < SMALL) & (above0 > level * above1) & (below0 > level * below1))
        if doubts:
            break
        for j in range(_PIECE):
            i = first + np.uint64(j)
            xi[i], n[i] = math.sqrt(linear[j] * near_root(b[j], g[j])), own
        start += _PIECE
    return start


@inline
def _any_drums(wave: Floats, bending: Floats, slenderness: Floats, poisson: Floats, xi: Floats, n: Floats) -> None:
    """Compare the two whole numbers around `estimate_n`. Short passes let the processor overlap their points."""
    size = len(xi)
    lower, gap, level = local_array(BLOCK), local_array(BLOCK), local_array(BLOCK)
    a0, a1 = local_array(BLOCK), local_array(BLOCK)
    linear, b, g = a0, a1, lower  # each is written once the earlier value is spent

    for i in range(size):
        estimate = estimate_n(wave[i], slenderness[i])
        fitted = (estimate < 100.0) & (wave[i] <= ESTIMATE_REACH * slenderness[i])
        lower[i] = np.floor(estimate if estimate > 2.0 else 2.0) if fitted else math.nan

    for i in range(size):
        axial, few, many = wave[i] * wave[i], lower[i], lower[i] + 1.0
        few0, few1 = low_coefficients(axial, few * few, bending[i], poisson[i])
        many0, many1 = low_coefficients(axial, many * many, bending[i], poisson[i])
        left, right = few0 * many1, many0 * few1
        first = left <= right
        a0[i], a1[i], n[i] = (few0, few1, few) if first else (many0, many1, many)
        gap[i], level[i] = fma(-_ROUNDING, left, abs(left - right)), left

    for i in range(size):
        linear[i], b[i], g[i] = scaled_cubic(a0[i], a1[i], wave[i] * wave[i], n[i] * n[i], bending[i], poisson[i])

    doubts = 0
    for i in range(size):
        terms = b[i] + g[i]
        sure = (terms < SMALL) & (gap[i] > terms * level[i])
        xi[i] = math.sqrt(near_root(b[i], g[i]) * (linear[i] if sure else math.nan))
        doubts += not sure

    if doubts:
        for i in range(size):
            if math.isnan(xi[i]):
                xi[i], n[i] = lowest_mode(EXACT, wave[i], bending[i], slenderness[i], poisson[i])
