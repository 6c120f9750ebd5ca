"""The stresses and displacements at the speed: those at rest, plus ω² times those of unit spin."""

import math

from sweep.model import Quantity, fma, local_array

from ..common.routes import private, route, same
from . import flat_peaks, peaks
from .measures import start_at_faces
from .quantities import ZERO, model, part
from .rows import (
    AXIAL_TENSION,
    BEST,
    COMPRESSION,
    HOOP,
    INNER,
    LANES,
    MEASURES,
    MISES_SQUARED,
    RADIAL_TENSION,
    WORK_SIZE,
    Array,
    copy_row,
    fill_row,
    load_rows,
)
from .series import TERMS_SIZE
from .stack import REST, SPIN
from .transfer import PLAIN_RING, RING

# A load case's rows at the speed. Spin has no part in the two slopes.
_AT_SPEED = ["_strain", "_radial", "_misfit", "_misfit_slope", "_inertia", "_axial", "_axial_slope"]
_AT_SPEED += ["_outer_strain", "_outer_radial"]
_PEAKS = {
    "max_hoop_stress": (HOOP, "_plain"),
    "_max_compression": (COMPRESSION, "_per_compression"),
    "max_radial_stress": (RADIAL_TENSION, "_plain"),
    "_max_axial": (AXIAL_TENSION, "_per_cross"),
    "max_mises_stress": (MISES_SQUARED, "_plain"),
    "_counted_mises": (MISES_SQUARED, "_per_mises"),
}
"""Each one's measure, and what is 0 where it does not count and so need not be exact."""


def superpose(rest: float, unit: float, spin: float) -> float:
    return fma(unit, spin, rest)


@model.formula(*private("_speed_squared"))
def _speed_squared(speed: float) -> float:
    """For the loads. Unlike `_spin` it is defined where a fit is open, and so has only the speed's axes."""
    return speed * speed


for _name, _rest, _unit in zip(_AT_SPEED, REST.rows, SPIN.rows, strict=True):
    if _unit != ZERO:
        _spin = "whole__spin" if _name.endswith(("strain", "radial")) else "whole__speed_squared"
        route(part, superpose, [_rest, _unit, _spin], private(_name), cost=0.3)


@part.formula("contact_pressure", cost=0.3)
def contact_pressure(_radial: float) -> float:
    """−σ_r on the part's own inner face."""
    return 0.0 - _radial


def _growth(radius: float, strain: float, rest_free: float, spin_free: float, spin: float) -> float:
    return radius * (strain + fma(spin_free, spin, rest_free))


for _face, _strain in (("inner", "_strain"), ("outer", "_outer_strain")):
    _inputs = [f"{_face}_radius", _strain, f"_rest_{_face}_free", f"_spin_{_face}_free", "whole__spin"]
    route(part, _growth, _inputs, [f"{_face}_displacement"], cost=0.5)


def _plain_peak(
    inner_radius: Array, thickness: Array, span: Array, plain: Array, modulus: Array, coupling: Array,
    compliance: Array, exponent: Array, axial_radial: Array, axial_hoop: Array,
    strain: Array, radial: Array, misfit: Array, misfit_slope: Array, inertia: Array,
    axial: Array, axial_slope: Array, outer_strain: Array, outer_radial: Array,
    counted: Array, kinds: Array, peak: Array,
) -> None:  # fmt: skip
    """One measure's greatest value, so that a study pays only for those that it needs."""
    work, kind = local_array(WORK_SIZE), int(kinds[0])
    rows = (
        inner_radius, thickness, span, plain, modulus, coupling, compliance, exponent, axial_radial, axial_hoop,
        strain, radial, misfit, misfit_slope, inertia, axial, axial_slope, outer_strain, outer_radial, counted,
    )  # fmt: skip
    for first in range(0, len(peak), LANES):
        lanes = min(LANES, len(peak) - first)
        load_rows(work, INNER, rows, first, lanes)
        fill_row(work[flat_peaks.PEAK :], -math.inf, lanes)
        flat_peaks.raise_peak(work, lanes, kind)
        copy_row(work[flat_peaks.PEAK :], peak[first:], lanes)
    for i in range(len(peak) if kind == MISES_SQUARED else 0):
        peak[i] = math.sqrt(peak[i])


def _peaks(
    inner_radius: Array, thickness: Array, width: Array, outer_width: Array, modulus: Array, coupling: Array,
    compliance: Array, exponent: Array, axial_radial: Array, axial_hoop: Array,
    strain: Array, radial: Array, misfit: Array, misfit_slope: Array, inertia: Array,
    axial: Array, axial_slope: Array, outer_strain: Array, outer_radial: Array,
    max_hoop: Array, max_compression: Array, max_radial: Array, max_axial: Array, max_mises: Array,
) -> None:  # fmt: skip
    """All the measures' greatest values, since one march serves them all."""
    work, terms = local_array(WORK_SIZE), local_array(TERMS_SIZE)
    rows = (
        inner_radius, thickness, width, outer_width, modulus, coupling, compliance, exponent, axial_radial, axial_hoop,
        strain, radial, misfit, misfit_slope, inertia, axial, axial_slope, outer_strain, outer_radial, thickness,
    )  # fmt: skip
    for first in range(0, len(max_hoop), LANES):
        lanes = min(LANES, len(max_hoop) - first)
        load_rows(work, INNER, rows, first, lanes)
        start_at_faces(work, lanes)
        peaks.search(work, terms, lanes)
        for kind, column in enumerate((max_hoop, max_compression, max_radial, max_axial, max_mises)):
            copy_row(work[BEST + kind * LANES :], column[first:], lanes)
    for i in range(len(max_mises)):
        max_mises[i] = math.sqrt(max_mises[i])


part.declare(*private("_max_compression", "_max_axial", "_counted_mises"))
model.declare(*(Quantity(f"_measure_{kind}", default=kind) for kind in range(MEASURES)))
for _name, (_kind, _counted) in _PEAKS.items():
    _inputs = [*PLAIN_RING, *_AT_SPEED, _counted, f"whole__measure_{_kind}"]
    route(part, _plain_peak, _inputs, [_name], block=True, cost=15)
route(part, _peaks, [*RING, *_AT_SPEED], list(_PEAKS)[:MEASURES], block=True, cost=150)
route(part, same, ["max_mises_stress"], ["_counted_mises"])


@part.formula("utilisation")
def utilisation(
    max_hoop_stress: float, _max_compression: float, max_radial_stress: float, _max_axial: float,
    _counted_mises: float, _per_hoop: float, _per_compression: float, _per_cross: float, _per_mises: float,
) -> float:  # fmt: skip
    """The greatest of the stresses that the material's kind counts, each over its strength."""
    hoop = max(_per_hoop * max_hoop_stress, _per_compression * _max_compression)
    return max(_per_mises * _counted_mises, hoop, _per_cross * max(max_radial_stress, _max_axial))
