"""The dimensions that labelled arrays bring with them: one that is named like an input is that input."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import find, warn, within
from sweep.model import Model
from sweep.units.attached import split_unit
from sweep.units.convert import conversion, fits, scaled
from sweep.units.text import shown


def with_coordinates(inputs: Mapping[str, Any], model: Model, taken: Collection[str] = ()) -> dict[str, Any]:
    """The inputs, and as further inputs the coordinates of their arrays that name one.

    `taken` are the quantities that the study supplies or asks for in another way: by cases, formulas or `outputs`.
    """
    result: dict[str, Any] = {}
    units: dict[str, str] = {}
    public = [name for name, quantity in model.quantities.items() if quantity.public]
    for name, value in inputs.items():
        result[name] = value
        with within(name):
            for dim in _dimensions(value):
                named = find(dim, public)
                if dim != name and named:
                    result |= _as_input(name, result, dim, named, model, [*inputs, *taken])
                elif dim != name and dim in getattr(value, "coords", ()):
                    _check_unit(dim, split_unit(value.coords[dim])[1] if _numeric(value, dim) else "", units)
    return result


def _dimensions(value: Any) -> list[str]:
    """Those of a DataArray, or the name of a Series' index."""
    dims = value.dims if hasattr(value, "dims") else getattr(getattr(value, "index", None), "names", ())
    return [dim for dim in dims if isinstance(dim, str)]


def _numeric(array: Any, dim: str) -> bool:
    return bool(array.coords[dim].dtype.kind in "iuf")


def _as_input(
    name: str, inputs: Mapping[str, Any], dim: str, named: str, model: Model, stated: Collection[str]
) -> dict[str, Any]:
    """The inputs that change because the input `name` lies along `dim`, which names the quantity `named`."""
    array = inputs[name]
    if not hasattr(array, "dims"):
        warn(f"the index '{dim}' of a Series is not read; call .to_xarray() to keep it, or .to_numpy() to drop it")
        return {}
    labelled = dim in getattr(array, "coords", ())
    if dim == named and (named in stated or named in inputs):
        return {name: _in_si(array, dim, model)} if labelled else {}
    computed = any(named in formula.outputs and not formula.default for formula in model.formulas)
    if dim == named and labelled and not computed:
        return {name: array.drop_vars(dim), named: array.coords[dim]}
    warn(
        f"its dimension '{dim}' only labels the result, and does not set the quantity '{named}'; "
        f"give '{named}' as an input along a dimension of that name, or rename the dimension"
    )
    return {}


def _in_si(array: Any, dim: str, model: Model) -> Any:
    """The array with a coordinate that can be compared with the input of its name."""
    if not _numeric(array, dim):
        return array
    with within(f"coordinate '{dim}'"):
        values, unit = split_unit(array.coords[dim])
        values = scaled(np.asarray(values, dtype=float), model.quantities[dim].unit, unit)
    return array.assign_coords({dim: values}) if unit else array


def _check_unit(dim: str, unit: str, seen: dict[str, str]) -> None:
    """Coordinates are compared by their numbers, so they must share their unit."""
    first = seen.setdefault(dim, unit) if unit else ""
    if first != unit and not (fits(unit, first) and conversion(unit, first) == (1, 0)):
        raise InputError(
            f"its coordinate '{dim}' is in {shown(unit)}, but another input's in {shown(first)}; align them"
        )
