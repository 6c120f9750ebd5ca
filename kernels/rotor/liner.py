"""The greatest von Mises stress along the two faces of the liner, which the joints bend.

The wave G of `edge_bending` is here in units of the free growth, so the wall's growth is w = 1 + Re G. On each face
σ_v² is a quadratic form in w and v = Im G. It is sampled along the wall, and Newton's method climbs from the highest
sample of a rising stretch. No step branches, so a loop over designs is vectorised.
"""

from sweep.model import fma, inline

from ..common.edge_bending import Pair, times, times_plus, twice_turned, waves

Form = tuple[float, float, float]
"""σ_v² = a·w² + b·w·v + c·v²."""
Search = tuple[float, float, float]
"""σ_v² at the latest sample, at the best one so far, and the distance of the best from the disc."""

_REACH = 5.5
"""The crest that stands highest is within βy = 4 of the disc, or a little further where the two ends meet."""
_SAMPLES = 12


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
def _note(search: Search, form: Form, wave: Pair, distance: float) -> Search:
    previous, best, where = search
    value = _squared_stress(form, wave)
    better = (value >= previous) & (value > best)
    return value, value if better else best, distance if better else where


@inline
def _climb(form: Form, wave: Pair, slope: Pair, distance: float, step: float, end: float) -> Pair:
    """One step of Newton's method, kept on the wall: σ_v² at `distance`, and the next distance."""
    even, odd = waves(distance)
    here, rate = times_plus(even, wave, times(odd, slope)), times_plus(even, slope, times(odd, twice_turned(wave)))
    w, v = 1.0 + here[0], here[1]
    by_w, by_v = fma(2.0 * form[0], w, form[1] * v), fma(2.0 * form[2], v, form[1] * w)
    first = fma(by_w, rate[0], by_v * rate[1])
    half_second = fma(rate[0], fma(form[0], rate[0], form[1] * rate[1]), form[2] * rate[1] * rate[1])
    half_second += fma(by_v, here[0], -by_w * here[1])
    move = first / max(-2.0 * half_second, 1e-300)
    move = max(min(move, min(0.5 * step, end - distance)), max(-0.5 * step, -distance))
    return 0.5 * fma(by_w, w, by_v * v) + move * fma(half_second, move, first), distance + move


@inline
def _crest(form: Form, wave: Pair, slope: Pair, distance: float, step: float, end: float) -> float:
    distance = _climb(form, wave, slope, distance, step, end)[1]
    distance = _climb(form, wave, slope, distance, step, end)[1]
    return max(_climb(form, wave, slope, distance, step, end)[0], _squared_stress(form, wave))


@inline
def greatest_squared_stress(inner: Form, outer: Form, wave: Pair, slope: Pair, span: float) -> float:
    """The greatest σ_v² on either face, from G and G′ at a disc, for a wall of βL = `span` between the discs."""
    end = min(0.5 * span, _REACH)
    # The last sample stops half a step short of the middle, where the slope is zero whether or not it is a crest.
    step = end * (1.0 / (_SAMPLES - 0.5))
    even, odd = waves(step)
    here, before = wave, times_plus(even, wave, times((-odd[0], -odd[1]), slope))
    on_inner, on_outer = (_squared_stress(inner, before), 0.0, 0.0), (_squared_stress(outer, before), 0.0, 0.0)
    factor = 2.0 * even[0], 2.0 * even[1]
    for sample in range(_SAMPLES):
        on_inner, on_outer = _note(on_inner, inner, here, sample * step), _note(on_outer, outer, here, sample * step)
        here, before = times_plus(factor, here, (-before[0], -before[1])), here
    return max(_crest(inner, wave, slope, on_inner[2], step, end), _crest(outer, wave, slope, on_outer[2], step, end))
