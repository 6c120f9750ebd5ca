"""What a part of any taper and heating makes at its outer face of each unit cause, by series.

Each series is taken about the middle of a step and summed to both its ends, which more than halves the steps.
"""

from sweep.model import fma, local_array

from .rows import (
    INNER,
    LANES,
    LEFT,
    STRAIN,
    THICKNESS,
    WORK_SIZE,
    Array,
    copy_row,
    fill_row,
    load_rows,
)
from .series import RADIAL_TERMS, RADIUS, STRAIN_TERMS, TERMS_SIZE, expand, plan, start

_CAUSES = 5
"""A unit in each of the first rows of a load case: w and σ_r at the inner face, the misfit, its slope, and ρω²."""
_, _, _MISFIT, _SLOPE, _ = range(_CAUSES)
# Each cause has these rows: w and σ_r so far, and those of its series at the start and at the end of the step.
_SO_FAR, _START, _END, _CAUSE_SIZE = range(0, 8 * LANES, 2 * LANES)
_CAUSES_SIZE, _MATRIX_SIZE = _CAUSES * _CAUSE_SIZE, 4 * LANES


def _expand_cause(work: Array, terms: Array, lanes: int, count: int, centres: int, cause: int, own: Array) -> None:
    fill_row(work[STRAIN:], 0.0, _CAUSES * LANES)
    fill_row(work[STRAIN + cause * LANES :], 1.0, lanes)
    expand(work, terms, lanes, count, centres)
    copy_row(work[STRAIN:], own[_END:], 2 * LANES)
    copy_row(work[STRAIN:], own[_START:], 2 * LANES)
    for j in range(1, count, 2):
        shifted = terms[j * LANES :]
        for i in range(lanes):
            own[_START + i] = fma(-2.0, shifted[STRAIN_TERMS + i], own[_START + i])
            own[_START + LANES + i] = fma(-2.0, shifted[RADIAL_TERMS + i], own[_START + LANES + i])
    for i in range(lanes if centres else 0):  # a step from the axis starts where its series is taken
        central = work[RADIUS + i] == 0.0
        own[_START + i] = (1.0 if cause == 0 else 0.0) if central else own[_START + i]
        own[_START + LANES + i] = (1.0 if cause == 1 else 0.0) if central else own[_START + LANES + i]


def _carry(matrix: Array, own: Array, lanes: int, load: float) -> None:
    """Move a cause's state over the step, by the step's matrix and, if it is a load, by its own series."""
    for i in range(lanes):
        w, s = i, LANES + i
        strain, radial = fma(-load, own[_START + w], own[_SO_FAR + w]), fma(-load, own[_START + s], own[_SO_FAR + s])
        own[_SO_FAR + w] = fma(load, own[_END + w], fma(matrix[w], strain, matrix[2 * LANES + w] * radial))
        own[_SO_FAR + s] = fma(load, own[_END + s], fma(matrix[s], strain, matrix[2 * LANES + s] * radial))


def _step_matrix(causes: Array, matrix: Array, lanes: int) -> None:
    """The two free solutions at the end of the step, over those at its start."""
    for i in range(lanes):
        a, c = causes[_START + i], causes[_START + LANES + i]
        b, d = causes[_CAUSE_SIZE + _START + i], causes[_CAUSE_SIZE + _START + LANES + i]
        inverse = 1.0 / fma(a, d, -b * c)
        first = causes[_END + i] * inverse, causes[_END + LANES + i] * inverse
        second = causes[_CAUSE_SIZE + _END + i] * inverse, causes[_CAUSE_SIZE + _END + LANES + i] * inverse
        matrix[i], matrix[LANES + i] = fma(first[0], d, -second[0] * c), fma(first[1], d, -second[1] * c)
        matrix[2 * LANES + i], matrix[3 * LANES + i] = (
            fma(second[0], a, -first[0] * b),
            fma(second[1], a, -first[1] * b),
        )


def cross(
    inner_radius: Array, thickness: Array, width: Array, outer_width: Array,
    modulus: Array, coupling: Array, compliance: Array, exponent: Array, isotropic: Array, misfit_slope: Array,
    strain_by_strain: Array, radial_by_strain: Array, strain_by_radial: Array, radial_by_radial: Array,
    strain_by_misfit: Array, radial_by_misfit: Array, strain_by_slope: Array, radial_by_slope: Array,
    strain_by_inertia: Array, radial_by_inertia: Array,
) -> None:  # fmt: skip
    """The block formula. It passes over a load that no design has: an isotropic part has no misfit but a slope."""
    work, terms = local_array(WORK_SIZE), local_array(TERMS_SIZE)
    causes, matrix = local_array(_CAUSES_SIZE), local_array(_MATRIX_SIZE)
    ring = (inner_radius, thickness, width, outer_width, modulus, coupling, compliance, exponent)
    results = (
        strain_by_strain, radial_by_strain, strain_by_radial, radial_by_radial, strain_by_misfit, radial_by_misfit,
        strain_by_slope, radial_by_slope, strain_by_inertia, radial_by_inertia,
    )  # fmt: skip
    misfits = slopes = 0
    for i in range(len(isotropic)):
        misfits += isotropic[i] != 1.0
        slopes += misfit_slope[i] != 0.0
    for first in range(0, len(isotropic), LANES):
        lanes = min(LANES, len(isotropic) - first)
        load_rows(work, INNER, ring, first, lanes)
        copy_row(work[THICKNESS:], work[LEFT:], lanes)
        fill_row(causes, 0.0, _CAUSES_SIZE)
        fill_row(causes, 1.0, lanes)
        fill_row(causes[_CAUSE_SIZE + LANES :], 1.0, lanes)
        start(work, lanes)
        count, centres = plan(work, lanes, True)
        while count:
            for cause in range(_CAUSES):
                if (cause != _MISFIT or misfits > 0) and (cause != _SLOPE or slopes > 0):
                    _expand_cause(work, terms, lanes, count, centres, cause, causes[cause * _CAUSE_SIZE :])
            _step_matrix(causes, matrix, lanes)
            for cause in range(_CAUSES):
                _carry(matrix, causes[cause * _CAUSE_SIZE :], lanes, 1.0 if cause >= _MISFIT else 0.0)
            count, centres = plan(work, lanes, True)
        for k in range(len(results)):
            copy_row(causes[k // 2 * _CAUSE_SIZE + k % 2 * LANES :], results[k][first:], lanes)
