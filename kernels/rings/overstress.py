"""The ω² at which a part's utilisation reaches 1.

The utilisation is convex in ω², so there is one such spin. The faces give an upper bound in closed form, which is the
answer unless a peak between them exceeds 1 there. Then the secant method descends to it.
"""

import math
from collections.abc import Callable

from sweep.model import fma, inline, local_array

from .measures import mises_product, start_at_faces
from .rows import (
    AXIAL,
    AXIAL_TENSION,
    BEST,
    CASE_SIZE,
    COMPRESSION,
    HOOP,
    INERTIA,
    INNER,
    LANES,
    LEFT,
    MISES_SQUARED,
    OUTER_STRAIN,
    RADIAL_TENSION,
    STRAIN,
    THICKNESS,
    WORK_SIZE,
    Array,
    Stresses,
    after,
    copy_row,
    face_stresses,
    fill_row,
    load_rows,
)
from .series import TERMS_SIZE

_REST, _UNIT = WORK_SIZE, WORK_SIZE + CASE_SIZE
# The criterion; the ω² on trial; the one before, with its utilisation; and 1 while the search goes on.
_PER_HOOP, _PER_COMPRESSION, _PER_CROSS, _PER_MISES = after(_UNIT + CASE_SIZE - LANES, 4)
_SPIN, _LAST_SPIN, _LAST_USED, _GOING = after(_PER_MISES, 4)
_SIZE = _GOING + LANES

_NEVER = 1e8
"""A part that holds until ρω²b² is this many times its strength is taken never to fail."""
_MOST_TRIALS = 60


@inline
def _linear_limit(rest: float, unit: float, per: float) -> float:
    return (1.0 - per * rest) / (per * unit) if per * unit > 0.0 else math.inf


@inline
def _face_limit(work: Array, i: int, rest: Stresses, unit: Stresses) -> float:
    """The ω² at which one place fails, if it holds at rest."""
    per_hoop, per_cross, per_square = work[_PER_HOOP + i], work[_PER_CROSS + i], work[_PER_MISES + i] ** 2
    hoop = min(_linear_limit(rest[1], unit[1], per_hoop), _linear_limit(-rest[1], -unit[1], work[_PER_COMPRESSION + i]))
    cross = min(_linear_limit(rest[0], unit[0], per_cross), _linear_limit(rest[2], unit[2], per_cross))
    square, mixed = per_square * mises_product(unit, unit), per_square * mises_product(rest, unit)
    spare = max(1.0 - per_square * mises_product(rest, rest), 0.0)
    root = math.sqrt(mixed * mixed + square * spare)
    mises = (spare if mixed > 0.0 else root - mixed) / (root + mixed if mixed > 0.0 else square + 1e-300)
    return min(hoop, cross, mises if square > 0.0 else math.inf)


@inline
def _ceiling(work: Array, i: int) -> float:
    per = max(work[_PER_HOOP + i], work[_PER_CROSS + i], work[_PER_MISES + i])
    return _NEVER / (per * work[_UNIT - STRAIN + INERTIA + i] * (work[INNER + i] + work[THICKNESS + i]) ** 2 + 1e-300)


@inline
def _utilisation(work: Array, i: int) -> float:
    hoop = work[_PER_HOOP + i] * work[BEST + HOOP * LANES + i]
    compression = work[_PER_COMPRESSION + i] * work[BEST + COMPRESSION * LANES + i]
    cross = max(work[BEST + RADIAL_TENSION * LANES + i], work[BEST + AXIAL_TENSION * LANES + i])
    mises = work[_PER_MISES + i] * math.sqrt(work[BEST + MISES_SQUARED * LANES + i])
    return max(mises, hoop, compression, work[_PER_CROSS + i] * cross)


def _set_trial(work: Array, lanes: int, floor: float) -> None:
    """Prepare the search at the spins on trial. A utilisation below `floor` need not be exact, which spares work."""
    for row in range(0, CASE_SIZE, LANES):
        case, rest, unit, spin = work[STRAIN + row :], work[_REST + row :], work[_UNIT + row :], work[_SPIN:]
        for i in range(lanes):
            case[i] = fma(unit[i], spin[i], rest[i])
    start_at_faces(work, lanes)
    for i in range(lanes):
        level, far = max(_utilisation(work, i), floor), 1e-140  # a measure that does not count is never searched
        work[BEST + HOOP * LANES + i] = level / (work[_PER_HOOP + i] + far)
        work[BEST + COMPRESSION * LANES + i] = level / (work[_PER_COMPRESSION + i] + far)
        work[BEST + RADIAL_TENSION * LANES + i] = level / (work[_PER_CROSS + i] + far)
        work[BEST + AXIAL_TENSION * LANES + i] = level / (work[_PER_CROSS + i] + far)
        work[BEST + MISES_SQUARED * LANES + i] = (level / (work[_PER_MISES + i] + far)) ** 2
        work[LEFT + i] = work[_GOING + i] * work[THICKNESS + i]


def _first_trial(work: Array, lanes: int) -> None:
    """From the utilisation at rest: 0 for a part that has failed already, and otherwise the bound from the faces."""
    for i in range(lanes):
        rest, unit = face_stresses(work, i, _REST - STRAIN + i), face_stresses(work, i, _UNIT - STRAIN + i)
        bound = min(_face_limit(work, i, rest[0], unit[0]), _face_limit(work, i, rest[1], unit[1]), _ceiling(work, i))
        holds = _utilisation(work, i) < 1.0
        work[_SPIN + i], work[_GOING + i] = bound if holds else 0.0, 1.0 if holds else 0.0


def _next_trial(work: Array, lanes: int, first: bool) -> int:
    """Move each unfinished search on, and return how many there are."""
    searches = 0
    for i in range(lanes):
        spin, used = work[_SPIN + i], _utilisation(work, i)
        rise = used - work[_LAST_USED + i]
        secant = (used - 1.0) * (spin - work[_LAST_SPIN + i]) / rise if rise != 0.0 else 0.0
        found = used <= 1.0 + 1e-11
        move = (0.0 if found else 0.01 * spin) if first else min(secant, spin)
        moved = math.inf if first & found & (spin >= _ceiling(work, i)) else spin - move
        going = work[_GOING + i] > 0.0
        work[_LAST_SPIN + i], work[_LAST_USED + i], work[_SPIN + i] = spin, used, moved if going else spin
        going &= abs(move) > 1e-8 * spin
        work[_GOING + i] = 1.0 if going else 0.0
        searches += going
    return searches


def overstress_by(search: Callable[[Array, Array, int], None]) -> Callable[..., None]:
    """The block formula, from the ring, its load cases at rest and of unit spin, and its criterion."""

    def overstress(
        inner_radius: Array, thickness: Array, width: Array, outer_width: Array, modulus: Array, coupling: Array,
        compliance: Array, exponent: Array, axial_radial: Array, axial_hoop: Array,
        strain: Array, radial: Array, misfit: Array, misfit_slope: Array,
        axial: Array, axial_slope: Array, outer_strain: Array, outer_radial: Array,
        unit_strain: Array, unit_radial: Array, unit_misfit: Array, density: Array,
        unit_axial: Array, unit_outer_strain: Array, unit_outer_radial: Array,
        per_hoop: Array, per_compression: Array, per_cross: Array, per_mises: Array,
        spin: Array,
    ) -> None:  # fmt: skip
        work, terms = local_array(_SIZE), local_array(TERMS_SIZE)
        fill_row(work[_REST:], 0.0, _SIZE - _REST)  # for the loads that a case lacks
        ring = (
            inner_radius, thickness, width, outer_width, modulus, coupling, compliance, exponent, axial_radial,
            axial_hoop,
        )  # fmt: skip
        for first in range(0, len(spin), LANES):
            lanes = min(LANES, len(spin) - first)
            load_rows(work, INNER, ring, first, lanes)
            load_rows(work, _REST, (strain, radial, misfit, misfit_slope), first, lanes)
            load_rows(work, _REST + AXIAL - STRAIN, (axial, axial_slope, outer_strain, outer_radial), first, lanes)
            load_rows(work, _UNIT, (unit_strain, unit_radial, unit_misfit), first, lanes)
            load_rows(work, _UNIT + INERTIA - STRAIN, (density, unit_axial), first, lanes)
            load_rows(work, _UNIT + OUTER_STRAIN - STRAIN, (unit_outer_strain, unit_outer_radial), first, lanes)
            load_rows(work, _PER_HOOP, (per_hoop, per_compression, per_cross, per_mises), first, lanes)
            fill_row(work[_SPIN:], 0.0, lanes)
            fill_row(work[_GOING:], 1.0, lanes)
            for trial in range(_MOST_TRIALS):
                _set_trial(work, lanes, 1.0 - 1e-12 if trial == 0 else 1.0 if trial == 1 else 0.0)
                search(work, terms, lanes)
                if trial == 0:
                    _first_trial(work, lanes)
                elif not _next_trial(work, lanes, trial == 1):
                    break
            copy_row(work[_SPIN:], spin[first:], lanes)

    return overstress
