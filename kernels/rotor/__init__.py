"""A centrifuge rotor: a shell closed by two discs, each on a thin spigot."""

import math
from collections.abc import Sequence

from sweep.model import Model, Quantity

from .. import disc, shell
from ..common.quantities import distance, rotation, stress
from ..common.wall import free_strains, isotropic
from ..materials import ISOTROPIC, LAMINA, add_material

model = Model(
    "rotor",
    "Centrifuge rotor",
    summary="Mass, stored energy and limit speed of a bare or wrapped shell closed by two equal discs, and how well "
    "the parts' growths match at speed.",
    assumptions=(
        "The shell is that of the shell model. The discs are those of the disc model and reach its inner radius.",
        "Each part grows freely under its own spin: the forces in the joints are not computed.",
        "The spigots are thin tubes of the discs' material. Their mass is left out.",
        "The rotor is empty, and its bearings are rigid and at the ends of the shell.",
    ),
    caution="limit_speed has no safety factor and leaves out the stresses in the joints, which grow with "
    "growth_mismatch. Flexible bearings or spigots bring whirl sooner.",
    source="Yang Fujiang and A. F. Ulitko, К динамике сложной роторной конструкции на базе двухслойной анизотропной "
    "цилиндрической оболочки, 2008, section 4; R. Gryboś, Stateczność wirującej powłoki walcowej cienkościennej, 1962, "
    "section 11",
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
    Quantity("_unit_speed", default=1.0),
)
add_material(model, "disc", defaults={name: name for name in ISOTROPIC}, needed_with="disc_material")
# The discs are solved at 1 rad/s and scaled, so that the mismatch holds at rest too and needs no axis of speed.
_DISC_SHOWN = ("inner_thickness", "outer_thickness", "material", *ISOTROPIC)
_DISC_TIED = {"inner_radius": "bore_radius", "outer_radius": "inner_radius", "speed": "_unit_speed"}
model.include(disc.model, prefix="disc_", rename=_hidden(disc.model, "disc", _DISC_SHOWN) | _DISC_TIED)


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


@model.formula(stress("disc_stress", "greatest von Mises stress in a disc", "σ_d"))
def disc_stress(_disc_max_mises_stress: float, speed: float) -> float:
    """The maximum over the disc's radius."""
    return _disc_max_mises_stress * speed**2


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


@model.formula(Quantity("_liner_speed"), Quantity("_wrap_speed"))
def _strength_speeds(
    _unit_liner_stress: float, yield_strength: float, _unit_wrap_stress: float, wrap_strength: float
) -> tuple[float, float]:
    # Without a wrap its stress is 0, and so its speed is infinite.
    return math.sqrt(yield_strength / abs(_unit_liner_stress)), math.sqrt(wrap_strength / abs(_unit_wrap_stress))


@model.formula(
    rotation("limit_speed", "limit speed", "Ω_lim"),
    Quantity("limit_cause", "", "what sets the limit", kind="category", labels=("whirl", "liner", "wrap", "disc")),
)
def limit(whirl_speed: float, _liner_speed: float, _wrap_speed: float, _disc_yield_speed: float) -> tuple[float, float]:
    """The least of the speeds at which the shell whirls, the liner yields, the wrap breaks and a disc yields."""
    least = min(min(whirl_speed, _liner_speed), min(_wrap_speed, _disc_yield_speed))
    return (
        least,
        0.0 if least == whirl_speed else 1.0 if least == _liner_speed else 2.0 if least == _wrap_speed else 3.0,
    )
