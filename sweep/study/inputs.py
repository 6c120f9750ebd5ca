"""Read one input: a value, a list, an array, a pint quantity, a DataArray, a range or a distribution."""

from collections.abc import Iterator, Mapping, Set, ValuesView
from dataclasses import replace
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import keyed
from sweep.model import Quantity, Table
from sweep.study import ranges
from sweep.study.choices import choose_rows
from sweep.study.given import Given, check_all, doubt_bare, doubt_several, held, read_one
from sweep.study.sample import DISTRIBUTIONS, Sampler
from sweep.study.values import Listed
from sweep.units.convert import scaled, without_pint, worded
from sweep.units.numerals import shown

_SHORT_LIST = 32
"""A longer list of plain numbers is read as an array."""


def read_input(value: Any, quantity: Quantity, table: Table | None, sampler: Sampler) -> Given:
    """`table` holds the rows that the input chooses among, if it is such an input."""
    if isinstance(value, range) and value:
        value = {"from": value[0], "to": value[-1], "step": value.step}
    if isinstance(value, Mapping):
        keys = keyed(value, (*ranges.KEYS, *DISTRIBUTIONS))
        return ranges.read_range(keys, quantity) if set(keys) <= set(ranges.KEYS) else sampler.read(keys, quantity)
    if hasattr(value, "dims") and hasattr(value, "coords"):
        return _read_labelled(value, quantity, table)
    if isinstance(value, Set | Iterator | ValuesView):
        raise InputError(f"give several values as a list, not as a {type(value).__name__}")
    if getattr(value, "ndim", 0) > 1:
        raise InputError(f"an array of {value.ndim} dimensions needs their names; give an xarray.DataArray")
    several = isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1
    given = read_values((quantity.name,) if several else (), value, quantity, table)
    if several:
        _refuse_repeats(given, quantity)
    return given


def read_values(dims: tuple[str, ...], value: Any, quantity: Quantity, table: Table | None, unit: str = "") -> Given:
    """A value, a flat list or an array along `dims`. `unit` is that of an array of numbers."""
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        value, unit = without_pint(value)
        value = np.asarray(value)
    if hasattr(value, "mask") and np.ma.isMaskedArray(value):
        value = np.ma.filled(value.astype(float), np.nan)
    if hasattr(value, "ndim") or (dims and len(value) > _SHORT_LIST and all(type(item) is float for item in value)):
        array = np.asarray(value)
        numeric = array.dtype.kind in ("biuf" if quantity.kind == "flag" else "iuf")
        if numeric and quantity.kind != "category":
            given = held(dims, scaled(array.astype(float, copy=False), quantity.unit, unit), unit)
            check_all(given, quantity)
            if not unit:
                doubt_bare(max(given.low, given.high, key=abs), quantity)
            return given
        items, shape = array.ravel().tolist(), array.shape
    else:
        items, shape = (value, (len(value),)) if dims else ([value], ())
    if any(isinstance(item, list | tuple | Mapping) for item in items):
        raise InputError("a list must hold single values, not lists or ranges")
    if table:
        return choose_rows(dims, items, shape, table)
    cells = [read_one(item, quantity) for item in items]
    unit = next((unit for _, unit in cells if unit), "")
    given = held(dims, np.array([number for number, _ in cells]).reshape(shape), unit)
    check_all(given, quantity)
    doubt_several(cells, quantity)
    return given


def _read_labelled(array: Any, quantity: Quantity, table: Table | None) -> Given:
    dims = tuple(array.dims)
    if not all(isinstance(dim, str) and dim.isidentifier() for dim in dims):
        raise InputError(f"name each of the dimensions {shown(dims)} with letters, digits and underscores")
    unit = array.attrs.get("units", "")
    unit = "" if unit in ("1", quantity.unit) or not isinstance(unit, str) else unit
    given = read_values(dims, array.data, quantity, table, unit)
    if dims == (quantity.name,):
        _refuse_repeats(given, quantity)
    indexes = {dim: _read_index(dim, array.coords[dim].values) for dim in dims if dim in array.coords}
    return replace(given, indexes={dim: index for dim, index in indexes.items() if dim != quantity.name})


def _read_index(dim: str, values: Any) -> Given:
    if values.dtype.kind in "iuf":
        return held((dim,), values.astype(float))
    return held((dim,), np.arange(len(values), dtype=float), labels=[str(value) for value in values])


def _refuse_repeats(given: Given, quantity: Quantity) -> None:
    assert isinstance(given.values, Listed)
    array = given.values.array
    if (array[1:] > array[:-1]).all():
        return
    array = np.sort(array)
    for value in array[1:][array[1:] == array[:-1]][:1]:
        labels = given.labels or quantity.labels
        word = shown(labels[int(value)]) if labels else worded(value, quantity.unit, given.unit)
        raise InputError(f"{word} is listed twice; the values along an axis must differ")
