"""The axial strain of a long stack: that at which the thrust, ∫σ_z r dr over all parts, vanishes.

Three more load cases give the thrust at rest and of unit spin while the ends are held, and that of a unit strain.
"""

import math

from ..common.routes import private, route, same, unless_given
from . import flat
from .quantities import model, outwards, part
from .stack import Case
from .transfer import LAW

model.declare(unless_given("_thin", "long"))


@part.formula(*private("_decay"), undefined="a long stack has one width, and this part has another", cost=10)
def _decay(
    _exponent: float, _span: float, width: float, outer_width: float, whole__bore_width: float, whole_long: float
) -> float:
    uneven = abs(outer_width - width) + abs(whole__bore_width - width) > 1e-9 * width
    return math.nan if uneven and whole_long else flat.growth(1.0 - _exponent, _span)[1]


def _thrust(
    so_far: float, long: float, decay: float, axial_radial: float, axial_hoop: float,
    modulus: float, coupling: float, compliance: float,
    a: float, b: float, exponent: float,
    strain: float, radial: float, misfit: float, misfit_slope: float, inertia: float,
    axial: float, axial_slope: float, outer_strain: float, outer_radial: float,
) -> float:  # fmt: skip
    law = (modulus, coupling, compliance)
    weights, load = (axial_hoop * modulus, axial_radial + axial_hoop * coupling), (misfit, misfit_slope, inertia)
    elastic = flat.integral(law, a, b, exponent, decay, weights, load, (strain, radial), (outer_strain, outer_radial))
    own = elastic + (b - a) * (axial * (a + b) / 2.0 + axial_slope * (a * a + a * b + b * b) / 3.0)
    return so_far + own if long else 0.0


def _stretch(held: float, stretched: float, long: float) -> float:
    return -held / stretched if long else 0.0


for _case in (Case("held", "_zero", at_rest=True), Case("held_spin", "_zero", spun=True), Case("stretched", "_one")):
    _case.solve()
    (_name,) = _case.names("thrust")
    _inputs = [f"previous_{_name}", "whole_long", "_decay", "_axial_radial", "_axial_hoop", *LAW]
    _inputs += ["_inner", "outer_radius", "_exponent", *_case.rows]
    route(part, _thrust, _inputs, outwards(**{_name: 0.0}), cost=8)

for _name, _held in {"_rest_stretch": "last__held_thrust", "_spin_stretch": "last__held_spin_thrust"}.items():
    route(model, same, ["_thin"], [_name])
    route(model, _stretch, [_held, "last__stretched_thrust", "long"], [_name])
