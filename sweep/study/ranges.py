"""An axis written as its ends with a count or a step. Its values are never listed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._limits import AXIS_LENGTH
from sweep._messages import choose, warn, within
from sweep.model import Quantity
from sweep.study.given import Given, check_value, read_one, warn_of_bare_numbers
from sweep.study.spacing import TypedEnds, as_decimal
from sweep.study.values import Format1Range, Spaced
from sweep.units.convert import conversion, read_count, read_value, unit_label

KEYS = ("from", "to", "num", "step", "scale")
_EXAMPLE = '{ from = "1 mm", to = "5 mm", num = 9 }'


def read_range(table: Mapping[str, Any], quantity: Quantity) -> Given:
    if quantity.kind in ("flag", "category"):
        raise InputError("cannot be a range; give a list")
    ends = []
    for key in ("from", "to"):
        if key not in table:
            raise InputError(f"the range has no '{key}'; write one such as {_EXAMPLE}")
        with within(key):
            value, unit = read_one(table[key], quantity)
            check_value(value, quantity, unit)
        ends.append((value, unit))
    warn_of_bare_numbers(ends, quantity)
    (start, stop), units = (value for value, _ in ends), [unit for _, unit in ends]
    if not math.isfinite(stop - start):
        raise InputError("the ends of the range are too far apart")
    with within("scale"):
        log = choose(table.get("scale", "linear"), ("linear", "log"), "scale") == "log"
    if "num" in table and "step" in table:
        raise InputError("the range has both 'num' and 'step'; leave one out")
    if "num" in table:
        with within("num"):
            num = read_count(table["num"], 0, AXIS_LENGTH)
        values = _counted(quantity, start, stop, num, log, units)
    elif log:
        raise InputError("a range with scale = \"log\" needs 'num', and takes no 'step'")
    elif "step" in table or quantity.kind == "integer":
        with within("step"):
            step, unit = read_value(table.get("step", 1), quantity.unit, difference=True)
        values = _stepped(quantity, start, stop, step, [*units, unit])
        _warn_of_bare_step(step, unit, values, quantity, units)
    else:
        raise InputError(f"the range needs 'num' or 'step', as in {_EXAMPLE}")
    _check_spacing(values, quantity)
    low, high = sorted((values.start, values.stop))
    return Given(values, {quantity.name: values.num}, low, high, ends[0][1] or ends[1][1])


def _counted(quantity: Quantity, start: float, stop: float, num: int, log: bool, units: Sequence[str]) -> Spaced:
    if not num:
        raise InputError("the range is empty; 'num' must be 1 or more")
    if log and not (start and 1e-300 < stop / start < 1e300):
        raise InputError("a range with scale = \"log\" cannot reach or cross 0; move an end, or leave 'scale' out")
    if num == 1 and start != stop:
        warn("with num = 1 the range holds only its 'from'")
    stop = stop if num > 1 else start
    (first, last), factor, offset = _as_typed([start, stop], units, quantity.unit)
    typed = TypedEnds(first, last, factor, offset)
    return Spaced(quantity.name, start, stop, num, log, None if log and offset else typed)


def _stepped(quantity: Quantity, start: float, stop: float, step: float, units: Sequence[str]) -> Spaced:
    """Up to `stop`, which is included if a whole number of steps reaches it but for rounding."""
    if not step:
        raise InputError("'step' must not be 0")
    steps = (stop - start) / step
    if steps < 0:
        raise InputError("the range is empty, as 'step' leads away from 'to'; swap the ends, or change the step's sign")
    if steps >= AXIS_LENGTH:
        raise InputError(f"the range has more than the {AXIS_LENGTH:,} values allowed; take a larger 'step'")
    reach = max(abs(start), abs(stop))
    exact = abs(steps - round(steps)) <= min(1e-9 + 2e-15 * reach / abs(step), 0.01)
    num = 1 + (round(steps) if exact else math.floor(steps))
    if num == 1 and start != stop:
        warn("'step' is larger than the range, which holds only its 'from'")
    format_1 = _stepped_in_format_1(quantity.name, start, stop if exact else None, step, num, reach)
    (first, stride), factor, offset = _as_typed([start], units, quantity.unit, step)
    typed = TypedEnds(first, first + (num - 1) * stride, factor, offset)
    last = start if num == 1 else stop if exact else float(typed.to_si(np.array(float(typed.last))))
    if (exact and abs(steps - round(steps)) * abs(step) > 1e-14 * reach) or len(str(stride.numerator)) > 14:
        # A step such as 1/3 is a rounded number itself, so the ends say better where the values are.
        return replace(_counted(quantity, start, last, num, False, units), format_1=format_1)
    return Spaced(quantity.name, start, last, num, typed=typed, format_1=format_1)


def _stepped_in_format_1(
    name: str, start: float, stop: float | None, step: float, num: int, reach: float
) -> Format1Range:
    """`stop` is None unless a step lands on it."""
    last = stop if stop is not None and num > 1 else start + (num - 1) * step
    decimals = max(0, *(-int(Decimal(repr(value)).normalize().as_tuple().exponent) for value in (start, step)))
    if decimals > 22 or reach * 10**decimals > 1e14:
        return Format1Range(name, start, last, num)
    return Format1Range(name, start, round(last, decimals) if stop is None else last, num, decimals=decimals)


def _as_typed(
    values: Sequence[float], units: Sequence[str], si_unit: str, step: float | None = None
) -> tuple[list[Fraction], float, float]:
    """SI values, and then the step, as exact decimals in one of the typed units, with its factor and its offset.

    A unit such as mm or in is a short decimal in SI, so what is round in it is round in SI, and SI serves.
    """
    steps = [] if step is None else [step]
    for unit in filter(None, units):
        factor, offset = conversion(unit, si_unit)
        if not offset and math.isclose(factor, float(f"{factor:.6g}"), rel_tol=5e-16):
            continue
        exact = [*((value - offset) / factor for value in values), *(value / factor for value in steps)]
        short = [round(value, 9) if offset else float(f"{value:.12g}") for value in exact]
        slack = 1e-12 if offset else 0.0
        if all(math.isclose(a, b, rel_tol=2e-15, abs_tol=slack) for a, b in zip(exact, short, strict=True)):
            return [as_decimal(value) for value in short], factor, offset
    return [as_decimal(value) for value in (*values, *steps)], 1.0, 0.0


def _warn_of_bare_step(step: float, unit: str, values: Spaced, quantity: Quantity, units: Sequence[str]) -> None:
    """From "1000 rpm" to "5000 rpm", a step of 100 is 955 rpm."""
    typed = next(filter(None, units), "")
    if unit or not typed or values.num == 1 or conversion(typed, quantity.unit)[0] == 1:
        return
    factor = conversion(typed, quantity.unit)[0]
    if not math.isclose(step / factor, float(f"{step / factor:.6g}"), rel_tol=1e-9):
        label = unit_label(typed)
        warn(f'step: a bare number is SI, so {step:g} is {step / factor:.6g} {label}; did you mean "{step:g} {label}"?')


def _check_spacing(values: Spaced, quantity: Quantity) -> None:
    if values.num == 1:
        return
    start, stop = values.start, values.stop
    if start == stop:
        raise InputError("the range is empty, as 'from' equals 'to'; move an end, or give a single value")
    spread = math.log(stop / start) if values.log else (stop - start) / max(abs(start), abs(stop))
    if abs(spread) / (values.num - 1) < 1e-15:
        raise InputError("the range's values are too close to tell apart; take fewer")
    if quantity.kind == "integer" and (values.log or (stop - start) % (values.num - 1)):
        raise InputError("the range must hold whole numbers; give a whole 'step', or a list")
