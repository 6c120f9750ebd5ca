"""Where the curves of a Campbell diagram meet the orders of the speed."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.charts import family, text
from sweep.charts.catalog import Variable
from sweep.charts.selection import Selection
from sweep.charts.source import Array
from sweep.charts.spec import Chart

_TURN = {"rad/s": 2 * math.pi, "Hz": 1.0}


@dataclass(frozen=True)
class Crossing:
    mode: str
    """The label of the curve."""
    quantity: Variable
    member: float | None
    """The curve's value of `by`."""
    order: float
    speed: float
    frequency: float
    """Both in SI."""


def slope(chart: Chart, order: float) -> float:
    """Frequency over speed on the line of an order, both in SI."""
    return order * _TURN[chart.ys[0].unit] / _TURN[chart.x.unit]


def meeting_speeds(speed: Array, frequency: Array, slope: float) -> Array:
    """The speeds, interpolated between grid points, at which a frequency equals slope × speed.

    >>> meeting_speeds(np.array([0.0, 10.0, 20.0]), np.array([30.0, 30.0, 30.0]), 2.0)
    array([15.])
    """
    with np.errstate(invalid="ignore"):
        gap = frequency - slope * speed
        before = np.flatnonzero((gap[:-1] * gap[1:] < 0) & np.isfinite(gap[:-1] - gap[1:]))
    fraction = gap[before] / (gap[before] - gap[before + 1])
    between = speed[before] + fraction * np.diff(speed)[before]
    return np.unique(np.concatenate([between, speed[(gap == 0) & (speed != 0)]]))


def find(selection: Selection, members: Sequence[family.Member] = ()) -> list[Crossing]:
    """The crossings of one panel within its range of speeds, by curve and then by order."""
    chart, found = selection.chart, []
    low, high = chart.x_range or (-math.inf, math.inf)
    for variable, _, member in family.curves(selection, members or family.members(selection)):
        mode = next(iter(family.curve_labels(variable, chart.ys, member.names)), text.name(variable))
        for order in chart.orders:
            for speed in meeting_speeds(member.data[chart.x], member.data[variable], slope(chart, order)).tolist():
                if low <= speed <= high:
                    found.append(Crossing(mode, variable, member.value, order, speed, slope(chart, order) * speed))
    return found


def columns(selection: Selection) -> dict[str, tuple[Variable | None, list[Any]]]:
    """The crossings of all panels by rising speed, in SI. Each column comes with the variable that has its unit."""
    chart = selection.chart
    rows = [(part, crossing) for _, part in selection.panels() for crossing in find(part)]
    rows.sort(key=lambda row: row[1].speed)
    table: dict[str, tuple[Variable | None, list[Any]]] = {
        "mode": (None, [text.typed(crossing.mode) for _, crossing in rows]),
        "order": (None, [crossing.order for _, crossing in rows]),
        "speed": (chart.x, [crossing.speed for _, crossing in rows]),
        "frequency": (chart.ys[0], [crossing.frequency for _, crossing in rows]),
        "quantity": (None, [crossing.quantity.name for _, crossing in rows]),
    }
    for axis in filter(None, (chart.by, chart.panels)):
        values = [crossing.member if axis is chart.by else part.value(axis) for part, crossing in rows]
        name = axis.name if axis.name == "mode" or axis.name not in table else f"at_{axis.name}"
        table[name] = (axis if axis.kind == "real" else None, [_typed(axis, value) for value in values])
    return table


def _typed(axis: Variable, value: float | None) -> Any:
    if value is None or axis.kind == "real":
        return value
    return axis.labels[int(value)] if axis.labels else int(value)


def as_csv(selection: Selection) -> bytes:
    """The same table in display units, which its header names."""
    written = []
    for name, (variable, values) in columns(selection).items():
        if variable:
            unit = text.unit(variable)
            cells = ["" if value is None else f"{variable.shown(value):.7g}" for value in values]
            written.append([f"{name} [{unit}]" if unit else name, *cells])
        else:  # after an apostrophe, a spreadsheet takes a label for text and not for a formula
            written.append([name, *(re.sub(r"^(?=\s*[-=+@])", "'", v) if isinstance(v, str) else v for v in values)])
    if selection.source.unfinished:
        written.append(["status", *["unfinished run"] * (len(written[0]) - 1)])
    csv.writer(buffer := io.StringIO()).writerows(zip(*written, strict=True))
    return buffer.getvalue().encode("utf-8-sig")
