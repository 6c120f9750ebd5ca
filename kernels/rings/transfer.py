"""Carry a state, w and σ_r, across one part: in closed form if it is plain, and otherwise by series.

A part is plain if the study gives it neither an outer width nor an outer heating.
"""

import math
from collections.abc import Sequence

from sweep.model import fma

from ..common.routes import private, route, unless_given
from . import flat, tapered
from .elementary import log1p
from .quantities import part

_GREATEST_RATIO = 1e8
"""Rounding errors grow by this factor at most, which leaves eight digits."""

LAW = ("_modulus", "_coupling", "_compliance")
RING = ("_inner", "thickness", "width", "outer_width", *LAW, "_exponent", "_axial_radial", "_axial_hoop")
PLAIN_RING = (*RING[:2], "_span", "_plain", *RING[4:])
"""The ring's `rows`, for the series and for the closed form."""

part.declare(unless_given("_one_width", "outer_width"))


@part.formula(*private("_plain"))
def _plain(_one_width: float, _evenly_heated: float) -> float:
    """Where this is known, the formulas that take it come before those of the series."""
    return 1.0


@part.formula(*private("_isotropic"))
def _isotropic(
    _hoop_modulus: float,
    _cross_modulus: float,
    _hoop_expansion: float,
    _cross_expansion: float,
    _axial_radial: float,
    _axial_hoop: float,
    _segmented: float,
) -> float:
    alike = (_hoop_modulus == _cross_modulus) & (_hoop_expansion == _cross_expansion) & (_axial_radial == _axial_hoop)
    return 1.0 - _segmented if alike else 0.0


@part.formula(*private("_exponent"))
def _exponent(_modulus: float, _coupling: float, _compliance: float) -> float:
    return flat.exponent_of((_modulus, _coupling, _compliance))


@part.formula(
    *private("_inner", "_span"),
    undefined="it is a solid core that is not isotropic and whole; or it is wound with (b/a)^(k − 1) above 1e8, or its "
    "widths differ by as much, and it must be cut in two",
    cost=4,
)
def _solvable(
    _bore: float, thickness: float, width: float, outer_width: float, _exponent: float, _isotropic: float
) -> tuple[float, float]:
    """The inner radius, where the part can be solved; and ln(b/a), or 0 for a solid core."""
    span = log1p(thickness / _bore if _bore > 0.0 else 0.0)
    sound = ((_exponent - 1.0) * span <= math.log(_GREATEST_RATIO)) & ((_bore > 0.0) | (_isotropic == 1.0))
    return _bore if sound & (max(width, outer_width) <= _GREATEST_RATIO * min(width, outer_width)) else math.nan, span


MATRIX = ("_strain_by_strain", "_radial_by_strain", "_strain_by_radial", "_radial_by_radial")
"""The state at the outer face of an unloaded part, for a unit of w and then of σ_r at its inner face."""
_BY_MISFIT, _BY_SLOPE, _BY_INERTIA = ((f"_strain_by_{x}", f"_radial_by_{x}") for x in ("misfit", "slope", "inertia"))
_BY_LOADS = (*_BY_MISFIT, *_BY_SLOPE, *_BY_INERTIA)
"""The state at the outer face for a unit of each load, with none at the inner face."""


@part.formula(*private(*MATRIX, *_BY_MISFIT, *_BY_INERTIA), cost=8)
def _closed_form(
    _modulus: float, _coupling: float, _compliance: float,
    _inner: float, thickness: float, _exponent: float, _span: float, _plain: float,
) -> tuple[float, ...]:  # fmt: skip
    return flat.cross((_modulus, _coupling, _compliance), _inner, _inner + thickness, _exponent, _span)


@part.formula(*private(*_BY_SLOPE))
def _no_slope(_plain: float) -> tuple[float, float]:
    return 0.0, 0.0


route(part, tapered.cross, [*RING[:8], "_isotropic", "_misfit_slope"], [*MATRIX, *_BY_LOADS], block=True, cost=150)


def _loaded(
    strain_by_misfit: float, radial_by_misfit: float, strain_by_slope: float, radial_by_slope: float,
    strain_by_inertia: float, radial_by_inertia: float, misfit: float, slope: float, inertia: float,
) -> tuple[float, float]:  # fmt: skip
    return (
        fma(strain_by_misfit, misfit, fma(strain_by_slope, slope, strain_by_inertia * inertia)),
        fma(radial_by_misfit, misfit, fma(radial_by_slope, slope, radial_by_inertia * inertia)),
    )


def add_transfer(load: Sequence[str], outputs: Sequence[str]) -> None:
    """Add the state at the outer face that a misfit, its slope and ρω² make, with none at the inner face."""
    route(part, _loaded, [*_BY_LOADS, *load], private(*outputs))
