"""Radii, widths, mass and energy."""

import math

from sweep.model import inline

from ..common.quantities import at_most
from ..common.routes import private, route, same
from .quantities import model, outwards, part

_ROUNDING = 1e-9
_THIN = 0.15

route(model, same, ["first_width"], private("_bore_width"))
route(model, same, ["last_outer_radius"], ["outer_radius"])


@part.formula("outer_radius")
def _outer_radius(inner_radius: float, thickness: float) -> float:
    return inner_radius + thickness


@part.formula("thickness", undefined="its outer radius is not greater than its inner one")
def _thickness(inner_radius: float, outer_radius: float) -> float:
    return outer_radius - inner_radius if outer_radius > inner_radius else math.nan


@part.formula(*private("_bore"), undefined="it does not begin where the part inside it ends")
def _joined(inner_radius: float, previous_outer_radius: float, thickness: float) -> float:
    """The inner radius, where the part's radii are sound."""
    joined = abs(inner_radius - previous_outer_radius) <= _ROUNDING * inner_radius
    return inner_radius if joined & (thickness > 0.0) else math.nan


@inline
def width_moment(power: int, a: float, thickness: float, width: float, outer_width: float) -> float:
    """∫h r^power dr over a part, for powers up to 4, by Gauss's rule of three points.

    >>> round(width_moment(1, 1.0, 2.0, 0.5, 0.5), 12)
    2.0
    """
    spread = 0.5 * math.sqrt(0.6)
    r, dr = a + 0.5 * thickness, spread * thickness
    h, dh = 0.5 * (width + outer_width), spread * (outer_width - width)
    inner, middle, outer = h - dh, h, h + dh
    for _ in range(power):
        inner, middle, outer = inner * (r - dr), middle * r, outer * (r + dr)
    return thickness * (8.0 * middle + 5.0 * (inner + outer)) / 18.0


@part.formula(*outwards(_mass=0.0, _polar_inertia=0.0), cost=2)
def _mass_so_far(
    previous__mass: float,
    previous__polar_inertia: float,
    _bore: float,
    thickness: float,
    width: float,
    outer_width: float,
    density: float,
) -> tuple[float, float]:
    scale = 2.0 * math.pi * density
    return (
        previous__mass + scale * width_moment(1, _bore, thickness, width, outer_width),
        previous__polar_inertia + scale * width_moment(3, _bore, thickness, width, outer_width),
    )


@model.formula("mass", "polar_inertia")
def mass_properties(
    last__mass: float, last__polar_inertia: float, rim_mass: float, rim_mass_radius: float
) -> tuple[float, float]:
    """m = 2π∫ρhr dr + m_r, and I_p = 2π∫ρhr³ dr + m_r r_m²."""
    return last__mass + rim_mass, last__polar_inertia + rim_mass * rim_mass_radius**2


@model.formula("stored_energy", "specific_energy")
def energy(mass: float, polar_inertia: float, speed: float) -> tuple[float, float]:
    """I_p ω²/2."""
    stored = 0.5 * polar_inertia * speed * speed
    return stored, stored / mass


@model.formula("radius")
def radius(inner_radius: float, outer_radius: float, position: float) -> float:
    """The radius at `position`."""
    return (1.0 - position) * inner_radius + position * outer_radius


@inline
def begun(radius: float, inner_radius: float) -> bool:
    """Whether a radius is in this part or beyond it. One on an interface is in the outer part, however it was rounded.

    >>> begun(0.3, 0.1 + 0.2)
    True
    """
    return radius >= inner_radius * (1.0 - 1e-14)


@part.formula(*outwards(_local_width=0.0, _local_part=0.0))
def _section_so_far(
    previous__local_width: float,
    previous__local_part: float,
    whole_radius: float,
    _bore: float,
    thickness: float,
    width: float,
    outer_width: float,
    part_index: float,
) -> tuple[float, float]:
    if begun(whole_radius, _bore):
        return width + (outer_width - width) * (whole_radius - _bore) / thickness, part_index
    return previous__local_width, previous__local_part


route(model, same, ["last__local_width"], ["local_width"])
route(model, same, ["last__local_part"], ["part"])


@part.formula(*outwards(_greatest_width=0.0))
def _greatest_width_so_far(previous__greatest_width: float, width: float, outer_width: float) -> float:
    return max(previous__greatest_width, width, outer_width)


@model.formula("thin_disc")
def thin_disc(last__greatest_width: float, outer_radius: float, long: float) -> float:
    """The greatest width is at most 0.15 of the rim's radius, as for `disc`. A long stack is not in plane stress."""
    return max(at_most(last__greatest_width, _THIN * outer_radius), long)
