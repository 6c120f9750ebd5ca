"""Lekhnitskii's closed form for a ring of one width, arranged to stay exact through k = 1, 2 and 3.

The state y = (w, σ_r) of `material` obeys r y′ = (B − 1) y + load, with B = [−coupling, compliance; modulus, coupling]
and B² = k². So any function of B is even + odd·B, and two modes, r^(k − 1) and r^(−k − 1), make up the solution.
"""

import math

from sweep.model import inline

Law = tuple[float, float, float]
"""Modulus, coupling and compliance."""
Shape = tuple[float, float, float, float, float]
"""Inner radius, outer radius, and the exponent, span and resonance of `modes`."""
Load = tuple[float, float, float]
"""Misfit, its slope, and ρω²."""
State = tuple[float, float]
"""w and σ_r."""


@inline
def _nearest_power(exponent: float) -> float:
    """Of the loads r⁰, r¹ and r², the one that comes closest to resonating with r^(k − 1)."""
    return 0.0 if exponent < 1.5 else 1.0 if exponent < 2.5 else 2.0


@inline
def expm1_over(rate: float, span: float) -> float:
    """(e^(rate·span) − 1)/rate, also at a rate of 0.

    >>> expm1_over(0.0, 2.0)
    2.0
    """
    return span if abs(rate) < 1e-15 else math.expm1(rate * span) / rate


@inline
def modes(inner_radius: float, thickness: float, law: Law) -> tuple[float, float, float]:
    """The exponent k, the span ln(b/a), and the resonance ((b/a)^d − 1)/d, where d is k − 1 less the nearest power.

    A solid core has only the regular mode, and a span of 0 drops the other from the formulas.
    """
    exponent = math.sqrt(law[1] * law[1] + law[0] * law[2])
    span = math.log1p(thickness / inner_radius) if inner_radius > 0.0 else 0.0
    return exponent, span, expm1_over(exponent - 1.0 - _nearest_power(exponent), span)


@inline
def _combine(law: Law, even: float, odd: float, state: State) -> State:
    """(even + odd·B)·state."""
    modulus, coupling, compliance = law
    strain, radial = state
    return (
        even * strain + odd * (compliance * radial - coupling * strain),
        even * radial + odd * (modulus * strain + coupling * radial),
    )


@inline
def _response(shape: Shape, power: float, rising: float, falling: float, scale: float) -> tuple[float, float]:
    """Even and odd parts of the response to a load (r/b)^power. `scale` is (a/b)^power."""
    _, _, exponent, span, resonance = shape
    up = resonance if power == _nearest_power(exponent) else (rising * scale - 1.0) / (exponent - 1.0 - power)
    down = (1.0 - falling * scale) / (exponent + 1.0 + power)
    if exponent > 0.0:
        return 0.5 * (up + down), (up - down) * (0.5 / exponent)
    return down, (down - span * falling * scale) / (1.0 + power)


@inline
def _growths(shape: Shape) -> tuple[float, float]:
    """(b/a)^(k − 1) and (b/a)^(−k − 1)."""
    a, b, exponent, _, resonance = shape
    ratio, power = a / b, _nearest_power(exponent)
    rising = 1.0 + (exponent - 1.0 - power) * resonance
    rising /= 1.0 if power == 0.0 else ratio if power == 1.0 else ratio * ratio
    return rising, ratio * ratio / rising


@inline
def cross_unloaded(law: Law, shape: Shape, state: State) -> State:
    """The state at the outer face of an unloaded ring, from that at its inner face.

    A disc of ν = 0.3 whose bore is half its rim, with unit radial stress and no hoop stress there:

    >>> law = (1.0, 0.3, 0.91)
    >>> round(cross_unloaded(law, (1.0, 2.0, *modes(1.0, 1.0, law)), (-0.3, 1.0))[1], 12)
    0.625
    """
    a, b, exponent, span, _ = shape
    rising, falling = _growths(shape)
    odd = (rising - falling) * (0.5 / exponent) if exponent > 0.0 else span * (a / b)
    return _combine(law, 0.5 * (rising + falling), odd, state)


@inline
def cross_loaded(law: Law, shape: Shape, load: Load) -> State:
    """The state at the outer face of a loaded ring that has none at its inner face."""
    b, ratio = shape[1], shape[0] / shape[1]
    rising, falling = _growths(shape)
    even, odd = _response(shape, 0.0, rising, falling, 1.0)
    level = _combine(law, even, odd, (load[0], 0.0))
    even, odd = _response(shape, 1.0, rising, falling, ratio)
    sloped = _combine(law, even, odd, (load[1] * b, 0.0))
    even, odd = _response(shape, 2.0, rising, falling, ratio * ratio)
    spun = _combine(law, even, odd, (0.0, -load[2] * b * b))
    return level[0] + sloped[0] + spun[0], level[1] + sloped[1] + spun[1]


@inline
def _in_mode(law: Law, odd: float, weights: State, state: State) -> float:
    strain, radial = _combine(law, 0.5, odd, state)
    return weights[0] * strain + weights[1] * radial


@inline
def integral(law: Law, shape: Shape, decay: float, weights: State, load: Load, inner: State, outer: State) -> float:
    """∫(weights·y) r dr over a whole ring, from the states at its faces. `decay` is expm1_over(1 − k, span)."""
    a, b, exponent, _, _ = shape
    odd, ratio = 0.5 / exponent, a / b
    rising = b * b * _in_mode(law, odd, weights, outer) - a * a * _in_mode(law, odd, weights, inner)
    falling, amplitude, scale = 0.0, _in_mode(law, -odd, weights, inner), 1.0
    for power in (0.0, 1.0, 2.0):
        term = (load[0], 0.0) if power == 0.0 else (load[1] * b, 0.0) if power == 1.0 else (0.0, -load[2] * b * b)
        area = (b * b - a * a * scale) / (power + 2.0)
        particular = _in_mode(law, -odd, weights, term) / (power + 1.0 + exponent)
        rising -= area * _in_mode(law, odd, weights, term)
        falling += area * particular
        amplitude -= scale * particular
        scale *= ratio
    return rising / (exponent + 1.0) + falling + amplitude * a * a * decay
