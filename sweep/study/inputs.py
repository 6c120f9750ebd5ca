"""Read one input: a value, a list, an array, a pint quantity, a DataArray, a range or a distribution."""

import re
from collections.abc import Iterator, Mapping, Set, ValuesView
from dataclasses import replace
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import keyed, warn
from sweep.model import Quantity, Table
from sweep.study import ranges
from sweep.study.choices import choose_rows
from sweep.study.given import Given, check_all, held, read_one, warn_if_absurd, warn_of_bare_numbers
from sweep.study.sample import DISTRIBUTIONS, Sampler
from sweep.study.values import Listed
from sweep.units.attached import split_unit
from sweep.units.convert import conversion, fits, parse_unit, scaled, stored_unit, worded
from sweep.units.text import as_text, shown

_SHORT_LIST = 32
"""A longer list of plain numbers is read as an array."""


def read_input(value: Any, quantity: Quantity, table: Table | None, sampler: Sampler) -> Given:
    """`table` holds the rows that the input chooses among, if it is such an input."""
    if isinstance(value, range) and value:
        value = {"from": value[0], "to": value[-1], "step": value.step}
    if isinstance(value, Mapping):
        keys = keyed(value, (*ranges.KEYS, *DISTRIBUTIONS))
        return ranges.read_range(keys, quantity) if set(keys) <= set(ranges.KEYS) else sampler.read(keys, quantity)
    if hasattr(value, "dims") and hasattr(value, "attrs"):
        return _read_labelled(value, quantity, table)
    if isinstance(value, Set | Iterator | ValuesView):
        raise InputError(f"give several values as a list, not as a {type(value).__name__}")
    if getattr(value, "ndim", 0) > 1:
        raise InputError(f"an array of {value.ndim} dimensions needs their names; give an xarray.DataArray")
    several = isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1
    given = read_values((quantity.name,) if several else (), value, quantity, table)
    if several:
        _refuse_repeats(given, quantity)
        _warn_of_unit_in_name(value, given, quantity)
    if isinstance(value, list | tuple) and isinstance(given.values, Listed):
        return replace(given, values=replace(given.values, enumerated=True))
    return given


def read_values(dims: tuple[str, ...], value: Any, quantity: Quantity, table: Table | None, unit: str = "") -> Given:
    """A value, a flat list or an array along `dims`. `unit` holds for the values that have none of their own."""
    value, own = split_unit(value)
    unit = own or unit
    if hasattr(value, "mask") and np.ma.isMaskedArray(value):
        value = np.ma.filled(value.astype(float), np.nan)
    if hasattr(value, "ndim") or (dims and len(value) > _SHORT_LIST and all(type(item) is float for item in value)):
        array = np.asarray(value)
        if array.dtype.kind in ("biuf" if quantity.kind == "flag" else "iuf") and quantity.kind != "category":
            return _read_array(dims, array, quantity, unit)
        items, shape = array.ravel().tolist(), array.shape
    else:
        items, shape = (value, (len(value),)) if dims else ([value], ())
    if any(isinstance(item, list | tuple | Mapping) for item in items):
        raise InputError("a list must hold single values, not lists or ranges")
    if table:
        return choose_rows(dims, [as_text(item) for item in items], shape, table)
    cells = [read_one(item, quantity, unit) for item in items]
    unit = next((unit for _, unit in cells if unit), "")
    given = held(dims, np.array([number for number, _ in cells]).reshape(shape), unit)
    check_all(given, quantity)
    warn_of_bare_numbers(cells, quantity)
    return given


def _read_array(dims: tuple[str, ...], array: Any, quantity: Quantity, unit: str) -> Given:
    given = held(dims, scaled(array.astype(float, copy=False), quantity.unit, unit), unit)
    check_all(given, quantity)
    if not unit:
        warn_if_absurd(max(given.low, given.high, key=abs), quantity)
    return given


def _read_labelled(array: Any, quantity: Quantity, table: Table | None) -> Given:
    dims, coords = tuple(array.dims), getattr(array, "coords", {})
    if not all(isinstance(dim, str) and dim.isidentifier() for dim in dims):
        raise InputError(f"name each of the dimensions {shown(dims)} with letters, digits and underscores")
    given = read_values(dims, array, quantity, table)
    if given.unit == array.attrs.get("units") == stored_unit(quantity.unit):
        given = replace(given, unit="")  # a result's SI unit is no choice of a unit to display
    if dims == (quantity.name,):
        _refuse_repeats(given, quantity)
    indexes = {dim: _read_index(dim, coords[dim]) for dim in dims if dim in coords and dim != quantity.name}
    return replace(given, indexes=indexes)


def _read_index(dim: str, coordinate: Any) -> Given:
    """A coordinate keeps its numbers and its unit as they came."""
    if coordinate.dtype.kind not in "iuf":
        labels = [str(as_text(value)) for value in coordinate.values]
        return held((dim,), np.arange(len(labels), dtype=float), labels=labels)
    values, unit = split_unit(coordinate)
    try:
        parse_unit(unit)
    except InputError as error:
        warn(f"the coordinate '{dim}' keeps its numbers but loses its unit: {error}")
        unit = ""
    return held((dim,), np.asarray(values, dtype=float), unit)


def _warn_of_unit_in_name(series: Any, given: Given, quantity: Quantity) -> None:
    """A column keeps its name through arithmetic, so the unit in it may be out of date, and is not applied."""
    name = getattr(series, "name", None)
    match = re.search(r"[\[(]([^][()]+)[])]\s*$", name[-100:]) if isinstance(name, str) and not given.unit else None
    if match and fits(match[1], quantity.unit) and conversion(match[1], quantity.unit) != (1, 0):
        warn(
            f"the column {shown(name)} is read as SI, not in {match[1]}; give the table as `cases`, or set the "
            f'column\'s attrs["units"] to "{match[1]}", or to "{quantity.unit}" if it is SI'
        )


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
