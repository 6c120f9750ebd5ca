"""The greatest stresses in a part of any taper and heating, from its series.

The faces give the first candidates. A step is searched only where a tangent at one of its ends rises above the best so
far: a cubic through the ends locates the peak, and Newton's method on the step's series settles it.
"""

import math

from sweep.model import fma, inline

from .measures import cubic_peak, linear_measure, measure, mises_product, through_ends
from .rows import (
    AXIAL_SLOPE,
    AXIAL_TENSION,
    BEST,
    COMPRESSION,
    HOOP,
    LANES,
    LEFT,
    MEASURES,
    MISES_SQUARED,
    RADIAL,
    RADIAL_TENSION,
    STRAIN,
    Array,
    Stresses,
    after,
    axial_load,
    copy_row,
    stresses_of,
)
from .series import COUNT, RADIAL_TERMS, RADIUS, STEP, STRAIN_TERMS, end_slopes, start, take_step

# Newton's method: the greatest value so far; the fraction of the step, NaN once it is over; and w and σ_r there, with
# two derivatives each.
_PEAK, _AT, _STRAIN_SUM, _, _, _RADIAL_SUM = after(COUNT, 6)

_SETTLED, _MOST_ITERATIONS = 5e-4, 12


@inline
def _slope(kind: int, stresses: Stresses, slopes: Stresses) -> float:
    return 2.0 * mises_product(stresses, slopes) if kind == MISES_SQUARED else linear_measure(kind, slopes)


@inline
def _ends(work: Array, terms: Array, i: int) -> tuple[Stresses, Stresses, Stresses, Stresses]:
    """The stresses and their slopes at the start of the step, and at its end."""
    w, s, radius, step = STRAIN_TERMS + i, RADIAL_TERMS + i, work[RADIUS + i], work[STEP + i]
    axial, rise, slopes = axial_load(work, i, radius), work[AXIAL_SLOPE + i] * step, end_slopes(work, i)
    return (
        stresses_of(work, i, terms[w], terms[s], axial),
        stresses_of(work, i, terms[w + LANES], terms[s + LANES], rise),
        stresses_of(work, i, work[STRAIN + i], work[RADIAL + i], axial + rise),
        stresses_of(work, i, slopes[0], slopes[1], rise),
    )


@inline
def _may_peak(best: float, kind: int, ends: tuple[Stresses, ...]) -> bool:
    first = fma(0.5, _slope(kind, ends[0], ends[1]), measure(kind, ends[0]))
    second = fma(-0.5, _slope(kind, ends[2], ends[3]), measure(kind, ends[2]))
    return max(first, second) > fma(1e-13, abs(best), best)


@inline
def _take_in(work: Array, i: int, kind: int, n: int, ends: tuple[Stresses, ...]) -> int:
    within = work[LEFT + i] > work[STEP + i]  # the outer face has been taken in exactly
    best = work[n] = max(work[n], measure(kind, ends[2])) if within else work[n]
    return 1 << kind if _may_peak(best, kind, ends) & (work[STEP + i] > 0.0) else 0


def _scan(work: Array, terms: Array, lanes: int) -> int:
    """Take in the values at the step's end, and return a bit for each measure that may peak within the step."""
    found = 0
    for i in range(lanes):
        ends = _ends(work, terms, i)
        found |= _take_in(work, i, HOOP, BEST + HOOP * LANES + i, ends)
        found |= _take_in(work, i, COMPRESSION, BEST + COMPRESSION * LANES + i, ends)
        found |= _take_in(work, i, RADIAL_TENSION, BEST + RADIAL_TENSION * LANES + i, ends)
        found |= _take_in(work, i, AXIAL_TENSION, BEST + AXIAL_TENSION * LANES + i, ends)
        found |= _take_in(work, i, MISES_SQUARED, BEST + MISES_SQUARED * LANES + i, ends)
    return found


def _locate(work: Array, terms: Array, lanes: int, kind: int) -> int:
    """Put each search at the local maximum of the cubic through the step's ends. Returns how many have one."""
    searches = 0
    for i in range(lanes):
        ends = _ends(work, terms, i)
        rise = measure(kind, ends[2]) - measure(kind, ends[0])
        at = cubic_peak(through_ends(rise, _slope(kind, ends[0], ends[1]), _slope(kind, ends[2], ends[3])))
        search = _may_peak(work[_PEAK + i], kind, ends) & (work[STEP + i] > 0.0) & (at > 0.0) & (at < 1.0)
        work[_AT + i] = at if search else math.nan
        searches += search
    return searches


@inline
def _horner(work: Array, n: int, at: float, term: float) -> None:
    value, slope = work[n], work[n + LANES]
    work[n + 2 * LANES] = fma(work[n + 2 * LANES], at, slope)
    work[n], work[n + LANES] = fma(value, at, term), fma(slope, at, value)


def _sum_series(work: Array, terms: Array, lanes: int, count: int) -> None:
    """Horner's rule for the two series and their first two derivatives, the second halved."""
    for n in range(_STRAIN_SUM, _RADIAL_SUM + 3 * LANES):
        work[n] = 0.0
    for j in range(count, -1, -1):
        shifted = terms[j * LANES :]
        for i in range(lanes):
            at = work[_AT + i]
            _horner(work, _STRAIN_SUM + i, at, shifted[STRAIN_TERMS + i])
            _horner(work, _RADIAL_SUM + i, at, shifted[RADIAL_TERMS + i])


def _newton(work: Array, lanes: int, kind: int) -> int:
    """Take in the values where the searches stand, and move them on. Returns how many go on."""
    searches = 0
    for i in range(lanes):
        at, step, w, s = work[_AT + i], work[STEP + i], _STRAIN_SUM + i, _RADIAL_SUM + i
        stresses = stresses_of(work, i, work[w], work[s], axial_load(work, i, fma(at, step, work[RADIUS + i])))
        slopes = stresses_of(work, i, work[w + LANES], work[s + LANES], work[AXIAL_SLOPE + i] * step)
        bends = stresses_of(work, i, work[w + 2 * LANES], work[s + 2 * LANES], 0.0)
        slope, bend = _slope(kind, stresses, slopes), 2.0 * _slope(kind, stresses, bends)
        bend += 2.0 * mises_product(slopes, slopes) if kind == MISES_SQUARED else 0.0
        move = -slope / bend if bend < 0.0 else math.copysign(0.1, slope)
        move = min(max(move, -0.9 * at), 0.9 * (1.0 - at))
        settled = abs(move) < _SETTLED
        value = measure(kind, stresses) + (move * fma(0.5 * bend, move, slope) if settled else 0.0)
        work[_PEAK + i] = value if value > work[_PEAK + i] else work[_PEAK + i]
        going = (at > 0.0) & (abs(move) >= _SETTLED)
        work[_AT + i] = at + move if going else math.nan
        searches += going
    return searches


def _climb(work: Array, terms: Array, lanes: int, count: int, kind: int) -> None:
    """Find a measure's peaks within the step."""
    bests = work[BEST + kind * LANES :]
    copy_row(bests, work[_PEAK:], lanes)
    searches = _locate(work, terms, lanes, kind)
    for _ in range(_MOST_ITERATIONS):
        if not searches:
            break
        _sum_series(work, terms, lanes, count)
        searches = _newton(work, lanes, kind)
    copy_row(work[_PEAK:], bests, lanes)


def search(work: Array, terms: Array, lanes: int) -> None:
    """March over the distance `LEFT`, and raise the best values to the peaks between the faces."""
    start(work, lanes)
    count = take_step(work, terms, lanes)
    while count:
        found = _scan(work, terms, lanes)
        for kind in range(MEASURES):
            if found >> kind & 1:
                _climb(work, terms, lanes, count, kind)
        count = take_step(work, terms, lanes)
