"""Read parts of a result, which may be far larger than the memory."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.charts.catalog import Catalog, Variable, with_bare_axes

Array = NDArray[np.float64]
Indices = range | NDArray[np.intp]
Picks = Mapping[str, int | Indices]
"""For each axis, the one index that it is held at, or the indices to read."""
Key = tuple[slice | NDArray[np.intp], ...]
"""What to read along each dimension of an array."""

BLOCK_POINTS = 1 << 21


@dataclass(frozen=True)
class Field:
    """Where a variable's numbers are."""

    chunks: Mapping[str, int]
    read: Callable[[Key], NDArray[Any]]


class Source:
    """A result to take slices from. `sweep.charts.results` makes one."""

    def __init__(self, fields: Mapping[Variable, Field], lengths: Mapping[str, int], attrs: Mapping[str, Any]) -> None:
        self.catalog = Catalog(with_bare_axes(list(fields), lengths), lengths, self._value)
        self.attrs, self.fields = attrs, fields
        self._fields = {variable.name: field for variable, field in fields.items()}

    @property
    def unfinished(self) -> bool:
        return self.attrs.get("status", "complete") != "complete"

    def with_units(self, units: Mapping[str, str]) -> "Source":
        """The same numbers, with other display units for some SI units."""
        fields = {}
        for old, field in self.fields.items():
            attrs = {"display_units": units[old.unit]} if old.unit in units else {}
            fields[replace(old, attrs={**old.attrs, **attrs})] = field
        return Source(fields, self.catalog.lengths, self.attrs)

    def read(self, variable: Variable, picks: Picks, axes: Sequence[str] = ()) -> Array:
        """SI values, with a dimension for each of `axes`; it has length 1 where they do not vary along it."""
        return np.asarray(self.read_narrow(variable, picks, axes), dtype=float)

    def read_narrow(self, variable: Variable, picks: Picks, axes: Sequence[str]) -> NDArray[Any]:
        """As `read`, but numbers keep their type. Small integers are several times quicker to search than floats."""
        if field := self._fields.get(variable.name):
            values = field.read(tuple(_key(indices(picks, dim)) for dim in variable.dims))
        else:  # a variable with no numbers, such as an axis with no coordinate, counts along its axis
            picked = indices(picks, variable.dims[0])
            values = np.arange(picked.start, picked.stop) if isinstance(picked, range) else picked
        lengths = dict(zip(variable.dims, values.shape, strict=True))
        order = sorted(variable.dims, key=lambda dim: axes.index(dim) if dim in axes else -1)
        return values.transpose([*map(variable.dims.index, order)]).reshape([lengths.get(axis, 1) for axis in axes])

    def _value(self, axis: Variable, index: int) -> float:
        return float(self.read(axis, {axis.name: index}))

    def windows(self, picks: Picks, axes: Sequence[str], lines: int = 1) -> Iterator[tuple[slice, ...]]:
        """Cut the picks along `axes` into windows of whole chunks, each small enough to read `lines` times over."""
        lengths = [len(indices(picks, axis)) for axis in axes]
        steps = [max(min(self._chunk(axis), length), 1) for axis, length in zip(axes, lengths, strict=True)]
        for k in reversed(range(len(axes))):
            steps[k] = min(steps[k] * max(BLOCK_POINTS // (math.prod(steps) * lines), 1), lengths[k] or 1)
        cuts = []
        for axis, length, step in zip(axes, lengths, steps, strict=True):
            picked = indices(picks, axis)
            first = step - picked.start % step if isinstance(picked, range) and step < length else step
            cuts.append([slice(*ends) for ends in pairwise([0, *range(first, length, step), length])])
        return product(*cuts)

    def _chunk(self, axis: str) -> int:
        chunked = [field.chunks for field in self._fields.values() if axis in field.chunks]
        lengths = [chunks[axis] for chunks in chunked if len(chunks) > 1] or [chunks[axis] for chunks in chunked]
        return min(max(lengths, default=1), BLOCK_POINTS)

    def coordinate(self, variable: Variable) -> "Array | Rising":
        """All the values of a one-dimensional input; a very long, ordered one is read only where it is looked at."""
        axis = variable.dims[0]
        length = self.catalog.lengths[axis]
        if length > 8 * BLOCK_POINTS:
            probes = self.read(variable, {axis: np.linspace(0, length - 1, 9).astype(np.intp)}, [axis])
            if abs(np.sign(np.diff(probes)).sum()) == 8:
                return Rising(self, variable, range(length)[:: 1 if probes[0] < probes[1] else -1])
        return self.read(variable, {axis: range(length)}, [axis])

    def nearest(self, variable: Variable, value: float) -> int:
        """The index of the grid value that is nearest."""
        values = self.coordinate(variable)
        if isinstance(values, Rising):
            after = min(max(bisect_left(values, value), 1), len(values) - 1)
            return values.order[after - (value - values[after - 1] <= values[after] - value)]
        return int(np.nan_to_num(np.abs(values - value), nan=np.inf).argmin())

    def ends(self, variable: Variable) -> tuple[float, float]:
        values = self.coordinate(variable)
        if isinstance(values, Rising):
            return values[0], values[len(values) - 1]
        return float(np.fmin.reduce(values)), float(np.fmax.reduce(values))

    def ordered(self, variable: Variable, ends: Sequence[float] = ()) -> Indices:
        """The indices of an axis in the order of its values, reaching just past `ends`."""
        values: Any = self.coordinate(variable)
        order: Indices
        if isinstance(values, Rising):
            order = values.order
        elif np.all(values[1:] >= values[:-1]):
            order = range(len(values))
        else:
            order = np.argsort(values, kind="stable")
            values = values[order]
        if ends:
            first = min(max(bisect_left(values, ends[0]) - 1, 0), max(len(order) - 2, 0))
            order = order[first : max(bisect_left(values, ends[1]) + 1, first + 2)]
        return order[::-1] if isinstance(order, range) and order.step < 0 else order

    def geometric(self, variable: Variable) -> bool:
        """Whether an input was swept in equal ratios, over a wide enough range for that to show."""
        if not variable.given or len(variable.dims) != 1 or variable.kind != "real":
            return False
        length = self.catalog.lengths[variable.dims[0]]
        if length < 4:
            return False
        step = (length - 1) // 3
        values = variable.shown(self.read(variable, {variable.dims[0]: np.arange(4) * step}, variable.dims))
        if not np.all(values > 0):
            return False
        ratios = np.diff(np.log(values))
        return bool(np.allclose(ratios, ratios[0], rtol=1e-6) and abs(ratios.sum()) > 1)


class Rising:
    """The values of a long axis in rising order, for bisection."""

    def __init__(self, source: Source, variable: Variable, order: range) -> None:
        self._source, self._variable, self.order = source, variable, order

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, rank: int) -> float:
        return float(self._source.read(self._variable, {self._variable.dims[0]: self.order[rank]}))


def indices(picks: Picks, axis: str) -> Indices:
    picked = picks[axis]
    return range(picked, picked + 1) if isinstance(picked, int) else picked


def narrowed(picks: Picks, axes: Sequence[str], window: Sequence[slice]) -> Picks:
    return {**picks, **{axis: indices(picks, axis)[part] for axis, part in zip(axes, window, strict=True)}}


def _key(picked: Indices) -> slice | NDArray[np.intp]:
    return slice(picked.start, picked.stop) if isinstance(picked, range) else picked
