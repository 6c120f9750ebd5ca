"""The distributions that an input may be drawn from, each as its inverse distribution function."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from sweep._errors import InputError
from sweep._messages import warn
from sweep.model import Quantity
from sweep.study.given import check_value, read_one, warn_if_absurd, warn_of_bare_numbers
from sweep.study.values import Array
from sweep.units.convert import read_value

_NOTABLE_FRACTION = 1e-4
_LEAST = 2.0**-53
_REACH = 9.0
"""Standard deviations, beyond which no normal draw lies."""


class Distribution(Protocol):
    def at(self, fractions: Array) -> Array:
        """The values below which these fractions of the draws lie. It may overwrite `fractions`."""

    def describe(self) -> str: ...


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def at(self, fractions: Array) -> Array:
        fractions *= self.high - self.low
        fractions += self.low
        return fractions.clip(self.low, self.high, out=fractions)

    def describe(self) -> str:
        return f"uniform {[self.low, self.high]}"


@dataclass(frozen=True)
class Triangular:
    low: float
    likeliest: float
    high: float

    def at(self, fractions: Array) -> Array:
        width, rise, fall = self.high - self.low, self.likeliest - self.low, self.high - self.likeliest
        rising = self.low + np.sqrt(fractions * width * rise)
        falling = self.high - np.sqrt((1 - fractions) * width * fall)
        return np.where(fractions * width < rise, rising, falling).clip(self.low, self.high)

    def describe(self) -> str:
        return f"triangular {[self.low, self.likeliest, self.high]}"


@dataclass(frozen=True)
class Normal:
    mean: float
    deviation: float

    def at(self, fractions: Array) -> Array:
        from scipy.special import ndtri

        values: Array = ndtri(fractions, out=fractions)
        values *= self.deviation
        values += self.mean
        return values

    def outside(self, low: float, high: float) -> tuple[float, float]:
        """The fractions that lie below `low` and above `high`."""
        if not self.deviation:
            return 0.0, 0.0
        below, above = (math.erfc(gap / self.deviation / math.sqrt(2)) for gap in (self.mean - low, high - self.mean))
        return 0.5 * below, 0.5 * above

    def describe(self) -> str:
        return f"normal {[self.mean, self.deviation]}"


@dataclass(frozen=True)
class Lognormal:
    logarithm: Normal

    def at(self, fractions: Array) -> Array:
        return np.exp(self.logarithm.at(fractions), out=fractions)

    def outside(self, low: float, high: float) -> tuple[float, float]:
        return self.logarithm.outside(math.log(low) if low > 0 else -math.inf, math.log(high))

    def describe(self) -> str:
        return f"log{self.logarithm.describe()}"


@dataclass(frozen=True)
class Weibull:
    scale: float
    shape: float

    def at(self, fractions: Array) -> Array:
        with np.errstate(over="ignore"):
            return self.scale * (-np.log1p(-fractions)) ** (1 / self.shape)

    def outside(self, low: float, high: float) -> tuple[float, float]:
        with np.errstate(over="ignore"):
            lower, upper = (np.array([max(low, 0), high]) / self.scale) ** self.shape
        return -math.expm1(-lower), math.exp(-upper)

    def describe(self) -> str:
        return f"weibull {[self.scale, self.shape]}"


@dataclass(frozen=True)
class Truncated:
    """A distribution with tails, cut off at `low` and `high`."""

    whole: Normal | Lognormal | Weibull
    low: float
    high: float

    def at(self, fractions: Array) -> Array:
        below, above = self.whole.outside(self.low, self.high)
        fractions *= 1 - above - below
        fractions += below
        values = self.whole.at(fractions.clip(_LEAST, 1 - _LEAST, out=fractions))
        return values.clip(self.low, self.high, out=values)

    def describe(self) -> str:
        return self.whole.describe()


_Read = tuple[Distribution, str]
"""With the unit that was typed."""


def _ends(values: Sequence[Any], quantity: Quantity) -> tuple[list[float], str]:
    cells = [read_one(value, quantity) for value in values]
    for value, typed in cells:
        check_value(value, quantity, typed)
    numbers = [value for value, _ in cells]
    if numbers != sorted(numbers) or not numbers[-1] - numbers[0] < math.inf:
        order = (
            "the lower end first" if len(values) == 2 else "the least, the likeliest and the greatest, in that order"
        )
        raise InputError(f"the range is empty; write {order}")
    warn_of_bare_numbers(cells, quantity)
    return numbers, next((typed for _, typed in cells if typed), "")


def _uniform(values: Sequence[Any], quantity: Quantity) -> _Read:
    ends, unit = _ends(values, quantity)
    return Uniform(*ends), unit


def _triangular(values: Sequence[Any], quantity: Quantity) -> _Read:
    ends, unit = _ends(values, quantity)
    return Triangular(*ends), unit


def _centre(value: Any, quantity: Quantity) -> tuple[float, str]:
    number, unit = read_one(value, quantity)
    check_value(number, quantity, unit)
    if not unit:
        warn_if_absurd(number, quantity)
    return number, unit


def _moments(values: Sequence[Any], quantity: Quantity) -> tuple[float, float, str]:
    mean, unit = _centre(values[0], quantity)
    deviation, other = read_value(values[1], quantity.unit, difference=True)
    if not 0 <= _REACH * deviation < math.inf or not math.isfinite(abs(mean) + _REACH * deviation):
        raise InputError("the standard deviation must be 0 or more, and finite")
    if unit and deviation and not other and read_value(f"1 {unit}", quantity.unit, difference=True)[0] != 1:
        warn(f'the standard deviation is a bare number, so it is SI; did you mean "{deviation:g} {unit}"?')
    return mean, deviation, unit or other


def _normal(values: Sequence[Any], quantity: Quantity) -> _Read:
    mean, deviation, unit = _moments(values, quantity)
    return _truncated(Normal(mean, deviation), mean - _REACH * deviation, mean + _REACH * deviation, quantity), unit


def _lognormal(values: Sequence[Any], quantity: Quantity) -> _Read:
    mean, deviation, unit = _moments(values, quantity)
    if mean <= 0:
        raise InputError("the mean must be above 0; it is that of the quantity itself, not of its logarithm")
    variance = math.log1p(min(deviation / mean, 1e100) ** 2)
    logarithm = Normal(math.log(mean) - variance / 2, math.sqrt(variance))
    return _truncated(Lognormal(logarithm), 0.0, np.finfo(float).max, quantity), unit


def _weibull(values: Sequence[Any], quantity: Quantity) -> _Read:
    if isinstance(values[1], str) and quantity.unit and not values[1].strip()[-1:].isdigit():
        raise InputError("the shape is a plain number, and comes second: [scale, shape]")
    scale, unit = _centre(values[0], quantity)
    shape = read_value(values[1], "")[0]
    if not (scale > 0 and 0 < shape < math.inf):
        raise InputError("the scale and the shape must both be above 0")
    return _truncated(Weibull(scale, shape), 0.0, np.finfo(float).max, quantity), unit


def _truncated(whole: Normal | Lognormal | Weibull, low: float, high: float, quantity: Quantity) -> Truncated:
    lows = [quantity.at_least, None if quantity.above is None else math.nextafter(quantity.above, math.inf)]
    highs = [quantity.at_most, None if quantity.below is None else math.nextafter(quantity.below, -math.inf)]
    low = max(bound for bound in (low, *lows) if bound is not None)
    high = min(bound for bound in (high, *highs) if bound is not None)
    if (lost := sum(whole.outside(low, high))) > _NOTABLE_FRACTION:
        warn(f"{100 * lost:.3g}% of the distribution is not {quantity.domain}; it is cut off there")
    return Truncated(whole, low, high)


DISTRIBUTIONS: dict[str, tuple[tuple[str, ...], Callable[[Sequence[Any], Quantity], _Read]]] = {
    "uniform": (("low", "high"), _uniform),
    "normal": (("mean", "standard deviation"), _normal),
    "lognormal": (("mean", "standard deviation"), _lognormal),
    "weibull": (("scale", "shape"), _weibull),
    "triangular": (("least", "likeliest", "greatest"), _triangular),
}
"""The names of each one's values, and what reads them."""
