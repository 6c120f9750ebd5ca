"""The usual kinds of quantity: their names in messages, and the sizes that they have in machines."""

import re
from dataclasses import dataclass

from sweep._messages import warn
from sweep.units.parse import parse_unit
from sweep.units.text import clean, shown
from sweep.units.words import Unit


@dataclass(frozen=True)
class Kind:
    name: str
    unit: str
    examples: str
    usual: tuple[float, float]
    """The least and the greatest likely value, in SI."""


_KINDS = (
    Kind("a length", "m", "mm, m or in", (1e-7, 10)),
    Kind("a mass", "kg", "kg or lb", (1e-6, 1e5)),
    Kind("a time", "s", "s or min", (1e-6, 1e9)),
    Kind("a temperature", "K", "°C, K or °F", (4, 2500)),
    Kind("a pressure or stress", "Pa", "MPa, GPa, bar or psi", (1e3, 7e11)),
    Kind("a density", "kg/m^3", "kg/m³, g/cm³ or lb/in³", (30, 25e3)),
    Kind("a force", "N", "N, kN or lbf", (0.1, 1e7)),
    Kind("a torque or energy", "J", "N·m, lbf·ft or J", (1e-3, 1e7)),
    Kind("a speed of rotation", "rad/s", "rpm, rad/s or Hz", (3, 6e4)),
    Kind("a frequency", "Hz", "Hz or rpm", (0.1, 2e4)),
    Kind("an angle", "rad", "deg or rad", (0, 7)),
    Kind("a plain number", "", "no unit, or %", (0, 1)),
)
_POINT_AND_THREE = re.compile(r"[-+]? ?([1-9]\d{0,2})\.(\d{3})(?![\d.,]|[eE][-+]?\d| ?[x×*·⋅] ?10| ?k )")


def kind_of(unit: Unit) -> Kind | None:
    for kind in _KINDS:
        other = parse_unit(kind.unit)
        if (other.dimensions, other.turns) == (unit.dimensions, unit.turns):
            return kind
    return None


def warn_if_misread(text: str, unit: str) -> bool:
    """Warn of a value whose reading is not the only likely one, and say whether there was a warning.

    The point of 10.000 rpm is a decimal point, but much of the world groups thousands so. That is a likely meaning if
    it gives a usual size, and the decimal either does not or ends in a needless zero.
    """
    if unit == "grad":
        warn("'grad' is read as the gon, of which 400 make a turn; write deg for degrees, or gon")
        return True
    match = _POINT_AND_THREE.match(clean(text))
    if not match or not _may_be_thousands(int(match[1] + match[2]), parse_unit(unit)):
        return False
    whole, part = match.groups()
    decimal = f"{whole}.{part}".rstrip("0").rstrip(".")
    warn(
        f"{shown(text)} is read as {decimal} {unit}, with a decimal point; "
        f"write {whole}{part} for thousands, or {decimal}{'' if part.endswith('0') else '0'} to confirm it"
    )
    return True


def _may_be_thousands(number: int, unit: Unit) -> bool:
    unit = parse_unit("rpm") if unit.per_minute else unit
    kind = kind_of(unit)
    if kind is None:
        return number % 100 == 0
    low, high = kind.usual
    thousands, decimal = (low <= size * unit.factor + unit.offset <= high for size in (number, number / 1000))
    return thousands and (not decimal or number % 10 == 0)
