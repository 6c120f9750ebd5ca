"""The speeds that limit a real drum: yield, in the free wall and at held ends, and whirl. The drum takes these in."""

import math

from sweep.model import Model, Quantity

from ..common.edge_bending import span_factors
from ..common.quantities import rotation
from ..common.whirl import one_layer_whirl_speed

model = Model("limits")


@model.formula(rotation("yield_speed", "speed at which the wall yields", "ω_y"))
def yield_speed(yield_strength: float, density: float, radius: float) -> float:
    """The speed at which the hoop stress ρω²R² reaches the yield strength."""
    return math.sqrt(yield_strength / density) / radius


@model.formula(Quantity("_end_factor"), cost=8)
def end_factor(length_ratio: float, thickness_ratio: float, poisson: float) -> float:
    """The speed of first yield at a held end over that of the free wall.

    There w = 0 and the moment is 2β²D·w_s·χ₂, which gives the faces a von Mises stress of χ₂√(3(1 − ν + ν²)/(1 − ν²))
    times the free hoop stress. No place between the ends has more.
    """
    root = math.sqrt(3.0 * (1.0 - poisson * poisson))
    chi2 = span_factors(length_ratio * math.sqrt(root / thickness_ratio))[1]
    return math.sqrt(root / (3.0 * chi2 * math.sqrt(1.0 - poisson + poisson * poisson)))


@model.formula(rotation("end_yield_speed", "speed at which held ends yield", "ω_e"))
def end_yield_speed(yield_speed: float, _end_factor: float) -> float:
    """First yield of the wall when both ends are held rigidly, so that they neither grow nor tilt."""
    return yield_speed * _end_factor


@model.formula(Quantity("_unit_whirl_speed"), cost=10)
def unit_whirl_speed(length_ratio: float, thickness_ratio: float, poisson: float) -> float:
    """The whirl speed of a drum of this shape whose radius, modulus and density are 1."""
    return one_layer_whirl_speed(1.0, length_ratio, thickness_ratio, 1.0, poisson, 1.0)


@model.formula(rotation("whirl_speed", "speed at which the drum whirls", "ω_w"))
def whirl_speed(_unit_whirl_speed: float, young: float, density: float, radius: float, _rigid_bearings: float) -> float:
    """The shell model's whirl speed for one layer: the drum bows as a whole, with m = n = 1."""
    return _unit_whirl_speed * math.sqrt(young / density) / radius


@model.formula("whirl_speed", cost=4)
def _whirl_speed_on_bearings(
    _unit_whirl_speed: float,
    young: float,
    density: float,
    radius: float,
    mass: float,
    end_mass: float,
    bearing_stiffness: float,
) -> float:
    """The lower root for two shapes together: the bow on rigid bearings, and the bounce of the rigid drum."""
    rigid, whole = whirl_speed(_unit_whirl_speed, young, density, radius, 0.0), mass + 2.0 * end_mass
    bounce = 0.5 * whole * rigid * rigid / bearing_stiffness  # c₂/c₁
    coupling = 8.0 / math.pi**2 * bounce * mass / whole
    return rigid / math.sqrt(0.5 * (1.0 + bounce) + math.sqrt(0.25 * (1.0 - bounce) ** 2 + coupling))


@model.formula(rotation("limit_speed", "lesser of the whirl and yield speeds", "ω_lim"))
def limit_speed(whirl_speed: float, yield_speed: float) -> float:
    """The speed to design to, before any safety factor."""
    return min(whirl_speed, yield_speed)
