"""Carry a state, w and σ_r, across one part: in closed form if it is plain, and otherwise by series.

A part is plain if the study gives it neither an outer width nor an outer heating.
"""

import math
from collections.abc import Sequence

from sweep.model import fma, local_array

from ..common.routes import private, route, unless_given
from . import flat
from .elementary import log1p
from .quantities import ONE, ZERO, part
from .rows import (
    INERTIA,
    INNER,
    LANES,
    LEFT,
    MISFIT,
    MISFIT_SLOPE,
    RADIAL,
    STRAIN,
    THICKNESS,
    WORK_SIZE,
    Array,
    copy_row,
    load_rows,
)
from .series import TERMS_SIZE, march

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
_BY_LOADS = ("_strain_by_misfit", "_radial_by_misfit", "_strain_by_inertia", "_radial_by_inertia")


@part.formula(*private(*MATRIX, *_BY_LOADS), cost=8)
def _closed_form(
    _modulus: float, _coupling: float, _compliance: float,
    _inner: float, thickness: float, _exponent: float, _span: float, _plain: float,
) -> tuple[float, ...]:  # fmt: skip
    return flat.cross((_modulus, _coupling, _compliance), _inner, _inner + thickness, _exponent, _span)


def _loaded(
    strain_by_misfit: float, radial_by_misfit: float, strain_by_inertia: float, radial_by_inertia: float,
    misfit: float, inertia: float,
) -> tuple[float, float]:  # fmt: skip
    return (
        fma(strain_by_misfit, misfit, strain_by_inertia * inertia),
        fma(radial_by_misfit, misfit, radial_by_inertia * inertia),
    )


def _by_series(
    inner_radius: Array, thickness: Array, width: Array, outer_width: Array,
    modulus: Array, coupling: Array, compliance: Array, exponent: Array,
    strain: Array, radial: Array, misfit: Array, misfit_slope: Array, inertia: Array,
    outer_strain: Array, outer_radial: Array,
) -> None:  # fmt: skip
    work, terms = local_array(WORK_SIZE), local_array(TERMS_SIZE)
    ring = (inner_radius, thickness, width, outer_width, modulus, coupling, compliance, exponent)
    for first in range(0, len(outer_strain), LANES):
        lanes = min(LANES, len(outer_strain) - first)
        load_rows(work, INNER, ring, first, lanes)
        load_rows(work, STRAIN, (strain, radial, misfit, misfit_slope, inertia), first, lanes)
        for i in range(lanes):
            loads = abs(work[MISFIT + i]) + abs(work[MISFIT_SLOPE + i]) + work[INERTIA + i]
            work[LEFT + i] = work[THICKNESS + i] if work[STRAIN + i] + work[RADIAL + i] + loads > 0.0 else 0.0
        march(work, terms, lanes)
        copy_row(work[STRAIN:], outer_strain[first:], lanes)
        copy_row(work[RADIAL:], outer_radial[first:], lanes)


route(part, _by_series, [*RING[:8], ONE, ZERO, ZERO, ZERO, ZERO], MATRIX[:2], block=True, cost=60)
route(part, _by_series, [*RING[:8], ZERO, ONE, ZERO, ZERO, ZERO], MATRIX[2:], block=True, cost=60)


def add_transfer(load: Sequence[str], outputs: Sequence[str]) -> None:
    """Add the state at the outer face that a misfit, its slope and ρω² make, with none at the inner face."""
    route(part, _loaded, [*_BY_LOADS, load[0], load[2]], private(*outputs))
    route(part, _by_series, [*RING[:8], ZERO, ZERO, *load], outputs, block=True, cost=60)
