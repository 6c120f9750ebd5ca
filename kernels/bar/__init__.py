"""The lightest thin-walled section under torsion and bending, after Mazurkiewicz and Życzkowski (1965).

The optimum is an ellipse whose wall is fully stressed everywhere. With μ = M_g/M_s, its shape depends on
A = 1 + 4μ²/3 alone, and its size on the ring (g₀, ϱ₀) that is the optimum for the torque by itself.
"""

import math

import numpy as np

from sweep.model import Model, Quantity

from ..common.quantities import distance, stress
from ..materials import add_material
from .buckling import greatest_utilisations, stable_ring_factor, utilisation

model = Model(
    "bar",
    "Lightest section under torsion and bending",
    summary="The contour and wall of the lightest closed thin-walled section that carries a torque and a bending "
    "moment, beside the uniform rings that carry the same.",
    assumptions=(
        "The bar is long and prismatic, its wall thin, and its material isotropic and linearly elastic.",
        "The von Mises stress equals the allowable stress all round the wall.",
        "The thinnest wall, on the neutral axis, is that of the ring which just resists buckling under the torque.",
        "The moment bends the bar about one fixed axis of the section, so the bar is not a rotating shaft.",
    ),
    caution="Under any bending moment the optimum breaks its own local buckling condition near the neutral axis, as "
    "the paper knowingly allows: see max_buckling_utilisation. The stable ring meets that condition everywhere.",
    source="S. Mazurkiewicz and M. Życzkowski, Optymalne kształtowanie przekroju pręta cienkościennego jednocześnie "
    "skręcanego i zginanego (Optimum design of a thin-walled bar under torsion and bending), 1965",
)


def _area(name: str, description: str, symbol: str) -> Quantity:
    return Quantity(name, "m^2", description, symbol, display="mm^2")


model.declare(
    Quantity("torque", "N*m", "torque", "M_s"),
    Quantity("bending_moment", "N*m", "bending moment", "M_g"),
    Quantity("moment_ratio", "", "bending moment over torque", "μ"),
    stress("allowable_stress", "allowable stress", "k", above=0),
    Quantity("safety_factor", "", "safety factor against buckling", "j", above=0),
    Quantity("angle", "rad", "polar angle from the neutral axis", "θ", display="deg"),
)
add_material(model)

_NO_TORQUE = "the torque is zero, and the theory sizes the wall from the torque"


@model.formula("moment_ratio", undefined=_NO_TORQUE)
def moment_ratio(bending_moment: float, torque: float) -> float:
    return bending_moment / torque if torque != 0.0 else math.nan


@model.formula("bending_moment")
def bending_moment(moment_ratio: float, torque: float) -> float:
    return moment_ratio * torque


@model.formula(Quantity("_torque_root"), undefined=_NO_TORQUE, cost=20)
def torque_root(torque: float) -> float:
    """|M_s|^⅓, to which every length is proportional."""
    return np.cbrt(abs(torque)) if torque != 0.0 else math.nan


@model.formula(Quantity("_wall_ratio"), Quantity("_unit_radius"), Quantity("_axial_load"), cost=40)
def torsion_ring(
    young: float, poisson: float, allowable_stress: float, safety_factor: float
) -> tuple[float, float, float]:
    """g₀/ϱ₀; ϱ₀ for a unit torque; and β = jk/σ_kr, with the ring's axial buckling stress 0.605E·g₀/ϱ₀ of (4.2).

    The ring's shear stress τ = k/√3 = M_s/(2πϱ₀²g₀) is 1/j of H(g₀/ϱ₀)^(3/2), with H = E/(3√2(1 − ν²)^¾), (3.6–9).
    """
    shear = allowable_stress / math.sqrt(3.0)
    wall_ratio = np.cbrt(18.0 * (safety_factor * shear / young) ** 2) * math.sqrt(1.0 - poisson * poisson)
    unit_radius = 1.0 / np.cbrt(2.0 * math.pi * wall_ratio * shear)
    return wall_ratio, unit_radius, safety_factor * allowable_stress / (0.605 * young * wall_ratio)


@model.formula(
    distance("base_thickness", "wall of the ring for torsion alone", "g_0"),
    distance("base_radius", "radius of the ring for torsion alone", "ϱ_0"),
    _area("base_area", "area of the ring for torsion alone", "F_0"),
)
def base_ring(_torque_root: float, _wall_ratio: float, _unit_radius: float) -> tuple[float, float, float]:
    """(3.8) and (3.9)."""
    radius = _unit_radius * _torque_root
    thickness = _wall_ratio * radius
    return thickness, radius, 2.0 * math.pi * radius * thickness


@model.formula(Quantity("_aspect"), Quantity("_stretch"))
def shape(moment_ratio: float) -> tuple[float, float]:
    """√A, the ellipse's height over its width, and A^¼."""
    aspect = math.sqrt(1.0 + (4.0 / 3.0) * moment_ratio * moment_ratio)
    return aspect, math.sqrt(aspect)


@model.formula(_area("area", "area of the optimum", "F"))
def area(base_area: float, _stretch: float) -> float:
    """F₀A^¼. This and the three below are the exact solution of (2.11), for any μ."""
    return base_area * _stretch


@model.formula(distance("half_width", "half-width, along the neutral axis", "X"))
def half_width(base_radius: float, _stretch: float) -> float:
    """ϱ₀A^−¼."""
    return base_radius / _stretch


@model.formula(distance("half_height", "half-height", "Y"))
def half_height(base_radius: float, _stretch: float) -> float:
    """ϱ₀A^¼."""
    return base_radius * _stretch


@model.formula(distance("max_thickness", "thickest wall", "g_max"))
def max_thickness(base_thickness: float, _aspect: float) -> float:
    """g₀√A, at the top and bottom."""
    return base_thickness * _aspect


@model.formula(Quantity("mass_per_length", "kg/m", "mass of the optimum per length", "ρF"))
def mass_per_length(area: float, density: float) -> float:
    return area * density


@model.formula(Quantity("_sine"), Quantity("_cosine"), cost=20)
def direction(angle: float) -> tuple[float, float]:
    """The angle folded into the first quadrant, since the section is symmetric about both axes."""
    return abs(math.sin(angle)), abs(math.cos(angle))


@model.formula(Quantity("_reach"), Quantity("_bending_share"), Quantity("_shear_share"))
def contour(moment_ratio: float, _aspect: float, _sine: float, _cosine: float) -> tuple[float, float, float]:
    """ϱ/Y, σ/k and √3τ/k at the angle. The bending stress is σ = k√(1 − 1/A)·y/Y, and σ² + 3τ² = k²."""
    across, along = _sine / _aspect, _aspect * _cosine
    reach = 1.0 / math.sqrt(_sine * _sine + along * along)
    bending = math.sqrt(4.0 / 3.0) * abs(moment_ratio) * across * reach
    return reach, bending, math.sqrt(across * across + along * along) * reach


@model.formula(distance("contour_radius", "radius of the mid-line", "ϱ"))
def contour_radius(half_height: float, _reach: float) -> float:
    """The ellipse in polar form, Y/√(sin²θ + A cos²θ)."""
    return half_height * _reach


@model.formula(distance("wall_thickness", "wall thickness", "g"))
def wall_thickness(base_thickness: float, _shear_share: float) -> float:
    """g₀/√(1 − (1 − 1/A)y²/Y²), (2.7): the shear flow τg is the same all round."""
    return base_thickness / _shear_share


@model.formula(Quantity("buckling_utilisation", "", "local buckling utilisation", "U"))
def buckling_utilisation(_bending_share: float, _shear_share: float, _stretch: float, _axial_load: float) -> float:
    """The left side of (4.1) on the ellipse, with the bending stress taken as compressive on either side."""
    return utilisation(_bending_share, _shear_share * _shear_share, _stretch, _axial_load)


model.formula(
    Quantity("max_buckling_utilisation", "", "greatest local buckling utilisation", "U_max"), block=True, cost=3
)(greatest_utilisations)


@model.formula(
    Quantity(
        "elastic",
        "",
        "the wall would buckle elastically",
        kind="flag",
        failure="the allowable stress times the safety factor is above the yield strength, so buckling is not elastic",
    )
)
def elastic(allowable_stress: float, safety_factor: float, yield_strength: float) -> float:
    """(1.5), with the yield strength for the elastic limit."""
    return allowable_stress * safety_factor <= yield_strength


@model.formula(
    Quantity(
        "thin_wall",
        "",
        "wall thin enough for the theory",
        kind="flag",
        failure="the optimum's thickest wall is more than a tenth of its radius of curvature",
    )
)
def thin_wall(_wall_ratio: float, _aspect: float, _stretch: float) -> float:
    """At the top of the ellipse the wall is g₀√A and the radius of curvature ϱ₀A^−¾."""
    return _wall_ratio * _aspect * _aspect * _stretch <= 0.1


@model.formula(_area("area_series", "area by the paper's series", "F_s"))
def area_series(base_area: float, moment_ratio: float) -> float:
    """F₀(1 + μ²/3 − μ⁴/6), (3.38)."""
    squared = moment_ratio * moment_ratio
    return base_area * (1.0 + squared * (1 / 3 - squared * (1 / 6)))


@model.formula(
    distance("contour_radius_series", "radius of the mid-line by the paper's series", "ϱ_s"),
    distance("wall_thickness_series", "wall thickness by the paper's series", "g_s"),
)
def contour_series(
    base_radius: float, base_thickness: float, moment_ratio: float, _cosine: float
) -> tuple[float, float]:
    """(3.38) as printed, although its terms in μ⁴ for the radius are not those of the ellipse."""
    squared, cos2 = moment_ratio * moment_ratio, 2.0 * _cosine * _cosine - 1.0
    cos4 = 2.0 * cos2 * cos2 - 1.0
    radius = 1.0 + squared * (-1 / 3 * cos2 + squared * (7 / 180 * cos4 - 1 / 36))
    wall = 1.0 + squared * (1 / 3 * (1.0 - cos2) + squared * (1 / 9 * cos2 + 7 / 36 * cos4 - 11 / 36))
    return base_radius * radius, base_thickness * wall


@model.formula(
    Quantity(
        "series_valid",
        "",
        "the paper's series apply",
        kind="flag",
        failure="μ is above 0.5, where the outputs named _series do not apply",
    )
)
def series_valid(moment_ratio: float) -> float:
    return abs(moment_ratio) <= 0.5


@model.formula(_area("ring_area", "area of a uniform ring of the base radius", "F*"))
def ring_area(base_area: float, _aspect: float) -> float:
    """F₀√A: the ring of radius ϱ₀, thickened until it meets (1.1)."""
    return base_area * _aspect


@model.formula(Quantity("_ring_factor"), cost=40)
def ring_factor(moment_ratio: float, _stretch: float, _axial_load: float) -> float:
    """√(g₀/g) for the stable ring."""
    return stable_ring_factor(moment_ratio, _stretch, _axial_load)


@model.formula(
    _area("stable_ring_area", "area of the lightest stable ring", "F_r"),
    distance("stable_ring_radius", "radius of the lightest stable ring", "ϱ_r"),
    distance("stable_ring_thickness", "wall of the lightest stable ring", "g_r"),
)
def stable_ring(
    base_thickness: float, base_radius: float, _stretch: float, _ring_factor: float
) -> tuple[float, float, float]:
    """The lightest uniform ring that meets (1.1) and (4.1) everywhere."""
    radius, thickness = base_radius * _stretch * _ring_factor, base_thickness / (_ring_factor * _ring_factor)
    return 2.0 * math.pi * radius * thickness, radius, thickness
