"""The unit that another library's object carries. It is taken as text, and read by the same rules as any other."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep.units.parse import parse_unit
from sweep.units.text import as_text, shown

_PLAIN = (str, float, int, list, tuple, dict, np.ndarray)
_NO_UNIT = ("1", "-", "dimensionless", "(dimensionless)", "none", "None", "unitless")


def split_unit(value: Any) -> tuple[Any, str]:
    """A value without its unit, and the unit; "" if it has none. Bytes become text.

    It knows the quantities of pint, astropy and unyt, NumPy's durations, and whatever has `units` among its `attrs`,
    as the arrays of xarray, pandas and h5py may.

    >>> split_unit(np.timedelta64(2, "m"))
    (np.float64(120.0), 's')
    """
    if type(value) in _PLAIN and not (isinstance(value, np.ndarray) and value.dtype.kind in "mM"):
        return value, ""
    if isinstance(value, bytes):
        return as_text(value), ""
    if isinstance(getattr(value, "attrs", None), Mapping):
        return _split_labelled(value)
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if hasattr(value, "quantity") and hasattr(value, "units"):  # a column of pint-pandas
        value = value.quantity
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        return value.magnitude, _as_text(value.units)
    for name in ("unit", "units"):
        if kind not in ("m", "M") and getattr(value, name, None) is not None:
            return np.asarray(value), _as_text(getattr(value, name))
    if kind == "M":
        raise InputError("a date is not a number; give a number with its unit")
    return (value / np.timedelta64(1, "s"), "s") if kind == "m" else (value, "")


def _split_labelled(array: Any) -> tuple[Any, str]:
    keys = [key for key in array.attrs if str(key).lower() in ("units", "unit")]
    stated = next(filter(None, (_as_text(array.attrs[key]) for key in keys)), "")
    data = array.data if hasattr(array, "dims") and hasattr(array, "data") else getattr(array, "values", None)
    if data is None or callable(data):
        data = np.asarray(array)
    data, own = split_unit(data)
    if own and stated:
        one, other = parse_unit(own), parse_unit(stated)
        if one.dimensions != other.dimensions or not np.isclose(
            one.factor + one.offset, other.factor + other.offset, 1e-9, 0
        ):
            raise InputError(f"its values are in {shown(own)}, but its attribute says {shown(stated)}; remove that")
    return data, own or stated


def _as_text(unit: Any) -> str:
    if type(unit).__module__.startswith("pint"):
        if getattr(unit, "magnitude", 1) != 1:
            raise InputError(f"{shown(str(unit))} is not a unit; write one such as mm")
        unit = format(getattr(unit, "units", unit), "C")
    text = "" if unit is None else str(as_text(unit)).strip()
    return "" if text in _NO_UNIT else text.replace("deg_C", "°C").replace("deg_F", "°F")
