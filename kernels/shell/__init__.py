"""Vibration of a spinning cylinder of two layers: a metal liner inside a hoop-wound wrap."""

import math

from sweep.model import Model, Quantity, inline

from ..common.quantities import distance, rotation, stress
from ..common.shell_stiffness import circular, determinant_terms, entries, in_radii, matrix_at
from ..common.wall import Layer, free_strains, isotropic, laminate
from ..common.whirl import squared_rim_speed, whirl_terms
from ..materials import LAMINA, add_material
from .lowest_block import lowest_modes
from .rest import Floats, roots_at_rest
from .spin import ground_frequency, perturbation

model = Model(
    "shell",
    "Spinning cylinder of two layers",
    summary="Natural frequencies, whirl speed and hoop stresses of a thin spinning cylinder: a metal liner, bare or "
    "inside a hoop-wound wrap.",
    assumptions=(
        "Sanders' theory of thin shells: no transverse shear and no rotary inertia of the wall.",
        "Both ends are simply supported: held round, and free to slide along the axis and to tilt.",
        "An isotropic liner and an orthotropic wrap, bonded, linearly elastic and free of stress at rest.",
        "Spin acts through hoop tension, centrifugal softening and Coriolis forces. There is no damping and no fluid.",
    ),
    source="Yang Fujiang and A. F. Ulitko, К динамике сложной роторной конструкции на базе двухслойной анизотропной "
    "цилиндрической оболочки, 2008, with Sanders' strains and the Coriolis terms that the paper leaves out",
)
model.add_caution(
    "whirl_speed is that of the tube alone on rigid supports. Flexible bearings and added masses lower it.",
    "whirl_speed",
)
model.declare(
    distance("radius", "radius of the neutral surface", "R", above=0),
    distance("inner_radius", "inner radius of the liner", "R_i", above=0),
    distance("length", "length", "L", above=0),
    distance("liner_thickness", "liner thickness", "h_l", above=0),
    distance("wrap_thickness", "wrap thickness", "h_w", at_least=0, default=0.0),
    rotation("speed", "speed of rotation", "Ω", default=0.0),
    Quantity("mode_m", "", "half-waves along the shell", "m", kind="integer", at_least=1, default=1),
    Quantity("mode_n", "", "waves around the shell", "n", kind="integer", at_least=0, default=1),
)
add_material(model)
# A wrap of no thickness has no effect, so any valid properties may stand in for it.
_STAND_INS = ("young", "young", "young", "poisson", "density", "yield_strength")
add_material(model, "wrap", LAMINA, defaults=dict(zip(LAMINA, _STAND_INS, strict=True)), needed_with="wrap_thickness")


def _private(names: str) -> list[Quantity]:
    return [Quantity(name) for name in names.split()]


def _frequency(name: str, description: str, symbol: str) -> Quantity:
    return Quantity(name, "Hz", description, symbol)


@inline
def _hertz(root: float, radius: float) -> float:
    return math.sqrt(root) * (1.0 / (math.tau * radius))


@model.formula(*_private("_l11 _l12 _l22 _l66"))
def _liner(young: float, poisson: float) -> Layer:
    return isotropic(young, poisson)


@model.formula(
    *_private("_w11 _w12 _w22 _w66"),
    undefined="no material has such a wrap: wrap_poisson² must be below wrap_young_hoop/wrap_young_axial",
)
def _wrap(
    wrap_young_hoop: float, wrap_young_axial: float, wrap_shear: float, wrap_poisson: float, wrap_thickness: float
) -> Layer:
    if wrap_thickness == 0.0:
        return 0.0, 0.0, 0.0, 0.0
    divisor = 1.0 - wrap_poisson * wrap_poisson * wrap_young_axial / wrap_young_hoop
    factor = 1.0 / divisor if divisor > 0.0 else math.nan
    return factor * wrap_young_axial, factor * wrap_poisson * wrap_young_axial, factor * wrap_young_hoop, wrap_shear


@model.formula(distance("neutral_offset", "neutral surface, outwards from the interface", "z_0"))
def neutral_offset(_l11: float, _w11: float, liner_thickness: float, wrap_thickness: float) -> float:
    """z₀ = ∫Q_xx z dz / ∫Q_xx dz: Yang and Ulitko, (9)."""
    liner, wrap = _l11 * liner_thickness, _w11 * wrap_thickness
    return 0.5 * (wrap * wrap_thickness - liner * liner_thickness) / (liner + wrap)


@model.formula("radius")
def radius(inner_radius: float, liner_thickness: float, neutral_offset: float) -> float:
    """R = R_i + h_l + z₀."""
    return inner_radius + (liner_thickness + neutral_offset)


@model.formula("inner_radius", undefined="the wall is too thick for its radius and leaves no bore")
def inner_radius(radius: float, liner_thickness: float, neutral_offset: float) -> float:
    """R_i = R − h_l − z₀."""
    bore = radius - (liner_thickness + neutral_offset)
    return bore if bore > 0.0 else math.nan


@model.formula(Quantity("_radius"))
def _radius(radius: float, inner_radius: float) -> float:
    """The radius, undefined wherever the bore is."""
    return radius


@model.formula(Quantity("_areal_mass"))
def _areal_mass(density: float, liner_thickness: float, wrap_density: float, wrap_thickness: float) -> float:
    return density * liner_thickness + wrap_density * wrap_thickness


# fmt: off
@model.formula(*_private("_a11 _a12 _a22 _a66 _b12 _b22 _b66 _d11 _d12 _d22 _d66"))
def _wall(
    _l11: float, _l12: float, _l22: float, _l66: float, _w11: float, _w12: float, _w22: float, _w66: float,
    liner_thickness: float, wrap_thickness: float, neutral_offset: float, _areal_mass: float,
) -> tuple[float, ...]:
    s = 1.0 / _areal_mass
    liner, wrap = (s * _l11, s * _l12, s * _l22, s * _l66), (s * _w11, s * _w12, s * _w22, s * _w66)
    return laminate(liner, wrap, liner_thickness, wrap_thickness, neutral_offset)


@model.formula(*_private("_uu0 _uu1 _vv0 _vv1 _ww0 _ww1 _ww2 _uv _uw _vw0 _vw1 _q0 _q1 _q2 _q3 _q4"), cost=8)
def _mode_terms(
    _a11: float, _a12: float, _a22: float, _a66: float, _b12: float, _b22: float, _b66: float,
    _d11: float, _d12: float, _d22: float, _d66: float, _radius: float, mode_n: float,
) -> tuple[float, ...]:
    wall = in_radii((_a11, _a12, _a22, _a66, _b12, _b22, _b66, _d11, _d12, _d22, _d66), _radius)
    return entries(wall, mode_n) + determinant_terms(wall, mode_n)


@model.formula(Quantity("_wavenumber"))
def _wavenumber(length: float, mode_m: float) -> float:
    return mode_m * math.pi / length


@model.formula(*_private("_low _middle _top"), block=True, cost=7)
def _roots(
    _uu0: Floats, _uu1: Floats, _vv0: Floats, _vv1: Floats, _ww0: Floats, _ww1: Floats, _ww2: Floats,
    _uv: Floats, _uw: Floats, _vw0: Floats, _vw1: Floats, _q0: Floats, _q1: Floats, _q2: Floats, _q3: Floats,
    _q4: Floats, _wavenumber: Floats, _radius: Floats, low: Floats, middle: Floats, top: Floats,
) -> None:
    terms = (_uu0, _uu1, _vv0, _vv1, _ww0, _ww1, _ww2, _uv, _uw, _vw0, _vw1, _q0, _q1, _q2, _q3, _q4)
    roots_at_rest(terms, _wavenumber, _radius, low, middle, top)


@model.formula(Quantity("_to_hertz"))
def _to_hertz(_radius: float) -> float:
    return _hertz(1.0, _radius)


@model.formula(
    _frequency("frequency_1", "lowest frequency of the mode at rest", "f_1"),
    _frequency("frequency_2", "second frequency of the mode at rest", "f_2"),
    _frequency("frequency_3", "third frequency of the mode at rest", "f_3"),
    cost=2,
)
def frequencies(_low: float, _middle: float, _top: float, _to_hertz: float) -> tuple[float, ...]:
    """The roots ω/2π of det(K − ω²I) = 0 for `mode_m` and `mode_n`, with K from Sanders' strains."""
    return math.sqrt(_low) * _to_hertz, math.sqrt(_middle) * _to_hertz, math.sqrt(_top) * _to_hertz


@model.formula(*_private("_k0 _k1 _k2 _minor0 _minor1 _minor2 _determinant _drift _inertia _limit"), cost=6)
def _wave(
    _uu0: float, _uu1: float, _vv0: float, _vv1: float, _ww0: float, _ww1: float, _ww2: float,
    _uv: float, _uw: float, _vw0: float, _vw1: float, _q0: float, _q1: float, _q2: float, _q3: float, _q4: float,
    _wavenumber: float, _radius: float, _low: float, _middle: float, mode_n: float,
) -> tuple[float, ...]:
    terms = (_uu0, _uu1, _vv0, _vv1, _ww0, _ww1, _ww2, _uv, _uw, _vw0, _vw1)
    matrix = circular(matrix_at(terms, (_q0, _q1, _q2, _q3, _q4), _wavenumber * _radius))
    return matrix + perturbation(matrix, mode_n, _low, _middle)


@model.formula(Quantity("_rim"))
def _rim(speed: float, _radius: float) -> float:
    return speed * _radius


@model.formula(
    _frequency("forward_frequency_ground", "forward wave, seen from the ground", "f_F,ground"),
    _frequency("backward_frequency_ground", "backward wave, seen from the ground", "f_B,ground"),
    undefined="the speed is too far beyond the shell's frequencies for their equation to be solved",
    block=True,
    cost=15,
)
def ground_frequencies(
    _k0: Floats, _k1: Floats, _k2: Floats, _minor0: Floats, _minor1: Floats, _minor2: Floats, _determinant: Floats,
    _low: Floats, _drift: Floats, _inertia: Floats, _limit: Floats, mode_n: Floats, _rim: Floats, _to_hertz: Floats,
    forward: Floats, backward: Floats,
) -> None:
    """(nΩ − ω₃)/2π and (ω₄ − nΩ)/2π, of the six ascending roots of det(K + Ω²G − 2ΩωC − ω²I) = 0. Both are positive."""
    matrices, wave = (_k0, _k1, _k2, _minor0, _minor1, _minor2, _determinant), (_low, _drift, _inertia, _limit)
    ground_frequency(matrices, wave, mode_n, _rim, -1.0, forward)
    ground_frequency(matrices, wave, mode_n, _rim, 1.0, backward)
    for i in range(len(forward)):
        forward[i] *= _to_hertz[i]
        backward[i] *= _to_hertz[i]


@model.formula(
    _frequency("forward_frequency", "forward wave, seen from the rotor", "f_F"),
    _frequency("backward_frequency", "backward wave, seen from the rotor", "f_B"),
)
def rotor_frequencies(
    forward_frequency_ground: float, backward_frequency_ground: float, mode_n: float, speed: float
) -> tuple[float, float]:
    """−ω₃/2π and ω₄/2π. For n = 1 the forward one is negative beyond the speed at which that mode whirls."""
    passing = mode_n * speed * (1 / math.tau)
    return forward_frequency_ground - passing, backward_frequency_ground + passing


@model.formula(*_private("_m0 _m1 _m2 _m3 _p0 _p1 _p2 _d0 _d1 _d2"), cost=5)
def _whirl_terms(
    _a11: float, _a12: float, _a22: float, _a66: float, _b12: float, _b22: float, _b66: float,
    _d11: float, _d12: float, _d22: float, _d66: float, _radius: float,
) -> tuple[float, ...]:
    return whirl_terms(in_radii((_a11, _a12, _a22, _a66, _b12, _b22, _b66, _d11, _d12, _d22, _d66), _radius))


@model.formula(rotation("whirl_speed", "whirl speed", "Ω_w"), cost=8)
def whirl_speed(
    _m0: float, _m1: float, _m2: float, _m3: float, _p0: float, _p1: float, _p2: float,
    _d0: float, _d1: float, _d2: float, _radius: float, length: float,
) -> float:
    """The one speed with det(K + Ω²G) = 0 for m = n = 1, at which unbalance drives the first bending mode."""
    terms = (_m0, _m1, _m2, _m3, _p0, _p1, _p2, _d0, _d1, _d2)
    return math.sqrt(squared_rim_speed(terms, math.pi * _radius / length)) * (1.0 / _radius)


@model.formula(
    _frequency("lowest_frequency", "lowest frequency at rest", "f_min"),
    Quantity("m", "", "half-waves along, in the lowest mode", "m", kind="integer", at_least=1),
    Quantity("n", "", "waves around, in the lowest mode", "n", kind="integer", at_least=1),
    undefined="the shell is so thin, short or long that over a million modes might be the lowest",
    block=True,
    cost=70,
)
def lowest_frequency(
    _a11: Floats, _a12: Floats, _a22: Floats, _a66: Floats, _b12: Floats, _b22: Floats, _b66: Floats,
    _d11: Floats, _d12: Floats, _d22: Floats, _d66: Floats, _radius: Floats, length: Floats,
    frequency: Floats, m: Floats, n: Floats,
) -> None:
    """The least `frequency_1` over all m ≥ 1 and n ≥ 1, and where it occurs."""
    lowest_modes((_a11, _a12, _a22, _a66, _b12, _b22, _b66, _d11, _d12, _d22, _d66), _radius, length, frequency, m, n)
    for i in range(len(frequency)):
        frequency[i] = _hertz(frequency[i], _radius[i])


@model.formula(_frequency("torsion_frequency", "torsional frequency", "f_t"))
def torsion_frequency(_a66: float, _b66: float, _d66: float, _radius: float, length: float, mode_m: float) -> float:
    """√K_vv/2π at n = 0 and at rest: Yang and Ulitko, (20)."""
    wall = in_radii((0.0, 0.0, 0.0, _a66, 0.0, 0.0, _b66, 0.0, 0.0, 0.0, _d66), _radius)
    return mode_m * math.sqrt(entries(wall, 0.0)[3]) / (2.0 * length)
# fmt: on


@model.formula(
    _frequency("axial_frequency", "axial frequency, ends free", "f_a"),
    _frequency("axial_frequency_fixed", "axial frequency, one end held", "f_a,fixed"),
)
def axial_frequencies(_a11: float, length: float, mode_m: float) -> tuple[float, float]:
    """m c₂/2L and (2m − 1)c₂/4L with c₂² = A_xx/μ: Yang and Ulitko, (27) and (28). The wall is held from breathing."""
    quarter_wave = math.sqrt(_a11) / (4.0 * length)
    return 2.0 * mode_m * quarter_wave, (2.0 * mode_m - 1.0) * quarter_wave


@model.formula(_frequency("ring_frequency", "ring frequency", "f_r"))
def ring_frequency(_a22: float, _radius: float) -> float:
    """c₁/2πR with c₁² = A_θθ/μ: Yang and Ulitko, (21)."""
    return _hertz(_a22, _radius)


@model.formula(*_private("_unit_strain _unit_liner_stress _unit_wrap_stress"))
def _at_unit_speed(
    _a11: float, _a12: float, _a22: float, _l12: float, _l22: float, _w12: float, _w22: float, _radius: float
) -> tuple[float, float, float]:
    axial, hoop = free_strains(_a11, _a12, _a22)
    axial, hoop = axial * _radius * _radius, hoop * _radius * _radius
    return hoop, _l12 * axial + _l22 * hoop, _w12 * axial + _w22 * hoop


@model.formula(
    Quantity("hoop_strain", "", "hoop strain, ends free", "ε_θ"),
    stress("liner_stress", "hoop stress in the liner", "σ_l"),
    stress("wrap_stress", "hoop stress in the wrap", "σ_w"),
)
def hoop_state(
    _unit_strain: float, _unit_liner_stress: float, _unit_wrap_stress: float, speed: float
) -> tuple[float, float, float]:
    """ε_θ = μΩ²R²/(A_θθ − A_xθ²/A_xx), and Q_θθ ε_θ + Q_xθ ε_x in each layer. Without a wrap its stress is 0."""
    square = speed * speed
    return _unit_strain * square, _unit_liner_stress * square, _unit_wrap_stress * square


@model.formula(Quantity("hoop_strain_restrained", "", "hoop strain, length held", "ε_θ,held"))
def hoop_strain_restrained(ring_frequency: float, speed: float) -> float:
    """(ΩR/c₁)²: Yang and Ulitko, (22)."""
    return (speed / (math.tau * ring_frequency)) ** 2


@inline
def _annulus(inner: float, thickness: float, density: float) -> tuple[float, float]:
    middle = inner + 0.5 * thickness
    mass = math.tau * middle * thickness * density
    return mass, mass * (middle * middle + 0.25 * thickness * thickness)


@model.formula(
    Quantity("mass", "kg", "mass", "M"), Quantity("polar_inertia", "kg*m^2", "moment of inertia about the axis", "I_p")
)
def mass_properties(
    inner_radius: float,
    length: float,
    liner_thickness: float,
    density: float,
    wrap_thickness: float,
    wrap_density: float,
) -> tuple[float, float]:
    """2πL∫ρr dr and 2πL∫ρr³ dr through both layers."""
    liner = _annulus(inner_radius, liner_thickness, density)
    wrap = _annulus(inner_radius + liner_thickness, wrap_thickness, wrap_density)
    return length * (liner[0] + wrap[0]), length * (liner[1] + wrap[1])


_OF_A_MODE = (
    *("frequency_1", "frequency_2", "frequency_3"),
    *("forward_frequency", "backward_frequency", "forward_frequency_ground", "backward_frequency_ground"),
)
_OF_THE_WALL = (
    *("lowest_frequency", "torsion_frequency", "axial_frequency", "axial_frequency_fixed", "ring_frequency"),
    *("whirl_speed", "hoop_strain", "hoop_strain_restrained", "liner_stress", "wrap_stress", *_OF_A_MODE),
)


def _validity(name: str, description: str, failure: str, vouches: tuple[str, ...]) -> Quantity:
    return Quantity(name, "", description, kind="flag", failure=failure, vouches=vouches)


@model.formula(
    _validity("thin_wall", "wall thin enough for shell theory", "the wall is thicker than R/10 or L/10", _OF_THE_WALL)
)
def thin_wall(liner_thickness: float, wrap_thickness: float, _radius: float, length: float) -> float:
    """Whether the whole wall is at most a tenth of the radius and of the length."""
    return 1.0 if liner_thickness + wrap_thickness <= 0.1 * min(_radius, length) * (1.0 + 1e-12) else 0.0


@model.formula(
    _validity(
        "long_waves",
        "mode smooth enough for shell theory",
        "the mode's half-wave is under ten wall thicknesses",
        _OF_A_MODE,
    )
)
def long_waves(
    liner_thickness: float, wrap_thickness: float, _radius: float, length: float, mode_m: float, mode_n: float
) -> float:
    """Whether the half-wave π/√(κ² + n²/R²) of `mode_m` and `mode_n` is at least ten times the whole wall."""
    per_length = (mode_m / length) ** 2 + (mode_n / (math.pi * _radius)) ** 2
    return 1.0 if (liner_thickness + wrap_thickness) ** 2 * per_length <= 0.01 else 0.0
