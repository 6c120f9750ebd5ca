"""One input as the user gave it, and the checks that every way of giving it shares."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from sweep._errors import InputError
from sweep._messages import choose, warn
from sweep.model import Quantity
from sweep.study.values import Array, Listed, Values
from sweep.units.convert import fits, into_si, read_value, unit_label, worded
from sweep.units.text import as_text, shown, spelling

_FLAGS = dict.fromkeys(("true", "yes", "on", "y"), 1.0) | dict.fromkeys(("false", "no", "off", "n"), 0.0)
_LIKELY_UNITS = ("mm", "µm", "MPa", "GPa", "bar", "g/cm^3", "degC", "rpm", "deg")


@dataclass(frozen=True, eq=False)
class Given:
    values: Values
    lengths: Mapping[str, int]
    """Of each axis that it varies along."""
    low: float
    high: float
    """Its least and greatest value; for a normal distribution, those of nearly all draws."""
    unit: str = ""
    """As typed; empty for bare numbers."""
    labels: Sequence[str] | None = None
    """The texts that the values are indices into."""
    indexes: Mapping[str, "Given"] = field(default_factory=dict)
    """The coordinates that came with it."""


def held(dims: tuple[str, ...], array: Array, unit: str = "", labels: Sequence[str] | None = None) -> Given:
    if not array.size:
        raise InputError("is empty; give at least one value")
    low, high = (array.min(), array.max()) if dims else (array, array)
    return Given(Listed(dims, array), dict(zip(dims, array.shape, strict=True)), float(low), float(high), unit, labels)


def read_one(value: object, quantity: Quantity, unit: str = "") -> tuple[float, str]:
    """One value of any kind in SI, and the unit that was typed, if any. `unit` holds for a number that has none."""
    value = as_text(value)
    if quantity.kind == "category":
        return float(quantity.labels.index(choose(value, quantity.labels, "choice"))), ""
    if quantity.kind != "flag":
        return read_value(value, quantity.unit, unit=unit)
    if isinstance(value, str):
        flag = (_FLAGS | {"0": 0.0, "1": 1.0, "0.0": 0.0, "1.0": 1.0}).get(spelling(value))
    else:
        flag = float(value) if isinstance(value, int | float | np.number | np.bool_) and value in (0, 1) else None
    if flag is None:
        raise InputError(f"must be true or false, not {shown(value)}")
    return flag, ""


def check_value(value: float, quantity: Quantity, unit: str) -> None:
    """Refuse a value that is impossible in itself."""
    if quantity.admits(value):
        return
    if not math.isfinite(value):
        raise InputError(f"{value} is not a finite number")
    if quantity.kind == "flag":
        raise InputError(f"must be true or false, not {value:g}")
    needs = ["a whole number"] * (quantity.kind != "real") + [quantity.domain] * bool(quantity.domain)
    bound_unit = unit_label(quantity.unit) if quantity.domain else ""
    raise InputError(f"must be {' '.join([*needs, bound_unit]).strip()}, not {worded(value, quantity.unit, unit)}")


def check_all(given: Given, quantity: Quantity) -> None:
    for value in {given.low, given.high}:
        check_value(value, quantity, given.unit)
    if quantity.kind != "real" and isinstance(given.values, Listed) and given.lengths:
        array = given.values.array
        for value in array[array % 1 != 0][:1]:
            check_value(float(value), quantity, given.unit)


def warn_if_absurd(value: float, quantity: Quantity) -> bool:
    """Warn of a number without a unit that is absurd in SI, suggest the unit, and say whether there was a warning."""
    if not value or not quantity.typical or quantity.typical[0] <= abs(value) <= quantity.typical[1]:
        return False
    low, high = quantity.typical
    likely = [unit for unit in (quantity.display, *_LIKELY_UNITS) if unit and fits(unit, quantity.unit)]
    likely = [unit for unit in likely if low <= abs(into_si(value, quantity.unit, unit)) <= high]
    fix = f'did you mean "{value:g} {unit_label(likely[0])}"?' if likely else "if that is meant, write its unit"
    size = "small" if abs(value) < low else "large"
    reading = f"a bare number is SI, and {worded(value, quantity.unit)} is unusually {size}; {fix}"
    warn(reading if quantity.unit else f"{value:g} is unusually {size}")
    return True


def warn_of_bare_numbers(values: Sequence[tuple[float, str]], quantity: Quantity) -> None:
    """Warn once of the bare numbers in a list or range: absurd ones, and those that seem to share another's unit."""
    bare = [value for value, unit in values if value and not unit]
    if any(warn_if_absurd(value, quantity) for value in bare):
        return
    other, unit = next(((value, unit) for value, unit in values if value and unit), (0.0, ""))
    for value in bare if unit else ():
        shared = into_si(value, quantity.unit, unit)
        if shared and abs(math.log(abs(shared)) - math.log(abs(other))) < abs(
            math.log(abs(value)) - math.log(abs(other))
        ):
            fix = f'did you mean "{value:g} {unit_label(unit)}"?'
            warn(f"a bare number is SI, so {value:g} is {worded(value, quantity.unit, unit)}; {fix}")
            return
