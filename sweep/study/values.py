"""The values of an input over the grid, in SI, made only a window at a time."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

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
    """`num` values from `start` to `stop`, both included, evenly spaced in the value or in its logarithm."""

    dim: str
    start: float
    stop: float
    num: int
    log: bool = False
    decimals: int | None = None
    """Every value has no more decimal places than this, so that steps of 0.1 reach 0.3 and not its neighbour."""

    @property
    def dims(self) -> tuple[str, ...]:
        return (self.dim,)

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

    def as_format_1(self) -> "Spaced":
        """The range with the values and the description that it has in a cube of format 1."""
        return self


@dataclass(frozen=True, eq=False)
class Chosen:
    """A property of the material, or other row of a table, that each point has chosen."""

    places: Listed
    column: Array

    @property
    def dims(self) -> tuple[str, ...]:
        return self.places.dims

    def block(self, window: Window) -> Array:
        return np.asarray(self.column[self.places.block(window).astype(np.intp)])

    def describe(self) -> str:
        return f"{Listed((), self.column).describe()} chosen by {self.places.describe()}"
