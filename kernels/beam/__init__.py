"""Bending modes of a spinning blade whose sections come from a table of stations."""

import math

import numpy as np

from sweep.model import Model, Quantity

from ..common.quantities import distance, rotation, stress
from ..materials import add_material
from . import slender
from .family import add_family
from .mesh import COUPLED, EDGEWISE, FLAPWISE
from .sections import TABLE_SIZE, Array, mass_moments, pack

_HIGHEST_MODE = 20
_ROUNDING = 1e-9

model = Model(
    "beam",
    "Spinning blade of any section",
    summary="Flapwise, edgewise and coupled natural frequencies of a twisted blade against speed, "
    "and their margins from resonance, from a table of stations.",
    assumptions=(
        "A straight, radial Euler–Bernoulli beam, clamped at the root, in small vibrations; "
        "no shear deformation, rotary inertia or damping.",
        "No torsion and no Coriolis force. The centres of mass, tension and shear lie on the blade's axis.",
        "Each column is linear between stations. The tip's mass is a point.",
    ),
    source="A. Sh. Asaturyan and P. M. Kichaev, Изгибные колебания стержней при нелинейном законе упругости, 1962; "
    "linear, and with bending in both planes",
)
model.add_caution(
    "Only bending modes are found. A torsional mode may lie among them, above all in a wide, thin blade.",
    "frequency",
    "resonance_margin",
)
model.declare(
    distance("length", "length", "L", above=0, typical=(1e-7, 200.0)),
    distance("root_radius", "radius of the root", "r_0", at_least=0, default=0.0),
    rotation("speed", "speed of rotation", "ω", default=0.0),
    Quantity("pitch", "rad", "pitch, added to the twist", "θ_0", default=0.0, typical=(0, math.pi), display="deg"),
    Quantity("tip_mass", "kg", "mass at the tip", "m_tip", at_least=0, default=0.0),
    Quantity("mode", "", "mode number", "i", kind="integer", at_least=1, at_most=_HIGHEST_MODE, default=1),
    Quantity("order", "", "excitations in a revolution", "k", above=0, default=1.0),
    Quantity("mass_factor", "", "factor on the mass per length", above=0, default=1.0),
    Quantity("flap_factor", "", "factor on the flap stiffness", above=0, default=1.0),
    Quantity("edge_factor", "", "factor on the edge stiffness", above=0, default=1.0),
)
add_material(model, columns=("young", "density"))
model.stations(
    Quantity("position", "", "position from root to tip", "x", at_least=0, at_most=1 + _ROUNDING),
    Quantity("twist", "rad", "twist", "θ", default=0.0, typical=(0, math.pi), display="deg"),
    Quantity("mass_per_length", "kg/m", "mass per length", "m", above=0),
    Quantity("flap_stiffness", "N*m^2", "flap stiffness", "F", above=0),
    Quantity("edge_stiffness", "N*m^2", "edge stiffness", "G", above=0),
    distance("width", "width of a rectangle, along the chord", "b", above=0),
    distance("depth", "depth of a rectangle", "d", above=0),
)
for _column in ("mass_per_length", "flap_stiffness", "edge_stiffness"):
    model.exclusive(_column, "width")
    model.exclusive(_column, "depth")


@model.check_inputs("stations: the first row's 'position' must be 0, the root; give the root's radius as root_radius")
def _misses_root(position: Array) -> bool:
    return bool(position[0] > _ROUNDING)


@model.check_inputs("stations: the last row's 'position' must be 1, the tip; positions are fractions of the length")
def _misses_tip(position: Array) -> bool:
    return bool(np.nanmax(position) < 1.0 - _ROUNDING)


@model.formula(Quantity("_table", size=TABLE_SIZE))
def _table(
    position: Array,
    twist: Array,
    mass_per_length: Array,
    flap_stiffness: Array,
    edge_stiffness: Array,
    station_count: float,
    table: Array,
) -> None:
    pack((position, twist, mass_per_length, flap_stiffness, edge_stiffness), station_count, False, table)


@model.formula("_table")
def _rectangles(position: Array, twist: Array, width: Array, depth: Array, station_count: float, table: Array) -> None:
    pack((position, twist, width, width, depth), station_count, True, table)


@model.formula(Quantity("_density"))
def _rectangle_density(mass_factor: float, density: float, depth: Array) -> float:
    """The mass per length over the table's. Here and below, a column only selects the formula."""
    return mass_factor * density


@model.formula("_density")
def _density(mass_factor: float, mass_per_length: Array) -> float:
    return mass_factor


@model.formula(Quantity("_modulus"))
def _rectangle_modulus(young: float, depth: Array) -> float:
    """A stiffness over the table's, before its factor."""
    return young


@model.formula("_modulus")
def _modulus(flap_stiffness: Array) -> float:
    return 1.0


@model.formula(Quantity("_root"))
def _root(root_radius: float, length: float) -> float:
    return root_radius / length


@model.formula(Quantity("_tip"))
def _tip(tip_mass: float, _density: float, length: float) -> float:
    return tip_mass / (_density * length)


@model.formula(Quantity("_ratio"))
def _ratio(edge_factor: float, flap_factor: float) -> float:
    return edge_factor / flap_factor


add_family(
    model,
    COUPLED,
    Quantity("frequency", "Hz", "frequency of the coupled mode", "f", above=0),
    Quantity("flap_fraction", "", "flapwise fraction of the kinetic energy", at_least=0, at_most=1),
    "flap_factor",
)
for _name, _code in (("flap", FLAPWISE), ("edge", EDGEWISE)):
    _frequency = Quantity(f"{_name}_frequency", "Hz", f"{_name}wise frequency, untwisted", f"f_{_name}", above=0)
    add_family(model, _code, _frequency, Quantity(f"_{_name}_fraction"), f"{_name}_factor")


@model.formula(Quantity("resonance_margin", "", "margin from resonance with the order"))
def resonance_margin(frequency: float, order: float, speed: float) -> float:
    """frequency/(order × revolutions a second) − 1: negative below the excitation, and infinite at rest."""
    return 2.0 * math.pi * frequency / (order * speed) - 1.0 if speed > 0.0 else math.inf


@model.formula(Quantity("_m0"), Quantity("_m1"), Quantity("_m2"), cost=1000)
def _mass_moments(_table: Array) -> tuple[float, float, float]:
    return mass_moments(_table)


@model.formula(Quantity("mass", "kg", "mass, with the tip's", "M"))
def mass(_m0: float, _density: float, length: float, tip_mass: float) -> float:
    return _density * length * _m0 + tip_mass


@model.formula(Quantity("polar_inertia", "kg*m^2", "moment of inertia about the axis of rotation", "J"))
def polar_inertia(
    _m0: float, _m1: float, _m2: float, _density: float, length: float, _root: float, _tip: float
) -> float:
    """∫m (r₀ + x)² dx, with the tip's."""
    return _density * length**3 * (_m2 + _root * (2.0 * _m1 + _root * _m0) + _tip * (_root + 1.0) ** 2)


@model.formula(Quantity("root_force", "N", "centrifugal force at the root", "N_0", display="kN"))
def root_force(
    _m0: float, _m1: float, _density: float, length: float, _root: float, _tip: float, speed: float
) -> float:
    """N(0) = ω² ∫m (r₀ + x) dx, with the tip's."""
    return _density * (speed * length) ** 2 * (_m1 + _root * _m0 + _tip * (_root + 1.0))


@model.formula(stress("centrifugal_stress", "centrifugal stress at the root", "σ_c"))
def centrifugal_stress(root_force: float, width: Array, depth: Array) -> float:
    return root_force / (width[0] * depth[0])


model.include(slender.model)
