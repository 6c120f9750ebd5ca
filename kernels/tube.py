"""Lamé's thick-walled tube under inner and outer pressure.

The stresses are σ_r = A − B/r² and σ_θ = A + B/r², and σ_z is A with closed ends and 0 with open ones. Each
equivalent stress grows with |B|/r², so it is greatest at the bore, whatever the pressures.
"""

import math

from sweep.model import Model, Quantity, inline

from .common.quantities import distance, stress
from .materials import add_material

model = Model(
    "tube",
    "Thick-walled tube",
    summary="The stresses and the displacement in a thick-walled tube under inner and outer pressure, and the least "
    "outer radius that holds an inner pressure.",
    assumptions=(
        "The tube is at rest, isotropic and linearly elastic.",
        "The section is far from the ends.",
        "Open ends carry no axial load. With closed ends both pressures act on the end caps.",
    ),
    caution="This is a check of stress alone. A thin tube under outer pressure buckles long before it yields. The "
    "required radii take no account of the outer pressure.",
    source="T. Machniewicz, Rury i cylindry grubościenne (Thick-walled tubes and cylinders), AGH lecture 8, "
    "sections 8.2 and 8.3",
)

model.declare(
    distance("inner_radius", "inner radius", "a", at_least=0),
    distance("outer_radius", "outer radius", "b", above=0),
    distance("thickness", "wall thickness", "h", above=0),
    stress("inner_pressure", "inner pressure", "p_a", default=0),
    stress("outer_pressure", "outer pressure", "p_b", default=0),
    Quantity("closed_ends", "", "ends closed by caps", kind="flag", default=0),
    Quantity("position", "", "position in the wall", "(r − a)/(b − a)", at_least=0, at_most=1),
    stress("allowable_stress", "allowable stress", "k", above=0),
)
add_material(model, columns=("young", "poisson", "yield_strength"))


@model.formula("thickness", undefined="the outer radius is not greater than the inner radius")
def thickness(inner_radius: float, outer_radius: float) -> float:
    return outer_radius - inner_radius if outer_radius > inner_radius else math.nan


@model.formula("outer_radius")
def outer_radius(inner_radius: float, thickness: float) -> float:
    return inner_radius + thickness


@model.formula("inner_radius", undefined="the wall is thicker than the outer radius")
def inner_radius(outer_radius: float, thickness: float) -> float:
    return outer_radius - thickness if outer_radius >= thickness else math.nan


@model.formula(Quantity("_bore_load"), undefined="a solid cylinder has no bore for inner_pressure to act on")
def bore_load(inner_radius: float, inner_pressure: float) -> float:
    return inner_pressure if inner_radius > 0.0 or inner_pressure == 0.0 else math.nan


@model.formula(Quantity("_bore_pressure"))
def bore_pressure(inner_radius: float, _bore_load: float, outer_pressure: float) -> float:
    """−σ_r at r = a. The core of a solid cylinder passes the outer pressure on, which makes B zero."""
    return _bore_load if inner_radius > 0.0 else outer_pressure


@model.formula(Quantity("_bore_share"))
def bore_share(inner_radius: float, thickness: float) -> float:
    """a²/(b² − a²), the bore's area over the wall's."""
    return inner_radius * inner_radius / (thickness * (2.0 * inner_radius + thickness))


@model.formula(Quantity("_radius"), Quantity("_inner_weight"), Quantity("_outer_weight"))
def place(inner_radius: float, thickness: float, position: float) -> tuple[float, float, float]:
    """r, and the weights a²(b² − r²) and b²(r² − a²) over r²(b² − a²), in a form that a thin wall does not cancel."""
    a, b, r = inner_radius, inner_radius + thickness, inner_radius + position * thickness
    if a == 0.0:
        return r, 0.0, 1.0
    divisor = r * r * (a + b)
    return r, (1.0 - position) * (a * a * (r + b) / divisor), position * (b * b * (r + a) / divisor)


@model.formula(Quantity("_hoop_factor"))
def hoop_factor(_bore_share: float, _inner_weight: float) -> float:
    """The hoop stress under a unit inner pressure: σ_r + σ_θ is 2A everywhere."""
    return 2.0 * _bore_share + _inner_weight


@inline
def _mean_stress(share: float, inner_pressure: float, outer_pressure: float) -> float:
    """A = (a²p_a − b²p_b)/(b² − a²)."""
    return share * (inner_pressure - outer_pressure) - outer_pressure


@model.formula(stress("radial_stress", "radial stress", "σ_r"))
def radial_stress(_inner_weight: float, _outer_weight: float, _bore_pressure: float, outer_pressure: float) -> float:
    """A − B/r², with B = a²b²(p_a − p_b)/(b² − a²)."""
    return 0.0 - _inner_weight * _bore_pressure - _outer_weight * outer_pressure


@model.formula(stress("hoop_stress", "hoop stress", "σ_θ"))
def hoop_stress(_hoop_factor: float, _bore_pressure: float, outer_pressure: float) -> float:
    """A + B/r²."""
    return _hoop_factor * (_bore_pressure - outer_pressure) - outer_pressure


@model.formula(stress("axial_stress", "axial stress", "σ_z"))
def axial_stress(_bore_share: float, _bore_pressure: float, outer_pressure: float, closed_ends: float) -> float:
    """The caps' load spread over the wall, which is A; 0 with open ends."""
    return _mean_stress(_bore_share, _bore_pressure, outer_pressure) if closed_ends else 0.0


@model.formula(distance("displacement", "radial displacement", "u"))
def displacement(
    _radius: float, radial_stress: float, hoop_stress: float, axial_stress: float, young: float, poisson: float
) -> float:
    """r(σ_θ − ν(σ_r + σ_z))/E."""
    return _radius * (hoop_stress - poisson * (radial_stress + axial_stress)) / young


@model.formula(
    stress("max_mises_stress", "greatest von Mises stress", "σ_M"),
    stress("max_tresca_stress", "greatest Tresca stress", "σ_T"),
)
def greatest_stresses(
    _bore_share: float, _bore_pressure: float, outer_pressure: float, closed_ends: float
) -> tuple[float, float]:
    """√(3D² + C²) and D + max(D, C), at the bore, where D = |B|/a² and C = |A − σ_z|.

    C exceeds D where σ_r and σ_θ have one sign in an open tube; the greatest shear then involves σ_z.
    """
    shear = abs((_bore_share + 1.0) * (_bore_pressure - outer_pressure))
    offset = 0.0 if closed_ends else abs(_mean_stress(_bore_share, _bore_pressure, outer_pressure))
    return math.sqrt(3.0 * shear * shear + offset * offset), shear + max(shear, offset)


@model.formula(
    Quantity("elastic", "", "stress within the yield strength", kind="flag", failure="the tube has yielded at its bore")
)
def elastic(max_mises_stress: float, yield_strength: float) -> float:
    return max_mises_stress <= yield_strength


@model.formula(
    distance("required_radius_mises", "least outer radius by von Mises", "b_M"),
    undefined="no wall is thick enough by von Mises: the inner pressure reaches the allowable stress over √3",
)
def required_radius_mises(inner_radius: float, _bore_load: float, allowable_stress: float, closed_ends: float) -> float:
    """With q = |p_a|/k, (b/a)² = (1 + q√(4 − 3q²))/(1 − 3q²) for open ends and 1/(1 − √3q) for closed ones."""
    load = abs(_bore_load) / allowable_stress
    reserve = 1.0 - 3.0 * load * load
    squared = (1.0 + load * math.sqrt(3.0 if closed_ends else 3.0 + reserve)) / reserve
    return inner_radius * math.sqrt(squared) if reserve > 0.0 else math.nan


@model.formula(
    distance("required_radius_tresca", "least outer radius by Tresca", "b_T"),
    undefined="no wall is thick enough by Tresca: the inner pressure reaches half the allowable stress",
)
def required_radius_tresca(inner_radius: float, _bore_load: float, allowable_stress: float) -> float:
    """(b/a)² = k/(k − 2|p_a|), for open and closed ends alike."""
    reserve = allowable_stress - 2.0 * abs(_bore_load)
    return inner_radius * math.sqrt(allowable_stress / reserve) if reserve > 0.0 else math.nan
