"""The quantity of an input that no model declares, inferred from its value."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._limits import NESTING
from sweep._messages import find
from sweep.model import Quantity
from sweep.study.expressions.dimensions import Dimension
from sweep.units.attached import split_unit
from sweep.units.convert import DIFFERENCE, display_unit, parse_unit
from sweep.units.numerals import clean, shown, split_number

_NOT_VALUES = ("num", "scale")
_FLAGS = ("true", "false", "yes", "no")


def infer_quantity(name: str, value: Any, unit: str = "") -> Quantity:
    """A quantity that can hold a value, in any form that an input takes. `unit` is that of a column's header.

    True and false make a flag, and words a category.

    >>> quantity = infer_quantity("blade_mass", {"from": "100 g", "to": "200 g", "num": 11})
    >>> quantity.unit, quantity.display
    ('kg', 'g')
    """
    description = name.replace("_", " ")
    items = [item for item, _ in _items(value)]
    if items and all(isinstance(item, bool | np.bool_) or find(item, _FLAGS) for item in items):
        return Quantity(name, "", description, kind="flag")
    if items and not unit and not isinstance(value, Mapping) and all(map(_is_word, items)):
        return Quantity(name, "", description, kind="category", labels=tuple(dict.fromkeys(map(str, items))))
    si_unit, typed = (si_unit_for(unit), unit) if unit else units_of(value)
    return Quantity(name, si_unit, description, display=display_unit(typed, si_unit) if typed else None)


def units_of(value: Any) -> tuple[str, str]:
    """The SI unit of a value, and the first unit typed in it; both are "" for plain numbers.

    >>> units_of([0, "3000 min⁻¹"])
    ('rad/s', 'min^-1')
    """
    for item, unit in _items(value):
        if isinstance(item, str) and not _is_word(item):
            unit = split_number(item)[1] or unit
        if unit:
            return si_unit_for(unit), unit
    return "", ""


def si_unit_for(typed: str) -> str:
    """The SI unit of a quantity that is known only by a unit typed for it.

    >>> [si_unit_for(unit) for unit in ("°F", "Δ°F", "deg", "rpm", "kHz", "1/s", "ksi", "%")]
    ['K', 'ΔK', 'rad', 'rad/s', 'Hz', '1/s', 'Pa', '']
    """
    if typed.strip().upper() in ("C", "F"):
        raise InputError(f"{shown(typed)} may be a temperature or an electrical unit; write °{typed.strip().upper()}")
    unit = parse_unit(typed)
    if unit.difference:
        return DIFFERENCE
    if unit.per_minute:
        return "rad/s"
    return Dimension.of(unit).unit


def _is_word(item: object) -> bool:
    return isinstance(item, str) and bool(re.match(r"[^\W\d]", clean(item[:100])))


def _items(value: Any, unit: str = "", depth: int = 0) -> Iterator[tuple[Any, str]]:
    """The single values in an input, each with the unit of what holds it. One stands for an array of numbers."""
    if depth > NESTING:
        return
    value, own = split_unit(value)
    unit = own or unit
    if isinstance(value, Mapping):
        value = [item for key, item in value.items() if not find(key, _NOT_VALUES)]
    elif hasattr(value, "ndim"):
        array = np.asarray(value).ravel()
        value = (array[:1] if array.dtype.kind in "biuf" else array).tolist()
    if isinstance(value, list | tuple):
        for item in value:
            yield from _items(item, unit, depth + 1)
    else:
        yield value, unit
