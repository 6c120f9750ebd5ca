"""Lekhnitskii's closed form for a ring of one width, arranged to stay exact through k = 1, 2 and 3.

The state y = (w, σ_r) of `material` obeys r y′ = (B − 1) y + load, with B = [−coupling, compliance; modulus, coupling]
and B² = k². So any function of B is even + odd·B, and two modes, r^(k − 1) and r^(−k − 1), make up the solution.
"""

import math

from sweep.model import fma, inline

from .elementary import exponential

Law = tuple[float, float, float]
"""Modulus, coupling and compliance."""
Load = tuple[float, float, float]
"""Misfit, its slope, and ρω²."""
State = tuple[float, float]
"""w and σ_r."""
Mode = tuple[float, float, float]
"""What a mode has grown to from 1 at the inner face; and from 0, under the loads 1 and (r/a)²."""

_LEAST_EXPONENT = 1e-5
"""Segments have k = 0, where the two modes are one. Taking this for it errs by k², and the rounding grows by 1/k."""


@inline
def exponent_of(law: Law) -> float:
    """Lekhnitskii's k."""
    return max(math.sqrt(fma(law[1], law[1], law[0] * law[2])), _LEAST_EXPONENT)


@inline
def growth(rate: float, span: float) -> tuple[float, float]:
    """e^(rate·span), and its integral (e^(rate·span) − 1)/rate, also at a rate of 0.

    >>> [float(value) for value in growth(0.0, 2.0)]
    [1.0, 2.0]
    """
    rate = rate if rate != 0.0 else 2.0**-100
    grown, rise = exponential(rate * span)
    return grown, rise / rate


@inline
def modes(exponent: float, span: float, square: float) -> tuple[Mode, Mode]:
    """The rising and the falling mode where ln(r/a) is `span` and (r/a)² is `square`."""
    high = exponent > 2.0  # of the two loads, the one that can resonate is integrated by `growth`
    near, far = (square, 1.0) if high else (1.0, square)
    grown, resonant = growth(exponent - (3.0 if high else 1.0), span)
    rising, resonant = near * grown, near * resonant
    other, falling = (rising - far) / (exponent - (1.0 if high else 3.0)), 1.0 / (rising * square)
    return (
        (rising, other if high else resonant, resonant if high else other),
        (falling, (1.0 - falling) / (exponent + 1.0), (square - falling) / (exponent + 3.0)),
    )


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
def _from_modes(law: Law, exponent: float, rising: float, falling: float, state: State) -> State:
    """What becomes of a state or a load whose parts in the two modes grow by these factors."""
    return _combine(law, 0.5 * (rising + falling), (rising - falling) * (0.5 / exponent), state)


@inline
def cross(law: Law, a: float, b: float, exponent: float, span: float) -> tuple[float, ...]:
    """The states at the outer face for a unit of w at the inner face, of σ_r there, of misfit, and of ρω².

    A solid core has a span of 0. A disc of ν = 0.3 whose bore is half its rim, with a unit σ_r and no σ_θ there:

    >>> states = cross((1.0, 0.3, 0.91), 1.0, 2.0, 1.0, math.log(2))
    >>> round(float(states[3] - 0.3 * states[1]), 12)
    0.625
    """
    rising, falling = modes(exponent, span, (b / a) ** 2 if a > 0.0 else 1.0)
    up, down = (a * a * rising[2], a * a * falling[2]) if a > 0.0 else (0.5 * b * b, 0.25 * b * b)
    return (
        _from_modes(law, exponent, rising[0], falling[0], (1.0, 0.0))
        + _from_modes(law, exponent, rising[0], falling[0], (0.0, 1.0))
        + _from_modes(law, exponent, rising[1], falling[1], (1.0, 0.0))
        + _from_modes(law, exponent, up, down, (0.0, -1.0))
    )


@inline
def _in_mode(law: Law, odd: float, weights: State, state: State) -> float:
    strain, radial = _combine(law, 0.5, odd, state)
    return weights[0] * strain + weights[1] * radial


@inline
def integral(
    law: Law, a: float, b: float, exponent: float, decay: float, weights: State, load: Load, inner: State, outer: State
) -> float:
    """∫(weights·y) r dr over a whole ring, from the states at its faces. `decay` is ∫(r/a)^(1 − k) dr/r."""
    odd, ratio = 0.5 / exponent, a / b
    rising = b * b * _in_mode(law, odd, weights, outer) - a * a * _in_mode(law, odd, weights, inner)
    falling, amplitude, scale = 0.0, _in_mode(law, -odd, weights, inner), 1.0
    for power in range(3):
        term = (load[0], 0.0) if power == 0 else (load[1] * b, 0.0) if power == 1 else (0.0, -load[2] * b * b)
        area = (b * b - a * a * scale) / (power + 2.0)
        particular = _in_mode(law, -odd, weights, term) / (power + 1.0 + exponent)
        rising -= area * _in_mode(law, odd, weights, term)
        falling += area * particular
        amplitude -= scale * particular
        scale *= ratio
    return rising / (exponent + 1.0) + falling + amplitude * a * a * decay
