"""Series in the Legendre polynomials p_k that are orthonormal over a blade's length, 0 ≤ x ≤ 1.

Multiplying by x and integrating each couple a coefficient only to its neighbours, and a sine has its coefficients in
closed form. So the integrals of a tapered, wavy blade need no quadrature, however many its waves.
"""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_ORDERS = np.arange(1.0, 400.0)
_RISE = np.concatenate(([0.0], 0.5 / np.sqrt(4.0 * _ORDERS**2 - 1.0)))
"""∫₀ˣ p_k = _RISE[k + 1] p_(k+1) − _RISE[k] p_(k−1), with p₀/2 more for k = 0."""
_LINK = _RISE * np.arange(400.0)
"""x p_k = _LINK[k + 1] p_(k+1) + p_k/2 + _LINK[k] p_(k−1)."""


def operators(size: int) -> tuple[Array, Array]:
    """The matrices that multiply a series by x, and that integrate it from 0."""
    times = np.eye(size) / 2 + np.diag(_LINK[1:size], 1) + np.diag(_LINK[1:size], -1)
    integral = np.diag(_RISE[1:size], -1) - np.diag(_RISE[1:size], 1)
    integral[0, 0] = 0.5
    return times, integral


def wave_series(count: float, series: Array) -> None:
    """Fill in the coefficients of sin(π·count·x): √(2k + 1) j_k(z) sin(z + kπ/2), with z = π·count/2 > 0.

    The spherical Bessel functions j_k recur upwards while k ≤ z, and beyond that their ratios recur downwards.
    """
    size, z = len(series), 0.5 * math.pi * count
    sine, cosine = math.sin(z), math.cos(z)
    if z < size:
        ratio = 0.0
        for k in range(size + 60, int(z), -1):
            ratio = z / (2 * k + 1 - z * ratio)
            if k < size:
                series[k] = ratio
    earlier, bessel = cosine / z, sine / z
    for k in range(size):
        if k > z:
            bessel *= series[k]
        elif k > 0:
            earlier, bessel = bessel, (2 * k - 1) / z * bessel - earlier
        series[k] = math.sqrt(2 * k + 1) * bessel * sine if abs(bessel) > 1e-30 else 0.0
        sine, cosine = cosine, -sine


def times_line(series: Array, constant: float, slope: float) -> None:
    """Multiply by constant + slope·x in place. The last coefficient is lost."""
    earlier = 0.0
    for k in range(len(series) - 1):
        times_x = _LINK[k] * earlier + 0.5 * series[k] + _LINK[k + 1] * series[k + 1]
        earlier = series[k]
        series[k] = constant * earlier + slope * times_x


def integrate_from_tip(series: Array) -> None:
    """Replace g by ∫ₓ¹ g in place. The last coefficient is lost."""
    earlier = series[0]
    series[0] = 0.5 * earlier + _RISE[1] * series[1]
    for k in range(1, len(series) - 1):
        earlier, series[k] = series[k], _RISE[k + 1] * series[k + 1] - _RISE[k] * earlier


def weighted_products(weight: Array, size: int, integrations: int) -> Array:
    """∫ g φ_j φ_k for j, k < `size`, where φ_k is p_k integrated so many times from the root.

    `weight` is the series of g, good to 2·(size + integrations) terms. Row j starts as the series of g·p_j, by the
    polynomials' own recurrence.
    """
    rows = size + integrations
    table = np.zeros((rows, 2 * rows))
    for k in range(2 * rows):
        table[0, k] = weight[k]
    for j in range(rows - 1):
        scale, row, earlier, following = 1.0 / _LINK[j + 1], table[j], table[max(j - 1, 0)], table[j + 1]
        following[0] = (_LINK[1] * row[1] - _LINK[j] * earlier[0]) * scale
        for k in range(1, 2 * rows - 1 - j):
            following[k] = (_LINK[k] * row[k - 1] + _LINK[k + 1] * row[k + 1] - _LINK[j] * earlier[k]) * scale
    # Each pass integrates one side and transposes.
    for turn in range(2 * integrations):
        integrated = np.empty((rows, rows))
        kept, columns = rows - 1 - turn // 2, rows - (turn + 1) // 2
        for j in range(kept):
            lower, share = max(j - 1, 0), -_RISE[j] if j else 0.5
            for k in range(columns):
                integrated[k, j] = _RISE[j + 1] * table[j + 1, k] + share * table[lower, k]
        table = integrated
    return table
