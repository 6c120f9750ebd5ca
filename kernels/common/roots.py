"""Real roots of a cubic and eigenvalues of K, without branches or trigonometry so that loops over them vectorise."""

import math

from sweep.model import fma, inline

from .shell_stiffness import Matrix

_TINY = 1e-300


@inline
def normalised(p: float, q: float) -> tuple[float, float]:
    """(2√p with the sign of q, |q|/p^1.5): the first times `trisect` of the second is `outermost`."""
    scale = math.sqrt(max(p, 0.0))
    return math.copysign(2.0 * scale, q), min(abs(q) / (p * scale + _TINY), 1.0)


@inline
def trisect(r: float) -> float:
    """cos(arccos(r)/3) for 0 ≤ r ≤ 1. A quartic gives it to 5e-6, and Halley's step the rest."""
    c = fma(r, fma(r, fma(r, fma(r, -0.00409941, 0.01764236), -0.04600526), 0.16642902), 0.86602985)
    miss, slope = fma(fma(4.0 * c, c, -3.0), c, -r), fma(12.0 * c, c, -3.0)
    return c - miss * slope / (slope * slope - 12.0 * c * miss)


@inline
def outermost(p: float, q: float) -> float:
    """The root of y³ − 3py − 2q that is farthest from 0, and so from the other two. All three must be real."""
    amplitude, r = normalised(p, q)
    return amplitude * trisect(r)


@inline
def lower_pair(pairs: float, determinant: float, top: float) -> tuple[float, float, float]:
    """The product, the mean and half the gap of a cubic's two lower roots, from its last two invariants."""
    inverse = 1.0 / top
    product = determinant * inverse
    centre = 0.5 * (pairs - product) * inverse
    return product, centre, math.sqrt(max(centre * centre - product, 0.0))


@inline
def eigenvalues(matrix: Matrix) -> tuple[float, float, float]:
    """The eigenvalues of a positive definite K, ascending, each to nearly full relative precision.

    A characteristic polynomial loses half the digits of two close roots, so their gap is taken from the matrix, once
    the third root has been projected out. A matrix loses its small eigenvalues, so those come from det K.
    """
    uu, vv, ww, uv, uw, vw, determinant = matrix
    mean = (uu + vv + ww) * (1 / 3)
    a, b, c = uu - mean, vv - mean, ww - mean
    uv2, uw2, vw2 = uv * uv, uw * uw, vw * vw
    coupling = uv2 + uw2 + vw2
    p = (a * a + b * b + c * c + 2.0 * coupling) * (1 / 6)
    far = outermost(p, 0.5 * (a * (b * c - vw2) - b * uw2 - c * uv2) + uv * uw * vw)

    # The adjugate of K less the far root is a multiple of the projector on to that root's mode.
    a, b, c = a - far, b - far, c - far
    pa, pb, pc = b * c - vw2, a * c - uw2, a * b - uv2
    shift = 1.5 * far
    weight = shift / (pa + pb + pc + _TINY)
    ra, rb, rc = a + shift - weight * pa, b + shift - weight * pb, c + shift - weight * pc
    rab, rac, rbc = uv - weight * (uw * vw - c * uv), uw - weight * (uv * vw - b * uw), vw - weight * (uv * uw - a * vw)
    half_gap = math.sqrt(0.5 * (ra * ra + rb * rb + rc * rc) + rab * rab + rac * rac + rbc * rbc)
    top = mean + (far if far > 0.0 else half_gap - 0.5 * far)
    half_gap = half_gap if far > 0.0 else -0.5 * (shift + half_gap)

    # That gap is good to rounding in the top root. Where the lower two are far below it, their quadratic is better.
    product, centre, from_quadratic = lower_pair(uu * (vv + ww) + vv * ww - coupling, determinant, top)
    close = max(from_quadratic, 1e-8 * centre) * top < centre * centre
    middle = min(centre + (half_gap if close else from_quadratic), top)
    return min(product / middle, middle), middle, top
