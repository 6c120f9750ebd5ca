"""A part's elastic law, thermal strains and strengths, from whichever properties the study has.

With w the hoop strain u/r less its free part, thin, long and segmented parts all obey

    σ_θ = modulus·w + coupling·σ_r
    r w′ = compliance·σ_r − (1 + coupling) w + misfit + misfit_slope·r
    σ_z = axial_radial·σ_r + axial_hoop·σ_θ + axial + axial_slope·r

The free strains are those of the heating and, in a long stack, of the axial strain. The misfit is the amount by which
they fail to be compatible.
"""

import math

from sweep.model import Quantity

from ..common.routes import private, route, same, unless_given
from .quantities import ZERO, model, part

# The markers let what the study gives outrank what a material supplies.
model.declare(unless_given("_unheated", "heating"))
part.declare(
    *private("_hoop_modulus", "_cross_modulus", "_poisson", "_hoop_expansion", "_cross_expansion", "_has_strength"),
    *(Quantity(name, default=0.0) for name in ("_segmented", "_ductile", "_brittle", "_along", "_across")),
    Quantity("_ultimate", default=0.0),
    Quantity("_transverse", default=0.0, needed_with="whole_long"),
    Quantity("_density", default=0.0, needed_with="whole_speed"),
    unless_given("_unheated", "heating"),
    unless_given("_evenly_heated", "outer_heating"),
    unless_given("_no_young", "young"),
    unless_given("_no_expansion", "expansion"),
    unless_given("_no_transverse", "poisson_transverse"),
    unless_given("_no_tensile", "tensile_strength"),
    unless_given("_no_strength", "strength"),
)


def _both(first: float, second: float, _marker: float) -> tuple[float, float]:
    return first, second


def _or_zero(value: float, _marker: float, _other_marker: float) -> float:
    return value if value > 0.0 else 0.0


for _name in ("segmented", "density", "poisson"):
    route(part, same, [_name], [f"_{_name}"])
route(part, _both, ["young_hoop", "young_axial", "_no_young"], ["_hoop_modulus", "_cross_modulus"])
route(part, _both, ["young", "young", ZERO], ["_hoop_modulus", "_cross_modulus"])


@part.formula("_poisson", undefined="it is not segmented, and has no Poisson's ratio")
def _poisson_of_segments(segmented: float) -> float:
    return 0.0 if segmented else math.nan


@part.formula("_transverse", sees_nan=True)
def _transverse(young: float, poisson: float, poisson_transverse: float, _no_transverse: float) -> float:
    """Along an axis of materials, a lamina's `young` is NaN."""
    return poisson if young > 0.0 else poisson_transverse


route(part, same, ["poisson_transverse"], ["_transverse"])


@part.formula("_transverse")
def _isotropic_transverse(young: float, poisson: float) -> float:
    return poisson


@part.formula("_hoop_expansion", "_cross_expansion")
def _not_heated(whole__unheated: float, _unheated: float, _evenly_heated: float) -> tuple[float, float]:
    return 0.0, 0.0


route(part, _both, ["expansion_hoop", "expansion_axial", "_no_expansion"], ["_hoop_expansion", "_cross_expansion"])
route(part, _both, ["expansion", "expansion", ZERO], ["_hoop_expansion", "_cross_expansion"])


@part.formula(
    *private("_modulus", "_coupling", "_compliance", "_axial_radial", "_axial_hoop", "_axial_modulus"),
    undefined="its moduli and Poisson's ratios are those of no stable material, or it is segmented in a long stack",
    cost=3,
)
def _law(
    _hoop_modulus: float,
    _cross_modulus: float,
    _poisson: float,
    _transverse: float,
    _segmented: float,
    whole_long: float,
) -> tuple[float, ...]:
    axial_radial, axial_hoop = whole_long * _transverse, whole_long * _poisson * (_cross_modulus / _hoop_modulus)
    modulus = (1.0 - _segmented) * _hoop_modulus / (1.0 - _poisson * axial_hoop)
    cross = _poisson * (1.0 + axial_radial) / _hoop_modulus
    compliance = (1.0 - axial_radial**2) / _cross_modulus - modulus * cross * cross
    stable = (modulus >= 0.0) & (compliance * _cross_modulus > -1e-12) & (_segmented * whole_long == 0.0)
    modulus = modulus if stable else math.nan
    return modulus, modulus * cross, compliance, axial_radial, axial_hoop, whole_long * _cross_modulus


@part.formula(*private("_hoop_rate", "_misfit_rate", "_axial_rate"))
def _thermal_rates(
    _hoop_expansion: float, _cross_expansion: float, _axial_radial: float, _axial_hoop: float, _axial_modulus: float
) -> tuple[float, float, float]:
    """For a unit of even heating: the free hoop strain, the misfit and the term in σ_z."""
    misfit = (_cross_expansion - _hoop_expansion) + (_axial_radial - _axial_hoop) * _cross_expansion
    return _hoop_expansion + _axial_hoop * _cross_expansion, misfit, -_axial_modulus * _cross_expansion


@part.formula(*private("_heating_slope", "_heating_at_axis"))
def _even_heating(heating: float, _evenly_heated: float) -> tuple[float, float]:
    """It does not depend on the radii, and so nor do the loads."""
    return 0.0, heating


@part.formula("_heating_slope", "_heating_at_axis")
def _linear_heating(inner_radius: float, thickness: float, heating: float, outer_heating: float) -> tuple[float, float]:
    slope = (outer_heating - heating) / thickness
    return slope, heating - slope * inner_radius


@part.formula(
    *private("_inner_free", "_outer_free", "_heat_misfit", "_misfit_slope", "_heat_axial", "_axial_slope"), cost=2
)
def _thermal_strains(
    heating: float, outer_heating: float, _heating_slope: float, _heating_at_axis: float,
    _hoop_rate: float, _misfit_rate: float, _axial_rate: float,
) -> tuple[float, ...]:  # fmt: skip
    """The free hoop strains at the two faces, and the heating's terms in the misfit and in σ_z."""
    return (
        _hoop_rate * heating,
        _hoop_rate * outer_heating,
        _misfit_rate * _heating_at_axis,
        (_misfit_rate - _hoop_rate) * _heating_slope,
        _axial_rate * _heating_at_axis,
        _axial_rate * _heating_slope,
    )


# The strengths, with 0 for one that the part lacks. A metal's row has a `strength` too, which `_criterion` passes over.
for _strength, _inputs in {
    "_ductile": ["yield_strength", "_no_tensile", "_no_strength"],
    "_brittle": ["tensile_strength", "_no_strength", ZERO],
    "_across": ["transverse_strength", "strength", ZERO],
}.items():
    route(part, _or_zero, _inputs, [_strength], sees_nan=True)
    route(part, _or_zero, _inputs, ["_has_strength"], sees_nan=True)
route(part, _or_zero, ["strength", ZERO, ZERO], ["_along"], sees_nan=True)
route(part, _or_zero, ["ultimate_strength", ZERO, ZERO], ["_ultimate"], sees_nan=True)


@part.formula(
    *private("_per_hoop", "_per_compression", "_per_cross", "_per_mises"), undefined="its material has no strength"
)
def _criterion(
    _has_strength: float, _ductile: float, _brittle: float, _along: float, _across: float
) -> tuple[float, ...]:
    """The utilisation for a unit of hoop tension, hoop compression, radial or axial tension, and von Mises stress."""
    if _ductile > 0.0:
        return 0.0, 0.0, 0.0, 1.0 / _ductile
    if _brittle > 0.0:
        return 1.0 / _brittle, 0.0, 1.0 / _brittle, 0.0
    if _along > 0.0 and _across > 0.0:
        return 1.0 / _along, 1.0 / _along, 1.0 / _across, 0.0
    return math.nan, math.nan, math.nan, math.nan
