"""An interference fit of a hub on a shaft, at rest and spinning: two flat discs that share one pressure."""

import math
from dataclasses import replace

from sweep.model import Model, Quantity, fma

from ..common.flat_disc import flat_stresses, hoop_stretch, mises_squared, proportions
from ..common.quantities import at_most, distance, rotation, stress, validity
from ..materials import ISOTROPIC, add_material
from . import drawn

model = Model(
    "fit",
    "Interference fit, at rest and spinning",
    summary="The contact pressure of a hub pressed or shrunk on a solid or hollow shaft, the speed at which it lets "
    "go, the stresses in both parts and the torque that friction carries, from an interference or an ISO 286 class.",
    assumptions=(
        "Plane stress, with hub and shaft of equal length: no rise of pressure at the hub's ends.",
        "Linear elastic, isotropic parts, each at one temperature; round and concentric surfaces.",
        "The stresses are those of the fit and of spin, without the shear of a transmitted torque.",
        "With a class, the pressure and the capacities are those of the loosest fit, and the stresses those of the "
        "tightest.",
    ),
    source="T. Machniewicz, Rury i cylindry grubościenne (AGH lecture 8), sections 8.4 and 8.5; ISO 286; "
    "the smoothing of DIN 7190-1",
)
model.newer_names = {
    "expansion",
    "hub_expansion",
    "fit_class",
    "shaft_roughness",
    "hub_roughness",
    "smoothing",
    "shaft_heating",
    "hub_heating",
    "min_diametral_interference",
    "max_diametral_interference",
    "assembly_clearance",
    "assembly_heating",
    "long_hub",
}
model.add_caution(
    "The capacities are those at which the fit slips, with no safety factor, and are only as sure as the friction.",
    "torque_capacity",
    "axial_capacity",
)
model.declare(
    distance("inner_radius", "bore radius of the shaft", "a", at_least=0),
    distance("fit_radius", "radius of the fit", "b", above=0),
    distance("outer_radius", "outer radius of the hub", "c", above=0),
    drawn.overlap("interference", "radial interference", "Δ"),
    drawn.overlap("diametral_interference", "diametral interference", "2Δ"),
    rotation("speed", "speed of rotation", "ω", default=0.0),
    Quantity("friction", "", "coefficient of friction", "μ", at_least=0),
    distance("length", "length of the fit", "L", above=0),
)
_PROPERTIES = (*ISOTROPIC, "expansion")
add_material(model, columns=_PROPERTIES)
add_material(model, "hub", _PROPERTIES, defaults={name: name for name in _PROPERTIES}, needed_with="hub_material")
model.quantities["hub_expansion"] = replace(model.quantities["hub_expansion"], on_request=True)
model.include(drawn.model)
_STRESSES = ("shaft_mises_stress", "hub_mises_stress")


@model.formula("interference")
def interference(diametral_interference: float) -> float:
    return 0.5 * diametral_interference


@model.formula(
    Quantity("_shaft_bore"), Quantity("_shaft_width"), undefined="the shaft's bore is not smaller than the fit"
)
def _shaft_proportions(inner_radius: float, fit_radius: float) -> tuple[float, float]:
    return proportions(inner_radius, fit_radius)


@model.formula(Quantity("_hub_bore"), Quantity("_hub_width"), undefined="the hub is not larger than the fit")
def _hub_proportions(fit_radius: float, outer_radius: float) -> tuple[float, float]:
    return proportions(fit_radius, outer_radius)


@model.formula(*map(Quantity, ("_core_spin", "_core_pressed", "_shaft_spin", "_shaft_pressed")))
def _shaft_hoop(
    _shaft_bore: float, _shaft_width: float, poisson: float, density: float, fit_radius: float
) -> tuple[float, float, float, float]:
    """Hoop stress for ω² = 1 and for a unit contact pressure: at the shaft's bore or centre, then at the fit."""
    core = flat_stresses(_shaft_bore, _shaft_width, poisson, 0.0)
    face = flat_stresses(_shaft_bore, _shaft_width, poisson, 1.0)
    spin = density * fit_radius * fit_radius
    return spin * core[1], core[5], spin * face[1], face[5]


@model.formula(Quantity("_hub_spin"), Quantity("_hub_pressed"))
def _hub_hoop(
    _hub_bore: float, _hub_width: float, hub_poisson: float, hub_density: float, outer_radius: float
) -> tuple[float, float]:
    """The same at the hub's bore."""
    face = flat_stresses(_hub_bore, _hub_width, hub_poisson, 0.0)
    return hub_density * outer_radius * outer_radius * face[1], face[3]


@model.formula(Quantity("_stiffness"))
def _stiffness(
    _shaft_pressed: float,
    _hub_pressed: float,
    fit_radius: float,
    young: float,
    poisson: float,
    hub_young: float,
    hub_poisson: float,
) -> float:
    """Contact pressure for a unit of interference."""
    hub, shaft = hoop_stretch(-1.0, _hub_pressed, hub_poisson), hoop_stretch(-1.0, _shaft_pressed, poisson)
    return 1.0 / (fit_radius * (hub / hub_young - shaft / young))


@model.formula(Quantity("_loosening"))
def _loosening(_shaft_spin: float, _hub_spin: float, fit_radius: float, young: float, hub_young: float) -> float:
    """How much more the free hub's bore grows than the free shaft, for ω² = 1."""
    return fit_radius * (_hub_spin / hub_young - _shaft_spin / young)


# Each product is a formula of its own, so that it is formed over its own axes and a point of the grid reads few values.
@model.formula(Quantity("_grip"))
def _grip(_least: float, _stiffness: float) -> float:
    return _stiffness * _least


@model.formula(Quantity("_relief"), Quantity("_hub_spun"))
def _hub_at_speed(_stiffness: float, _loosening: float, _hub_spin: float, speed: float) -> tuple[float, float]:
    square = speed * speed
    return _stiffness * _loosening * square, _hub_spin * square


@model.formula(Quantity("_core_spun"), Quantity("_shaft_spun"))
def _shaft_at_speed(_core_spin: float, _shaft_spin: float, speed: float) -> tuple[float, float]:
    square = speed * speed
    return _core_spin * square, _shaft_spin * square


@model.formula(stress("contact_pressure", "contact pressure", "p", at_least=0))
def contact_pressure(_grip: float, _relief: float) -> float:
    """p = (Δ − δω²)/(b/E₁ ((b² + a²)/(b² − a²) − ν₁) + b/E₂ ((c² + b²)/(c² − b²) + ν₂)), or 0 where that is negative.

    δω² is the difference between the free growths of hub and shaft. Machniewicz, sections 8.4 and 8.5.1.
    """
    return 0.0 if _grip < _relief else _grip - _relief


@model.formula(Quantity("_tight_grip"))
def _tight_grip(_greatest: float, _stiffness: float) -> float:
    return _stiffness * _greatest


@model.formula(Quantity("_tight_pressure"))
def _tight_pressure(_tight_grip: float, _relief: float, max_diametral_interference: float) -> float:
    """The pressure that stresses the parts, where the fit has a tolerance."""
    return contact_pressure(_tight_grip, _relief)


@model.formula("_tight_pressure")
def _exact_pressure(contact_pressure: float) -> float:
    return contact_pressure


@model.formula(rotation("release_speed", "speed at which the fit lets go", "ω_r"))
def release_speed(_least: float, _loosening: float) -> float:
    """√(Δ/δ): zero without interference, and infinite where spin tightens the fit."""
    if _least <= 0.0:
        return 0.0
    return math.sqrt(_least / _loosening) if _loosening > 0.0 else math.inf


@model.formula(validity("holds", "the parts are in contact", "the fit has let go", "contact_pressure", *_STRESSES))
def holds(contact_pressure: float) -> float:
    return 1.0 if contact_pressure > 0.0 else 0.0


@model.formula(stress("shaft_mises_stress", "greatest von Mises stress in the shaft", "σ_v,shaft"))
def shaft_mises_stress(
    _core_spun: float, _core_pressed: float, _shaft_spun: float, _shaft_pressed: float, _tight_pressure: float
) -> float:
    """σ_v² is convex in r², so the greatest is at the fit or at the core.

    The core is a free bore or a centre with σ_r = σ_θ: either way σ_v = |σ_θ| there.
    """
    core = fma(_core_pressed, _tight_pressure, _core_spun) ** 2
    face = mises_squared(-_tight_pressure, fma(_shaft_pressed, _tight_pressure, _shaft_spun))
    return math.sqrt(core if core > face else face)


@model.formula(stress("hub_mises_stress", "greatest von Mises stress in the hub", "σ_v,hub"))
def hub_mises_stress(_hub_spun: float, _hub_pressed: float, _tight_pressure: float) -> float:
    """At the bore, where both spin and pressure give their greatest hoop tension."""
    return math.sqrt(mises_squared(-_tight_pressure, fma(_hub_pressed, _tight_pressure, _hub_spun)))


@model.formula(Quantity("_fitted_utilisation"))
def _fitted_utilisation(
    _greatest_at_rest: float,
    _stiffness: float,
    _core_pressed: float,
    _shaft_pressed: float,
    _hub_pressed: float,
    yield_strength: float,
    hub_yield_strength: float,
) -> float:
    """The greater ratio of stress to yield strength of the two parts at rest."""
    pressure = contact_pressure(_stiffness * _greatest_at_rest, 0.0)
    shaft = shaft_mises_stress(0.0, _core_pressed, 0.0, _shaft_pressed, pressure)
    return max(shaft / yield_strength, hub_mises_stress(0.0, _hub_pressed, pressure) / hub_yield_strength)


@model.formula(
    validity(
        "elastic",
        "both parts within yield, from rest up to speed",
        "the shaft or the hub yields, on assembly or at speed",
        *("contact_pressure", "release_speed", *_STRESSES),
    )
)
def elastic(
    _fitted_utilisation: float,
    shaft_mises_stress: float,
    hub_mises_stress: float,
    yield_strength: float,
    hub_yield_strength: float,
) -> float:
    """A part that yields on assembly spoils the result at any speed, so rest counts too."""
    within = (shaft_mises_stress <= yield_strength) & (hub_mises_stress <= hub_yield_strength)
    return 1.0 if within & (_fitted_utilisation <= 1.0) else 0.0


@model.formula(
    validity(
        "long_hub",
        "hub long enough for plane stress",
        "the hub is shorter than the fit's radius, so on a longer shaft its stress may be up to 15% too low",
        "hub_mises_stress",
        on_request=True,
    )
)
def long_hub(length: float, fit_radius: float) -> float:
    """Where this holds, `hub_mises_stress` is within 5% of solid models."""
    return at_most(fit_radius, length)


@model.formula(Quantity("_unit_force"), Quantity("_unit_torque"))
def _unit_capacities(friction: float, fit_radius: float, length: float) -> tuple[float, float]:
    force = 2.0 * math.pi * fit_radius * length * friction
    return force, force * fit_radius


@model.formula(Quantity("axial_capacity", "N", "axial force at which the fit slips", "F", display="kN"))
def axial_capacity(contact_pressure: float, _unit_force: float) -> float:
    """F = 2πbLμp, with no torque."""
    return _unit_force * contact_pressure


@model.formula(Quantity("torque_capacity", "N*m", "torque at which the fit slips", "T"))
def torque_capacity(contact_pressure: float, _unit_torque: float) -> float:
    """T = 2πb²Lμp, with no axial force."""
    return _unit_torque * contact_pressure
