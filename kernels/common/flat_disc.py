"""The disc of constant thickness in closed form, and what every disc's stresses combine by.

Radii are in units of the outer radius: `bore` is a/b and `width` is (b − a)/b, each formed from the radii so that
neither a tiny bore nor a thin ring loses digits. `position` runs from 0 at the bore to 1 at the rim.
"""

import math

from sweep.model import fma, inline

UnitStresses = tuple[float, float, float, float, float, float]
"""Radial and hoop stress for ρω²b² = 1, then for a unit pressure on the bore, then for one on the rim."""


@inline
def flat_stresses(bore: float, width: float, poisson: float, position: float) -> UnitStresses:
    """The unit stresses of Lamé and of the spinning disc (Machniewicz, sections 8.2 and 8.5.1).

    With x = r/b and c = a/b, spin gives σ_r = (3 + ν)/8 (1 − x²)(1 − c²/x²) and
    σ_θ = (3 + ν)/8 (1 + c² + c²/x²) − (1 + 3ν)/8 x². A solid disc has c²/x² = 0, at its centre too.
    """
    x = bore + position * width
    inverse = 1.0 / x if bore > 0.0 else 0.0
    near = (bore * inverse) ** 2
    far = position * width * inverse * (1.0 + bore * inverse) if bore > 0.0 else 1.0  # 1 − c²/x²
    outside = (1.0 - position) * width * (1.0 + x)  # 1 − x²
    lame = 1.0 / (width * (1.0 + bore))
    spin = (3.0 + poisson) / 8.0
    return (
        spin * outside * far,
        spin * (1.0 + bore * bore + near) - (1.0 + 3.0 * poisson) / 8.0 * x * x,
        -near * outside * lame,
        near * (1.0 + x * x) * lame,
        -far * lame,
        -(1.0 + near) * lame,
    )


@inline
def superpose(unit: UnitStresses, spin: float, inner: float, outer: float) -> tuple[float, float]:
    """Radial and hoop stress under ρω²b² = `spin` and the two pressures."""
    return spin * unit[0] + inner * unit[2] + outer * unit[4], spin * unit[1] + inner * unit[3] + outer * unit[5]


@inline
def hoop_stretch(radial: float, hoop: float, poisson: float) -> float:
    """E·u/r in plane stress."""
    return hoop - poisson * radial


@inline
def mises_squared(radial: float, hoop: float) -> float:
    """The square of von Mises' stress in plane stress."""
    return fma(radial, radial - hoop, hoop * hoop)


@inline
def proportions(inner_radius: float, outer_radius: float) -> tuple[float, float]:
    """`bore` and `width`, or NaN where the bore leaves no material."""
    scale = outer_radius if inner_radius < outer_radius else math.nan
    return inner_radius / scale, (outer_radius - inner_radius) / scale
