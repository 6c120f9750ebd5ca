"""Take the rounding of a conversion off its result."""

import numpy as np
from numpy.typing import NDArray

_DIGITS = 12
_TOLERANCE = 7e-16
_TENS = np.array([float(10**power) for power in range(23)])
_LONG = 256


def shortened(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each value, or the decimal of twelve digits that lies within three roundings of it. May write to `values`.

    >>> float(shortened(np.array(0.7 * 0.001)))
    0.0007
    """
    if values.ndim != 1 or values.size < _LONG:
        return _each(values)
    low, high = values.min(), values.max()
    decimals = _decimals(low)
    if not (low > 0 and 0 <= decimals == _decimals(high)):
        return _each(values)
    # Within one power of ten, the few values that are near a short decimal can be found quickly.
    gaps = values * _TENS[decimals]
    gaps -= np.rint(gaps)
    near = np.flatnonzero(np.abs(gaps, out=gaps) < 2 * _TOLERANCE * 10**_DIGITS)
    values[near] = _nearest(values[near], decimals)
    return values


def _each(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return _nearest(values, _decimals(values))


def _decimals(values: NDArray[np.float64]) -> NDArray[np.int64]:
    with np.errstate(all="ignore"):
        decimals = np.nan_to_num(_DIGITS - 1 - np.floor(np.log10(np.abs(values))))
    return np.asarray(np.clip(decimals, -22, 22), dtype=np.int64)


def _nearest(values: NDArray[np.float64], decimals: NDArray[np.int64]) -> NDArray[np.float64]:
    up, down = _TENS[np.maximum(decimals, 0)], _TENS[np.maximum(-decimals, 0)]
    with np.errstate(all="ignore"):
        short = np.rint(values * up / down) * down / up
        return np.where(np.abs(short - values) <= _TOLERANCE * np.abs(values), short, values)
