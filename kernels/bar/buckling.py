"""The local buckling condition jσ/σ_kr + (jτ/τ_kr)² ≤ 1 of Mazurkiewicz and Życzkowski, (4.1), on ellipse and ring.

Throughout, `stretch` is A^¼ and `axial_load` is β, the first term for the base ring at σ = k. The
second term is 1 for the base ring, by its definition.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sweep.model import fma, inline

Floats = NDArray[np.float64]

_LIGHT_LOAD = 0.6
"""Up to this β, which no real material reaches, z = κ gives the height of the peak to 2e-11."""


@inline
def utilisation(bending_share: float, shear_squared: float, stretch: float, axial_load: float) -> float:
    """βz·c + w²c³ on the ellipse, where z = σ/k and w² = 1 − z².

    c = A^¾w⁴ is the radius of curvature over the wall, as a multiple of the base ring's.
    """
    flatness = stretch * stretch * stretch * shear_squared * shear_squared
    return flatness * fma(axial_load, bending_share, shear_squared * flatness * flatness)


def _peak_stress_share(load: float) -> float:
    """The z at which `utilisation` peaks: the root of z(1 − z²)⁵ = κ(1 − 5z²), where `load` is κ = β/(14A^1.5).

    The left side over 1 − 5z² rises from 0 without bound as z goes to 1/√5, so there is one root. Two Newton steps
    give the peak's height to 1e-10 for any κ.
    """
    share = min(load, 0.43)
    for _ in range(2):
        squared = share * share
        rest = (1.0 - squared) * (1.0 - squared)
        rest *= rest
        residual = load * (1.0 - 5.0 * squared) - share * rest * (1.0 - squared)
        share += residual / (10.0 * load * share + rest * (1.0 - 11.0 * squared))
    return share


@inline
def _greatest(moment_ratio: float, aspect: float, stretch: float, axial_load: float, iterate: bool) -> float:
    """`utilisation` at its peak, or at the top of the ellipse if z stays short of the peak."""
    inverse = 1.0 / aspect
    load = axial_load * (1 / 14) * inverse * (inverse * inverse)
    top = math.sqrt(4.0 / 3.0) * abs(moment_ratio) * inverse
    share = min(_peak_stress_share(load) if iterate else load, top)
    return utilisation(share, fma(-share, share, 1.0), stretch, axial_load)


def greatest_utilisations(
    moment_ratio: Floats, _aspect: Floats, _stretch: Floats, _axial_load: Floats, greatest: Floats
) -> None:
    """The greatest `buckling_utilisation` over the angle. It lies a little off the neutral axis."""
    heavy = 0
    for i in range(len(greatest)):
        greatest[i] = _greatest(moment_ratio[i], _aspect[i], _stretch[i], _axial_load[i], False)
        heavy |= _axial_load[i] > _LIGHT_LOAD
    if heavy:
        for i in range(len(greatest)):
            if _axial_load[i] > _LIGHT_LOAD:
                greatest[i] = _greatest(moment_ratio[i], _aspect[i], _stretch[i], _axial_load[i], True)


def stable_ring_factor(moment_ratio: float, stretch: float, axial_load: float) -> float:
    """u = √(g₀/g) for the lightest uniform ring that is both strong enough and stable.

    At the strength limit the area grows with g, and at the buckling limit it falls, so the lightest ring meets both.
    Then ϱ = ϱ₀A^¼u, and p = u³ solves p³ + Bp = A^¼ with B = 2|μ|β/√3: Cardano's root, in a form that cannot cancel.
    """
    third = 2.0 * abs(moment_ratio) * axial_load / (3.0 * math.sqrt(3.0))
    root = np.cbrt(0.5 * stretch + math.sqrt(0.25 * stretch * stretch + third * third * third))
    return np.cbrt(stretch / (root * root + third + (third / root) ** 2))
