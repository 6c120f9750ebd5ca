"""The inputs and outputs of the whole stack, `model`, and of each of its rings, `part`."""

from typing import Any

from sweep.model import PART_NAMES, Model, Quantity

from ..common.quantities import distance, rotation, stress, validity
from ..common.routes import private
from ..materials import COLUMNS, MATERIALS

LIMIT_CAUSES = ("release", "bond", "strength")
_PROPERTIES = (
    *("young", "poisson", "density", "expansion", "yield_strength", "ultimate_strength", "tensile_strength"),
    *("young_hoop", "young_axial", "poisson_transverse", "expansion_hoop", "expansion_axial"),
    *("strength", "transverse_strength"),
)


def _heating(name: str, description: str, symbol: str, default: float | str) -> Quantity:
    return Quantity(name, "ΔK", description, symbol, default=default)


def _growth(name: str, description: str, symbol: str, **options: Any) -> Quantity:
    return distance(name, description, symbol, display="µm", **options)


model = Model(
    "rings",
    "Concentric rings, bonded or fitted",
    summary="Stresses, contact pressures, limiting speeds, mass and stored energy of a stack of concentric rings of "
    "metal, brittle or hoop-wound material, under spin, interference, heating and pressures.",
    assumptions=(
        "Axial symmetry and small strains; each part is linearly elastic, with properties that do not vary with heat.",
        "A thin stack is in plane stress, and its stresses are means over the width. A long one has one axial strain "
        "in all parts and no net axial force.",
        "A part's width and heating each vary linearly with the radius. A segmented part carries no hoop stress.",
    ),
    source="T. Machniewicz, Rury i cylindry grubościenne (AGH lecture 8); Yang Fujiang and A. F. Ulitko, "
    "К динамике сложной роторной конструкции…, 2008; S. G. Lekhnitskii's solution for an orthotropic ring",
)
model.add_caution(
    "limit_speed is the first release, parting or overstress at one radius, with no safety factor. It says nothing of "
    "fatigue, of the torque that a fit carries, or of the local stresses at a step in width.",
    "limit_speed",
)
model.add_caution(
    "burst_speed rests on the mean hoop stress and an empirical factor. It holds only for material that is ductile "
    "enough to even out its stresses.",
    "burst_speed",
)
model.declare(
    distance("inner_radius", "bore radius", "a", at_least=0, default=0.0),
    distance("width", "axial width, unless a part has its own", "h", above=0),
    rotation("speed", "speed of rotation", "ω", default=0.0),
    stress("inner_pressure", "pressure on the bore", "p_a", default=0.0),
    stress("outer_pressure", "pressure on the rim", "p_b", default=0.0),
    _heating("heating", "rise in temperature since assembly", "T", 0.0),
    Quantity("rim_mass", "kg", "mass of the blades on the rim", "m_r", at_least=0, default=0.0),
    distance("rim_mass_radius", "radius of the blades' centre of mass", "r_m", above=0, default="outer_radius"),
    Quantity("long", "", "the stack is a long cylinder", kind="flag", default=0),
    Quantity("burst_factor", "", "mean hoop stress at burst over ultimate strength", "k_b", above=0, default=0.85),
    Quantity("position", "", "position from bore to rim", "(r − a)/(b − a)", at_least=0, at_most=1),
    distance("outer_radius", "rim radius", "b", above=0),
    distance("radius", "radius", "r"),
    distance("local_width", "axial width at the position", "h"),
    Quantity("part", "", "part at the position", kind="category", labels=PART_NAMES),
    stress("radial_stress", "radial stress", "σ_r"),
    stress("hoop_stress", "hoop stress", "σ_θ"),
    stress("axial_stress", "axial stress", "σ_z"),
    stress("mises_stress", "von Mises stress", "σ_v"),
    _growth("displacement", "radial displacement", "u"),
    Quantity("mass", "kg", "mass", "m"),
    Quantity("polar_inertia", "kg*m^2", "moment of inertia about the axis", "I_p"),
    Quantity("stored_energy", "J", "stored energy", "E_k", display="kJ"),
    Quantity("specific_energy", "J/kg", "stored energy per mass", "E_k/m", display="kJ/kg"),
    rotation("release_speed", "speed at which the first fit opens", "ω_r"),
    rotation("limit_speed", "limiting speed", "ω_lim"),
    Quantity("limit_cause", "", "what limits the speed", kind="category", labels=LIMIT_CAUSES),
    Quantity("limit_part", "", "part that limits the speed", kind="category", labels=PART_NAMES),
    rotation("burst_speed", "speed at burst", "ω_b"),
    validity(
        "thin_disc",
        "the stack is thin enough for plane stress",
        "the stack is too wide for plane stress; if it has one width, compare with long = true",
        "_spin",
        "limit_speed",
    ),
    Quantity("_zero", default=0.0),
    Quantity("_one", default=1.0),
)

part = Model("ring")
part.declare(
    distance("inner_radius", "inner radius", "a", at_least=0, default="previous_outer_radius"),
    distance("outer_radius", "outer radius", "b", above=0),
    distance("thickness", "radial thickness", "t", above=0),
    distance("width", "axial width at the inner face", "h", above=0, default="whole_width"),
    distance("outer_width", "axial width at the outer face", "h_b", above=0, default="width"),
    _heating("heating", "heating at the inner face", "T", "whole_heating"),
    _heating("outer_heating", "heating at the outer face", "T_b", "heating"),
    _growth("interference", "radial interference", "Δ", typical=(1e-8, 0.01)),
    stress("bond_strength", "tensile strength of the bond", "σ_b", at_least=0),
    Quantity("segmented", "", "is cut into segments", kind="flag"),
)
part.choice("material", "material", MATERIALS, {name: name for name in _PROPERTIES}, optional=True)
part.declare(
    *(COLUMNS[name] for name in _PROPERTIES),
    stress("max_hoop_stress", "greatest hoop stress", "σ_θ,max"),
    stress("max_radial_stress", "greatest radial stress", "σ_r,max"),
    stress("max_mises_stress", "greatest von Mises stress", "σ_v,max"),
    Quantity("utilisation", "", "stress over strength", "U"),
    _growth("inner_displacement", "growth of the inner face", "u_a"),
    _growth("outer_displacement", "growth of the outer face", "u_b"),
    stress("contact_pressure", "contact pressure", "p_c"),
)
part.first_part_lacks("interference", "bond_strength", "contact_pressure")
part.exclusive("interference", "bond_strength")
part.exclusive("yield_strength", "tensile_strength", "strength")
for _isotropic in ("young", "expansion"):
    part.exclusive(_isotropic, f"{_isotropic}_hoop")
    part.exclusive(_isotropic, f"{_isotropic}_axial")

BEFORE: dict[str, str | float] = {"outer_radius": "inner_radius", "outer_heating": 0.0}
AFTER: dict[str, str | float] = {}
"""What stands for the neighbours that the first and the last part lack."""
ZERO, ONE = "whole__zero", "whole__one"


def outwards(**starts: str | float) -> list[Quantity]:
    """Private quantities that each part hands to the next, with what the first part receives."""
    BEFORE.update(starts)
    return private(*starts)


def inwards(**starts: str | float) -> list[Quantity]:
    """Private quantities that each part hands to the previous, with what the last part receives."""
    AFTER.update(starts)
    return private(*starts)
