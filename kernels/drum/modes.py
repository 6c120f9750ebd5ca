"""Gryboś's determinant for one mode of a spinning drum, and the walk to the lowest mode.

Throughout, `axial` is Λ = (mπR/L)², `hoop` is N = n², S = Λ + N, `bending` is c² = (h/R)²/12, k = (1 − ν)/2 and
Ω = ξ². The determinant of his system (6.5–7) is Δ(Ω) = −a₃Ω³ + a₂Ω² − a₁Ω + a₀.
"""

import math

import numpy as np

from sweep.model import fma, inline

EXACT, LINEAR, SIMPLIFIED = 0, 1, 2
"""The three ways to a mode's Ω: the root of Δ, (7.1) and (9.7)."""

ESTIMATE_REACH = 0.8
"""The greatest λ/`slenderness` for which `estimate_n` is fitted."""

SMALL = 2e-3
"""The b + g below which `near_root` leaves an error under 2e-12 in ξ."""


@inline
def low_coefficients(axial: float, hoop: float, bending: float, poisson: float) -> tuple[float, float]:
    """a₀/k and a₁/k.

    a₀/k = (1 − ν²)Λ² + c²S(S³ − 2νΛ² − (6 − 2ν)ΛN − 2N² + S) − c⁴ΛS²(Λ + kN)
    a₁/k = (N − 2)S² + Λ(νΛ − N) + c²Λ(Λ − N)S
    """
    # Polynomials in c², so that a loop over thicknesses alone is left with three operations.
    total, square = axial + hoop, axial * axial
    squared, coupled = total * total, poisson * square
    tail = fma(fma(3.0 - poisson, axial, hoop), hoop, coupled)
    first = total * fma(-2.0, tail, fma(total, squared, total))
    second = squared * fma(fma(-0.5, poisson, 0.5) * axial, hoop, square)
    a0 = fma(bending, fma(-bending, second, first), fma(-poisson, coupled, square))
    a1 = fma(bending, total * fma(-axial, hoop, square), fma(hoop - 2.0, squared, fma(-axial, hoop, coupled)))
    return a0, a1


@inline
def high_coefficients(axial: float, hoop: float, bending: float, poisson: float) -> tuple[float, float]:
    """a₂ = c²ΛN(S² − 2N − (3 − ν)Λ/2 + 1) and a₃ = ΛN(N − 2)."""
    total, both = axial + hoop, axial * hoop
    rest = fma(fma(0.5, poisson, -1.5), axial, 1.0 - (hoop + hoop))
    return bending * (both * fma(total, total, rest)), both * (hoop - 2.0)


@inline
def scaled_cubic(
    a0: float, a1: float, axial: float, hoop: float, bending: float, poisson: float
) -> tuple[float, float, float]:
    """r = a₀/a₁, and the b and g with which Δ = 0 reads y = 1 + by² − gy³ for y = Ω/r. Takes a₀/k and a₁/k."""
    a2, a3 = high_coefficients(axial, hoop, bending, poisson)
    shear = fma(-0.5, poisson, 0.5)
    inverse = 1.0 / (shear * a1)
    linear = shear * a0 * inverse
    scale = linear * inverse
    return linear, a2 * scale, a3 * linear * scale


@inline
def near_root(b: float, g: float) -> float:
    """The root of y = 1 + by² − gy³ for small b and g, by four substitutions."""
    y = 1.0 + (b - g)
    for _ in range(3):
        y = fma(y * y, fma(-g, y, b), 1.0)
    return y


@inline
def estimate_n(wave: float, slenderness: float) -> float:
    """The real n at which ξ is least, from λ = πR/L and q = (3(1 − ν²)/c²)^¼.

    Shallow-shell theory gives n² = λq·f(λ/q) with f(0) = 1. The quadratic for f and the constant are a fit that puts
    each switch from n to n + 1 within 0.25 of n + ½, for λ/q ≤ `ESTIMATE_REACH` and n ≤ 100.
    """
    return math.sqrt(fma(wave, fma(wave, fma(0.868, wave / slenderness, -0.789), 1.005 * slenderness), 2.75))


def mode_root(axial: float, hoop: float, bending: float, poisson: float) -> float:
    """The least positive root Ω of Δ, for n ≥ 2.

    Δ is convex up to its inflection and concave beyond. Newton's method therefore runs without overshoot, from the
    left to a root that comes before the first turn of Δ, and from the right to any other.
    """
    a0, a1 = low_coefficients(axial, hoop, bending, poisson)
    linear, b, g = scaled_cubic(a0, a1, axial, hoop, bending, poisson)
    if b + g < SMALL:
        return linear * near_root(b, g)
    y = 1.0
    if b + g > 0.05:
        discriminant = b * b - 3.0 * g
        turn = 1.0 / (b + math.sqrt(discriminant)) if discriminant > 0.0 else b / (3.0 * g)
        y = max(1.0, b / g) if 1.0 - turn + turn * turn * (b - g * turn) > 0.0 else 0.0
    for _ in range(200):
        step = (1.0 - y + y * y * (b - g * y)) / (1.0 - y * (2.0 * b - 3.0 * g * y))
        y += step
        if not abs(step) > 1e-8 * y:
            return linear * y
    return math.nan


def mode_value(method: int, axial: float, hoop: float, bending: float, poisson: float) -> float:
    """Ω of one mode by one of the three methods.

    (9.7) is Ω = [c²((S − 1)² + 2(1 − ν)Λ(Λ − N)/S) + (1 − ν²)Λ²/S²]/(N − 2).
    """
    if method == EXACT:
        return mode_root(axial, hoop, bending, poisson)
    if method == LINEAR:
        a0, a1 = low_coefficients(axial, hoop, bending, poisson)
        return a0 / a1
    total = axial + hoop
    share = axial / total
    flexure = (total - 1.0) * (total - 1.0) + 2.0 * (1.0 - poisson) * share * (axial - hoop)
    return (bending * flexure + (1.0 - poisson) * (1.0 + poisson) * share * share) / (hoop - 2.0)


def lowest_mode(method: int, wave: float, bending: float, slenderness: float, poisson: float) -> tuple[float, float]:
    """The least ξ over all modes and its n, by walking downhill in n from an estimate.

    In the model's domain the least is at m = 1, and ξ has one minimum in n; the tests hold both against a search.
    """
    axial = wave * wave
    n = max(2.0, np.floor(estimate_n(wave, slenderness) if wave <= ESTIMATE_REACH * slenderness else wave))
    least = mode_value(method, axial, n * n, bending, poisson)
    if not least > 0.0:
        return math.nan, math.nan
    start = n
    for stride in (1.0, -1.0):
        # Ω grows as n² in the end, so the walk stops.
        while n + stride >= 2.0:
            value = mode_value(method, axial, (n + stride) * (n + stride), bending, poisson)
            if not value < least:
                break
            least, n = value, n + stride
        if n != start:
            break
    return math.sqrt(least), n
