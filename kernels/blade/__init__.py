"""Flapwise vibration of a spinning tapered cantilever whose material follows σ = E(1 − aE²ε²)ε.

Equation numbers are those of Asaturyan and Kichaev (1962). x runs from 0 at the root to 1 at the tip, R(x) is the mode
of the uniform cantilever with the root k, μ(x) is the mass per length over the root's, and s = EJ/(ρFl⁴).
"""

import math

from sweep.model import Model, Quantity

from ..common.quantities import distance, rotation, validity
from ..common.quantities import stress as stress_quantity
from ..materials import ISOTROPIC, TEMPERATURE_TABLE, add_material
from . import converged
from .elliptic import CLOSE, agm, close_agm, jacobi_sn
from .legendre import Array
from .modes import HIGHEST_MODE, ROOTS, bending_moments, mass_moments, mode_shape

_KGF_PER_CM2 = 98066.5
_NO_OSCILLATION = "the stress softens the blade so much that it does not swing back"

model = Model(
    "blade",
    "Spinning tapered cantilever of nonlinear material",
    summary="Flapwise natural frequencies of a tapered blade against speed, temperature and amplitude, "
    "by the paper's single term and by a converged series.",
    assumptions=(
        "A slender, untwisted, radial beam, clamped at the root and bending out of the plane of rotation; "
        "no shear deformation, rotary inertia or damping.",
        "The area and the second and fourth moments of the section each vary linearly along the blade.",
        "The material is elastic with σ = E(1 − aE²ε²)ε, and only the bending strain enters that law.",
    ),
    source="A. Sh. Asaturyan and P. M. Kichaev, Изгибные колебания стержней при нелинейном законе упругости, 1962",
)
model.newer_names = {"slender"}
model.add_caution(
    "frequency and linear_frequency use one term, the mode of a uniform blade at rest, and with taper or speed can be "
    "10% or more off: check them against converged_frequency.",
    "frequency",
    "linear_frequency",
)
model.add_caution(
    "The default softening rests on a reading of an empirical rule; give a measured one where it matters.",
    "frequency",
    "deflection",
    "softening",
    "shear_nonlinearity",
)
model.declare(
    distance("length", "length", "l", above=0),
    distance("root_radius", "radius of the root", "r_0", at_least=0, default=0.0, needed_with="speed"),
    distance("width", "width of a rectangular root", "w", above=0),
    distance("depth", "depth of a rectangular root, in the direction of bending", "d", above=0),
    Quantity("area_taper", "", "fall of the area from root to tip", "τ_F", at_most=1, default=0.0),
    Quantity("inertia_taper", "", "fall of the second moment from root to tip", "τ_J", at_most=1, default=0.0),
    Quantity("inertia4_taper", "", "fall of the fourth moment from root to tip", "τ_4", at_most=1, default=0.0),
    Quantity("waviness", "", "amplitude of the waves in density", "v", above=-1, below=1, default=0.0),
    Quantity("waviness_count", "", "half-waves in density along the blade", "n", at_least=0, at_most=1e6, default=0.0),
    Quantity("temperature", "K", "temperature", "T", above=0, typical=(200, 2500), display="degC"),
    rotation("speed", "speed of rotation", "ω", default=0.0),
    Quantity("mode", "", "mode number", "i", kind="integer", at_least=1, at_most=HIGHEST_MODE, default=1),
    stress_quantity("stress", "amplitude of the bending stress at the root", "σ", at_least=0, default=0.0),
    Quantity("position", "", "position from root to tip", "x", at_least=0, at_most=1),
    Quantity("phase", "rad", "phase of the vibration", "φ"),
)
add_material(model, columns=ISOTROPIC + TEMPERATURE_TABLE)


def _frequency(name: str, description: str, symbol: str) -> Quantity:
    return Quantity(name, "Hz", description, symbol, above=0)


@model.formula(Quantity("area", "m^2", "area of the root", "F", above=0, display="mm^2"))
def area(width: float, depth: float) -> float:
    return width * depth


@model.formula(Quantity("inertia", "m^4", "second moment ∫y² of the root", "J", above=0, display="mm^4"))
def inertia(width: float, depth: float) -> float:
    return width * depth**3 / 12.0


@model.formula(Quantity("inertia4", "m^6", "fourth moment ∫y⁴ of the root", "J_4", above=0, display="mm^6"))
def inertia4(width: float, depth: float) -> float:
    return width * depth**5 / 80.0


@model.formula(Quantity("section_modulus", "m^3", "section modulus of the root", "W", above=0, display="mm^3"))
def section_modulus(width: float, depth: float) -> float:
    return width * depth**2 / 6.0


@model.formula(
    Quantity("young_factor", "", "factor on Young's modulus", "E_T/E", above=0, default=1.0, needed_with="temperature"),
    undefined="the temperature is outside the material's table",
    cost=10,
)
def young_factor(temperature: float, temperatures: Array, young_factors: Array) -> float:
    """Linear between the entries of the material's table, whose ends allow for the rounding of °C to K."""
    for i in range(len(temperatures) - 1):
        fraction = (temperature - temperatures[i]) / (temperatures[i + 1] - temperatures[i])
        if -1e-12 <= fraction <= 1.0 + 1e-12:
            return young_factors[i] + fraction * (young_factors[i + 1] - young_factors[i])
    return math.nan


@model.formula(Quantity("_modulus"))
def _modulus(young: float, young_factor: float) -> float:
    return young * young_factor


@model.formula(Quantity("_shear_modulus"))
def _shear_modulus(_modulus: float, poisson: float) -> float:
    return _modulus / (2.0 * (1.0 + poisson))


@model.formula(Quantity("shear_nonlinearity", "", "nonlinearity in shear", "γ"), default=True)
def shear_nonlinearity(_shear_modulus: float, poisson: float) -> float:
    """γ = (2ν − 1)G/(1 kgf/cm²): a reading of (0.4), which leaves its "dimensionless shear modulus" undefined."""
    return (2.0 * poisson - 1.0) * _shear_modulus / _KGF_PER_CM2


@model.formula(Quantity("softening", "1/Pa^2", "softening of the material", "a", display="1/GPa^2"), default=True)
def softening(_modulus: float, _shear_modulus: float, shear_nonlinearity: float) -> float:
    """a = −(2/27)Eγ/G³, (0.3). It is negative for a material that hardens."""
    return -2.0 / 27.0 * _modulus * shear_nonlinearity / _shear_modulus**3


@model.formula(*map(Quantity, ("_r0", "_r1", "_g0", "_g1", "_g2", "_m0", "_m1", "_m2")), cost=300)
def _mass_moments(mode: float, waviness: float, waviness_count: float) -> tuple[float, ...]:
    return mass_moments(mode, waviness, waviness_count)


@model.formula(Quantity("_modal_mass"))
def _modal_mass(_r0: float, _r1: float, area_taper: float) -> float:
    """b₀ = ∫μR²."""
    return _r0 - area_taper * _r1


@model.formula(Quantity("_bending"))
def _bending(mode: float, inertia_taper: float, _modal_mass: float) -> float:
    """∫fR″²/b₀."""
    moments = bending_moments(mode)
    return (moments[0] - inertia_taper * moments[1]) / _modal_mass


@model.formula(Quantity("_quartic"))
def _quartic(mode: float, inertia4_taper: float, _modal_mass: float) -> float:
    """∫f₄R″⁴/(k⁴b₀)."""
    moments = bending_moments(mode)
    return (moments[2] - inertia4_taper * moments[3]) / _modal_mass


@model.formula(Quantity("_root"))
def _root(root_radius: float, length: float) -> float:
    return root_radius / length


@model.formula(Quantity("southwell", "", "Southwell coefficient", "B", at_least=0))
def southwell(_g0: float, _g1: float, _g2: float, _modal_mass: float, area_taper: float, _root: float) -> float:
    """∫R′² ∫ₓ¹ μ(y)(r₀/l + y) dy dx / b₀: the rise of p₀² with the square of the speed, from (1.17)."""
    return (_root * (_g0 - area_taper * _g1) + (_g1 - area_taper * _g2)) / _modal_mass


@model.formula(Quantity("_scale"))
def _scale(_modulus: float, inertia: float, density: float, area: float, length: float) -> float:
    """s, in Hz²."""
    return _modulus * inertia / (density * area * length**4 * (2.0 * math.pi) ** 2)


@model.formula(Quantity("_turns"))
def _turns(speed: float) -> float:
    """The square of the speed, in Hz²."""
    return (speed / (2.0 * math.pi)) ** 2


@model.formula(Quantity("_linear"))
def _linear(_scale: float, _bending: float, southwell: float, _turns: float) -> float:
    return _scale * _bending + southwell * _turns


@model.formula(_frequency("linear_frequency", "frequency at small amplitude, one term", "f_0"))
def linear_frequency(_linear: float) -> float:
    """p₀/2π, with p₀² = s ∫fR″²/b₀ + southwell·ω²."""
    return math.sqrt(_linear)


@model.formula(Quantity("_softness", default=0.0, needed_with="stress"))
def _softness(softening: float, stress: float) -> float:
    return softening * stress * stress


@model.formula(Quantity("_drop", default=0.0, needed_with="stress"))
def _drop(
    _softness: float, _scale: float, _quartic: float, inertia: float, inertia4: float, section_modulus: float
) -> float:
    """c = aE²(J₄/J)(Q²/l⁴) s ∫f₄R″⁴/b₀ in Hz², with Q from (2.9)."""
    return _softness * _scale * _quartic * (inertia4 * section_modulus**2 / inertia**3)


@model.formula(
    _frequency("frequency", "frequency at the given stress, one term", "f"),
    undefined=_NO_OSCILLATION,
    block=True,
    cost=2,
)
def frequency(_linear: Array, _drop: Array, result: Array) -> None:
    """p/2π for c < p₀², with p = π√(p₀² − c/2)/(2K(M)) and M = c/(2p₀² − c): (1.26), (2.10).

    By Gauss's form of K, p is the arithmetic-geometric mean of √(p₀² − c/2) and √(p₀² − c).
    """
    apart = 0
    for i in range(len(result)):
        square = _linear[i] - 0.75 * _drop[i]
        spread = 0.25 * _drop[i] / square
        close = abs(spread) <= CLOSE
        result[i] = math.sqrt(square) * close_agm(spread) if close else -1.0
        apart += not close
    if apart:
        for i in range(len(result)):
            mean = agm(math.sqrt(_linear[i] - 0.5 * _drop[i]), math.sqrt(_linear[i] - _drop[i]))
            result[i] = result[i] if result[i] > 0.0 else mean if _drop[i] < _linear[i] else math.nan


@model.formula(
    validity(
        "below_peak",
        "the root is below the peak of the stress-strain law",
        "the root is strained past the peak of the stress-strain law",
        *("frequency", "tip_amplitude"),
    )
)
def below_peak(_softness: float) -> float:
    """a·stress² ≤ 1/3, where dσ/dε of (0.1) vanishes."""
    return 1.0 if _softness <= 1.0 / 3.0 else 0.0


@model.formula(distance("tip_amplitude", "amplitude at the tip", "Q", at_least=0))
def tip_amplitude(
    stress: float, section_modulus: float, length: float, _modulus: float, inertia: float, mode: float
) -> float:
    """|Q R(1)| = Q = stress·W l²/(EJk²), (2.9)."""
    return stress * section_modulus * length**2 / (_modulus * inertia * ROOTS[int(mode) - 1] ** 2)


@model.formula(Quantity("_shape"), cost=60)
def _shape(mode: float, position: float) -> float:
    return mode_shape(mode, position)


@model.formula(Quantity("_sine"), cost=10)
def _sine(phase: float) -> float:
    return math.sin(phase)


@model.formula(Quantity("_swing"), undefined=_NO_OSCILLATION, cost=10)
def _swing(_linear: float, _drop: float, _sine: float) -> float:
    swing = jacobi_sn(_sine, math.sqrt((_linear - _drop) / (_linear - 0.5 * _drop)))
    return swing if _drop < _linear else math.nan


@model.formula(distance("deflection", "deflection", "η"))
def deflection(tip_amplitude: float, _shape: float, _swing: float) -> float:
    """Q R(x) sn(2K·phase/π | M), (2.2): zero at phase 0 and greatest at π/2."""
    return tip_amplitude * _shape * _swing


model.include(converged.model)


@model.formula(Quantity("mass", "kg", "mass", "m"))
def mass(_m0: float, _m1: float, area_taper: float, density: float, area: float, length: float) -> float:
    """ρFl∫μ."""
    return density * area * length * (_m0 - area_taper * _m1)


@model.formula(stress_quantity("centrifugal_stress", "centrifugal stress at the root", "σ_c"))
def centrifugal_stress(
    _m0: float, _m1: float, _m2: float, area_taper: float, _root: float, density: float, length: float, speed: float
) -> float:
    """ρω²l² ∫μ(r₀/l + x)."""
    return density * (speed * length) ** 2 * southwell(_m0, _m1, _m2, 1.0, area_taper, _root)
