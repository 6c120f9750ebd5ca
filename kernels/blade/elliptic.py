"""The complete elliptic integral K and Jacobi's sn, free of branches so that loops over them vectorise.

Both take the complementary modulus k′ = √(1 − M), which keeps its digits as the parameter M nears 1, and exceeds 1
where M is negative. They hold to rounding for 1e-8 ≤ k′ ≤ 1e8, which is every M from −1e16 to the last float below 1.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sweep.model import fma, inline, local_array

_LEVELS = 8
CLOSE = 0.15
"""The greatest |spread| at which `close_agm` holds to rounding."""


def _close_series(terms: int) -> NDArray[np.float64]:
    """The coefficients of `close_agm`, the highest first."""
    direct, inverse = [1.0], [1.0]
    for k in range(1, terms):
        direct.append(direct[-1] * (k - 0.75) * (k - 0.25) / k**2)
        inverse.append(-sum(a * b for a, b in zip(direct[1:], reversed(inverse), strict=True)))
    return np.array(inverse[::-1])


_CLOSE_SERIES = _close_series(9)


@inline
def _means(a: float, b: float) -> tuple[float, float]:
    return 0.5 * (a + b), math.sqrt(a * b)


@inline
def agm(a: float, b: float) -> float:
    """The arithmetic-geometric mean of two numbers within a factor of 1e8; K(M) = π/(2·agm(1, k′)).

    Four steps bring t = (a − b)/(a + b) below 0.075, and Gauss's series in t² does the rest.
    """
    for _ in range(4):
        a, b = _means(a, b)
    t = ((a - b) / (a + b)) ** 2
    series = fma(fma(fma(fma(1379 / 65536, t, 469 / 16384), t, 11 / 256), t, 5 / 64), t, 1 / 4)
    return 0.5 * (a + b) * fma(-series, t, 1.0)


@inline
def close_agm(spread: float) -> float:
    """agm(√(1 + spread), √(1 − spread)) with no root: the series of 1/F(¼, ¾; 1; spread²)."""
    t, total = spread * spread, 0.0
    for k in range(len(_CLOSE_SERIES)):
        total = fma(total, t, _CLOSE_SERIES[k])
    return total


@inline
def jacobi_sn(sine: float, complement: float) -> float:
    """sn(2Kφ/π | M), given sin φ and k′, so that φ advances by 2π in a period.

    Gauss's transformation sn = (1 + t)s/(1 + ts²) leads from the sine up through the steps of the mean.
    """
    moduli = local_array(_LEVELS)
    a, b = 1.0, complement
    for level in range(_LEVELS):
        moduli[level] = (a - b) / (a + b)
        a, b = _means(a, b)
    for level in range(_LEVELS):
        t = moduli[_LEVELS - 1 - level]
        sine = (1.0 + t) * sine / (1.0 + t * sine * sine)
    return sine
