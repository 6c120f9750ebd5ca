"""What one word of a unit means.

Pint takes longer to start than a whole evaluation, so the everyday units are listed here, and the tests hold the list
to pint. The list also settles the words that pint reads otherwise than engineers mean them: kG, Nm, mil, Hz. It holds
the German and Russian words too, which are printed in their international form.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from sweep._errors import InputError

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

    @property
    def per_minute(self) -> bool:
        """Whether it is a rate such as 1/min, which counts revolutions where it stands for a speed."""
        return self.dimensions == {"time": -1} and not self.turns and self.factor < 1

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
_LBF = _POUND * _GRAVITY
# For each kind of unit: the spellings of each, the printed one first, and its size in SI.
_LISTED: list[tuple[Unit, dict[str, float]]] = [
    (_kind(), {"% percent Prozent": 1e-2, "‰ permille Promille": 1e-3, "ppm microstrain με": 1e-6}),
    (_kind(1), {"m м": 1, "km км": 1e3, "dm дм": 0.1, "cm см": 1e-2, "mm мм": 1e-3}),
    (_kind(1), {"µm μm um micron microns мкм": 1e-6, "nm нм": 1e-9}),
    (_kind(1), {'in inch inches " Zoll дюйм дюйма дюймов': _INCH, "ft foot feet '": 0.3048, "mil mils thou": 2.54e-5}),
    (_kind(2), {"mm² qmm": 1e-6, "cm² qcm": 1e-4}),
    (_kind(3), {"cm³ ccm": 1e-6, "m³ cbm": 1, "litre л": 1e-3}),
    (_kind(mass=1), {"kg kgs кг": 1, "g gm gms Gramm г": 1e-3, "t tonne Tonnen т": 1e3, "lb lbs lbm": _POUND}),
    (_kind(-3, 1), {"pcf": _POUND / 0.3048**3, "pci": _POUND / _INCH**3}),
    (_kind(time=1), {"s sec Sek Sekunde Sekunden с сек": 1, "ms мс": 1e-3}),
    (_kind(time=1), {"min Minute Minuten мин минуту": 60, "h hr Std Stunde Stunden ч час": 3600}),
    (_kind(temperature=1), {"K °K К": 1}),
    (_kind(temperature=1, difference=True), {"K ΔK": 1, "Δ°C delta_degC delta_degree_Celsius": 1}),
    (_kind(temperature=1, difference=True), {"Δ°F delta_degF delta_degree_Fahrenheit": 1 / 1.8}),
    (_kind(temperature=1, offset=273.15), {"°C degC celsius degree_Celsius": 1}),
    (_kind(temperature=1, offset=459.67 / 1.8), {"°F degF fahrenheit degree_Fahrenheit": 1 / 1.8}),
    (_kind(angles=1), {"rad рад": 1, "° deg degree degrees Grad GRAD град градус градуса градусов": _TURN / 360}),
    (_kind(angles=1), {"rev revs r revolution revolutions cycle cycles": _TURN}),
    (_kind(angles=1), {"rev U Umdr Umdrehungen obr tr об оборот оборота оборотов": _TURN}),
    (_kind(time=-1, angles=1), {"rpm Upm": _TURN / 60, "krpm": _TURN / 0.06, "rps": _TURN}),
    (_kind(time=-1, cycles=1), {"Hz cps Гц": 1, "kHz кГц": 1e3, "cpm": 1 / 60}),
    (_kind(1, 1, -2), {"N Н": 1, "kN кН": 1e3, "MN МН": 1e6, "kgf kG kp кгс кГ": _GRAVITY, "tf тс": 1e3 * _GRAVITY}),
    (_kind(1, 1, -2), {"lbf": _LBF, "kip kips": 1e3 * _LBF}),
    (_kind(-1, 1, -2), {"Pa Па": 1, "kPa кПа": 1e3, "MPa МПа": 1e6, "GPa ГПа": 1e9, "bar barg бар": 1e5}),
    (_kind(-1, 1, -2), {"atm атм": 101325, "atü ат": 1e4 * _GRAVITY}),
    (_kind(-1, 1, -2), {"psi psig": _PSI, "ksi kpsi": 1e3 * _PSI, "Msi Mpsi": 1e6 * _PSI}),
    (_kind(-1, 1, -2), {"psf": _PSI / 144, "ksf": 1e3 * _PSI / 144}),
    (_kind(2, 1, -2), {"J Дж": 1, "kJ кДж": 1e3, "MJ МДж": 1e6, "Wh": 3600, "kWh": 3.6e6}),
    (_kind(2, 1, -2), {"N·m Nm NM Нм": 1, "kN·m kNm кНм": 1e3, "MN·m MNm": 1e6, "kgf·m kGm kpm": _GRAVITY}),
    (_kind(2, 1, -2), {"N·mm Nmm": 1e-3, "N·cm Ncm": 1e-2, "kgf·cm kGcm kpcm": _GRAVITY / 100}),
    (_kind(2, 1, -2), {"lbf·ft ftlb ftlbs ftlbf lbft": _LBF * 0.3048, "lbf·in inlb inlbs inlbf": _LBF * _INCH}),
    (_kind(2, 1, -3), {"W Вт": 1, "kW кВт": 1e3, "MW МВт": 1e6, "PS": 75 * _GRAVITY}),
]
WORDS = {
    word: replace(kind, factor=float(factor), label=words.split()[0])
    for kind, units in _LISTED
    for words, factor in units.items()
    for word in words.split()
}
WORDS["K"] = WORDS["°K"]  # a difference is printed as K too, but K is not only a difference
# In another letter case these are other units, or two of them would be one.
_CASED = {
    *("nm", "Nm", "NM", "kG", "kGm", "kGcm", "t", "h", "ms", "MN", "MNm", "MJ", "MW", "r", "U", "gm", "PS", "Grad"),
    *("tf", "GRAD", "нм", "Нм", "кГ", "МН", "МДж", "МВт", "мс", "с", "т"),
}
_ANY_CASE = {word.casefold(): unit for word, unit in WORDS.items() if word not in _CASED}
_AMBIGUOUS = {
    "mPa": "would be millipascals; write MPa, or Pa",
    "мПа": "would be millipascals; write МПа, or Па",
    "Mm": "would be megametres; write mm, or km",
    "ton": "has several sizes; write t, kg or lb",
    "tons": "has several sizes; write t, kg or lb",
    "mt": "may be tonnes or metres; write t, or m",
    "gr": "may be grams or grains; write g, or grain",
    "grs": "may be grams or grains; write g, or grain",
    "гр": "may be grams or degrees; write г, or град",
}


class UnknownUnitError(InputError):
    def __init__(self, word: str) -> None:
        super().__init__(f"unknown unit '{word}'")
        self.word = word


def listed_unit(word: str) -> Unit | None:
    """The meaning of an everyday word, found without pint."""
    return WORDS.get(word) or _ANY_CASE.get(word.casefold())


def everyday(text: str) -> bool:
    """Whether all the words of a text are listed here, so that reading it needs no pint."""
    return all(listed_unit(word) for word in re.findall(r"[^\W\d_]+", text) if word not in "CFС")


def meaning(word: str) -> Unit:
    if word in _AMBIGUOUS:
        raise InputError(f"'{word}' {_AMBIGUOUS[word]}")
    unit = listed_unit(word) or from_pint(word)
    if unit is None and len(word) > 3 and word.lower() not in _AMBIGUOUS:
        unit = from_pint(word.lower())
    if unit is None:
        raise UnknownUnitError(word)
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
        difference=name.startswith("delta_"),
    )
