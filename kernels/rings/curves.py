"""A sum of the three stresses along an evenly heated part of one width.

With t = ln(r/a), any such sum f obeys f″ + 2f′ + (1 − k²) f = level + spun·e^(2t).
"""

from sweep.model import fma, inline

from . import flat
from .rows import (
    AXIAL,
    AXIAL_HOOP,
    AXIAL_RADIAL,
    COMPLIANCE,
    COUPLING,
    INERTIA,
    LANES,
    MISFIT,
    MODULUS,
    Array,
    Stresses,
)

Curve = tuple[float, float, float, float]
"""f and f′ at a face, level, and spun·e^(2t) there."""
Taylor = tuple[float, float, float, float, float]
"""The coefficients about a place, up to the fourth degree."""


@inline
def curve_at(work: Array, i: int, weights: Stresses, stresses: Stresses, radius: float) -> Curve:
    radial, hoop, axial = stresses
    on_radial = fma(weights[2], work[AXIAL_RADIAL + i], weights[0])
    on_hoop = fma(weights[2], work[AXIAL_HOOP + i], weights[1])
    coupling, misfit = work[COUPLING + i], work[MODULUS + i] * work[MISFIT + i]
    square, pull = (
        fma(coupling, coupling, work[MODULUS + i] * work[COMPLIANCE + i]),
        work[INERTIA + i] * radius * radius,
    )
    return (
        fma(weights[0], radial, fma(weights[1], hoop, weights[2] * axial)),
        fma(on_radial, hoop - radial - pull, on_hoop * fma(square, radial, misfit - fma(coupling, pull, hoop))),
        fma(on_radial + on_hoop, misfit, (1.0 - square) * weights[2] * work[AXIAL + i]),
        -pull * fma(on_radial, 3.0 + coupling, on_hoop * fma(3.0, coupling, square)),
    )


@inline
def keep(work: Array, n: int, curve: Curve) -> None:
    work[n], work[n + LANES], work[n + 2 * LANES], work[n + 3 * LANES] = curve


@inline
def _derivatives(k: float, curve: Curve) -> Taylor:
    value, slope, level, spun = curve
    stiffness = fma(k, k, -1.0)
    second = fma(stiffness, value, fma(-2.0, slope, level + spun))
    third = fma(stiffness, slope, 2.0 * (spun - second))
    return value, slope, 0.5 * second, third * (1 / 6), fma(stiffness, second, fma(-2.0, third, 4.0 * spun)) * (1 / 24)


@inline
def follow(work: Array, n: int, k: float, square: float, rising: flat.Mode, falling: flat.Mode) -> Taylor:
    value, slope, level, spun = work[n], work[n + LANES], work[n + 2 * LANES], work[n + 3 * LANES]
    up = fma(fma(k + 1.0, value, slope), rising[0], fma(level, rising[1], spun * rising[2]))
    down = fma(fma(1.0 - k, value, slope), falling[0], fma(level, falling[1], spun * falling[2]))
    value = (up - down) * (0.5 / k)
    return _derivatives(k, (value, fma(-1.0 - k, value, up), level, spun * square))


@inline
def turn_of(k: float, curve: Curve) -> tuple[float, float]:
    """f″ − 2f′, which has the sign of the slope of f′·e^(−2t), and its own slope."""
    f = _derivatives(k, curve)
    return 2.0 * (f[2] - f[1]), 6.0 * f[3] - 4.0 * f[2]
