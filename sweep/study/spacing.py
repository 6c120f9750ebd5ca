"""The values of a range, each rounded once from its exact value, as it would be if it were typed."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from sweep.units.rounding import shortened

_EXACT = 2**52
"""Floats hold every whole number up to this, and its half."""


def as_decimal(value: float) -> Fraction:
    """The shortest decimal that gives a float: 1/10 for 0.1."""
    return Fraction(repr(float(value)))


@dataclass(frozen=True)
class TypedEnds:
    """A range's exact ends, in a unit with this factor and offset to SI."""

    first: Fraction
    last: Fraction
    factor: float = 1.0
    offset: float = 0.0

    @property
    def converts(self) -> bool:
        return (self.factor, self.offset) != (1, 0)

    def to_si(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """What `scaled` does to typed values, in place."""
        if not self.converts:
            return values
        values *= self.factor
        if self.offset:
            values += self.offset
        return shortened(values)


class EvenSteps:
    """Values (origin + index × stride) / denominator: whole numbers up to the one division, where they fit a float."""

    def __init__(self, ends: TypedEnds, intervals: int) -> None:
        self._ends = ends
        self._step = (ends.last - ends.first) / intervals
        self._denominator = math.lcm(ends.first.denominator, self._step.denominator)
        self._origin, self._stride = int(ends.first * self._denominator), int(self._step * self._denominator)
        greatest = max(self._denominator, abs(self._origin) + (intervals + 1) * abs(self._stride))
        self._whole = bool(self._stride) and greatest < _EXACT

    def values(self, start: int, stop: int) -> NDArray[np.float64]:
        if self._whole:
            origin, stride = self._origin, self._stride
            values = np.arange(origin + start * stride, origin + (stop - 0.5) * stride, stride, dtype=np.float64)
            values /= self._denominator
        else:
            values = np.arange(start, stop, dtype=np.float64)
            values *= float(self._step)
            values += float(self._ends.first)
        return self._ends.to_si(values)


class EvenRatios:
    """Values origin × base^exponent. Those with a whole exponent are the only ones that can be typed, and are exact.

    The base and the origin are the least that serve, so ranges that share a value compute it alike.
    """

    def __init__(self, ends: TypedEnds, intervals: int) -> None:
        base, self._span = _as_power(ends.last / ends.first)
        self._intervals, self._log = intervals, math.log(base)
        self._shift = math.floor(math.log(abs(ends.first)) / self._log + 1e-9) if base in (2, 10) else 0
        self._origin = float(ends.first / base**self._shift) * ends.factor
        self._stride = intervals // math.gcd(intervals, self._span)
        powers = (index * self._span // intervals for index in range(0, intervals + 1, self._stride))
        self._exact = ends.to_si(np.array([float(ends.first * base**power) for power in powers]))

    def values(self, start: int, stop: int) -> NDArray[np.float64]:
        values = np.arange(start, stop, dtype=np.float64)
        values *= self._span
        values += float(self._shift * self._intervals)
        values /= self._intervals
        values *= self._log
        np.exp(values, out=values)
        values *= self._origin
        first = -(-start // self._stride)
        typed = values[first * self._stride - start :: self._stride]
        typed[:] = self._exact[first : first + len(typed)]
        return values


def _as_power(ratio: Fraction) -> tuple[Fraction, int]:
    """A base of at least 1 and the greatest whole exponent that give a ratio: 1/1000 is 10 to the power -3."""
    sign, ratio = (1, ratio) if ratio >= 1 else (-1, 1 / ratio)
    for exponent in range(ratio.numerator.bit_length(), 1, -1):
        top, bottom = (round(math.exp(math.log(part) / exponent)) for part in ratio.as_integer_ratio())
        if (top**exponent, bottom**exponent) == ratio.as_integer_ratio():
            return Fraction(top, bottom), sign * exponent
    return ratio, sign
