"""An axis written as its ends with a count or a step. Its values are never listed."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sweep._errors import InputError
from sweep._limits import AXIS_LENGTH
from sweep._messages import choose, warn, within
from sweep.model import Quantity
from sweep.study.given import Given, check_value, doubt_several, read_one
from sweep.study.values import Spaced
from sweep.units.convert import read_count, read_value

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
    doubt_several(ends, quantity)
    start, stop = (value for value, _ in ends)
    if not math.isfinite(stop - start):
        raise InputError("the ends of the range are too far apart")
    with within("scale"):
        log = choose(table.get("scale", "linear"), ("linear", "log"), "scale") == "log"
    if "num" in table and "step" in table:
        raise InputError("the range has both 'num' and 'step'; leave one out")
    if "num" in table:
        with within("num"):
            num = read_count(table["num"], 0, AXIS_LENGTH)
        values = _counted(quantity, start, stop, num, log)
    elif log:
        raise InputError("a range with scale = \"log\" needs 'num', and takes no 'step'")
    elif "step" in table or quantity.kind == "integer":
        with within("step"):
            step = read_value(table.get("step", 1), quantity.unit, difference=True)[0]
        values = _stepped(quantity, start, stop, step)
    else:
        raise InputError(f"the range needs 'num' or 'step', as in {_EXAMPLE}")
    _check_spacing(values, quantity)
    low, high = sorted((values.start, values.stop))
    return Given(values, {quantity.name: values.num}, low, high, ends[0][1] or ends[1][1])


def _counted(quantity: Quantity, start: float, stop: float, num: int, log: bool) -> Spaced:
    if not num:
        raise InputError("the range is empty; 'num' must be 1 or more")
    if log and not (start and 1e-300 < stop / start < 1e300):
        raise InputError("a range with scale = \"log\" cannot reach or cross 0; move an end, or leave 'scale' out")
    if num == 1 and start != stop:
        warn("with num = 1 the range holds only its 'from'")
    return Spaced(quantity.name, start, stop if num > 1 else start, num, log)


def _stepped(quantity: Quantity, start: float, stop: float, step: float) -> Spaced:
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
    last = stop if exact and num > 1 else start + (num - 1) * step
    decimals = max(0, *(-int(Decimal(repr(value)).normalize().as_tuple().exponent) for value in (start, step)))
    if decimals > 22 or reach * 10**decimals > 1e14:
        return Spaced(quantity.name, start, last, num)
    return Spaced(quantity.name, start, last if exact else round(last, decimals), num, decimals=decimals)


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
