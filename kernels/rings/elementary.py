"""Exponentials and logarithms in plain arithmetic, good to a few units in the last place.

A loop that calls the C library's cannot be vectorised, and a ring of one width needs little else.
"""

import math

import numpy as np

from sweep.model import fma, inline

_LN2, _LN2_REST = 0.6931471803691238, 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52 + 1023.0
"""Adding it rounds to an integer, and leaves that as a biased exponent in the lowest bits."""
_FRACTION_BITS = np.uint64(52)
_TO_ROOT_TWO = np.float64(1.0).view(np.uint64) - np.float64(math.sqrt(0.5)).view(np.uint64)
_INTEGER = np.float64(2.0**52).view(np.uint64)
_BIAS = np.uint64(1023)


@inline
def _cubic(x: float, square: float, c0: float, c1: float, c2: float, c3: float) -> float:
    return fma(square, fma(x, c3, c2), fma(x, c1, c0))


@inline
def exponential(x: float) -> tuple[float, float]:
    """e^x and e^x − 1, for |x| < 700.

    >>> math.isclose(exponential(-1e-20)[1], -1e-20) and math.isclose(exponential(30.0)[0], math.exp(30), rel_tol=1e-15)
    True
    """
    rounded = fma(x, 1.4426950408889634, _ROUNDER)
    doublings = rounded - _ROUNDER
    scale: float = np.uint64(np.float64(rounded).view(np.uint64) << _FRACTION_BITS).view(np.float64)
    rest = fma(-doublings, _LN2_REST, fma(-doublings, _LN2, x))
    square = rest * rest
    low = _cubic(rest, square, 1 / 2, 1 / 6, 1 / 24, 1 / 120)
    middle = _cubic(rest, square, 1 / 720, 1 / 5040, 1 / 40320, 1 / 362880)
    high = _cubic(rest, square, 1 / 3628800, 1 / 39916800, 1 / 479001600, 1 / 6227020800)
    series = fma(square, fma(square * square, fma(square * square, high, middle), low), rest)
    return fma(scale, series, scale), fma(scale, series, scale - 1.0)


@inline
def log1p(x: float) -> float:
    """ln(1 + x), for a finite x ≥ 0.

    >>> all(math.isclose(log1p(x), math.log1p(x), rel_tol=1e-15) for x in (0.0, 1e-20, 0.41, 0.42, 1e30))
    True
    """
    bits = np.float64(1.0 + x).view(np.uint64)
    exponent = (bits + _TO_ROOT_TWO) >> _FRACTION_BITS
    doublings: float = np.uint64(exponent | _INTEGER).view(np.float64) - (2.0**52 + 1023.0)
    rest: float = np.uint64(bits - ((exponent - _BIAS) << _FRACTION_BITS)).view(np.float64) - 1.0
    rest = rest if doublings > 0.0 else x
    ratio = rest / (2.0 + rest)
    z = ratio * ratio
    square = z * z
    low, middle = _cubic(z, square, 2 / 3, 2 / 5, 2 / 7, 2 / 9), _cubic(z, square, 2 / 11, 2 / 13, 2 / 15, 2 / 17)
    series = fma(square * square, fma(square * square, fma(z, 2 / 21, 2 / 19), middle), low)
    return fma(doublings, _LN2 + _LN2_REST, ratio * fma(z, series, 2.0))
