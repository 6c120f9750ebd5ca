"""Units as people type them, and conversion to and from SI. A hertz is one revolution or cycle a second."""

import math
import numbers
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._limits import VALUE_LENGTH
from sweep._messages import within
from sweep.model import Quantity
from sweep.units.numerals import clean, shown, split_number
from sweep.units.words import WORDS, Unit, meaning

__all__ = ["Unit", "conversion", "from_si", "into_si", "parse_unit", "scaled", "to_si", "unit_label", "within"]

_RESPELLED = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"(?:°|\bdeg(?:rees?)?\.?) ?([CFK])(?:elsius|ahrenheit|elvin)?\b", r"°\1"),
        (r"\br\.p\.m\b\.?", "rpm"),
        (r"\bper\b", "/"),
        (r"\bsq(?:uare|\.)? ([a-z]+)\.?", r"\1^2"),
        (r"\bcu(?:bic|\.)? ([a-z]+)\.?", r"\1^3"),
        (r"''", '"'),
        (r"(?<=[a-z])\.(?= ?/|$)", ""),
        (r"(?-i:\bkg(?=[cm]?m\^?2))", "kg*"),
        (r"^1?(?= ?/)", ""),
    )
]
_TOKEN = re.compile(
    r"""\ ?(?:
        (?P<open>\()
      | (?P<sign>[*·⋅×/]|[-.](?=[^\W\d]))
      | (?:(?P<word>(?:Δ?°)?[^\W\d]+|[°%‰"'])|(?P<close>\)))
        (?:\ ?(?:\^|\*\*)\ ?(?P<power>[-+]?\d{1,2}(?:\.\d+)?|\([-+]?\d{1,2}(?:\.\d+|/[1-9])?\))
          | (?P<digit>-[1-9]|[2-9]))?
    )""",
    re.VERBOSE,
)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
DIFFERENCE = "ΔK"
"""The SI unit of a difference of temperatures, for which 80 °C is 80 K."""
_CF_DIFFERENCE = "temperature: difference"
_RATE = {"time": -1}
_KINDS = {
    "a length": ("m", "mm, m or in"),
    "a mass": ("kg", "kg or lb"),
    "a time": ("s", "s or min"),
    "a temperature": ("K", "°C, K or °F"),
    "a pressure or stress": ("Pa", "MPa, GPa, bar or psi"),
    "a density": ("kg/m^3", "kg/m³, g/cm³ or lb/in³"),
    "a force": ("N", "N, kN or lbf"),
    "a torque or energy": ("J", "N·m, lbf·ft or J"),
    "a speed of rotation": ("rad/s", "rpm, rad/s or Hz"),
    "a frequency": ("Hz", "Hz or rpm"),
    "an angle": ("rad", "deg or rad"),
    "a plain number": ("", "no unit, or %"),
}


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Read words joined by products, quotients and small powers, from left to right."""
    malformed = InputError(f"{shown(text)} is not a unit; write one such as mm, kg/m^3 or N*m")
    if len(text) > VALUE_LENGTH:
        raise malformed
    text = clean(text)
    if text in ("", "1", "-", "dimensionless"):
        return Unit()
    for pattern, plain in _RESPELLED:
        text = pattern.sub(plain, text)
    groups: list[list[tuple[Unit, float]]] = [[]]
    signs, place, awaited = [1], 0, not text.startswith("/")
    while place < len(text):
        token = _TOKEN.match(text, place)
        if not token or (awaited and (token["sign"] or token["close"])) or (token["close"] and len(groups) == 1):
            raise malformed
        place, awaited = token.end(), bool(token["sign"] or token["open"])
        if token["sign"]:
            signs[-1] = -1 if token["sign"] == "/" else 1
        elif token["open"]:
            groups.append([])
            signs.append(1)
        else:
            if token["close"]:
                signs.pop()
            terms = groups.pop() if token["close"] else [(meaning(token["word"]), 1.0)]
            top, _, bottom = (token["power"] or token["digit"] or "1").strip("()").partition("/")
            groups[-1] += [(unit, power * signs[-1] * float(top) / float(bottom or 1)) for unit, power in terms]
            signs[-1] = 1
    if awaited or len(groups) > 1 or any(not 0 < abs(power) <= 12 for _, power in groups[0]):
        raise malformed
    try:
        unit = _product(groups[0])
    except ArithmeticError:
        raise malformed from None
    if not 1e-100 < unit.factor < 1e100:
        raise malformed
    return unit


def _product(terms: list[tuple[Unit, float]]) -> Unit:
    if len(terms) == 1 and terms[0][1] == 1:
        return terms[0][0]
    product, above, below = Unit(), list[str](), list[str]()
    for unit, power in terms:
        product = product.times(unit, power)
        size = f"{abs(power):g}"
        raised = "" if size == "1" else size.translate(_RAISED) if size.isdigit() else f"^{size}"
        label = f"({unit.label})" if "·" in unit.label and power != 1 else unit.label
        (above if power > 0 else below).append(label + raised)
    under = f"/({'·'.join(below)})" if len(below) > 1 else "".join(f"/{label}" for label in below)
    return replace(product, label=("·".join(above) or "1") + under)


def unit_label(unit: str) -> str:
    """A unit fit to print: "kg/m³", "°C", "rpm", or "" for none."""
    return parse_unit(unit).label


def meant(text: str, si_unit: str) -> str:
    """Spell out what only the quantity shows: C for a temperature is °C, and kg in a stress or torque is kgf."""
    target = parse_unit(si_unit).dimensions
    if target == {"temperature": 1} and text.strip().upper() in ("C", "F"):
        return "°" + text.strip().upper()
    if target in (WORDS["Pa"].dimensions, WORDS["J"].dimensions):
        weight = re.sub(r"(?i)\b(kg|lb)s?\b", lambda match: match[1].lower() + "f", text)
        if weight != text and parse_unit(weight).dimensions == target:
            return weight
    return text


@lru_cache(maxsize=1024)
def conversion(text: str, si_unit: str) -> tuple[float, float]:
    """The factor and then the offset that take a value in the unit `text` to `si_unit`."""
    if text == si_unit:
        return 1.0, 0.0
    target = parse_unit(si_unit)
    wanted = _kind(target)
    mend = f"use {_KINDS[wanted][1] if wanted else target.label}"
    try:
        source = parse_unit(meant(text, si_unit))
    except InputError as error:
        raise InputError(str(error) if ";" in str(error) else f"{error}; {mend}") from None
    factor, alike = source.factor / target.factor, source.dimensions == target.dimensions
    if source.angles + source.cycles == target.angles + target.cycles:
        factor *= math.tau ** (source.cycles - target.cycles)
    elif alike and source.dimensions == _RATE and not source.turns and target.angles == 1:
        if source.factor >= 1:
            raise InputError(f"{shown(text)} is ambiguous for a speed of rotation; write rad/s, or rev/s")
        factor *= math.tau  # 1/min counts revolutions
    elif (source.turns and target.turns) or ((source.angles or target.angles) and source.dimensions in ({}, _RATE)):
        alike = False
    if not alike:
        found = _kind(source)
        what = f"{shown(text)} is {found}, not {wanted}" if found and wanted else f"{shown(text)} is the wrong unit"
        raise InputError(f"{what}; {mend}")
    return factor, 0.0 if target.difference else (source.offset - target.offset) / target.factor


def fits(text: str, si_unit: str) -> bool:
    try:
        return bool(conversion(text, si_unit))
    except InputError:
        return False


def _kind(unit: Unit) -> str | None:
    for kind, (example, _) in _KINDS.items():
        other = parse_unit(example)
        if (other.dimensions, other.turns) == (unit.dimensions, unit.turns):
            return kind
    return None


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
        values = np.asarray(values * factor + (0.0 if difference else offset))
        places = np.clip(np.nan_to_num(11 - np.floor(np.log10(np.abs(values)))), -22, 22).astype(int)
        up, down = _TENS[np.maximum(places, 0)], _TENS[np.maximum(-places, 0)]
        short = np.rint(values * up / down) * down / up
        return np.where(np.abs(short - values) <= 7e-16 * np.abs(values), short, values)


_TENS = np.array([float(10**power) for power in range(23)])


def without_pint(value: Any) -> tuple[Any, str]:
    """A pint quantity's magnitude, and its unit as text, to be read by the same rules as any other."""
    if not (hasattr(value, "magnitude") and hasattr(value, "units")):
        return value, ""
    return value.magnitude, format(value.units, "C").removeprefix("dimensionless")


def read_value(value: object, si_unit: str, *, difference: bool = False) -> tuple[float, str]:
    """One number, text or pint quantity in SI, and the unit that was typed, if any."""
    value, unit = without_pint(value)
    if isinstance(value, str):
        number, unit = split_number(value)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and value.bit_length() > 1023 else float(value)
    else:
        raise InputError(f'{shown(value)} is not a number; write one such as 0.25 or, with a unit, "250 mm"')
    number = float(scaled(number, si_unit, unit, difference=difference))
    if not math.isfinite(number):
        raise InputError(f"{shown(value)} is not a finite number")
    return number, unit and meant(unit, si_unit)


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
