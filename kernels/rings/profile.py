"""The stresses and the displacement at `position`: those at rest, plus ω² times those of unit spin."""

import math

from sweep.model import local_array

from ..common.routes import private, route
from .measures import mises_product
from .quantities import model, outwards, part
from .rows import INNER, LANES, LEFT, RADIAL, STRAIN, WORK_SIZE, Array, axial_load, load_rows, stresses_of
from .series import TERMS_SIZE, march
from .stack import REST, SPIN
from .stresses import superpose
from .transfer import RING

_LOCAL = ("local_radial", "local_hoop", "local_axial", "local_growth")


def _at_radius(
    inner_radius: Array, thickness: Array, width: Array, outer_width: Array,
    modulus: Array, coupling: Array, compliance: Array, exponent: Array, axial_radial: Array, axial_hoop: Array,
    strain: Array, radial: Array, misfit: Array, misfit_slope: Array, inertia: Array, axial: Array, axial_slope: Array,
    inner_free: Array, outer_free: Array, depth: Array,
    radial_before: Array, hoop_before: Array, axial_before: Array, growth_before: Array,
    radial_here: Array, hoop_here: Array, axial_here: Array, growth_here: Array,
) -> None:  # fmt: skip
    """The stresses and u at `depth` from the inner face; where that is negative, what the parts before have found."""
    work, terms = local_array(WORK_SIZE), local_array(TERMS_SIZE)
    ring = (
        inner_radius,
        thickness,
        width,
        outer_width,
        modulus,
        coupling,
        compliance,
        exponent,
        axial_radial,
        axial_hoop,
    )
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
    route(model, superpose, [f"last__rest_{_local}", f"last__spin_{_local}", "_spin"], [_name], cost=0.3)


@model.formula("mises_stress")
def mises_stress(radial_stress: float, hoop_stress: float, axial_stress: float) -> float:
    """At `position`."""
    stresses = (radial_stress, hoop_stress, axial_stress)
    return math.sqrt(mises_product(stresses, stresses))
