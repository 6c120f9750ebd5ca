"""Values as they are typed in a study or on a command line, and read back to the same bits."""

import json
import math
import re
import warnings
from collections.abc import Mapping
from typing import Any

from sweep._errors import InputError
from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.source import Source
from sweep.units.convert import read_value


def literal(variable: Variable, si: float) -> str | float | bool:
    """In the display unit if a short decimal there is exact, and else in SI with all its digits.

    >>> radius = Variable("radius", (), {"units": "m", "display_units": "mm"}, True)
    >>> literal(radius, 0.25), literal(radius, 1 / 3)
    ('250 mm', '0.3333333333333333 m')
    """
    if not math.isfinite(si):
        raise InputError(f"'{variable.name}' has no value here")
    if variable.labels:
        return bool(si) if variable.kind == "flag" else variable.labels[int(si)]
    if variable.display_unit == "1":
        return int(si) if variable.kind == "integer" else si
    short = with_unit(variable, float(variable.shown(si)), 12)
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        if read_value(short, variable.unit)[0] == si and not remarks:
            return short
    return si if variable.unit == "1" else f"{si!r} {variable.unit}"


def with_unit(variable: Variable, shown: float, digits: int) -> str:
    """A number that is in the display unit already."""
    return rounded(shown, digits) + (f" {variable.display_unit}" if variable.display_unit != "1" else "")


def rounded(value: float, digits: int) -> str:
    """For a box that is typed in.

    >>> rounded(24_913.0, 3), rounded(1 / 3e7, 3)
    ('24900', '3.33e-08')
    """
    return f"{float(f'{value:.{digits}g}') + 0.0:.15g}"


def on_axis(source: Source, axis: Variable, index: int) -> str | float | bool:
    """As few digits as single out this value of the axis."""
    length = source.catalog.lengths[axis.dims[0]]
    if not 0 <= index < length:
        raise InputError(f"'{axis.name}' has {length} values, and none numbered {index}")
    si = source.catalog.value(axis, index)
    if axis.kind != "real" or not math.isfinite(si):
        return literal(axis, si)
    near = [float(axis.shown(source.catalog.value(axis, k))) for k in range(max(index - 1, 0), min(index + 2, length))]
    short = with_unit(axis, float(axis.shown(si)), text.digits_apart(near, 6) + 1)
    return float(short) if axis.display_unit == "1" else short


def typed_in(variable: Variable, words: str) -> str:
    """What was typed in a box beside the variable's unit: there a bare number is in that unit, and not in SI."""
    if variable.labels:
        return words.strip()
    unit = "" if variable.display_unit == "1" else variable.display_unit
    try:
        si = read_value(words, "" if variable.unit == "1" else variable.unit, unit=unit)[0]
    except InputError as error:
        raise InputError(f"{variable.name}: {error}") from None
    return with_unit(variable, float(variable.shown(si)), 14)


def as_toml(keys: Mapping[str, Any]) -> str:
    """One line a key, as people write a study.

    >>> print(as_toml({"y": ["a", "b"], "at": {"wall h": "1 mm", "n": 2}}), end="")
    y = ["a", "b"]
    at = { "wall h" = "1 mm", n = 2 }
    """
    return "".join(f"{_pair(key, value)}\n" for key, value in keys.items())


def _pair(key: str, value: Any) -> str:
    return f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _value(key)} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pair(*item) for item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
