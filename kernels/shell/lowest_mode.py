"""The lowest mode of a shell over all m ≥ 1 and n ≥ 1.

Neither direction is safe to walk downhill. The frequency may have two minima in n, and the coupling of stretching with
bending in a wall of two layers can put the minimum at m > 1. So every other mode is ruled out: all large n by a bound
from the wall's compliance, and runs of m by the sign of det(K − λI), which is a quartic in k².
"""

import math

from sweep.model import fma, inline

from ..common.roots import eigenvalues
from ..common.shell_stiffness import Wall, entries, stiffness

MOST_TRIALS = 1_000_000
"""A shell that needs more trials than this in either direction has no answer, so that none can hang a run."""

Plane = tuple[float, float, float]


def _roots(wall: Wall, k: float, n: float) -> tuple[float, float, float]:
    return eigenvalues(stiffness(wall, k, n))


@inline
def _compliances(own: Plane, other: Plane, b12: float, b22: float) -> tuple[float, float]:
    """The axial and hoop entries of (own − B·other⁻¹·B)⁻¹, where `own` and `other` are A and D in either order."""
    inverse = 1.0 / (other[0] * other[2] - other[1] * other[1])
    mixed = other[0] * b22 - other[1] * b12
    axial = own[0] - b12 * b12 * other[0] * inverse
    cross = own[1] - b12 * mixed * inverse
    hoop = own[2] - (b22 * mixed + b12 * (other[2] * b12 - other[1] * b22)) * inverse
    inverse = 1.0 / (axial * hoop - cross * cross)
    return hoop * inverse, axial * inverse


@inline
def greatest_strains(wall: Wall) -> tuple[float, float, float, float]:
    """The most that ε_x, ε_θ, χ_θ and γ² can be in any motion d with dᵀKd = 1."""
    a11, a12, a22, a66, b12, b22, b66, d11, d12, d22, d66 = wall
    axial, hoop = _compliances((a11, a12, a22), (d11, d12, d22), b12, b22)
    _, bend = _compliances((d11, d12, d22), (a11, a12, a22), b12, b22)
    return math.sqrt(axial), math.sqrt(hoop), math.sqrt(bend), d66 / (a66 * d66 - b66 * b66)


@inline
def none_lower_from(strains: tuple[float, float, float, float], n: float, level: float) -> bool:
    """Whether all modes with n ≥ 2 or more waves are above `level`, whatever their k.

    (n² − 1)W = χ_θ − ε_θ, nV = ε_θ − W and nU² = −ε_x V − γU bound |d|², and so 1/λ, by terms that fall with n.
    """
    axial, hoop, bend, shear = strains
    inverse = 1.0 / n
    w = (bend + hoop) / (n * n - 1.0)
    v = (w + hoop) * inverse
    return level * (w * w + v * v + inverse * (2.0 * axial * v + shear * inverse)) <= 1.0


@inline
def margin(wall: Wall, x: float, n: float, level: float) -> tuple[float, float, float]:
    """(t₀, t₁, t₂) such that det(K − level·I) ≥ t₀ + t₁s + t₂s² at k² = x + s, for every s ≥ 0.

    t₀ is negative unless K − level·I is positive definite at x beyond doubt of rounding.
    """
    u0, u1, v0, v1, w0, w1, w2, uv, uw, c0, c1 = entries(wall, n)
    u0, v0, c0 = fma(x, u1, u0) - level, fma(x, v1, v0) - level, fma(x, c1, c0)
    w0, w1 = fma(x, fma(x, w2, w1), w0) - level, fma(2.0 * x, w2, w1)

    # The determinant is u·g + (x + s)·h, with g the minor of V and W.
    g0, g1 = v0 * w0 - c0 * c0, fma(v0, w1, v1 * w0) - 2.0 * c0 * c1
    g2, g3 = fma(v0, w2, v1 * w1) - c1 * c1, v1 * w2
    both, uv2, uw2 = 2.0 * uv * uw, uv * uv, uw * uw
    h0, h1, h2 = both * c0 - fma(uv2, w0, uw2 * v0), both * c1 - fma(uv2, w1, uw2 * v1), -uv2 * w2
    t0 = fma(u0, g0, x * h0) - 1e-14 * abs(u0 * v0 * w0)
    t1 = fma(u0, g1, fma(u1, g0, fma(x, h1, h0)))
    t2 = fma(u0, g2, fma(u1, g1, fma(x, h2, h1)))
    t3 = min(fma(u0, g3, fma(u1, g2, h2)), 0.0)
    definite = (u0 > 0.0) & (u0 * v0 > x * uv2)
    return t0 if definite else -1.0, t1, t2 - t3 * t3 / (4.0 * u1 * g3)


@inline
def stays_positive(t0: float, t1: float, t2: float) -> bool:
    return (t0 >= 0.0) & (t2 >= 0.0) & ((t1 >= 0.0) | (t1 * t1 < 4.0 * t0 * t2))


def _along_m(wall: Wall, k: float, n: float, level: float) -> tuple[float, float]:
    """The least eigenvalue below `level` with n waves, and its m; `level` and 0 if there is none."""
    m, found = 1.0, 0.0
    for _ in range(MOST_TRIALS):
        low, middle, top = _roots(wall, m * k, n)
        if not low > 0.0:
            break
        if low < level:
            level, found = low, m
        x = (m * k) ** 2
        _, t1, t2 = margin(wall, x, n, level)
        t0 = (low - level) * (middle - level) * (top - level)
        if stays_positive(t0, t1, t2):
            return level, found
        if t1 < 0.0 < t2:
            # A lower level lengthens the strides, so try the foot of the parabola first.
            foot = (math.sqrt(x - 0.5 * t1 / t2) / k + 0.5) // 1.0
            trial = _roots(wall, foot * k, n)[0]
            if trial < level:
                level, found = trial, foot
                continue
        root = math.sqrt(max(t1 * t1 - 4.0 * t0 * t2, 0.0))
        stride = 2.0 * t0 / (root - t1) if t1 < 0.0 else -0.5 * (root + t1) / t2
        m = max(m, math.sqrt(x + stride) / k // 1.0) + 1.0
    return math.nan, math.nan


def lowest_mode(wall: Wall, k: float) -> tuple[float, float, float]:
    """The least eigenvalue of K over all modes, with its m and n. The wall is in radii, and k = πR/L."""
    a11, a12, a22, _, _, _, _, _, _, d22, _ = wall
    x = k * k
    # Start where a shallow shell's stretching and bending balance.
    balance = k * math.sqrt(math.sqrt((a11 - a12 * a12 / a22) / d22))
    first = max((math.sqrt(max(balance - x, 0.0)) + 0.7) // 1.0, 1.0)
    level, m = _along_m(wall, k, first, math.inf)
    strains, best = greatest_strains(wall), first
    if none_lower_from(strains, float(MOST_TRIALS), level):
        for waves in range(1, MOST_TRIALS + 1):
            n = float(waves)
            if n > first and none_lower_from(strains, n, level):
                return level, m, best
            t0, t1, t2 = margin(wall, x, n, level)
            if n != first and not stays_positive(t0, t1, t2):
                level, found = _along_m(wall, k, n, level)
                if math.isnan(found):
                    break
                if found > 0.0:
                    m, best = found, n
    return math.nan, math.nan, math.nan
