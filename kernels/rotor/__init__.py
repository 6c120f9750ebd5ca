"""A centrifuge rotor: a shell closed by two discs, each on a thin spigot."""

import math
from collections.abc import Sequence
from dataclasses import replace

from sweep.model import Model, Quantity

from .. import disc, shell
from ..common.quantities import distance, rotation, stress
from ..common.wall import free_strains, isotropic
from ..materials import ISOTROPIC, LAMINA, add_material
from . import joint

model = Model(
    "rotor",
    "Centrifuge rotor",
    summary="Mass, stored energy and limit speed of a bare or wrapped shell closed by two equal discs, with the "
    "stresses that the joints between them cause.",
    assumptions=(
        "The shell is that of the shell model. The discs are those of the disc model and reach its inner radius.",
        "The discs are bonded flush inside the shell's ends, and their bores are free. Without a length, the shell is "
        "taken as long.",
        "The spigots are thin tubes of the discs' material. Their mass is left out.",
        "The rotor is empty, and its bearings are rigid and at the ends of the shell.",
    ),
    source="Yang Fujiang and A. F. Ulitko, К динамике сложной роторной конструкции на базе двухслойной анизотропной "
    "цилиндрической оболочки, 2008, section 4; R. Gryboś, Stateczność wirującej powłoki walcowej cienkościennej, 1962, "
    "section 11; the joint is S. Timoshenko's edge bending of a cylinder",
)
model.newer_names = {"bond_strength", "thin_disc", "liner_mises_stress", "bond_stress", "free_limit_speed"}
model.add_caution(
    "limit_speed is first yield, not burst, and has no safety factor. A wrap's stress across its fibres is not "
    "checked, and the bond only if bond_strength is given.",
    "limit_speed",
    "limit_cause",
)
model.add_caution(
    "Soft discs lower whirl_speed by up to 9%, and flexible bearings or spigots lower it further.",
    "whirl_speed",
    "limit_speed",
    "free_limit_speed",
)
model.add_caution(
    "free_limit_speed leaves out the joints, and is up to 26% too high. Design to limit_speed.", "free_limit_speed"
)
model.corrections[2] = (
    "limit_speed, limit_cause and disc_stress now include the joint between the shell and its discs, without which "
    "limit_speed was up to 26% too high. free_limit_speed is the old value of limit_speed."
)


def _hidden(part: Model, prefix: str, shown: Sequence[str]) -> dict[str, str]:
    """Private names for all of a part's quantities but those shown."""
    return {name: f"_{prefix}_{name}" for name in part.quantities if name[0] != "_" and name not in shown}


_SHELL_INPUTS = ("radius", "inner_radius", "length", "liner_thickness", "speed", "material", *ISOTROPIC)
_WRAP = tuple(f"wrap_{name}" for name in ("thickness", "material", *LAMINA, "stress"))
_SHELL_SHOWN = (*_SHELL_INPUTS, *_WRAP, "whirl_speed", "liner_stress", "thin_wall")
model.include(shell.model, rename=_hidden(shell.model, "shell", _SHELL_SHOWN))

model.declare(
    distance("bore_radius", "radius of the discs' bore and spigot", "a", at_least=0),
    distance("disc_inner_thickness", "disc thickness at the bore", "h_a", above=0),
    distance("disc_outer_thickness", "disc thickness at the rim", "h_b", above=0, default="disc_inner_thickness"),
    stress("bond_strength", "tensile strength of the bond", "σ_b,max", at_least=0, default=math.inf),
    Quantity("_unit_speed", default=1.0),
)
add_material(model, "disc", defaults={name: name for name in ISOTROPIC}, needed_with="disc_material")
# The discs are solved at 1 rad/s and scaled, so that the mismatch holds at rest too and needs no axis of speed.
_DISC_SHOWN = ("inner_thickness", "outer_thickness", "material", *ISOTROPIC)
_DISC_TIED = {
    "thin_disc": "thin_disc",
    "inner_radius": "bore_radius",
    "outer_radius": "inner_radius",
    "speed": "_unit_speed",
}
model.include(disc.model, prefix="disc_", rename=_hidden(disc.model, "disc", _DISC_SHOWN) | _DISC_TIED)
model.include(joint.model)
_VOUCHES = {
    "thin_wall": ("whirl_speed", "liner_stress", "wrap_stress", "shell_growth", "growth_mismatch", "_decay"),
    "thin_disc": ("disc_stress",),
}
model.quantities |= {name: replace(model.quantities[name], vouches=outputs) for name, outputs in _VOUCHES.items()}


def _growth(name: str, description: str, symbol: str) -> Quantity:
    return distance(name, description, symbol, display="µm")


@model.formula(_growth("shell_growth", "radial growth of the shell", "w_s"))
def shell_growth(_shell_hoop_strain: float, radius: float) -> float:
    """ε_θ R of the neutral surface, away from the ends."""
    return _shell_hoop_strain * radius


@model.formula(
    _growth("disc_growth", "radial growth of a disc's rim", "u_b"),
    _growth("bore_growth", "radial growth of a disc's bore", "u_a"),
)
def disc_growths(_disc_outer_displacement: float, _disc_inner_displacement: float, speed: float) -> tuple[float, float]:
    """The displacements of a free disc's two edges."""
    return _disc_outer_displacement * speed**2, _disc_inner_displacement * speed**2


@model.formula(Quantity("growth_mismatch", "", "growth mismatch", "u_b/w_s − 1"))
def growth_mismatch(_disc_outer_displacement: float, _unit_strain: float, radius: float) -> float:
    """disc_growth/shell_growth − 1: negative where the shell grows away from the disc, and the same at any speed."""
    return _disc_outer_displacement / shell_growth(_unit_strain, radius) - 1.0


@model.formula(_growth("spigot_growth", "radial growth of a spigot", "w_a"))
def spigot_growth(
    bore_radius: float, disc_young: float, disc_poisson: float, disc_density: float, speed: float
) -> float:
    """ρΩ²a³/E, as a shell of one layer."""
    axial, cross, hoop, _ = isotropic(disc_young / disc_density, disc_poisson)
    return shell_growth(free_strains(axial, cross, hoop)[1] * (speed * bore_radius) ** 2, bore_radius)


@model.formula(stress("disc_stress", "greatest von Mises stress in a disc", "σ_d"), revision=2)
def disc_stress(_disc_peak: float, speed: float) -> float:
    """The maximum over the radius on both faces, with the joint's pull and moment on the rim."""
    return _disc_peak * speed**2


@model.formula(stress("liner_mises_stress", "greatest von Mises stress in the liner", "σ_v,l"))
def liner_mises_stress(_liner_peak: float, speed: float) -> float:
    """The maximum along the wall on both faces, with the bending that the joints cause."""
    return _liner_peak * speed**2


@model.formula(stress("bond_stress", "mean radial stress in the bond", "σ_b"))
def bond_stress(_rim_pull: float, speed: float) -> float:
    """P/(bt): positive where the shell pulls on the disc."""
    return _rim_pull * speed**2


@model.formula(
    Quantity("mass", "kg", "mass", "M"), Quantity("polar_inertia", "kg*m^2", "moment of inertia about the axis", "I_p")
)
def mass_properties(
    _shell_mass: float, _shell_polar_inertia: float, _disc_mass: float, _disc_polar_inertia: float
) -> tuple[float, float]:
    """Those of the shell and two discs."""
    return _shell_mass + 2.0 * _disc_mass, _shell_polar_inertia + 2.0 * _disc_polar_inertia


@model.formula(Quantity("stored_energy", "J", "kinetic energy", "T", display="kJ"))
def stored_energy(polar_inertia: float, speed: float) -> float:
    """I_p Ω²/2."""
    return 0.5 * polar_inertia * speed**2


@model.formula(Quantity("_wrap_speed"))
def _wrap_speed(_unit_wrap_stress: float, wrap_strength: float) -> float:
    """Without a wrap its stress is 0, and so its speed is infinite."""
    return math.sqrt(wrap_strength / abs(_unit_wrap_stress))


@model.formula(Quantity("_free_strength_speed"))
def _free_strength_speed(
    _unit_liner_stress: float, yield_strength: float, _wrap_speed: float, _disc_yield_speed: float
) -> float:
    return min(math.sqrt(yield_strength / abs(_unit_liner_stress)), _wrap_speed, _disc_yield_speed)


_CAUSES = ("whirl", "liner", "wrap", "disc", "bond")


@model.formula(
    rotation("limit_speed", "limit speed", "Ω_lim"),
    Quantity("limit_cause", "", "what sets the limit", kind="category", labels=_CAUSES),
    revision=2,
    cost=5,
)
def limit(
    whirl_speed: float,
    _liner_peak: float,
    yield_strength: float,
    _wrap_speed: float,
    _disc_peak: float,
    disc_yield_strength: float,
    _rim_pull: float,
    bond_strength: float,
) -> tuple[float, float]:
    """The least speed at which the shell whirls, the liner yields, the wrap breaks, a disc yields or a bond parts."""
    liner, plate = yield_strength / _liner_peak, disc_yield_strength / _disc_peak
    square = min(liner, plate, bond_strength / _rim_pull if _rim_pull > 0.0 else math.inf)
    joined = math.sqrt(square)
    least = min(whirl_speed, _wrap_speed, joined)
    cause = 1.0 if square == liner else 3.0 if square == plate else 4.0
    return least, 0.0 if least == whirl_speed else cause if least == joined else 2.0


@model.formula(rotation("free_limit_speed", "limit speed of the parts, unjoined", "Ω_free"))
def free_limit_speed(whirl_speed: float, _free_strength_speed: float) -> float:
    """The limit if the shell and the discs each grew freely. It may lie a little below `limit_speed`."""
    return min(whirl_speed, _free_strength_speed)
