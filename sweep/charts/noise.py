"""Tell the rounding that is left of a zero from a number that is just small."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sweep.charts.catalog import Variable
from sweep.charts.source import Array

_NEGLIGIBLE = 1e-12
_FEW_BITS = 2.0**20


def scale(variable: Variable, beside: Iterable[tuple[Variable, ArrayLike]]) -> float:
    """The greatest finite size among the values with the same unit. Plain numbers have no common scale."""
    sizes = [np.abs(np.ravel(values)) for other, values in beside if other.unit == variable.unit != "1"]
    joined = np.concatenate([[], *sizes])
    return float(joined[np.isfinite(joined)].max(initial=0))


def cleaned(variable: Variable, values: ArrayLike, scale: float = 0.0) -> Array:
    """SI values, with 0 for what is left when equal numbers are subtracted.

    Such a rest is tiny in its display unit. It is also negligible beside `scale`, or has only a few significant bits;
    a small number that was really computed, such as a probability, has them all.

    >>> ratio = Variable("ratio", (), {}, False)
    >>> cleaned(ratio, [(0.1 + 0.2) / 0.3 - 1, 3.7e-16, 0.5]).tolist()
    [0.0, 3.7e-16, 0.5]
    >>> stress = Variable("stress", (), {"units": "Pa", "display_units": "MPa"}, False)
    >>> cleaned(stress, [3.7e-8, 2e8], scale=1e30).tolist()
    [0.0, 200000000.0]
    """
    values = np.asarray(values, dtype=float)
    shown = np.abs(variable.shown(values))
    with np.errstate(invalid="ignore"):
        few_bits = (np.frexp(values)[0] * _FEW_BITS % 1 == 0) & (shown < 1e-10)
    return np.where(few_bits | ((np.abs(values) < _NEGLIGIBLE * scale) & (shown < 1e-6)), 0.0, values)


def cleaned_column(values: ArrayLike, unit: str) -> Array:
    """The same for numbers that are already in the unit in which they are shown."""
    variable = Variable("", (), {"units": unit}, False)
    return cleaned(variable, values, scale(variable, [(variable, values)]))
