"""The drum's lowest mode for a block of points: vector passes, then an exact walk wherever they are in doubt."""

import math

import numpy as np
from numpy.typing import NDArray

from sweep.model import BLOCK, fma, inline, local_array

from .drum_modes import ESTIMATE_REACH, EXACT, estimate_n, low_coefficients, lowest_mode, scaled_cubic

Floats = NDArray[np.float64]

_SMALL = 2e-3
"""Where b + g is below this, four substitutions into y = 1 + by² − gy³ leave an error under 2e-12 in ξ."""


@inline
def lowest_modes(wave: Floats, bending: Floats, slenderness: Floats, poisson: Floats, xi: Floats, n: Floats) -> None:
    """Fill `xi` and `n`.

    The two whole numbers around `estimate_n` are compared by a₀/a₁, and the cubic is solved for the better one. Its
    root differs from a₀/a₁ by a share of about b − g, and the other one's share is within 0.7(b + g) of that, so a
    relative gap above b + g settles the choice. The passes are short so that the processor overlaps their points.
    """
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
        gap[i], level[i] = abs(left - right), left

    for i in range(size):
        linear[i], b[i], g[i] = scaled_cubic(a0[i], a1[i], wave[i] * wave[i], n[i] * n[i], bending[i], poisson[i])

    doubts = 0
    for i in range(size):
        y = 1.0 + (b[i] - g[i])
        for _ in range(3):
            y = fma(y * y, fma(-g[i], y, b[i]), 1.0)
        terms = b[i] + g[i]
        sure = (terms < _SMALL) & (gap[i] > terms * level[i])
        xi[i] = math.sqrt(linear[i] * (y if sure else math.nan))
        doubts += not sure

    if doubts:
        for i in range(size):
            if math.isnan(xi[i]):
                xi[i], n[i] = lowest_mode(EXACT, wave[i], bending[i], slenderness[i], poisson[i])
