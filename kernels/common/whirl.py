"""The speed at which a shell whirls as a beam."""

import math

from sweep.model import fma, inline

from .roots import outermost
from .shell_stiffness import Wall, entries
from .wall import isotropic, one_layer

Terms = tuple[float, float, float, float, float, float, float, float, float, float]


@inline
def whirl_terms(wall: Wall) -> Terms:
    """det(K + sG) = d − 3ms + ps² − 3s³ for n = 1, as rising powers of k²: four of m, three of p, three of d/k⁴.

    They do not depend on the length. What cancels in d = det K for a long or a thin shell is taken out by algebra.
    """
    a11, a12, _, a66, b12, _, b66, d11, d12, _, d66 = wall
    # For n = 1, K_vv, K_ww and K_vw all begin with `ring`.
    u0, _, ring, v1, _, w1, _, uv, uw, _, c1 = entries(wall, 1.0)
    rest = v1 + w1 - 4.0 * c1
    cross, beam = a12 + 2.0 * b12 + d12, a11 + d11
    excess, shear = b12 + d12, a66 + b66 - 0.75 * d66
    twist = 4.0 * (a66 * d66 - b66 * b66) + excess * (2.0 * shear - excess)
    return (
        u0 * ring * (2 / 3),
        (uv * (uv - 4.0 * uw) + uw * uw - u0 * rest + ring * (2.0 * (a11 + c1) - v1 - w1)) * (1 / 3),
        (c1 * c1 - v1 * w1 - a11 * rest - d11 * (ring + u0)) * (1 / 3),
        d11 * (v1 + a11) * (-1 / 3),
        -2.0 * ring - 3.0 * u0,
        rest - 3.0 * a11,
        d11,
        u0 * (beam * ring - cross * cross),
        a11 * (twist + d11 * ring) + d11 * (u0 * v1 - uv * uv),
        a11 * d11 * v1,
    )


@inline
def squared_rim_speed(terms: Terms, k: float) -> float:
    """The s = (speed·R)² > 0 with det(K + sG) = 0 for n = 1, from the terms of a wall in radii.

    G has the eigenvalues 1, 3 and −1. As K is positive definite, the cubic has three real roots, of which exactly one
    is positive. It is solved for y = det K/s, since a long shell's root is then the largest by far.
    """
    m0, m1, m2, m3, p0, p1, p2, d0, d1, d2 = terms
    x = k * k
    determinant = x * x * fma(x, fma(x, d2, d1), d0)
    mean = fma(x, fma(x, fma(x, m3, m2), m1), m0)
    pairs = fma(x, fma(x, p2, p1), p0) * determinant
    product = 3.0 * determinant * determinant
    far = outermost(mean * mean - pairs * (1 / 3), mean * (mean * mean - 0.5 * pairs) + 0.5 * product)
    y = mean + far

    # Where the far root is a negative one, the positive root is in the quadratic that remains.
    inverse = 1.0 / y
    product *= inverse
    centre = 0.5 * (pairs - product) * inverse
    larger = abs(centre) + math.sqrt(abs(centre * centre - product))
    from_pair = far < 0.0
    through_product = from_pair & (centre < 0.0)
    above = determinant * larger if through_product else determinant
    return above / (-product if through_product else larger if from_pair else y)


@inline
def one_layer_whirl_speed(
    radius: float, length: float, thickness: float, young: float, poisson: float, density: float
) -> float:
    """The whirl speed of an isotropic shell with this mid-surface radius; NaN where the wall leaves no bore."""
    inverse = 1.0 / radius
    terms = whirl_terms(one_layer(isotropic(1.0, poisson), thickness * inverse))
    squared = squared_rim_speed(terms, math.pi * radius / length)
    speed = math.sqrt(squared * young / density) * inverse
    return speed if thickness < 2.0 * radius else math.nan
