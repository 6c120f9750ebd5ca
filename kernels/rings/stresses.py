"""The stresses and displacements at the speed: those at rest, plus ω² times those of unit spin."""

import math

from sweep.model import fma, local_array

from ..common.routes import private, route
from .peaks import (
    AXIAL_TENSION,
    BEST,
    COMPRESSION,
    HOOP,
    MISES_SQUARED,
    PEAKS_SIZE,
    RADIAL_TENSION,
    mises_product,
    search,
    start_at_faces,
)
from .quantities import ZERO, model, outwards, part
from .series import (
    INNER,
    LANES,
    LEFT,
    RADIAL,
    STRAIN,
    TERMS_SIZE,
    WORK_SIZE,
    Array,
    axial_load,
    load_rows,
    march,
    store_row,
    stresses_of,
)
from .stack import REST, SPIN
from .transfer import RING

# A load case's rows at the speed. Spin has no part in the two slopes.
_AT_SPEED = ["_strain", "_radial", "_misfit", "_misfit_slope", "_inertia", "_axial", "_axial_slope"]
_AT_SPEED += ["_outer_strain", "_outer_radial"]
_LOCAL = ("local_radial", "local_hoop", "local_axial", "local_growth")


def _superpose(rest: float, unit: float, spin: float) -> float:
    return fma(unit, spin, rest)


for _name, _rest, _unit in zip(_AT_SPEED, REST.rows, SPIN.rows, strict=True):
    if _unit != ZERO:
        route(part, _superpose, [_rest, _unit, "whole__spin"], private(_name), cost=0.3)


@part.formula("contact_pressure", cost=0.3)
def contact_pressure(_radial: float) -> float:
    """−σ_r on the part's own inner face."""
    return 0.0 - _radial


def _growth(radius: float, strain: float, rest_free: float, spin_free: float, spin: float) -> float:
    return radius * (strain + fma(spin_free, spin, rest_free))


for _face, _strain in (("inner", "_strain"), ("outer", "_outer_strain")):
    _inputs = [f"{_face}_radius", _strain, f"_rest_{_face}_free", f"_spin_{_face}_free", "whole__spin"]
    route(part, _growth, _inputs, [f"{_face}_displacement"], cost=0.5)


def _peaks(
    inner_radius: Array, thickness: Array, width: Array, outer_width: Array,
    modulus: Array, coupling: Array, compliance: Array, axial_radial: Array, axial_hoop: Array,
    strain: Array, radial: Array, misfit: Array, misfit_slope: Array, inertia: Array,
    axial: Array, axial_slope: Array, outer_strain: Array, outer_radial: Array,
    max_hoop: Array, max_compression: Array, max_radial: Array, max_axial: Array, max_mises: Array,
) -> None:  # fmt: skip
    work, terms = local_array(PEAKS_SIZE), local_array(TERMS_SIZE)
    ring = (inner_radius, thickness, width, outer_width, modulus, coupling, compliance, axial_radial, axial_hoop)
    case = (strain, radial, misfit, misfit_slope, inertia, axial, axial_slope, outer_strain, outer_radial)
    for first in range(0, len(max_hoop), LANES):
        lanes = min(LANES, len(max_hoop) - first)
        load_rows(work, INNER, ring, first, lanes)
        load_rows(work, STRAIN, case, first, lanes)
        load_rows(work, LEFT, (thickness,), first, lanes)
        start_at_faces(work, lanes)
        search(work, terms, lanes)
        store_row(work, BEST + HOOP * LANES, max_hoop, first, lanes)
        store_row(work, BEST + COMPRESSION * LANES, max_compression, first, lanes)
        store_row(work, BEST + RADIAL_TENSION * LANES, max_radial, first, lanes)
        store_row(work, BEST + AXIAL_TENSION * LANES, max_axial, first, lanes)
        store_row(work, BEST + MISES_SQUARED * LANES, max_mises, first, lanes)
    for i in range(len(max_mises)):
        max_mises[i] = math.sqrt(max_mises[i])


route(
    part,
    _peaks,
    [*RING, *_AT_SPEED],
    ["max_hoop_stress", *private("_max_compression"), "max_radial_stress", *private("_max_axial"), "max_mises_stress"],
    block=True,
    cost=80,
)


@part.formula("utilisation")
def utilisation(
    max_hoop_stress: float, _max_compression: float, max_radial_stress: float, _max_axial: float,
    max_mises_stress: float, _per_hoop: float, _per_compression: float, _per_cross: float, _per_mises: float,
) -> float:  # fmt: skip
    """The greatest of the stresses that the material's kind counts, each over its strength."""
    hoop = max(_per_hoop * max_hoop_stress, _per_compression * _max_compression)
    return max(_per_mises * max_mises_stress, hoop, _per_cross * max(max_radial_stress, _max_axial))


def _at_radius(
    inner_radius: Array, thickness: Array, width: Array, outer_width: Array,
    modulus: Array, coupling: Array, compliance: Array, axial_radial: Array, axial_hoop: Array,
    strain: Array, radial: Array, misfit: Array, misfit_slope: Array, inertia: Array, axial: Array, axial_slope: Array,
    inner_free: Array, outer_free: Array, depth: Array,
    radial_before: Array, hoop_before: Array, axial_before: Array, growth_before: Array,
    radial_here: Array, hoop_here: Array, axial_here: Array, growth_here: Array,
) -> None:  # fmt: skip
    """The stresses and u at `depth` from the inner face; where that is negative, what the parts before have found."""
    work, terms = local_array(WORK_SIZE), local_array(TERMS_SIZE)
    ring = (inner_radius, thickness, width, outer_width, modulus, coupling, compliance, axial_radial, axial_hoop)
    for first in range(0, len(depth), LANES):
        lanes = min(LANES, len(depth) - first)
        load_rows(work, INNER, ring, first, lanes)
        load_rows(work, STRAIN, (strain, radial, misfit, misfit_slope, inertia, axial, axial_slope), first, lanes)
        load_rows(work, LEFT, (depth,), first, lanes)
        march(work, terms, lanes)
        for i in range(lanes):
            n = first + i
            radius, inside = inner_radius[n] + depth[n], depth[n] >= 0.0
            here = stresses_of(work, i, work[STRAIN + i], work[RADIAL + i], axial_load(work, i, radius))
            free = inner_free[n] + (outer_free[n] - inner_free[n]) * depth[n] / thickness[n]
            radial_here[n] = here[0] if inside else radial_before[n]
            hoop_here[n] = here[1] if inside else hoop_before[n]
            axial_here[n] = here[2] if inside else axial_before[n]
            growth_here[n] = radius * (work[STRAIN + i] + free) if inside else growth_before[n]


@part.formula(*private("_depth"))
def _depth(whole_radius: float, whole_part: float, inner_radius: float, part_index: float) -> float:
    return max(whole_radius - inner_radius, 0.0) if whole_part == part_index else -1.0


for _case in (REST, SPIN):
    _names = _case.names(*_LOCAL)
    _inputs = [*RING, *_case.rows[:7], *_case.names("inner_free", "outer_free"), "_depth"]
    _inputs += [f"previous_{name}" for name in _names]
    route(part, _at_radius, _inputs, outwards(**dict.fromkeys(_names, 0.0)), block=True, cost=30)
for _name, _local in zip(("radial_stress", "hoop_stress", "axial_stress", "displacement"), _LOCAL, strict=True):
    route(model, _superpose, [f"last__rest_{_local}", f"last__spin_{_local}", "_spin"], [_name], cost=0.3)


@model.formula("mises_stress")
def mises_stress(radial_stress: float, hoop_stress: float, axial_stress: float) -> float:
    """At `position`."""
    stresses = (radial_stress, hoop_stress, axial_stress)
    return math.sqrt(mises_product(stresses, stresses))
