"""A result as a table with one design in each row, read a block of rows at a time."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.units.convert import from_si, si_unit_of

_BLOCK_CELLS = 1 << 22
_HELD = 1 << 16
"""A variable with no more values than this is read once, not again for each block."""


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: str
    """One of real, integer and flag, for numbers with NaN where undefined; or text, for strings with None there."""
    unit: str
    variable: xr.Variable

    @property
    def header(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name

    def texts(self) -> list[Any]:
        """The texts that its cells may hold."""
        if self.kind != "text":
            return []
        return self._labels() if self.variable.dtype.kind in "iuf" else self.variable.values.ravel().tolist()

    def _labels(self) -> list[str]:
        attrs = self.variable.attrs
        return np.atleast_1d(attrs["labels"]).tolist() if "labels" in attrs else attrs["flag_meanings"].split()

    def read(self, window: Mapping[str, slice], given: bool) -> NDArray[Any]:
        part = self.variable.isel({dim: window[str(dim)] for dim in self.variable.dims}).compute(scheduler="sync")
        values, attrs = part.values, self.variable.attrs
        if self.kind == "text" and values.dtype.kind in "iuf":
            labels = np.array([*self._labels(), None], dtype=object)
            values = np.asarray(labels[np.nan_to_num(values, nan=-1).astype(np.intp)], dtype=object)
        elif self.kind == "text":
            values = _as_text(values)
        elif self.unit and self.unit != attrs.get("units", "1"):
            values = from_si(values, si_unit_of(attrs), self.unit)
            values = _rounded(values) if given else values
        lengths = {dim: part.stop - part.start for dim, part in window.items()}
        order = [self.variable.dims.index(dim) for dim in window if dim in self.variable.dims]
        shape = [length if dim in self.variable.dims else 1 for dim, length in lengths.items()]
        return np.broadcast_to(np.transpose(values, order).reshape(shape), list(lengths.values())).ravel()


def _as_text(values: NDArray[Any]) -> NDArray[np.object_]:
    """Strings, with None where a join has left a gap."""
    if values.dtype.kind != "O":
        return (values if values.dtype.kind in "UT" else values.astype(str)).astype(object)
    texts = [None if value is None or value != value else str(value) for value in values.ravel().tolist()]
    return np.array(texts, dtype=object).reshape(values.shape)


def _rounded(values: Any) -> Any:
    """To 14 digits, so that an input comes back as it was typed, without the rounding of two conversions."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(np.nan_to_num(13 - np.floor(np.log10(np.abs(values)))), 0, 22)
        return np.where(np.abs(values) > 1e-9, np.rint(values * scale) / scale, values)


class Table:
    """The columns are the axes, the other inputs, and then the outputs. The last axis runs fastest."""

    def __init__(self, ds: xr.Dataset, *, si: bool = False, unfinished: bool = False) -> None:
        widest = sorted(ds.data_vars.values(), key=lambda array: -array.ndim)
        self.sizes = {
            str(dim): ds.sizes[dim] for dim in dict.fromkeys([*(d for a in widest for d in a.dims), *ds.dims])
        }
        inputs = sorted(map(str, ds.coords), key=lambda name: not ds[name].dims)
        self._inputs = list(dict.fromkeys([*self.sizes, *inputs]))
        self.columns = [self._column(ds[name], si) for name in (*self._inputs, *map(str, ds.data_vars))]
        if unfinished:
            name = "cube_status" if "status" in ds.variables else "status"
            self.columns.append(Column(name, "text", "", xr.Variable((), "unfinished")))
        # The fronts of all slices are stored at one length. The rows that pad the shorter ones are left out.
        goals = (name for name, array in ds.data_vars.items() if "goal" in array.attrs)
        self._front = next((str(name) for name in goals if ds[name].attrs.get("best") in ds[name].dims), None)

    @staticmethod
    def _column(array: xr.DataArray, si: bool) -> Column:
        attrs, numeric = array.attrs, array.dtype.kind in "iuf"
        kind = attrs.get("kind", "real" if array.dtype.kind == "f" else "integer")
        if kind not in ("integer", "flag") and not (kind == "category" and {"labels", "flag_meanings"} & set(attrs)):
            kind = "real"
        unit = attrs.get("units", "1") if si else attrs.get("display_units", attrs.get("units", "1"))
        if kind == "integer" and unit != attrs.get("units", "1"):
            kind = "real"
        kind = "flag" if array.dtype.kind == "b" else "text" if kind == "category" or not numeric else kind
        variable = array.variable.to_base_variable()
        variable = variable.compute(scheduler="sync") if variable.size <= _HELD else variable
        return Column(str(array.name), kind, "" if unit == "1" else unit, variable)

    @property
    def rows(self) -> int:
        return math.prod(self.sizes.values())

    def blocks(self) -> Iterator[list[NDArray[Any]]]:
        room, steps = max(_BLOCK_CELLS // len(self.columns), 1), {}
        for dim, length in reversed(self.sizes.items()):
            steps[dim] = max(min(length, room), 1)
            room //= steps[dim] if steps[dim] == length else room + 1
        for corner in product(*(range(0, length, steps[dim]) for dim, length in self.sizes.items())):
            window = {
                dim: slice(start, min(start + steps[dim], length))
                for (dim, length), start in zip(self.sizes.items(), corner, strict=True)
            }
            block = {column.name: column.read(window, column.name in self._inputs) for column in self.columns}
            kept = ~np.isnan(block[self._front]) if self._front else slice(None)
            yield [values[kept] for values in block.values()]
