"""Timoshenko's edge bending of a cylinder that is loaded alike at both ends.

With distances in units of 1/β, the wall's departure from its free growth is the real part of a complex wave G with
G″ = 2iG, and its curvature is −2β² times the imaginary part. Complex numbers are pairs, and the functions are
polynomials, so that a loop over designs is vectorised.
"""

import math

from sweep.model import fma, inline

Pair = tuple[float, float]
"""The real and the imaginary part."""

LONG = 40.0
"""Beyond this βL one end does not feel the other, to rounding."""
_SERIES = tuple(tuple((-1) ** n / math.factorial(4 * n + k) for k in range(4)) for n in reversed(range(9)))


@inline
def times(a: Pair, b: Pair) -> Pair:
    return fma(a[0], b[0], -a[1] * b[1]), fma(a[0], b[1], a[1] * b[0])


@inline
def times_plus(a: Pair, b: Pair, c: Pair) -> Pair:
    return fma(a[0], b[0], fma(-a[1], b[1], c[0])), fma(a[0], b[1], fma(a[1], b[0], c[1]))


@inline
def twice_turned(a: Pair) -> Pair:
    """2i·a."""
    return -2.0 * a[1], 2.0 * a[0]


@inline
def _sum_series(s: float, series: tuple[tuple[float, ...], ...]) -> tuple[Pair, Pair]:
    square = 2.0 * s * s
    fourth = square * square
    a, b, c, d = series[0]
    for terms in series[1:]:
        a, b = fma(a, fourth, terms[0]), fma(b, fourth, terms[1])
        c, d = fma(c, fourth, terms[2]), fma(d, fourth, terms[3])
    return (a, square * c), (s * b, s * square * d)


@inline
def waves(s: float) -> tuple[Pair, Pair]:
    """cosh λs and (sinh λs)/λ with λ = 1 + i: the waves that start with a unit value and with a unit slope.

    The series holds 1e-11 up to s = 5.5.
    """
    return _sum_series(s, _SERIES)


@inline
def near_waves(s: float) -> tuple[Pair, Pair]:
    """The same to 1e-8, up to s = 0.25."""
    return _sum_series(s, _SERIES[-2:])


@inline
def _doubled(even: Pair, odd: Pair) -> tuple[Pair, Pair]:
    """`waves` at twice the distance."""
    product = times(even, odd)
    return times_plus(twice_turned(odd), odd, times(even, even)), (2.0 * product[0], 2.0 * product[1])


@inline
def span_factors(span: float) -> tuple[float, float, float]:
    """Timoshenko's χ₁, χ₂, χ₃ = (cosh x + cos x, sinh x − sin x, cosh x − cos x)/(sinh x + sin x) for x = βL.

    They follow from T = tanh(λx/2)/λ, in which nothing cancels for a short wall.
    """
    even, odd = waves(0.125 * (LONG if span > LONG else span))
    even, odd = _doubled(even, odd)
    even, odd = _doubled(even, odd)
    real, imaginary = times(odd, (even[0], -even[1]))
    scale = 1.0 / real
    return 0.5 * (even[0] ** 2 + even[1] ** 2) * scale, -imaginary * scale, (odd[0] ** 2 + odd[1] ** 2) * scale
