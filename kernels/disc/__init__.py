"""A spinning disc of constant or linearly varying thickness, in plane stress.

The stresses are linear in the three loads: ρω²b² and the pressures on the bore and the rim. So the shape's response to
a unit of each is solved once, and every load only weights the three.
"""

import math

from sweep.model import Model, Quantity, fma, inline

from ..common.flat_disc import hoop_stretch, mises_squared, proportions, superpose
from ..common.quantities import at_most, distance, rotation, stress, validity
from ..materials import add_material
from . import inertia
from .cone import COUNT, PROFILE_SIZE, Profile, node_stresses, stresses_at
from .peak import bore_governs, greatest_stresses, limiting_spin, peak
from .series import SERIES_SIZE, expand, spin_stresses
from .solve import solve_profile

model = Model(
    "disc",
    "Spinning disc of constant or linearly varying thickness",
    summary="Stresses, growth, yield speed, mass and inertia of a flat or conical disc, solid or bored, "
    "under spin and pressures on its bore and rim.",
    assumptions=(
        "Plane stress: the disc is thin beside its radius, and its faces slope gently.",
        "One linear elastic, isotropic material at one temperature; small strains.",
        "The disc is symmetric about its mid-plane, and the pressures are uniform over the bore and the rim.",
    ),
    source="Yang Fujiang and A. F. Ulitko, К динамике сложной роторной конструкции…, 2008, section 3; "
    "T. Machniewicz, Rury i cylindry grubościenne (AGH lecture 8), section 8.5",
)
model.newer_names = {"thin_disc"}
model.add_caution(
    "yield_speed is the first yield at one radius, with no safety factor. It says nothing of burst or fatigue.",
    "yield_speed",
)
model.declare(
    distance("inner_radius", "bore radius", "a", at_least=0),
    distance("outer_radius", "rim radius", "b", above=0),
    distance("inner_thickness", "thickness at the bore", "h_a", above=0),
    distance("outer_thickness", "thickness at the rim", "h_b", above=0, default="inner_thickness"),
    rotation("speed", "speed of rotation", "ω"),
    stress("inner_pressure", "pressure on the bore", "p_a", default=0.0),
    stress("outer_pressure", "pressure on the rim", "p_b", default=0.0),
    Quantity("position", "", "position from bore to rim", "(r − a)/(b − a)", at_least=0, at_most=1),
)
add_material(model)
# These two are known only while their pressure is zero throughout. The formulas that need them come first, and so spare
# a disc without pressures the work, and the compiling, of the general ones.
model.declare(
    Quantity("_free_bore", default=0.0, needed_with="inner_pressure"),
    Quantity("_free_rim", default=0.0, needed_with="outer_pressure"),
)


def _private(*names: str) -> list[Quantity]:
    return [Quantity(name) for name in names]


@model.formula(*_private("_bore", "_width"), undefined="the bore is not smaller than the rim")
def _proportions(inner_radius: float, outer_radius: float) -> tuple[float, float]:
    return proportions(inner_radius, outer_radius)


@model.formula(Quantity("_taper"))
def _taper(inner_thickness: float, outer_thickness: float) -> float:
    return outer_thickness / inner_thickness


@model.formula(Quantity("_bore_load"), undefined="a solid disc has no bore for inner_pressure to act on")
def _bore_load(inner_radius: float, inner_pressure: float) -> float:
    return math.nan if inner_radius == 0.0 and inner_pressure != 0.0 else inner_pressure


@model.formula(Quantity("_spin"))
def _spin(density: float, speed: float, outer_radius: float) -> float:
    return density * (speed * outer_radius) ** 2


@model.formula(
    Quantity("_profile", size=PROFILE_SIZE),
    undefined="the two thicknesses of a tapered disc, or its two radii, differ by more than a factor of 1e12",
    cost=800,
)
def _profile(_bore: float, _width: float, _taper: float, poisson: float, profile: Profile) -> None:
    solve_profile(_bore, _width, _taper, poisson, profile)


@model.formula(Quantity("_series", size=SERIES_SIZE), cost=300)
def _series(_profile: Profile, series: Profile) -> None:
    expand(_profile, series)


@model.formula(*_private("_spin_radial", "_spin_hoop"), block=True, cost=5)
def _spin_stresses(_profile: Profile, _series: Profile, position: Profile, radial: Profile, hoop: Profile) -> None:
    spin_stresses(_profile, _series, position, radial, hoop)


@model.formula(*_private("_inner_radial", "_inner_hoop", "_outer_radial", "_outer_hoop"), cost=150)
def _pressure_stresses(_profile: Profile, position: float) -> tuple[float, ...]:
    return stresses_at(_profile, position, 0.0, 1.0, 0.0) + stresses_at(_profile, position, 0.0, 0.0, 1.0)


@model.formula(stress("radial_stress", "radial stress", "σ_r"), stress("hoop_stress", "hoop stress", "σ_θ"))
def stresses(
    _spin_radial: float, _spin_hoop: float, _spin: float, _free_bore: float, _free_rim: float
) -> tuple[float, float]:
    """At `position`, from (r h σ_r)′ − h σ_θ + ρω²r²h = 0 with σ_r = −p at each edge: Yang and Ulitko, (30), (32)."""
    return _spin * _spin_radial, _spin * _spin_hoop


@model.formula("radial_stress", "hoop_stress")
def _pressed_stresses(
    _spin_radial: float,
    _spin_hoop: float,
    _inner_radial: float,
    _inner_hoop: float,
    _outer_radial: float,
    _outer_hoop: float,
    _spin: float,
    _bore_load: float,
    outer_pressure: float,
) -> tuple[float, float]:
    unit = (_spin_radial, _spin_hoop, _inner_radial, _inner_hoop, _outer_radial, _outer_hoop)
    return superpose(unit, _spin, _bore_load, outer_pressure)


@model.formula(stress("mises_stress", "von Mises stress", "σ_v"))
def mises_stress(radial_stress: float, hoop_stress: float) -> float:
    """√(σ_r² − σ_r σ_θ + σ_θ²) at `position`."""
    return math.sqrt(mises_squared(radial_stress, hoop_stress))


@model.formula(distance("radius", "radius", "r"))
def radius(_bore: float, _width: float, outer_radius: float, position: float) -> float:
    """The radius at `position`."""
    return (_bore + position * _width) * outer_radius


@model.formula(Quantity("_compliance"))
def _compliance(_bore: float, _width: float, outer_radius: float, position: float, young: float) -> float:
    return radius(_bore, _width, outer_radius, position) / young


@model.formula(distance("displacement", "radial displacement", "u", display="µm"))
def displacement(radial_stress: float, hoop_stress: float, poisson: float, _compliance: float) -> float:
    """u = r (σ_θ − νσ_r)/E at `position`."""
    return _compliance * hoop_stretch(radial_stress, hoop_stress, poisson)


@inline
def _growth(profile: Profile, node: int, poisson: float, compliance: float) -> tuple[float, float, float]:
    unit = node_stresses(profile, node)
    return (
        compliance * hoop_stretch(unit[0], unit[1], poisson),
        compliance * hoop_stretch(unit[2], unit[3], poisson),
        compliance * hoop_stretch(unit[4], unit[5], poisson),
    )


@model.formula(*_private("_bore_spin", "_bore_inner", "_bore_outer", "_rim_spin", "_rim_inner", "_rim_outer"), cost=5)
def _unit_growths(
    _profile: Profile, inner_radius: float, outer_radius: float, young: float, poisson: float
) -> tuple[float, ...]:
    rim = int(_profile[COUNT]) - 1
    return _growth(_profile, 0, poisson, inner_radius / young) + _growth(_profile, rim, poisson, outer_radius / young)


@model.formula(Quantity("_bore_pressed"), Quantity("_rim_pressed"))
def _pressed_growths(
    _bore_inner: float,
    _bore_outer: float,
    _rim_inner: float,
    _rim_outer: float,
    _bore_load: float,
    outer_pressure: float,
) -> tuple[float, float]:
    return (
        _bore_inner * _bore_load + _bore_outer * outer_pressure,
        _rim_inner * _bore_load + _rim_outer * outer_pressure,
    )


@model.formula(distance("inner_displacement", "growth of the bore", "u_a", display="µm"))
def inner_displacement(_bore_spin: float, _spin: float, _bore_pressed: float) -> float:
    """The displacement at r = a."""
    return fma(_bore_spin, _spin, _bore_pressed)


@model.formula(distance("outer_displacement", "growth of the rim", "u_b", display="µm"))
def outer_displacement(_rim_spin: float, _spin: float, _rim_pressed: float) -> float:
    """The displacement at r = b."""
    return fma(_rim_spin, _spin, _rim_pressed)


@model.formula(Quantity("_spin_peak"), cost=100)
def _spin_peak(_profile: Profile, _free_bore: float, _free_rim: float) -> float:
    return math.sqrt(peak(_profile, 1.0, 0.0, 0.0)[0])


@model.formula(stress("max_mises_stress", "greatest von Mises stress", "σ_v,max"))
def max_mises_stress(_spin_peak: float, _spin: float) -> float:
    """The maximum of von Mises' stress over the whole radius, which in a cone may lie between the edges."""
    return _spin * _spin_peak


@model.formula(Quantity("_bore_governs"), cost=100)
def _bore_governs(_profile: Profile) -> float:
    return 1.0 if bore_governs(_profile) else 0.0


@model.formula("max_mises_stress", block=True, cost=30)
def _pressed_max_mises_stress(
    _profile: Profile,
    _bore_governs: Profile,
    _spin: Profile,
    _bore_load: Profile,
    outer_pressure: Profile,
    greatest: Profile,
) -> None:
    greatest_stresses(_profile, _bore_governs, _spin, _bore_load, outer_pressure, greatest)


_STRESSES = ("max_mises_stress", "radial_stress", "hoop_stress")


@model.formula(
    validity(
        "elastic",
        "stress within the yield strength",
        "the disc has yielded somewhere",
        *(*_STRESSES, "inner_displacement", "outer_displacement"),
    )
)
def elastic(max_mises_stress: float, yield_strength: float) -> float:
    return 1.0 if max_mises_stress <= yield_strength else 0.0


@model.formula(
    validity(
        "thin_disc",
        "disc thin enough for plane stress",
        "the disc is thicker than 0.15 of its radius, so if it tapers its stress may be up to 20% too low",
        *(*_STRESSES, "yield_speed"),
        on_request=True,
    )
)
def thin_disc(inner_thickness: float, outer_thickness: float, outer_radius: float) -> float:
    """Where this holds, `max_mises_stress` is within 5% of solid models."""
    return at_most(max(inner_thickness, outer_thickness), 0.15 * outer_radius)


@inline
def _speed(spin: float, density: float, outer_radius: float) -> float:
    return math.sqrt(spin / density) / outer_radius


@model.formula(rotation("yield_speed", "speed at first yield", "ω_y"))
def yield_speed(_spin_peak: float, yield_strength: float, density: float, outer_radius: float) -> float:
    """The speed at which `max_mises_stress` reaches the yield strength, with the pressures held."""
    return _speed(yield_strength / _spin_peak, density, outer_radius)


@model.formula("yield_speed", undefined="the pressures alone make the disc yield", cost=150)
def _pressed_yield_speed(
    _profile: Profile,
    _bore_load: float,
    outer_pressure: float,
    yield_strength: float,
    density: float,
    outer_radius: float,
) -> float:
    return _speed(limiting_spin(_profile, _bore_load, outer_pressure, yield_strength), density, outer_radius)


model.include(inertia.model)
