"""The greatest of five measures of stress along a part, for the designs side by side in the rows of `series`.

The faces give the first candidates. A step is searched only where a tangent at one of its ends rises above the best so
far: a cubic through the ends locates the peak, and Newton's method on the step's series settles it.
"""

import math

from sweep.model import fma, inline

from .series import (
    AXIAL_SLOPE,
    INNER,
    LANES,
    LEFT,
    OUTER_RADIAL,
    OUTER_STRAIN,
    RADIAL,
    RADIAL_TERMS,
    RADIUS,
    STEP,
    STRAIN,
    STRAIN_TERMS,
    THICKNESS,
    WORK_SIZE,
    Array,
    axial_load,
    end_slopes,
    start,
    stresses_of,
    take_step,
)

MEASURES = 5
HOOP, COMPRESSION, RADIAL_TENSION, AXIAL_TENSION, MISES_SQUARED = range(MEASURES)

BEST = WORK_SIZE
"""The first of the rows that hold each measure's greatest value so far."""
# Newton's method: the fraction of the step, NaN once it is over; and w and σ_r there, with two derivatives each.
_AT, _STRAIN_SUM = BEST + MEASURES * LANES, BEST + (MEASURES + 1) * LANES
_RADIAL_SUM = _STRAIN_SUM + 3 * LANES
PEAKS_SIZE = _RADIAL_SUM + 3 * LANES

_SETTLED, _MOST_ITERATIONS = 5e-4, 12

Stresses = tuple[float, float, float]
"""σ_r, σ_θ and σ_z."""


@inline
def mises_product(first: Stresses, second: Stresses) -> float:
    """The symmetric product that is σ_v² for a state with itself.

    >>> mises_product((0.0, 3.0, 0.0), (0.0, 3.0, 0.0))
    9.0
    """
    across = (first[0] - first[1]) * (second[0] - second[1])
    along = fma(first[1] - first[2], second[1] - second[2], (first[2] - first[0]) * (second[2] - second[0]))
    return 0.5 * (across + along)


@inline
def measure(kind: int, stresses: Stresses) -> float:
    """One of the five measures."""
    if kind == MISES_SQUARED:
        return mises_product(stresses, stresses)
    radial, hoop, axial = stresses
    return hoop if kind == HOOP else -hoop if kind == COMPRESSION else radial if kind == RADIAL_TENSION else axial


@inline
def _slope(kind: int, stresses: Stresses, slopes: Stresses) -> float:
    return 2.0 * mises_product(stresses, slopes) if kind == MISES_SQUARED else measure(kind, slopes)


@inline
def face_stresses(work: Array, i: int, case: int) -> tuple[Stresses, Stresses]:
    """The stresses at the two faces, in the load case whose rows begin at `case`."""
    a, n = work[INNER + i], case - STRAIN + i
    inner, outer = axial_load(work, n, a), axial_load(work, n, a + work[THICKNESS + i])
    return (
        stresses_of(work, i, work[STRAIN + n], work[RADIAL + n], inner),
        stresses_of(work, i, work[OUTER_STRAIN + n], work[OUTER_RADIAL + n], outer),
    )


def start_at_faces(work: Array, lanes: int) -> None:
    """Set the best values to those of the faces. Hoop compression counts only where it exceeds the tension."""
    for i in range(lanes):
        inner, outer = face_stresses(work, i, STRAIN)
        for kind in range(MEASURES):
            work[BEST + kind * LANES + i] = max(measure(kind, inner), measure(kind, outer))
        work[BEST + COMPRESSION * LANES + i] = max(abs(inner[1]), abs(outer[1]))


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
def _may_peak(work: Array, i: int, kind: int, ends: tuple[Stresses, ...]) -> bool:
    first = fma(0.5, _slope(kind, ends[0], ends[1]), measure(kind, ends[0]))
    second = fma(-0.5, _slope(kind, ends[2], ends[3]), measure(kind, ends[2]))
    best = work[BEST + kind * LANES + i]
    return bool((max(first, second) > fma(1e-13, abs(best), best)) & (work[STEP + i] > 0.0))


@inline
def _scan(work: Array, terms: Array, lanes: int) -> int:
    """Take in the values at the step's end, and return a bit for each measure that may peak within the step."""
    found = 0
    for i in range(lanes):
        ends = _ends(work, terms, i)
        within = work[LEFT + i] > work[STEP + i]  # the outer face has been taken in exactly
        for kind in range(MEASURES):
            best = work[BEST + kind * LANES + i]
            work[BEST + kind * LANES + i] = max(best, measure(kind, ends[2])) if within else best
            found |= _may_peak(work, i, kind, ends) << kind
    return found


@inline
def _locate(work: Array, terms: Array, lanes: int, kind: int) -> int:
    """Put each search at the local maximum of the cubic through the step's ends. Returns how many have one."""
    searches = 0
    for i in range(lanes):
        ends = _ends(work, terms, i)
        first, last = _slope(kind, ends[0], ends[1]), _slope(kind, ends[2], ends[3])
        rise = measure(kind, ends[2]) - measure(kind, ends[0])
        linear, square = 3.0 * rise - 2.0 * first - last, 3.0 * (first + last - 2.0 * rise)
        discriminant = linear * linear - square * first
        root = math.sqrt(abs(discriminant))
        at = (first if linear < 0.0 else -root - linear) / (root - linear if linear < 0.0 else square + 1e-300)
        search = _may_peak(work, i, kind, ends) & (discriminant > 0.0) & (at > 0.0) & (at < 1.0)
        work[_AT + i] = at if search else math.nan
        searches += search
    return searches


@inline
def _sum_series(work: Array, terms: Array, lanes: int, count: int, series: int, sums: int) -> None:
    """Horner's rule for a series and its first two derivatives, the second halved."""
    for i in range(lanes):
        work[sums + i] = work[sums + LANES + i] = work[sums + 2 * LANES + i] = 0.0
    for j in range(count + 1):
        row = series + max(count - j, 0) * LANES
        for i in range(lanes):
            at, value, slope = work[_AT + i], work[sums + i], work[sums + LANES + i]
            work[sums + 2 * LANES + i] = fma(work[sums + 2 * LANES + i], at, slope)
            work[sums + LANES + i] = fma(slope, at, value)
            work[sums + i] = fma(value, at, terms[row + i])


@inline
def _newton(work: Array, lanes: int, kind: int) -> int:
    """Take in the values where the searches stand, and move them on. Returns how many go on."""
    searches, bests = 0, work[BEST + kind * LANES :]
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
        bests[i] = value if value > bests[i] else bests[i]
        going = (at > 0.0) & (abs(move) >= _SETTLED)
        work[_AT + i] = at + move if going else math.nan
        searches += going
    return searches


def _climb(work: Array, terms: Array, lanes: int, count: int, kind: int) -> None:
    """Find a measure's peaks within the step."""
    searches = _locate(work, terms, lanes, kind)
    for _ in range(_MOST_ITERATIONS):
        if not searches:
            return
        _sum_series(work, terms, lanes, count, STRAIN_TERMS, _STRAIN_SUM)
        _sum_series(work, terms, lanes, count, RADIAL_TERMS, _RADIAL_SUM)
        searches = _newton(work, lanes, kind)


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
