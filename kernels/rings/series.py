"""Follow a state outwards through a part of any taper, by Taylor series in steps, for many designs side by side.

The equations are the law in `material` and (r h σ_r)′ = h σ_θ − ρω²r²h. The steps shorten towards the singular points,
r = 0 and h = 0, and each design takes its own steps and terms, so that its result does not depend on its neighbours.

`terms` holds the coefficients of w and σ_r in the fraction of the step, the one of degree j in row j + 1.
"""

import math

import numpy as np

from sweep.model import fma, inline

from .flat import State
from .rows import (
    COMPLIANCE,
    COUPLING,
    EXPONENT,
    INERTIA,
    INNER,
    LANES,
    LAST_ROW,
    LEFT,
    MISFIT,
    MISFIT_SLOPE,
    MODULUS,
    OUTER_WIDTH,
    RADIAL,
    STRAIN,
    THICKNESS,
    WIDTH,
    Array,
    after,
)

_MOST_TERMS = 18
STRAIN_TERMS, RADIAL_TERMS = LANES, (_MOST_TERMS + 3) * LANES
TERMS_SIZE = 2 * (_MOST_TERMS + 2) * LANES

# Where the march stands, and the step with its fractions of the radius and of the width, and its number of terms.
RADIUS, _HERE_WIDTH, _FLARE, _RADIUS_PACE, STEP, _DELTA, _ETA, COUNT = after(LAST_ROW, 8)

_WIDTH_PACE, _CENTRE_STEP = 4.0, 0.4
"""A pace is the least ratio of the radius or the width to its change in a step."""


def start(work: Array, lanes: int) -> None:
    """Stand at the inner face. The caller has set the ring, the load case and `LEFT`."""
    for i in range(lanes):
        work[RADIUS + i], work[_HERE_WIDTH + i] = work[INNER + i], work[WIDTH + i]
        work[_FLARE + i] = (work[OUTER_WIDTH + i] - work[WIDTH + i]) / work[THICKNESS + i]
        exponent = work[EXPONENT + i]
        work[_RADIUS_PACE + i] = 3.3 + 0.7 * max(exponent, 1.0)
        work[STEP + i] = 0.0
        # A design with an undefined ring takes no step.
        sound = exponent + work[INNER + i] + abs(work[_FLARE + i]) < math.inf
        work[LEFT + i] = work[LEFT + i] if sound & (work[LEFT + i] > 0.0) else 0.0


def plan(work: Array, lanes: int, centred: bool) -> tuple[int, int]:
    """Move to the end of the last step and choose the next. Returns the most terms, and how many start at r = 0.

    centred: move on to the middle of the next step, and let `STEP` be half of it. One from r = 0 is never centred.
    """
    most, centres = 0, 0
    for i in range(lanes):
        step, flare, ratio = work[STEP + i], work[_FLARE + i], work[_RADIUS_PACE + i]
        left, radius, width = work[LEFT + i] - step, work[RADIUS + i] + step, fma(flare, step, work[_HERE_WIDTH + i])
        back = 1.0 if centred & (radius > 0.0) else 0.0
        # An evenly heated core of one width has its peaks at its ends, and one step is exact.
        plain = (not centred) & (flare == 0.0) & (work[MISFIT_SLOPE + i] == 0.0)
        reach = radius / (ratio - back) if radius > 0.0 else left if plain else _CENTRE_STEP * work[THICKNESS + i]
        step = min(left * (1.0 - 0.5 * back), reach, width / (fma(_WIDTH_PACE, abs(flare), -back * flare) + 1e-300))
        step = step if left > 0.0 else 0.0
        left, radius, width = fma(-back, step, left), fma(back, step, radius), fma(back * step, flare, width)
        delta, eta = step / radius if radius > 0.0 else 0.0, step * flare / width
        count = 6.0 + 11.9 * max(delta * ratio, abs(eta) * _WIDTH_PACE) if step > 0.0 else -1.0
        work[LEFT + i], work[RADIUS + i], work[_HERE_WIDTH + i] = left, radius, width
        work[STEP + i], work[_DELTA + i], work[_ETA + i], work[COUNT + i] = step, delta, eta, count
        most = max(most, np.int32(count + 1.0))  # type: ignore[assignment]
        centres += (radius == 0.0) & (step > 0.0)
    return most + most % 2, centres


def _seed(work: Array, terms: Array, lanes: int) -> None:
    """Set the state as the terms of degree 0, and the loads' part in those of degrees 1 to 4."""
    for i in range(lanes):
        radius, delta, eta, slope = work[RADIUS + i], work[_DELTA + i], work[_ETA + i], work[MISFIT_SLOPE + i]
        w, s, pull = STRAIN_TERMS + i, RADIAL_TERMS + i, -work[INERTIA + i] * radius * radius
        terms[w - LANES], terms[w] = 0.0, work[STRAIN + i]
        terms[w + LANES], terms[w + 2 * LANES] = fma(slope, radius, work[MISFIT + i]), slope * work[STEP + i]
        terms[w + 3 * LANES], terms[w + 4 * LANES] = 0.0, 0.0
        terms[s - LANES], terms[s] = 0.0, work[RADIAL + i]
        terms[s + LANES], terms[s + 2 * LANES] = pull, pull * (2.0 * delta + eta)
        terms[s + 3 * LANES], terms[s + 4 * LANES] = pull * delta * (delta + 2.0 * eta), pull * delta * delta * eta


@inline
def _next_term(work: Array, i: int, j: float, inverse: float, before: State, term: State, load: State) -> State:
    """The term of degree j + 1, from those of degrees j − 1 and j. `inverse` is 1/(j + 1)."""
    eta, coupling = work[_ETA + i], work[COUPLING + i]
    strain = fma(work[COMPLIANCE + i], term[1], fma(-1.0 - j - coupling, term[0], load[0]))
    force = fma(coupling - (1.0 + j), fma(eta, before[1], term[1]), load[1])
    force = fma(work[MODULUS + i], fma(eta, before[0], term[0]), force)
    factor, live = work[_DELTA + i] * inverse, j < work[COUNT + i]
    return factor * strain if live else 0.0, fma(factor, force, -eta * term[1]) if live else 0.0


@inline
def _next_pair(work: Array, terms: Array, i: int, j: float, inverses: tuple[float, float], loaded: bool) -> None:
    """Add the terms of degrees j + 1 and j + 2. `terms` is shifted by j rows."""
    w, s, none = STRAIN_TERMS + i, RADIAL_TERMS + i, (-0.0, -0.0)  # adding −0 costs nothing
    before, term = (terms[w - LANES], terms[s - LANES]), (terms[w], terms[s])
    first = _next_term(work, i, j, inverses[0], before, term, (terms[w + LANES], terms[s + LANES]) if loaded else none)
    load = (terms[w + 2 * LANES], terms[s + 2 * LANES]) if loaded else none
    second = _next_term(work, i, j + 1.0, inverses[1], term, first, load)
    terms[w + LANES], terms[s + LANES] = first
    terms[w + 2 * LANES], terms[s + 2 * LANES] = second
    work[STRAIN + i] += first[0] + second[0]
    work[RADIAL + i] += first[1] + second[1]


def _add_terms(work: Array, terms: Array, lanes: int, count: int) -> None:
    for j in range(0, count, 2):
        shifted, degree, inverses = terms[j * LANES :], float(j), (1.0 / (j + 1.0), 1.0 / (j + 2.0))
        if j < 4:
            for i in range(lanes):
                _next_pair(work, shifted, i, degree, inverses, True)
        else:
            for i in range(lanes):
                _next_pair(work, shifted, i, degree, inverses, False)


def _centre_terms(work: Array, terms: Array, lanes: int, count: int) -> None:
    """For the designs that stand at r = 0: the series of the regular solution, in which σ_r = σ_θ there."""
    for i in range(lanes):
        centre = work[MODULUS + i] * work[STRAIN + i] / (1.0 - work[COUPLING + i])
        central = (work[RADIUS + i] == 0.0) & (work[STEP + i] > 0.0)
        terms[RADIAL_TERMS + i] = centre if central else terms[RADIAL_TERMS + i]
        work[RADIAL + i] = centre if central else work[RADIAL + i]
    for j in range(1, count + 1):
        shifted, inverse = terms[j * LANES :], 1.0 / (j * (j + 2.0))
        first, second, third = 1.0 * (j == 1), 1.0 * (j == 2), 1.0 * (j == 3)
        for i in range(lanes):
            w, s, step, eta = STRAIN_TERMS + i, RADIAL_TERMS + i, work[STEP + i], work[_ETA + i]
            modulus, coupling = work[MODULUS + i], work[COUPLING + i]
            misfit, pull = (
                work[MISFIT_SLOPE + i] * step * first,
                work[INERTIA + i] * step * step * (second + eta * third),
            )
            force = eta * (modulus * shifted[w - LANES] + (coupling - 1.0 - j) * shifted[s - LANES]) - pull
            strain = ((j + 1.0 - coupling) * misfit + work[COMPLIANCE + i] * force) * inverse
            radial = (modulus * misfit + (j + 1.0 + coupling) * force) * inverse
            central = (work[RADIUS + i] == 0.0) & (j - 1 < work[COUNT + i])
            shifted[w], shifted[s] = strain if central else shifted[w], radial if central else shifted[s]
            work[STRAIN + i] += strain if central else 0.0
            work[RADIAL + i] += radial if central else 0.0


def expand(work: Array, terms: Array, lanes: int, count: int, centres: int) -> None:
    """Expand each state over the step that `plan` has chosen, and move it to the step's end."""
    _seed(work, terms, lanes)
    _add_terms(work, terms, lanes, count)
    if centres:
        _centre_terms(work, terms, lanes, count)


def take_step(work: Array, terms: Array, lanes: int) -> int:
    """Returns the highest degree; 0 at the end."""
    count, centres = plan(work, lanes, False)
    if count:
        expand(work, terms, lanes, count, centres)
    return count


@inline
def end_slopes(work: Array, i: int) -> tuple[float, float]:
    """The derivatives of w and σ_r at the end of the step, by its fraction."""
    strain, radial, coupling, eta = work[STRAIN + i], work[RADIAL + i], work[COUPLING + i], work[_ETA + i]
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
