"""The values of an input over the grid, in SI, made only a window at a time."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sweep.study.spacing import EvenRatios, EvenSteps, TypedEnds, as_decimal

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Window = Mapping[str, slice]
"""A box of the grid: for each axis, a slice with its start and stop."""


class Values(Protocol):
    @property
    def dims(self) -> tuple[str, ...]:
        """The axes that it varies along, in the grid's order."""

    def block(self, window: Window) -> Array:
        """Its values in a window, with one dimension for each of `dims`, and a last one if each value is an array.

        A point has the same value whatever window it is asked for in. The caller must not write to the result.
        """

    def describe(self) -> str:
        """A short text that differs whenever the values do, for the cube's fingerprint."""


@dataclass(frozen=True, eq=False)
class Listed:
    """Values held in memory: a fixed value, a list, a column of cases or an array."""

    dims: tuple[str, ...]
    array: Array
    enumerated: bool = False
    """Whether the values were typed one by one, as stock sizes are."""

    def nearest(self, value: float) -> float:
        """The one of its values that is nearest to a number."""
        return float(self.array.flat[np.abs(self.array - value).argmin()])

    def block(self, window: Window) -> Array:
        index: Any = (*(window[dim] for dim in self.dims), ...)
        return self.array[index]

    def describe(self) -> str:
        if self.array.size <= 6:
            return repr(self.array.tolist())
        digest = hashlib.sha256(np.ascontiguousarray(self.array).data).hexdigest()[:16]
        return f"{' × '.join(map(str, self.array.shape))} values ({digest})"


@dataclass(frozen=True)
class Spaced:
    """`num` values from `start` to `stop`, both included, evenly spaced in the value or in its logarithm.

    Each is the very number that typing it would give, so that steps of 0.1 reach 0.3 and not its neighbour.

    >>> Spaced("x", 0.1, 0.5, 5).block({"x": slice(1, 4)}).tolist()
    [0.2, 0.3, 0.4]
    """

    dim: str
    start: float
    stop: float
    num: int
    log: bool = False
    typed: TypedEnds | None = None
    """The ends in the unit that the values are round in; by default `start` and `stop` as decimals."""
    format_1: "Format1Range | None" = None
    """Where its ends or its rounding differ there."""

    @property
    def dims(self) -> tuple[str, ...]:
        return (self.dim,)

    @cached_property
    def _spacing(self) -> EvenSteps | EvenRatios:
        ends = self.typed or TypedEnds(as_decimal(self.start), as_decimal(self.stop))
        return (EvenRatios if self.log else EvenSteps)(ends, max(self.num - 1, 1))

    def block(self, window: Window) -> Array:
        part = window[self.dim]
        values = self._spacing.values(int(part.start), int(part.stop))
        if part.start == 0:
            values[:1] = self.start
        if part.stop == self.num:
            values[-1:] = self.stop
        return values

    def nearest(self, value: float) -> float:
        """The one of its values that is nearest to a number."""
        value = min(max(value, min(self.start, self.stop)), max(self.start, self.stop))
        if self.num == 1:
            return value
        if self.log:
            fraction = math.log(value / self.start) / math.log(self.stop / self.start)
        else:
            fraction = (value - self.start) / (self.stop - self.start)
        index = round(fraction * (self.num - 1))
        return float(self.block({self.dim: slice(index, index + 1)})[0])

    def describe(self) -> str:
        unit = f" in units of {self.typed.factor!r}" if self.typed and self.typed.converts else ""
        return (
            f"{self.num} values from {self.start!r} to {self.stop!r}, {'log' if self.log else 'linear'} spacing{unit}"
        )

    def as_format_1(self) -> "Format1Range":
        """The range with the values and the description that it has in a cube of format 1."""
        return self.format_1 or Format1Range(self.dim, self.start, self.stop, self.num, self.log)


@dataclass(frozen=True)
class Format1Range(Spaced):
    """A range as cubes of format 1 hold it, some values a rounding away from `Spaced`'s. They resume with these."""

    decimals: int | None = None

    def as_format_1(self) -> "Format1Range":
        return self

    def block(self, window: Window) -> Array:
        part = window[self.dim]
        values = np.arange(part.start, part.stop, dtype=np.float64)
        if self.log:
            values *= np.log(self.stop / self.start) / max(self.num - 1, 1)
            np.exp(values, out=values)
            values *= self.start
        else:
            values *= (self.stop - self.start) / max(self.num - 1, 1)
            values += self.start
        if self.decimals is not None:
            values.round(self.decimals, out=values)
            values += 0.0  # no negative zero
        if part.stop == self.num > 1:
            values[-1] = self.stop
        return values

    def describe(self) -> str:
        spacing = ", log" if self.log else "" if self.decimals is None else f", to {self.decimals} decimals"
        return f"{self.num} values from {self.start!r} to {self.stop!r}{spacing}"


@dataclass(frozen=True, eq=False)
class Chosen:
    """A property of the material, or other row of a table, that each point has chosen."""

    indices: Listed
    column: Array

    @property
    def dims(self) -> tuple[str, ...]:
        return self.indices.dims

    def block(self, window: Window) -> Array:
        return np.asarray(self.column[self.indices.block(window).astype(np.intp)])

    def describe(self) -> str:
        return f"{Listed((), self.column).describe()} chosen by {self.indices.describe()}"
