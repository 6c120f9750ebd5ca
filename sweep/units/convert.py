"""Units as people type them, and conversion to and from SI. A hertz is one revolution or cycle a second."""

import difflib
import math
import numbers
import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import within
from sweep.model import Quantity
from sweep.units.attached import split_unit
from sweep.units.kinds import kind_of, warn_if_misread
from sweep.units.numerals import split_number
from sweep.units.parse import parse_unit, unit_label
from sweep.units.rounding import shortened
from sweep.units.text import shown
from sweep.units.words import WORDS, Unit, UnknownUnitError

__all__ = ["Unit", "conversion", "from_si", "into_si", "parse_unit", "scaled", "to_si", "unit_label", "within"]

DIFFERENCE = "ΔK"
"""The SI unit of a difference of temperatures, for which 80 °C is 80 K."""
_CF_DIFFERENCE = "temperature: difference"
_RATE = {"time": -1}
_WEIGHTS = {"Pa": "kg|lb|кг", "J": "kg|lb|кг", "N": "lb", "N/m": "lb"}
"""The kinds in which these masses stand for their weights."""
_FORCES = {"kg": "kgf", "lb": "lbf", "кг": "кгс"}
_SUGGESTED = {word.lower(): word for word in reversed(WORDS) if word.isalpha()}


def meant(text: str, si_unit: str) -> str:
    """Spell out what only the quantity shows: C is °C where it has a temperature, and kg in a stress is kgf."""
    target = parse_unit(si_unit).dimensions
    if "temperature" in target and "current" not in target:
        letters = "CFСcfс" if len(text.strip()) == 1 else "CFС"
        degrees = rf"(?i:(?:°|º|˚|deg\w*\.?|grad|град\w*\.?) ?\w+)|\b([{letters}])(?![^\W\d⁰-⁹¹²³])"
        return re.sub(degrees, lambda match: f"°{match[1].upper()}" if match[1] else match[0], text)
    masses = next((words for unit, words in _WEIGHTS.items() if parse_unit(unit).dimensions == target), None)
    weight = re.sub(rf"(?i)\b({masses})s?\b", lambda match: _FORCES[match[1].lower()], text) if masses else text
    return weight if weight != text and parse_unit(weight).dimensions == target else text


@lru_cache(maxsize=1024)
def conversion(text: str, si_unit: str) -> tuple[float, float]:
    """The factor and then the offset that take a value in the unit `text` to `si_unit`.

    >>> conversion("°C", "K"), conversion("°C", "ΔK")
    ((1.0, 273.15), (1.0, 0.0))
    """
    if text == si_unit:
        return 1.0, 0.0
    target = parse_unit(si_unit)
    wanted = kind_of(target)
    fix = f"use {wanted.examples if wanted else target.label}"
    try:
        source = parse_unit(meant(text, si_unit))
    except UnknownUnitError as error:
        raise InputError(f"{error}; {_near_miss(text, error.word, target) or fix}") from None
    factor = _factor(source, target, text)
    if factor is None:
        found = kind_of(source)
        named = found and wanted and found is not wanted
        what = f"{found.name}, not {wanted.name}" if found and wanted and named else "the wrong unit"
        raise InputError(f"{shown(text)} is {what}; {fix}")
    return factor, 0.0 if target.difference else (source.offset - target.offset) / target.factor


def _factor(source: Unit, target: Unit, text: str) -> float | None:
    """None for units of different kinds."""
    if source.dimensions != target.dimensions:
        return None
    factor = source.factor / target.factor
    if source.angles + source.cycles == target.angles + target.cycles:
        return float(factor * math.tau ** (source.cycles - target.cycles))
    if source.dimensions == _RATE and not source.turns and target.angles == 1:
        if not source.per_minute:
            raise InputError(f"{shown(text)} is ambiguous for a speed of rotation; write rad/s, or rev/s")
        return factor * math.tau
    if (source.turns and target.turns) or ((source.angles or target.angles) and source.dimensions in ({}, _RATE)):
        return None
    return factor


def _near_miss(text: str, word: str, target: Unit) -> str | None:
    """A hint of a word like the unknown one, among those that make the unit one of the right kind."""
    close = difflib.get_close_matches(word.lower(), _SUGGESTED, n=8)
    for near in sorted(close, key=lambda near: sorted(near) != sorted(word.lower())):  # swapped letters first
        with suppress(InputError):
            source = parse_unit(text.replace(word, _SUGGESTED[near]))
            if _factor(source, target, text) is not None:
                return f"did you mean '{_SUGGESTED[near]}'?"
    return None


def fits(text: str, si_unit: str) -> bool:
    try:
        return bool(conversion(text, si_unit))
    except InputError:
        return False


def into_si(values: Any, si_unit: str, display_unit: str) -> Any:
    """A number or an array in `display_unit`, converted to `si_unit`."""
    factor, offset = conversion(display_unit, si_unit)
    return values * factor + offset if offset else values * factor


def from_si(values: Any, si_unit: str, display_unit: str) -> Any:
    """A number or an array in `si_unit`, converted to `display_unit`."""
    factor, offset = conversion(display_unit, si_unit)
    return (values - offset) / factor if offset else values / factor


def scaled(values: Any, si_unit: str, typed_unit: str, *, difference: bool = False) -> Any:
    """Typed values in SI, freed of the conversion's rounding: 0.7 mm, 700 µm and 0.0007 m give the same bits."""
    factor, offset = conversion(typed_unit, si_unit) if typed_unit else (1.0, 0.0)
    if factor == 1 and not offset:
        return values
    with np.errstate(all="ignore"):
        return shortened(np.asarray(values * factor + (0.0 if difference else offset)))


without_pint = split_unit


def read_value(value: object, si_unit: str, *, difference: bool = False, unit: str = "") -> tuple[float, str]:
    """One number, text or quantity in SI, and the unit that was typed, if any. `unit` holds if it has none.

    >>> read_value("3/8 in", "m")
    (0.009525, 'in')
    """
    value, own = split_unit(value)
    unit = own or unit
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, str):
        number, own = split_number(value, unit=unit)
        unit = own or unit
    elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and value.bit_length() > 1023 else float(value)
    else:
        raise InputError(f'{shown(value)} is not a number; write one such as 0.25 or, with a unit, "250 mm"')
    number = float(scaled(number, si_unit, unit, difference=difference))
    if not math.isfinite(number):
        raise InputError(f"{shown(value)} is not a finite number")
    unit = unit and meant(unit, si_unit)
    if unit and isinstance(value, str):
        warn_if_misread(value, unit)
    return number, unit


def to_si(value: str | float, quantity: Quantity, where: str) -> float:
    """A number, which is SI, or a text with its unit. The quantity's domain is not checked."""
    with within(where):
        return read_value(value, quantity.unit)[0]


def read_count(value: object, least: int, most: int) -> int:
    """A whole number, which may be typed as 1000, 1e3 or "1 000"."""
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    number: Any = value if whole else read_value(value, "")[0]
    if number % 1 or not least <= number <= most:
        raise InputError(f"must be a whole number from {least} to {most:,}, not {shown(value)}")
    return int(number)


def worded(value: float, si_unit: str, typed_unit: str = "") -> str:
    """An SI value for a message, in the unit that was typed."""
    unit = typed_unit or si_unit
    return f"{from_si(float(value), si_unit, unit):.10g} {unit_label(unit)}".strip()


@lru_cache(maxsize=1024)
def display_unit(text: str, si_unit: str) -> str:
    """A typed unit that fits `si_unit`, spelled as it is printed: MM as mm, and kg/cm2 for a stress as kgf/cm²."""
    size, text = conversion(text, si_unit), meant(text, si_unit)
    if parse_unit(si_unit).difference and parse_unit(text).offset:
        return "Δ" + unit_label(text)
    with suppress(InputError):
        if np.allclose(conversion(unit_label(text), si_unit), size, rtol=1e-12, atol=0):
            return unit_label(text)
    return text


def stored_unit(si_unit: str) -> str:
    """An SI unit as a dataset spells it, for other programs to read."""
    return "K" if si_unit == DIFFERENCE else si_unit


def unit_attributes(si_unit: str, display: str) -> dict[str, str]:
    """The attributes that give a variable its units. A difference of temperatures is marked as the CF conventions ask.

    >>> unit_attributes("ΔK", "°C")
    {'units': 'K', 'display_units': 'Δ°C', 'units_metadata': 'temperature: difference'}
    """
    if not parse_unit(si_unit).difference:
        return {"units": si_unit or "1", "display_units": display or "1"}
    display = display_unit(display, si_unit)
    return {"units": stored_unit(si_unit), "display_units": display, "units_metadata": _CF_DIFFERENCE}


def si_unit_of(attrs: Mapping[Any, Any]) -> str:
    """The unit to convert a variable's values from, given its attributes; "" if it has none.

    >>> from_si(80.0, si_unit_of(unit_attributes("ΔK", "K")), "°C")
    80.0
    """
    unit = str(attrs.get("units", ""))
    return DIFFERENCE if unit == "K" and attrs.get("units_metadata") == _CF_DIFFERENCE else unit
