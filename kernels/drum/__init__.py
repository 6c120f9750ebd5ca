"""Critical speed of a spinning thin cylinder, after Gryboś (1962), beside the speeds at which it whirls and yields."""

import math

from sweep.model import Model, Quantity

from ..common.quantities import distance, rotation, stress, validity
from ..materials import add_material
from . import limits
from .block import lowest_modes
from .modes import LINEAR, SIMPLIFIED, lowest_mode, mode_root

model = Model(
    "drum",
    "Spinning thin cylinder",
    summary="The handbook critical speed of a thin cylindrical drum with simply supported ends, and the speeds at "
    "which the drum whirls and yields.",
    assumptions=(
        "The wall is thin, uniform, isotropic and linearly elastic.",
        "Both ends are simply supported on discs that grow as much as the wall does; for end_yield_speed alone, "
        "both are held rigidly.",
        "The two bearings are at the ends, alike, undamped and equally stiff in all directions.",
        "The only load is the wall's own centrifugal force.",
        "The critical speed is the least over m ≥ 1 half-waves along the drum and n ≥ 2 waves around it.",
    ),
    source="R. Gryboś, Stateczność wirującej powłoki walcowej cienkościennej (Stability of the spinning thin-walled "
    "cylindrical shell), 1962",
)
model.newer_names = {"bearing_stiffness", "end_mass", "end_yield_speed"}
_HANDBOOK = ("critical_speed", "critical_stress", "xi", "xi_linear", "xi_simplified", "xi_mode")
model.add_caution(
    "critical_speed is Gryboś's published handbook value, computed exactly. It is not a speed at which a real "
    "drum fails: his load term lets hoop tension soften the wall, whereas tension stiffens it, and he leaves out "
    "whirling (n = 1), which in a long drum comes sooner. Design to limit_speed, the lesser of whirl_speed and "
    "yield_speed.",
    *_HANDBOOK,
)
model.add_caution(
    "Where stiff ends hold the wall, it yields there first, at end_yield_speed: about 0.78 of yield_speed. That yield "
    "is local, and limit_speed leaves it out.",
    "limit_speed",
    "yield_speed",
)

model.declare(
    distance("radius", "mid-surface radius", "R", above=0),
    distance("length", "length", "L", above=0),
    distance("thickness", "wall thickness", "h", above=0),
    Quantity("length_ratio", "", "length over radius", "L/R", above=0),
    Quantity("thickness_ratio", "", "thickness over radius", "h/R", above=0, below=2),
    rotation("speed", "speed of rotation", "ω"),
    Quantity("mode_m", "", "half-waves along the drum of a chosen mode", "m", kind="integer", at_least=1, default=1),
    Quantity("mode_n", "", "waves around the drum of a chosen mode", "n", kind="integer", at_least=2),
    Quantity(
        "bearing_stiffness",
        "N/m",
        "radial stiffness of each bearing",
        "k_b",
        above=0,
        default=math.inf,
        typical=(1e3, 1e13),
        display="MN/m",
    ),
    Quantity("end_mass", "kg", "mass at each end", "m_e", at_least=0, default=0.0),
    # Known only while the bearings are rigid, and then it selects the formula that spares their work.
    Quantity("_rigid_bearings", default=0.0, needed_with="bearing_stiffness"),
)
add_material(model)


@model.formula("length_ratio")
def length_ratio(length: float, radius: float) -> float:
    return length / radius


@model.formula("thickness_ratio", undefined="the wall is as thick as the drum's diameter, which leaves no bore")
def thickness_ratio(thickness: float, radius: float) -> float:
    return thickness / radius if thickness < 2.0 * radius else math.nan


@model.formula("length")
def length(length_ratio: float, radius: float) -> float:
    return length_ratio * radius


@model.formula("thickness")
def thickness(thickness_ratio: float, radius: float) -> float:
    return thickness_ratio * radius


@model.formula(Quantity("_wave"), undefined="L/R is below 0.001, where the lowest mode is not searched for")
def wave(length_ratio: float) -> float:
    """λ = πR/L, the axial wave number for m = 1."""
    return math.pi / length_ratio if length_ratio >= 1e-3 else math.nan


@model.formula(Quantity("_bending"), undefined="h/R is outside 1e-8 to 1, where the lowest mode is not searched for")
def bending(thickness_ratio: float) -> float:
    """c² = (h/R)²/12, the wall's bending stiffness over its stretching stiffness."""
    return thickness_ratio * thickness_ratio * (1.0 / 12.0) if 1e-8 <= thickness_ratio <= 1.0 else math.nan


@model.formula(Quantity("_slenderness"))
def slenderness(_bending: float, poisson: float) -> float:
    """q = (3(1 − ν²)/c²)^¼. The lowest mode has n² near λq."""
    return math.sqrt(math.sqrt(3.0 * (1.0 - poisson * poisson) / _bending))


model.formula(
    Quantity("xi", "", "critical speed coefficient", "ξ", above=0),
    Quantity("n", "", "waves around the drum", "n", kind="integer", at_least=2, at_most=32767),
    block=True,
    cost=4,
)(lowest_modes)


@model.formula(Quantity("m", "", "half-waves along the drum", "m", kind="integer", at_least=1, at_most=32767))
def m(n: float) -> float:
    """The lowest mode has one half-wave wherever `xi` is defined; the tests hold this against a search."""
    return 1.0


@model.formula(Quantity("xi_linear", "", "coefficient from the linear equation", "ξ_lin"), cost=30)
def xi_linear(_wave: float, _bending: float, _slenderness: float, poisson: float) -> float:
    """The least √(a₀/a₁) over all modes, (7.1)."""
    return lowest_mode(LINEAR, _wave, _bending, _slenderness, poisson)[0]


@model.formula(Quantity("xi_simplified", "", "coefficient from the simplified theory", "ξ*"), cost=30)
def xi_simplified(_wave: float, _bending: float, _slenderness: float, poisson: float) -> float:
    """The least ξ* of (9.7) over all modes: the theory without tangential loads."""
    return lowest_mode(SIMPLIFIED, _wave, _bending, _slenderness, poisson)[0]


@model.formula(
    Quantity("xi_mode", "", "coefficient of the chosen mode", "ξ_mn"),
    undefined="the chosen mode's waves are too short to compute",
    cost=20,
)
def xi_mode(_wave: float, _bending: float, poisson: float, mode_m: float, mode_n: float) -> float:
    """The square root of the least positive root of the determinant for one mode."""
    return math.sqrt(mode_root((mode_m * _wave) ** 2, mode_n * mode_n, _bending, poisson))


@model.formula(Quantity("_plate_speed"))
def plate_speed(young: float, poisson: float, density: float) -> float:
    """K = √(E/(ρ(1 − ν²))), the speed of sound in a plate."""
    return math.sqrt(young / (density * (1.0 - poisson * poisson)))


@model.formula(rotation("critical_speed", "Gryboś's critical speed", "ω_cr"))
def critical_speed(xi: float, _plate_speed: float, radius: float) -> float:
    """ξK/R, (7.2.1). A handbook value, not a limit of a real drum: see the model's caution."""
    return xi * _plate_speed / radius


@model.formula(stress("critical_stress", "hoop stress at the critical speed", "σ_cr"))
def critical_stress(xi: float, young: float, poisson: float) -> float:
    """ξ²E/(1 − ν²), (10.2)."""
    return xi * xi * young / (1.0 - poisson * poisson)


@model.formula(
    validity(
        "elastic",
        "elastic at the critical speed",
        "the wall yields before the critical speed",
        "critical_speed",
        "critical_stress",
    )
)
def elastic(critical_stress: float, yield_strength: float) -> float:
    """(10.1), (10.3)."""
    return critical_stress <= yield_strength


@model.formula(Quantity("_edge_ratio"))
def edge_ratio(thickness_ratio: float, poisson: float) -> float:
    """4π√(h/R)/(3(1 − ν²))^¼: twice the wavelength (11.1) of the bending at an end, over the radius."""
    return 4.0 * math.pi * math.sqrt(thickness_ratio / math.sqrt(3.0 * (1.0 - poisson * poisson)))


@model.formula(distance("edge_length", "length disturbed by the two ends", "L_g"))
def edge_length(_edge_ratio: float, radius: float) -> float:
    """(11.2): 9.8√(hR) for steel."""
    return _edge_ratio * radius


@model.formula(
    validity(
        "long_enough",
        "longer than the edge length",
        "the drum is so short that bending at its ends matters",
        *_HANDBOOK,
    )
)
def long_enough(length_ratio: float, _edge_ratio: float) -> float:
    """(11.3)."""
    return length_ratio > _edge_ratio


@model.formula(
    validity(
        "thin_wall",
        "wall thin enough for the theory",
        "the wall is thicker than R/10",
        *(*_HANDBOOK, "whirl_speed", "yield_speed", "hoop_stress"),
    )
)
def thin_wall(thickness_ratio: float) -> float:
    return thickness_ratio <= 0.1


model.include(limits.model)


@model.formula(stress("hoop_stress", "hoop stress", "σ_θ"))
def hoop_stress(density: float, speed: float, radius: float) -> float:
    """ρω²R², (1.2)."""
    return density * (speed * radius) ** 2


@model.formula(distance("radial_growth", "radial growth", "w"))
def radial_growth(hoop_stress: float, young: float, radius: float) -> float:
    """ρω²R³/E, (1.4)."""
    return hoop_stress * radius / young


@model.formula(Quantity("mass", "kg", "mass of the wall", "M"))
def mass(radius: float, thickness_ratio: float, length: float, density: float) -> float:
    """2πRhLρ."""
    return 2.0 * math.pi * radius * radius * thickness_ratio * length * density
