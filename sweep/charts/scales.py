"""Round numbers for ticks, grid lines, contour levels and tables."""

import math

import numpy as np

from sweep.charts.source import Array

_SERIES: tuple[tuple[float, ...], ...] = (
    (1,),
    (1, 3),
    (1, 2, 5),
    (1, 2, 3, 5, 7),
    (1, 1.5, 2, 3, 4, 5, 6, 8),
    (1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9),
)
_GRIDS: tuple[tuple[float, ...], ...] = (
    (1, 2, 5),
    tuple(range(1, 10)),
    (*np.arange(1, 5, 0.5), *range(5, 10)),
    (*np.arange(1, 2, 0.1), *np.arange(2, 5, 0.5), *range(5, 10)),
    (*np.arange(1, 2, 0.1), *np.arange(2, 5, 0.2), *np.arange(5, 10, 0.5)),
)


def round_values(low: float, high: float, most: int, log: bool = False) -> Array:
    """At most about `most` round values between two ends, evenly spread on a linear or a logarithmic scale."""
    if not low < high:
        return np.array([low])
    if log and high > 3 * low > 0:
        options = [_decades(low, high, series) for series in _SERIES]
        fitting = [values for values in options if len(values) <= most]
        return fitting[-1] if fitting else options[0][:: math.ceil(len(options[0]) / most)]
    return _multiples(low, high, round_step((high - low) / most))


def grid_values(low: float, high: float, most: int, ticks: Array, log: bool) -> Array:
    """At most about `most` values for the fine grid between the ticks."""
    if log and high > 3 * low > 0:
        options = [_decades(low, high, series) for series in _GRIDS]
        fitting = [values for values in options if len(values) <= most]
        return fitting[-1] if fitting else _decades(low, high, (1,))
    step = ticks[1] - ticks[0] if len(ticks) > 1 else high - low
    parts = (10, 4, 2) if f"{step:.0e}"[0] == "2" else (10, 5, 2) if f"{step:.0e}"[0] == "1" else (10, 5)
    return _multiples(low, high, step / next((k for k in parts if (high - low) / step * k <= most), 1))


def round_step(least: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least * (1 - 1e-9))


def round_ends(low: float, high: float, log: bool) -> tuple[float, float]:
    """A range that holds these ends and stops at round values."""
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = 0.1 * abs(low) or 1.0
        low, high = low - margin, high + margin
    if log and high > 3 * low > 0:
        values = _decades(low / 10, high * 10, _SERIES[4] if high < 1e4 * low else (1,))
        return values[values <= low * (1 + 1e-9)][-1], values[values >= high * (1 - 1e-9)][0]
    if not log and 0 < low < 0.25 * high:
        low = 0.0
    step = round_step((high - low) / 14)
    first, last = math.floor(low / step + 1e-6) * step, math.ceil(high / step - 1e-6) * step
    return low if log and first <= 0 else first, last


def _multiples(low: float, high: float, step: float) -> Array:
    return np.arange(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1, dtype=np.float64) * step


def _decades(low: float, high: float, series: tuple[float, ...]) -> Array:
    powers = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values = np.outer(powers, series).ravel()
    return values[(values >= low * (1 - 1e-9)) & (values <= high * (1 + 1e-9))]
