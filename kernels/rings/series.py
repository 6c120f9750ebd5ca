"""Follow a state outwards through a part of any taper, by Taylor series in steps, for many designs side by side.

The equations are the law in `material` and (r h σ_r)′ = h σ_θ − ρω²r²h. The steps shorten towards the singular points,
r = 0 and h = 0, and each design takes its own steps and terms, so that its result does not depend on its neighbours.

`work` holds rows of `LANES` designs, at the offsets below, so that each loop over the designs is vectorised. `terms`
holds the coefficients of w and σ_r in the fraction of the step, the one of degree j in row j + 1.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sweep.model import fma, inline

Array = NDArray[np.float64]

LANES = 64
_MOST_TERMS = 20
STRAIN_TERMS, RADIAL_TERMS = LANES, (_MOST_TERMS + 3) * LANES
TERMS_SIZE = 2 * (_MOST_TERMS + 2) * LANES

# The ring, which stays.
INNER, THICKNESS, WIDTH, OUTER_WIDTH, MODULUS, COUPLING, COMPLIANCE, AXIAL_RADIAL, AXIAL_HOOP = range(
    0, 9 * LANES, LANES
)
# A load case: the state, which moves outwards; the loads; and the state that the outer face is known to have.
STRAIN, RADIAL, MISFIT, MISFIT_SLOPE, INERTIA, AXIAL, AXIAL_SLOPE, OUTER_STRAIN, OUTER_RADIAL = range(
    9 * LANES, 18 * LANES, LANES
)
CASE_SIZE = 9 * LANES
# The march: the distance left to go, where it is, and the step with its fractions of the radius and of the width.
LEFT, RADIUS, _HERE_WIDTH, _FLARE, _LONGEST, STEP, _DELTA, ETA, _COUNT = range(18 * LANES, 27 * LANES, LANES)
WORK_SIZE = 27 * LANES

_WIDTH_STEP, _CENTRE_STEP = 0.25, 0.4


def load_rows(work: Array, row: int, columns: tuple[Array, ...], first: int, lanes: int) -> None:
    """Copy `lanes` designs, from the `first`, into consecutive rows."""
    for k in range(len(columns)):
        source, target = columns[k][first:], work[row + k * LANES :]
        for i in range(lanes):
            target[i] = source[i]


def store_row(work: Array, row: int, column: Array, first: int, lanes: int) -> None:
    """Copy a row out again."""
    source, target = work[row:], column[first:]
    for i in range(lanes):
        target[i] = source[i]


@inline
def stresses_of(work: Array, i: int, strain: float, radial: float, axial: float) -> tuple[float, float, float]:
    """σ_r, σ_θ and σ_z from w, σ_r and the loads' term in σ_z. It is linear, so it serves for derivatives too."""
    hoop = fma(work[MODULUS + i], strain, work[COUPLING + i] * radial)
    return radial, hoop, fma(work[AXIAL_RADIAL + i], radial, fma(work[AXIAL_HOOP + i], hoop, axial))


@inline
def axial_load(work: Array, i: int, radius: float) -> float:
    """The loads' term in σ_z."""
    return fma(work[AXIAL_SLOPE + i], radius, work[AXIAL + i])


def start(work: Array, lanes: int) -> None:
    """Stand at the inner face. The caller has set the ring, the load case and `LEFT`."""
    for i in range(lanes):
        work[RADIUS + i], work[_HERE_WIDTH + i] = work[INNER + i], work[WIDTH + i]
        work[_FLARE + i] = (work[OUTER_WIDTH + i] - work[WIDTH + i]) / work[THICKNESS + i]
        exponent = math.sqrt(abs(work[COUPLING + i] ** 2 + work[MODULUS + i] * work[COMPLIANCE + i]))
        work[_LONGEST + i] = 1.0 / (3.3 + 0.7 * max(exponent, 1.0))
        work[STEP + i] = 0.0
        # A design with an undefined ring takes no step.
        sound = exponent + work[INNER + i] + abs(work[_FLARE + i]) < math.inf
        work[LEFT + i] = work[LEFT + i] if sound & (work[LEFT + i] > 0.0) else 0.0


@inline
def _plan(work: Array, lanes: int) -> tuple[int, int]:
    """Move to the end of the last step and choose the next. Returns the most terms, and how many start at r = 0."""
    most, centres = 0, 0
    for i in range(lanes):
        step, flare, longest = work[STEP + i], work[_FLARE + i], work[_LONGEST + i]
        left, radius, width = work[LEFT + i] - step, work[RADIUS + i] + step, fma(flare, step, work[_HERE_WIDTH + i])
        work[LEFT + i], work[RADIUS + i], work[_HERE_WIDTH + i] = left, radius, width
        # An evenly heated core of one width has its peaks at its ends, and one step is exact.
        plain = (flare == 0.0) & (work[MISFIT_SLOPE + i] == 0.0)
        reach = longest * radius if radius > 0.0 else left if plain else _CENTRE_STEP * work[THICKNESS + i]
        slope = flare / width
        step = min(left, reach, _WIDTH_STEP / (abs(slope) + 1e-300)) if left > 0.0 else 0.0
        delta, eta = step / radius if radius > 0.0 else 0.0, step * slope
        count = 6.0 + 13.0 * max(delta / longest, abs(eta) * (1.0 / _WIDTH_STEP)) if step > 0.0 else -1.0
        work[STEP + i], work[_DELTA + i], work[ETA + i], work[_COUNT + i] = step, delta, eta, count
        most = max(most, np.int32(count + 1.0))
        centres += (radius == 0.0) & (step > 0.0)
    return min(most, _MOST_TERMS), centres


@inline
def _seed(work: Array, terms: Array, lanes: int) -> None:
    """Set the state as the terms of degree 0, and the loads' part in those of degrees 1 to 4."""
    for i in range(lanes):
        radius, delta, eta, slope = work[RADIUS + i], work[_DELTA + i], work[ETA + i], work[MISFIT_SLOPE + i]
        w, s, pull = STRAIN_TERMS + i, RADIAL_TERMS + i, -work[INERTIA + i] * radius * radius
        terms[w - LANES], terms[w] = 0.0, work[STRAIN + i]
        terms[w + LANES], terms[w + 2 * LANES] = fma(slope, radius, work[MISFIT + i]), slope * work[STEP + i]
        terms[w + 3 * LANES], terms[w + 4 * LANES] = 0.0, 0.0
        terms[s - LANES], terms[s] = 0.0, work[RADIAL + i]
        terms[s + LANES], terms[s + 2 * LANES] = pull, pull * (2.0 * delta + eta)
        terms[s + 3 * LANES], terms[s + 4 * LANES] = pull * delta * (delta + 2.0 * eta), pull * delta * delta * eta


@inline
def _next_terms(work: Array, terms: Array, lanes: int, j: int, loaded: bool) -> None:
    """The terms of degree j + 1, from those of degrees j and j − 1."""
    inverse, row = 1.0 / (j + 1.0), max(j, 0) * LANES
    for i in range(lanes):
        w, s, eta, coupling = STRAIN_TERMS + row + i, RADIAL_TERMS + row + i, work[ETA + i], work[COUPLING + i]
        strain = fma(work[COMPLIANCE + i], terms[s], (-1.0 - j - coupling) * terms[w])
        force = (coupling - (1.0 + j)) * fma(eta, terms[s - LANES], terms[s])
        force = fma(work[MODULUS + i], fma(eta, terms[w - LANES], terms[w]), force)
        if loaded:
            strain, force = strain + terms[w + LANES], force + terms[s + LANES]
        factor, live = work[_DELTA + i] * inverse, j < work[_COUNT + i]
        strain, radial = factor * strain, fma(factor, force, -eta * terms[s])
        terms[w + LANES], terms[s + LANES] = strain if live else 0.0, radial if live else 0.0


def _centre_terms(work: Array, terms: Array, lanes: int, count: int) -> None:
    """For the designs that stand at r = 0: the series of the regular solution, in which σ_r = σ_θ there."""
    for i in range(lanes):
        centre = work[MODULUS + i] * work[STRAIN + i] / (1.0 - work[COUPLING + i])
        central = (work[RADIUS + i] == 0.0) & (work[STEP + i] > 0.0)
        terms[RADIAL_TERMS + i] = work[RADIAL + i] = centre if central else work[RADIAL + i]
    for j in range(1, count + 1):
        inverse, row = 1.0 / (j * (j + 2.0)), max(j, 0) * LANES
        for i in range(lanes):
            w, s, step, eta = STRAIN_TERMS + row + i, RADIAL_TERMS + row + i, work[STEP + i], work[ETA + i]
            modulus, coupling = work[MODULUS + i], work[COUPLING + i]
            misfit = work[MISFIT_SLOPE + i] * step * (j == 1)
            pull = work[INERTIA + i] * step * step * ((j == 2) + eta * (j == 3))
            force = eta * (modulus * terms[w - LANES] + (coupling - 1.0 - j) * terms[s - LANES]) - pull
            strain = ((j + 1.0 - coupling) * misfit + work[COMPLIANCE + i] * force) * inverse
            radial = (modulus * misfit + (j + 1.0 + coupling) * force) * inverse
            central = (work[RADIUS + i] == 0.0) & (j - 1 < work[_COUNT + i])
            terms[w], terms[s] = strain if central else terms[w], radial if central else terms[s]


def take_step(work: Array, terms: Array, lanes: int) -> int:
    """Expand each state over its next step, and move it to the step's end. Returns the highest degree; 0 at the end."""
    count, centres = _plan(work, lanes)
    if count == 0:
        return 0
    _seed(work, terms, lanes)
    for j in range(4):
        _next_terms(work, terms, lanes, j, True)
    for j in range(4, count):
        _next_terms(work, terms, lanes, j, False)
    if centres:
        _centre_terms(work, terms, lanes, count)
    for j in range(1, count + 1):
        row = max(j, 0) * LANES
        for i in range(lanes):
            work[STRAIN + i] += terms[STRAIN_TERMS + row + i]
            work[RADIAL + i] += terms[RADIAL_TERMS + row + i]
    return count


@inline
def end_slopes(work: Array, i: int) -> tuple[float, float]:
    """The derivatives of w and σ_r at the end of the step, by its fraction."""
    strain, radial, coupling, eta = work[STRAIN + i], work[RADIAL + i], work[COUPLING + i], work[ETA + i]
    radius = work[RADIUS + i] + work[STEP + i]
    delta, misfit = work[STEP + i] / radius, fma(work[MISFIT_SLOPE + i], radius, work[MISFIT + i])
    force = work[MODULUS + i] * strain + (coupling - 1.0) * radial - work[INERTIA + i] * radius * radius
    stretch = work[COMPLIANCE + i] * radial - (1.0 + coupling) * strain + misfit
    return delta * stretch, delta * force - eta / (1.0 + eta) * radial


def march(work: Array, terms: Array, lanes: int) -> None:
    """Move the state from the inner face by the distance `LEFT`."""
    start(work, lanes)
    while take_step(work, terms, lanes):
        pass
