"""The modes R(x) of a uniform cantilever, and the integrals of them from which any blade's are combined."""

import numpy as np
from numpy.polynomial import legendre

from sweep.model import local_array

from .legendre import Array, operators, wave_series

HIGHEST_MODE = 20
SERIES_TERMS = 100
"""Enough Legendre terms to hold the square of the highest mode."""


def _roots() -> Array:
    """The roots of cosh k cos k = −1, by Newton's method on cos k + sech k."""
    k = (np.arange(HIGHEST_MODE) + 0.5) * np.pi
    for _ in range(6):
        k += (np.cos(k) + 1 / np.cosh(k)) / (np.sin(k) + np.tanh(k) / np.cosh(k))
    return k


def _parts(k: Array, x: Array) -> tuple[Array, Array, Array, Array]:
    """R = U − V·S(k)/T(k) is rising + falling − wave; the last part is the wave's slope by kx.

    The rising exponential is taken from the tip, so that nothing cancels as cosh and sinh would.
    """
    decay = np.exp(-k)
    tip = 2.0 * (np.sin(k) - np.cos(k) - decay) / (1.0 - decay * decay + 2.0 * decay * np.sin(k))
    ratio, sine, cosine = 1.0 - tip * decay, np.sin(k * x), np.cos(k * x)
    rising, falling = 0.25 * tip * np.exp(k * (x - 1.0)), 0.25 * (1.0 + ratio) * np.exp(-k * x)
    return rising, falling, 0.5 * (cosine - ratio * sine), -0.5 * (sine + ratio * cosine)


def _tables() -> tuple[Array, Array, Array]:
    nodes, weights = legendre.leggauss(SERIES_TERMS)
    x, weights, k = (nodes + 1) / 2, weights / 2, ROOTS[:, None]
    project = weights[:, None] * legendre.legvander(nodes, SERIES_TERMS - 1) * np.sqrt(2 * np.arange(SERIES_TERMS) + 1)
    times, integral = operators(SERIES_TERMS)
    rising, falling, wave, wave_slope = _parts(k, x)
    curvature = rising + falling + wave
    square = (rising + falling - wave) ** 2 @ project
    shortening = (k * (rising - falling - wave_slope)) ** 2 @ project @ integral.T
    one = np.broadcast_to(np.eye(1, SERIES_TERMS), square.shape)
    weighed = [square, square @ times]
    for series in (shortening, one):
        weighed += [series, series @ times, series @ times @ times]
    bending = [k**4 * curvature**power * x**moment @ weights for power in (2, 4) for moment in (0, 1)]
    return np.stack(weighed, axis=1), np.stack(bending, axis=1), curvature @ project


ROOTS = _roots()
_WEIGHED, _BENDING, CURVATURES = _tables()
"""For each mode: the series of what `mass_moments` integrates; `bending_moments`; the series of R″/k²."""


def mode_shape(mode: float, x: float) -> float:
    """R(x), which is ±1 at the tip."""
    rising, falling, wave, _ = _parts(ROOTS[int(mode) - 1], x)  # type: ignore[arg-type]
    return rising + falling - wave if x > 0.0 else 0.0  # type: ignore[return-value]


def bending_moments(mode: float) -> tuple[float, float, float, float]:
    """∫R″², ∫xR″², ∫R″⁴/k⁴ and ∫xR″⁴/k⁴."""
    row = _BENDING[int(mode) - 1]
    return row[0], row[1], row[2], row[3]


def mass_moments(mode: float, waviness: float, count: float) -> tuple[float, ...]:
    """The integrals of 1 + waviness·sin(π·count·x) times R², xR²; G, xG, x²G; 1, x, x², where G = ∫₀ˣ R′²."""
    table, sums = _WEIGHED[int(mode) - 1], local_array(8)
    for i in range(8):
        sums[i] = table[i, 0]
    if waviness != 0.0 and count > 0.0:
        wave = local_array(SERIES_TERMS)
        wave_series(count, wave)
        for k in range(SERIES_TERMS):
            for i in range(8):
                sums[i] += waviness * wave[k] * table[i, k]
    return sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]
