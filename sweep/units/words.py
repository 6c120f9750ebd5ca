"""What one word of a unit means.

Pint takes longer to start than a whole evaluation, so the everyday units are listed here, and the tests hold the list
to pint. The list also settles the words that pint reads otherwise than engineers mean them: kG, Nm, mil, Hz.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from sweep._errors import InputError, suggest

_GRAVITY = 9.80665


@dataclass(frozen=True)
class Unit:
    factor: float = 1.0
    """To SI. A revolution counts 2π, and a hertz 1."""
    dimensions: Mapping[str, float] = field(default_factory=dict)
    """The exponents of "length", "mass", "time", "temperature" and so on."""
    offset: float = 0.0
    """Added after the factor."""
    angles: float = 0
    """The exponent of the radian."""
    cycles: float = 0
    """The exponent of the cycle, which a hertz counts."""
    label: str = ""
    difference: bool = False
    """Whether it can only measure a difference of temperatures."""

    @property
    def turns(self) -> str | None:
        return "angle" if self.angles else "cycle" if self.cycles else None

    def times(self, other: "Unit", power: float = 1) -> "Unit":
        """The product with a power of another unit. In a product a degree Celsius is a difference."""
        dimensions = dict(self.dimensions)
        for name, exponent in other.dimensions.items():
            dimensions[name] = dimensions.get(name, 0) + exponent * power
        return Unit(
            self.factor * other.factor**power,
            {name: exponent for name, exponent in dimensions.items() if exponent},
            angles=self.angles + other.angles * power,
            cycles=self.cycles + other.cycles * power,
        )


def _kind(length: int = 0, mass: int = 0, time: int = 0, temperature: int = 0, **turns: Any) -> Unit:
    exponents = {"length": length, "mass": mass, "time": time, "temperature": temperature}
    return Unit(1.0, {name: exponent for name, exponent in exponents.items() if exponent}, **turns)


_INCH, _POUND, _TURN = 0.0254, 0.45359237, 2 * math.pi
_PSI = _POUND * _GRAVITY / _INCH**2
# For each kind of unit: the spellings of each, the printed one first, and its size in SI.
_LISTED: list[tuple[Unit, dict[str, float]]] = [
    (_kind(), {"% percent": 1e-2, "‰ permille": 1e-3, "ppm": 1e-6}),
    (_kind(1), {"m": 1, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "µm μm um micron microns": 1e-6, "nm": 1e-9}),
    (_kind(1), {'in inch inches "': _INCH, "ft foot feet '": 0.3048, "mil mils thou": 2.54e-5}),
    (_kind(mass=1), {"kg": 1, "g": 1e-3, "t tonne": 1e3, "lb lbs lbm": _POUND}),
    (_kind(-3, 1), {"pcf": _POUND / 0.3048**3}),
    (_kind(time=1), {"s sec": 1, "ms": 1e-3, "min": 60, "h hr": 3600}),
    (_kind(temperature=1), {"K °K": 1}),
    (_kind(temperature=1, difference=True), {"K ΔK": 1, "Δ°C delta_degC": 1, "Δ°F delta_degF": 1 / 1.8}),
    (_kind(temperature=1, offset=273.15), {"°C degC celsius": 1}),
    (_kind(temperature=1, offset=459.67 / 1.8), {"°F degF fahrenheit": 1 / 1.8}),
    (
        _kind(angles=1),
        {
            "rad": 1,
            "° deg degree degrees": _TURN / 360,
            "rev revs r U obr tr revolution revolutions cycle cycles": _TURN,
        },
    ),
    (_kind(time=-1, angles=1), {"rpm": _TURN / 60, "krpm": _TURN / 0.06, "rps": _TURN}),
    (_kind(time=-1, cycles=1), {"Hz cps": 1, "kHz": 1e3, "cpm": 1 / 60}),
    (_kind(1, 1, -2), {"N": 1, "kN": 1e3, "MN": 1e6, "kgf kG kp": _GRAVITY, "lbf": _POUND * _GRAVITY}),
    (_kind(-1, 1, -2), {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar barg": 1e5}),
    (_kind(-1, 1, -2), {"psi psig": _PSI, "ksi kpsi": 1e3 * _PSI, "Msi Mpsi": 1e6 * _PSI}),
    (_kind(2, 1, -2), {"J": 1, "kJ": 1e3, "MJ": 1e6, "Wh": 3600, "kWh": 3.6e6}),
    (_kind(2, 1, -2), {"N·m Nm": 1, "kN·m kNm": 1e3, "MN·m MNm": 1e6, "kgf·m kGm": _GRAVITY}),
    (_kind(2, 1, -2), {"N·mm Nmm": 1e-3, "N·cm Ncm": 1e-2, "kgf·cm kGcm": _GRAVITY / 100}),
    (_kind(2, 1, -3), {"W": 1, "kW": 1e3, "MW": 1e6}),
]
WORDS = {
    word: replace(kind, factor=float(factor), label=words.split()[0])
    for kind, units in _LISTED
    for words, factor in units.items()
    for word in words.split()
}
WORDS["K"] = WORDS["°K"]  # a difference is printed as K too, but K is not only a difference
# In another letter case these are other units, or two of them would be one.
_CASED = {"nm", "Nm", "kG", "kGm", "kGcm", "t", "h", "ms", "MN", "MNm", "MJ", "MW", "r", "U"}
_ANY_CASE = {word.casefold(): unit for word, unit in WORDS.items() if word not in _CASED}
_DOUBTFUL = {
    "mPa": "would be millipascals; write MPa, or Pa",
    "Mm": "would be megametres; write mm, or km",
    "ton": "has several sizes; write t, kg or lb",
    "tons": "has several sizes; write t, kg or lb",
}


def everyday(text: str) -> bool:
    """Whether all the words of a text are listed here, so that reading it needs no pint."""
    return all(
        word in WORDS or word.casefold() in _ANY_CASE for word in re.findall(r"[^\W\d_]+", text) if word not in "CF"
    )


def meaning(word: str) -> Unit:
    if word in _DOUBTFUL:
        raise InputError(f"'{word}' {_DOUBTFUL[word]}")
    unit = WORDS.get(word) or _ANY_CASE.get(word.casefold()) or from_pint(word)
    if unit is None and len(word) > 3 and word.lower() not in _DOUBTFUL:
        unit = from_pint(word.lower())
    if unit is None:
        near = suggest(word, [word for word in reversed(WORDS) if word.isalpha()])
        raise InputError(f"unknown unit '{word}'" + (f"; {near}" if near.endswith("?") else ""))
    return unit


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def from_pint(word: str) -> Unit | None:
    """Look up one name. Pint is never given an expression, since it would evaluate it."""
    import pint

    registry = _registry()
    try:
        name = registry.get_name(word)
        unit = registry.Unit(registry.UnitsContainer({name: 1} if name else {}))
        zero, one, two = (registry.Quantity(value, unit).to_base_units() for value in (0.0, 1.0, 2.0))
        label = registry.get_symbol(name) if name else ""
    except (pint.PintError, ArithmeticError, KeyError, ValueError):
        return None
    if not math.isclose(two.magnitude - one.magnitude, one.magnitude - zero.magnitude):
        return None  # a logarithmic unit
    return Unit(
        one.magnitude - zero.magnitude,
        {dimension.strip("[]"): exponent for dimension, exponent in unit.dimensionality.items()},
        zero.magnitude,
        angles=dict(one.unit_items()).get("radian", 0),
        cycles=int(name.endswith("hertz")),
        label=label,
    )
