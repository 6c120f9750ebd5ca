"""Carry a state, w and σ_r, across one part: in closed form if it has one width, and by series if it may taper."""

import math
from collections.abc import Sequence

from sweep.model import local_array

from ..common.routes import private, route, unless_given
from . import flat
from .quantities import ONE, ZERO, part
from .series import (
    INNER,
    LANES,
    LEFT,
    RADIAL,
    STRAIN,
    TERMS_SIZE,
    WORK_SIZE,
    Array,
    load_rows,
    march,
    store_row,
)

_GREATEST_RATIO = 1e8
"""Rounding errors grow by this factor at most, which leaves eight digits."""

LAW = ("_modulus", "_coupling", "_compliance")
SHAPE = ("_inner", "outer_radius", "_exponent", "_span", "_resonance")
RING = ("_inner", "thickness", "width", "outer_width", *LAW, "_axial_radial", "_axial_hoop")
"""The ring's rows in `series`."""

part.declare(unless_given("_one_width", "outer_width"))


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


@part.formula(
    *private("_exponent", "_span", "_resonance"),
    undefined="it is a solid core that is not isotropic and whole, or so deep a wound ring that it must be cut in two",
    cost=20,
)
def _modes(
    _bore: float, thickness: float, _modulus: float, _coupling: float, _compliance: float, _isotropic: float
) -> tuple[float, float, float]:
    exponent, span, resonance = flat.modes(_bore, thickness, (_modulus, _coupling, _compliance))
    sound = (exponent - 1.0) * span <= math.log(_GREATEST_RATIO) if _bore > 0.0 else _isotropic == 1.0
    return exponent if sound else math.nan, span, resonance


@part.formula(*private("_inner"), undefined="its two widths differ by a factor above 1e8")
def _solvable(_bore: float, _exponent: float, width: float, outer_width: float) -> float:
    """The inner radius, where the part can be solved."""
    return _bore if max(width, outer_width) <= _GREATEST_RATIO * min(width, outer_width) else math.nan


def _flat_matrix(
    modulus: float, coupling: float, compliance: float,
    inner_radius: float, outer_radius: float, exponent: float, span: float, resonance: float,
    _marker: float,
) -> tuple[float, ...]:  # fmt: skip
    law, shape = (modulus, coupling, compliance), (inner_radius, outer_radius, exponent, span, resonance)
    return flat.cross_unloaded(law, shape, (1.0, 0.0)) + flat.cross_unloaded(law, shape, (0.0, 1.0))


def _flat_load(
    modulus: float, coupling: float, compliance: float,
    inner_radius: float, outer_radius: float, exponent: float, span: float, resonance: float,
    misfit: float, misfit_slope: float, inertia: float, _marker: float,
) -> tuple[float, float]:  # fmt: skip
    law, shape = (modulus, coupling, compliance), (inner_radius, outer_radius, exponent, span, resonance)
    return flat.cross_loaded(law, shape, (misfit, misfit_slope, inertia))


def _tapered(
    inner_radius: Array, thickness: Array, width: Array, outer_width: Array,
    modulus: Array, coupling: Array, compliance: Array,
    strain: Array, radial: Array, misfit: Array, misfit_slope: Array, inertia: Array,
    outer_strain: Array, outer_radial: Array,
) -> None:  # fmt: skip
    work, terms = local_array(WORK_SIZE), local_array(TERMS_SIZE)
    ring = (inner_radius, thickness, width, outer_width, modulus, coupling, compliance)
    for first in range(0, len(outer_strain), LANES):
        lanes = min(LANES, len(outer_strain) - first)
        load_rows(work, INNER, ring, first, lanes)
        load_rows(work, STRAIN, (strain, radial, misfit, misfit_slope, inertia), first, lanes)
        load_rows(work, LEFT, (thickness,), first, lanes)
        march(work, terms, lanes)
        store_row(work, STRAIN, outer_strain, first, lanes)
        store_row(work, RADIAL, outer_radial, first, lanes)


MATRIX = ("_strain_by_strain", "_radial_by_strain", "_strain_by_radial", "_radial_by_radial")
"""The state at the outer face of an unloaded part, for a unit of w and then of σ_r at its inner face."""

route(part, _flat_matrix, [*LAW, *SHAPE, "_one_width"], private(*MATRIX), cost=3)
route(part, _tapered, [*RING[:7], ONE, ZERO, ZERO, ZERO, ZERO], MATRIX[:2], block=True, cost=50)
route(part, _tapered, [*RING[:7], ZERO, ONE, ZERO, ZERO, ZERO], MATRIX[2:], block=True, cost=50)


def add_transfer(load: Sequence[str], outputs: Sequence[str]) -> None:
    """Add the state at the outer face that a misfit, its slope and ρω² make, with none at the inner face."""
    route(part, _flat_load, [*LAW, *SHAPE, *load, "_one_width"], private(*outputs), cost=5)
    route(part, _tapered, [*RING[:7], ZERO, ZERO, *load], outputs, block=True, cost=50)
