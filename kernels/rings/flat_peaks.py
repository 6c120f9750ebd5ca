"""The greatest stresses in an evenly heated part of one width, from its closed form.

For each of the `curves`, f′·e^(−2t) turns once at most, at a place known in closed form. So f has at most one peak
between the faces, which can be bracketed. σ_v² is the sum of the squares of two curves. It is convex in r² where the
part is isotropic, and is otherwise followed in short steps.
"""

import math

from sweep.model import fma, inline

from . import flat
from .curves import Taylor, curve_at, follow, keep, turn_of
from .elementary import exponential, log1p
from .measures import UNCOUNTED, cubic_peak, linear_measure, mises_product, through_ends
from .rows import (
    AXIAL_HOOP,
    AXIAL_RADIAL,
    BEST,
    EXPONENT,
    INNER,
    LANES,
    LAST_ROW,
    LEFT,
    MEASURES,
    MISES_SQUARED,
    MISFIT,
    MODULUS,
    SPAN,
    THICKNESS,
    Array,
    Stresses,
    after,
    copy_row,
    face_stresses,
)

# The greatest value so far. The place on trial, NaN once the search is over; its bracket; and the slope's sign at both
# ends of that, or 0 if they differ. The end of the interval, with f and f′ there. Then two curves, of four rows each.
PEAK, _AT, _LOW, _HIGH, _SIGN, _END, _END_VALUE, _END_SLOPE, _FIRST, _, _, _, _SECOND = after(LAST_ROW, 13)

_SETTLED, _MOST_ITERATIONS = 0.03, 60
"""A move below this fraction of the modes' scale leaves the Taylor polynomial good to 2e-10."""
_HALF_ROOT_THREE = math.sqrt(0.75)


@inline
def _expand(work: Array, i: int, at: float, squared: bool) -> Taylor:
    """The first curve about a place, or the sum of the squares of both."""
    k, square = work[EXPONENT + i], exponential(2.0 * at)[0]
    rising, falling = flat.modes(k, at, square)
    p = follow(work, _FIRST + i, k, square, rising, falling)
    if not squared:
        return p
    q = follow(work, _SECOND + i, k, square, rising, falling)
    return (
        p[0] * p[0] + q[0] * q[0],
        2.0 * (p[0] * p[1] + q[0] * q[1]),
        2.0 * (p[0] * p[2] + q[0] * q[2]) + p[1] * p[1] + q[1] * q[1],
        2.0 * (p[0] * p[3] + q[0] * q[3] + p[1] * p[2] + q[1] * q[2]),
        2.0 * (p[0] * p[4] + q[0] * q[4] + p[1] * p[3] + q[1] * q[3]) + p[2] * p[2] + q[2] * q[2],
    )


@inline
def _advance(work: Array, i: int, squared: bool) -> bool:
    """Take in the value at the place on trial, and move to the peak of the cubic there, or else halve the bracket."""
    at, rate = work[_AT + i], (work[EXPONENT + i] + 3.0) * (2.0 if squared else 1.0)
    f = _expand(work, i, at, squared)
    low, high = at if f[1] > 0.0 else work[_LOW + i], work[_HIGH + i] if f[1] > 0.0 else at
    move = cubic_peak((f[1], f[2], f[3]))
    inside = (at + move >= low) & (at + move <= high)
    settled = inside & (abs(move) * rate < _SETTLED)
    value = fma(move, fma(move, fma(move, fma(move, f[4], f[3]), f[2]), f[1]), f[0]) if settled else f[0]
    work[PEAK + i] = value if value > work[PEAK + i] else work[PEAK + i]
    going = (not settled) & (f[1] * work[_SIGN + i] <= 0.0) & ((high - low) * rate > 1e-6)
    work[_AT + i] = (at + move if inside else 0.5 * (low + high)) if going else math.nan
    work[_LOW + i], work[_HIGH + i], work[_SIGN + i] = low, high, 0.0
    return bool(going)


def _climb(work: Array, lanes: int, squared: bool) -> None:
    for _ in range(_MOST_ITERATIONS):
        searches = 0
        if squared:
            for i in range(lanes):
                searches += _advance(work, i, True)
        else:
            for i in range(lanes):
                searches += _advance(work, i, False)
        if not searches:
            return


def _linear_peak(work: Array, lanes: int, weights: Stresses) -> None:
    searches = 0
    for i in range(lanes):
        k, a, faces = work[EXPONENT + i], work[INNER + i], face_stresses(work, i, i)
        inner, outer = (
            curve_at(work, i, weights, faces[0], a),
            curve_at(work, i, weights, faces[1], a + work[THICKNESS + i]),
        )
        keep(work, _FIRST + i, inner)
        work[_END_VALUE + i], work[_END_SLOPE + i] = outer[0], outer[1]
        work[PEAK + i] = max(work[PEAK + i], inner[0], outer[0])
        crosses, sign = (inner[1] > 0.0) & (outer[1] < 0.0), inner[1] + outer[1]
        turns = (inner[1] * outer[1] >= 0.0) & (turn_of(k, inner)[0] * sign < 0.0) & (turn_of(k, outer)[0] * sign > 0.0)
        search = (crosses | turns) & (work[SPAN + i] > 0.0) & (work[LEFT + i] > 0.0) & (work[PEAK + i] < UNCOUNTED)
        work[_SIGN + i] = (0.0 if crosses else sign) if search else math.nan
        searches += search
    if not searches:
        return
    for i in range(lanes):
        k, span, sign, n = work[EXPONENT + i], work[SPAN + i], work[_SIGN + i], _FIRST + i
        at = cubic_peak(
            through_ends(work[_END_VALUE + i] - work[n], span * work[n + LANES], span * work[_END_SLOPE + i])
        )
        turn, bend = turn_of(k, (work[n], work[n + LANES], work[n + 2 * LANES], work[n + 3 * LANES]))
        at = at * span if sign == 0.0 else log1p(abs(2.0 * k * turn / fma(k + 1.0, turn, bend))) * (0.5 / k)
        at = at if (at >= 0.0) & (at <= span) else 0.5 * span
        work[_AT + i], work[_LOW + i], work[_HIGH + i] = math.nan if math.isnan(sign) else at, 0.0, span
    _climb(work, lanes, False)


def _mises_peak(work: Array, lanes: int) -> None:
    steps = 0
    for i in range(lanes):
        a, faces = work[INNER + i], face_stresses(work, i, i)
        p = curve_at(work, i, (-0.5, 1.0, -0.5), faces[0], a)
        q = curve_at(work, i, (_HALF_ROOT_THREE, 0.0, -_HALF_ROOT_THREE), faces[0], a)
        keep(work, _FIRST + i, p)
        keep(work, _SECOND + i, q)
        work[PEAK + i] = max(work[PEAK + i], mises_product(faces[0], faces[0]), mises_product(faces[1], faces[1]))
        alike = (work[MISFIT + i] == 0.0) & (work[AXIAL_RADIAL + i] == work[AXIAL_HOOP + i])
        at_faces = (alike & (abs(work[EXPONENT + i] - 1.0) < 1e-12)) | (work[MODULUS + i] == 0.0)
        search = (not at_faces) & (work[SPAN + i] > 0.0) & (work[LEFT + i] > 0.0) & (work[PEAK + i] < UNCOUNTED)
        work[_END + i] = 0.0 if search else math.nan
        work[_END_VALUE + i], work[_END_SLOPE + i] = p[0] * p[0] + q[0] * q[0], 2.0 * (p[0] * p[1] + q[0] * q[1])
        steps += search
    while steps:
        steps = searches = 0
        for i in range(lanes):
            low, span, first = work[_END + i], work[SPAN + i], work[_END_SLOPE + i]
            high = low + min(0.4 * span, 0.6 / (work[EXPONENT + i] + 1.0))
            last = high >= span
            high = span if last else high
            f = _expand(work, i, high, True)
            cubic = through_ends(f[0] - work[_END_VALUE + i], (high - low) * first, (high - low) * f[1])
            crosses, at = (first > 0.0) & (f[1] < 0.0), cubic_peak(cubic)
            search = crosses | ((at > 0.0) & (at < 1.0))
            at = at if crosses else -cubic[1] / (3.0 * cubic[2])
            work[_AT + i] = fma(at if (at > 0.0) & (at < 1.0) else 0.5, high - low, low) if search else math.nan
            work[_LOW + i], work[_HIGH + i], work[_SIGN + i] = low, high, 0.0 if crosses else first
            work[PEAK + i] = f[0] if (f[0] > work[PEAK + i]) & (not last) else work[PEAK + i]
            work[_END + i], work[_END_VALUE + i], work[_END_SLOPE + i] = math.nan if last else high, f[0], f[1]
            steps += high < span
            searches += search
        if searches:
            _climb(work, lanes, True)


def raise_peak(work: Array, lanes: int, kind: int) -> None:
    """Raise the row `PEAK` to a measure's greatest value."""
    if kind == MISES_SQUARED:
        _mises_peak(work, lanes)
    else:
        radial, hoop = linear_measure(kind, (1.0, 0.0, 0.0)), linear_measure(kind, (0.0, 1.0, 0.0))
        _linear_peak(work, lanes, (radial, hoop, linear_measure(kind, (0.0, 0.0, 1.0))))


def search(work: Array, _terms: Array, lanes: int) -> None:
    """Raise the best values to the peaks between the faces, as `peaks.search` does for any part."""
    for kind in range(MEASURES):
        bests, counted = work[BEST + kind * LANES :], 0
        for i in range(lanes):
            counted += (bests[i] < UNCOUNTED) & (work[LEFT + i] > 0.0)
        if counted:
            copy_row(bests, work[PEAK:], lanes)
            raise_peak(work, lanes, kind)
            copy_row(work[PEAK:], bests, lanes)
