"""The greatest von Mises stress along the two faces of the liner, which the joints bend.

The wave G of `edge_bending` is here in units of the free growth, so the wall's growth is w = 1 + Re G. On each face
σ_v² is a quadratic form in w and v = Im G. It is sampled along the wall, and Halley's method climbs from the highest
sample of a rising stretch. Each step is a short loop over a block of designs, without branches, and is vectorised.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sweep.model import BLOCK, fma, inline, local_array

from ..common.edge_bending import Pair, near_waves, times, times_plus, twice_turned, waves

Form = tuple[float, float, float]
"""σ_v² = a·w² + b·w·v + c·v²."""
Floats = NDArray[np.float64]
Search = tuple[float, float, float]
"""For one face: σ_v² at the latest sample and at the best one, and the distance of the best from the disc."""
Forms = tuple[Floats, Floats, Floats]
Pairs = tuple[Floats, Floats]

_REACH = 5.5
"""The crest that stands highest is within βy = 4 of the disc, or a little further where the two ends meet."""
_SAMPLES, _SAMPLES_A_PASS = 12, 4
_ROW = BLOCK + 8  # not a power of two, so that the rows do not compete for the cache
# Where each row of the working space begins. A complex number takes two rows, as does what each face has one of.
_STEP, _FACTOR, _HERE, _BEFORE, _PREVIOUS, _BEST, _WHERE, _WORK = (_ROW * row for row in (0, 1, 3, 5, 7, 9, 11, 13))
_RATE, _MOVE = _BEFORE, _FACTOR  # once the sampling is over


@inline
def face_form(young: float, poisson: float, axial: float, hoop: float, bending: float) -> Form:
    """For a face whose strains are ε_x = axial·w + bending·v and ε_θ = hoop·w."""
    mean, shear = (0.5 * young / (1.0 - poisson)) ** 2, 0.75 * (young / (1.0 + poisson)) ** 2
    total, difference = axial + hoop, axial - hoop
    return (
        mean * total * total + shear * difference * difference,
        2.0 * bending * (mean * total + shear * difference),
        (mean + shear) * bending * bending,
    )


@inline
def _squared_stress(form: Form, wave: Pair) -> float:
    w, v = 1.0 + wave[0], wave[1]
    return fma(w, fma(form[0], w, form[1] * v), form[2] * v * v)


@inline
def _form(forms: Forms, i: int) -> Form:
    return forms[0][i], forms[1][i], forms[2][i]


@inline
def _get(work: Floats, index: int) -> Pair:
    return work[index], work[index + _ROW]


@inline
def _put(work: Floats, index: int, pair: Pair) -> None:
    work[index], work[index + _ROW] = pair


@inline
def _start(work: Floats, inner: Forms, outer: Forms, wave: Pairs, slope: Pairs, span: Floats) -> None:
    """Set the first sample at the disc, with one a step before it to tell whether the stress is rising."""
    for i in range(len(span)):
        # The last sample stops half a step short of the middle, where the slope is zero whether or not it is a crest.
        step = min(0.5 * span[i], _REACH) * (1.0 / (_SAMPLES - 0.5))
        even, odd = waves(step)
        here = wave[0][i], wave[1][i]
        before = times_plus(even, here, times(odd, (-slope[0][i], -slope[1][i])))
        work[_STEP + i] = step
        _put(work, _FACTOR + i, (2.0 * even[0], 2.0 * even[1]))
        _put(work, _HERE + i, here)
        _put(work, _BEFORE + i, before)
        _put(work, _PREVIOUS + i, (_squared_stress(_form(inner, i), before), _squared_stress(_form(outer, i), before)))
        _put(work, _BEST + i, (0.0, 0.0))
        _put(work, _WHERE + i, (0.0, 0.0))


@inline
def _keep_best(search: Search, value: float, distance: float) -> Search:
    """Take a sample as the best, if it is the highest so far that has risen from the one before."""
    previous, best, where = search
    risen = value if value >= previous else 0.0
    return value, max(risen, best), distance if risen > best else where


@inline
def _sample(work: Floats, inner: Forms, outer: Forms, first: int) -> None:
    """Look at both faces at a few distances, moving on by G(s + Δ) = 2 cosh(λΔ) G(s) − G(s − Δ)."""
    for i in range(len(inner[0])):
        here, before, factor = _get(work, _HERE + i), _get(work, _BEFORE + i), _get(work, _FACTOR + i)
        previous, best, where = _get(work, _PREVIOUS + i), _get(work, _BEST + i), _get(work, _WHERE + i)
        on_inner, on_outer = (previous[0], best[0], where[0]), (previous[1], best[1], where[1])
        for sample in range(_SAMPLES_A_PASS):
            distance = (first + sample) * work[_STEP + i]
            on_inner = _keep_best(on_inner, _squared_stress(_form(inner, i), here), distance)
            on_outer = _keep_best(on_outer, _squared_stress(_form(outer, i), here), distance)
            here, before = times_plus(factor, here, (-before[0], -before[1])), here
        _put(work, _HERE + i, here)
        _put(work, _BEFORE + i, before)
        _put(work, _PREVIOUS + i, (on_inner[0], on_outer[0]))
        _put(work, _BEST + i, (on_inner[1], on_outer[1]))
        _put(work, _WHERE + i, (on_inner[2], on_outer[2]))


@inline
def _moved(wave: Pair, slope: Pair, by: tuple[Pair, Pair]) -> tuple[Pair, Pair]:
    """G and G′ further along the wall, from the `waves` of that distance."""
    even, odd = by
    return times_plus(even, wave, times(odd, slope)), times_plus(even, slope, times(odd, twice_turned(wave)))


@inline
def _taylor(form: Form, wave: Pair, slope: Pair) -> tuple[float, float, float, float]:
    """σ_v² and the next three coefficients of its series along the wall."""
    a, b, c = form
    w, v = 1.0 + wave[0], wave[1]
    by_w, by_v = fma(2.0 * a, w, b * v), fma(2.0 * c, v, b * w)
    rate_w, rate_v = fma(2.0 * a, slope[0], b * slope[1]), fma(2.0 * c, slope[1], b * slope[0])
    return (
        0.5 * fma(by_w, w, by_v * v),
        fma(by_w, slope[0], by_v * slope[1]),
        fma(0.5, fma(rate_w, slope[0], rate_v * slope[1]), fma(by_v, wave[0], -by_w * v)),
        fma(1 / 3, fma(by_v, slope[0], -by_w * slope[1]), fma(rate_v, wave[0], -rate_w * v)),
    )


@inline
def _uphill(series: tuple[float, float, float, float], distance: float, step: float) -> float:
    """Halley's step towards the crest, kept on the wall and within half a step."""
    _, first, second, third = series
    fall = max(-second, 1e-100)
    move = first * fall / max(fma(2.0 * fall, fall, -1.5 * first * third), fall * fall)
    return max(min(move, min(0.5 * step, (_SAMPLES - 0.5) * step - distance)), max(-0.5 * step, -distance))


@inline
def _climb(work: Floats, forms: Forms, wave: Pairs, slope: Pairs, greatest: Floats) -> None:
    """Raise `greatest` to a face's σ_v² at the disc, and at the crest near its sample in the first row of `_WHERE`.

    The loops are short, so that several designs are under way at once.
    """
    for i in range(len(forms[0])):
        here, rate = _moved((wave[0][i], wave[1][i]), (slope[0][i], slope[1][i]), waves(work[_WHERE + i]))
        _put(work, _HERE + i, here)
        _put(work, _RATE + i, rate)
    for i in range(len(forms[0])):
        series = _taylor(_form(forms, i), _get(work, _HERE + i), _get(work, _RATE + i))
        work[_MOVE + i] = _uphill(series, work[_WHERE + i], work[_STEP + i])
    for i in range(len(forms[0])):
        here, rate = _moved(_get(work, _HERE + i), _get(work, _RATE + i), near_waves(work[_MOVE + i]))
        _put(work, _HERE + i, here)
        _put(work, _RATE + i, rate)
    for i in range(len(forms[0])):
        series = _taylor(_form(forms, i), _get(work, _HERE + i), _get(work, _RATE + i))
        move = _uphill(series, work[_WHERE + i] + work[_MOVE + i], work[_STEP + i])
        work[_BEST + i] = fma(move, fma(move, fma(move, series[3], series[2]), series[1]), series[0])
    for i in range(len(forms[0])):
        at_disc = _squared_stress(_form(forms, i), (wave[0][i], wave[1][i]))
        greatest[i] = max(greatest[i], at_disc, work[_BEST + i])


@inline
def greatest_stress(inner: Forms, outer: Forms, wave: Pairs, slope: Pairs, span: Floats, result: Floats) -> None:
    """The greatest σ_v on either face, from G and G′ at a disc, for walls of βL = `span` between the discs."""
    work = local_array(_WORK)
    _start(work, inner, outer, wave, slope, span)
    for first in range(0, _SAMPLES, _SAMPLES_A_PASS):
        _sample(work, inner, outer, first)
    result[:] = 0.0
    for forms in (inner, outer):
        _climb(work, forms, wave, slope, result)
        for i in range(len(span)):
            work[_WHERE + i] = work[_WHERE + _ROW + i]
    for i in range(len(span)):
        result[i] = math.sqrt(result[i])
