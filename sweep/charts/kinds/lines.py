"""Families of curves, and the two kinds that add to them: profiles and Campbell diagrams."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from sweep.charts import decimate, text
from sweep.charts.catalog import Variable
from sweep.charts.panel import COLOURS, DASHES, GREY, MARKERS, Panel, failure
from sweep.charts.regions import LIMIT, Sheet, change, region_names
from sweep.charts.roles import UNORDERED
from sweep.charts.selection import Selection
from sweep.charts.source import Array, indices

_DENSE = 25
"""A family's axis with this many values is traced between the curves too."""


@dataclass(frozen=True)
class Curve:
    variable: Variable
    x: Array
    y: Array
    """Both in display units."""
    data: decimate.Data
    colour: str


def members(selection: Selection) -> list[tuple[list[str], decimate.Data]]:
    """The points of each member of the family, with its label and a shorter one."""
    chart, axis = selection.chart, selection.chart.along[0]
    names: list[list[str]] = [[]]
    if chart.by:
        by = chart.by
        names = [[text.equation(by, si, 4, brief=True), text.value(by, si)] for _, si in selection.members(by)]
    if axis not in UNORDERED:
        axes = [*(chart.by.dims if chart.by else ()), axis]
        found = decimate.curves(selection.source, chart.drawn, selection.picks, axes, "x" in selection.log)
    else:
        selections = (
            [selection.holding({chart.by.dims[0]: p}) for p, _ in selection.members(chart.by)]
            if chart.by
            else [selection]
        )
        logs, plane = [role in selection.log for role in "xy"], [chart.x, *chart.ys, *chart.drawn]
        found = [decimate.cloud(selection.source, plane, one.picks, axis, logs) for one in selections]
    return list(zip(names, found, strict=True))


def draw_lines(panel: Panel, selection: Selection) -> list[Curve]:
    chart, curves = selection.chart, []
    family = members(selection)
    loose = chart.along[0] in UNORDERED or bool(chart.x.labels)
    for k, variable in enumerate(chart.ys):
        varies = bool(chart.by and chart.by.dims[0] in variable.dims + chart.x.dims)
        for j, (names, data) in enumerate(family if varies else [([], family[0][1])]):
            x, y = chart.x.shown(data[chart.x]), chart.ys[0].shown(data[variable])
            colour = COLOURS[(j if varies else k + (len(family) if chart.by else 0)) % len(COLOURS)]
            labels = _labels(variable, chart.ys, names) if len(chart.ys) > 1 else names
            style: dict[str, Any] = {
                "color": colour,
                "label": text.typeset(labels[0] if labels else text.name(variable)),
            }
            if loose:
                style |= {"marker": MARKERS[(k * len(family) + j) % len(MARKERS)], "linestyle": "none"}
                style |= {"markersize": 5 if len(x) < 200 else 1.5, "rasterized": len(x) > 3000}
                (line,) = panel.ax.plot(x, y, scalex=False, scaley=False, zorder=4, **style)
                panel.key |= dict.fromkeys(labels[:1], line)
            else:
                style |= {"linestyle": DASHES[k % len(DASHES)], "linewidth": 1.4}
                if len(x) <= 12 or (chart.x.kind == "integer" and len(x) <= 60):
                    style |= {"marker": "o", "markersize": 3}
                near = (0.75, 0.45, 0.2, 0.6, 0.3)[k % 5]
                panel.line(x, y, labels, near=near, needed=bool(names), **style)
                if len(chart.ys) > 1:
                    shade = "black" if varies else colour
                    panel.key[text.defined(variable)] = Line2D([], [], color=shade, linestyle=style["linestyle"])
            panel.cover(x, y)
            curves.append(Curve(variable, x, y, data, colour))
    if chart.regions or chart.flags:
        sheet = None if loose else _between_curves(panel, selection)
        if sheet:
            sheet[0].annotate(chart, sheet[1])
        else:
            _annotate_curves(panel, selection, curves, loose)
    return curves


def _labels(variable: Variable, among: Sequence[Variable], names: list[str]) -> list[str]:
    """A curve's label, for one of several quantities."""
    distinct = variable.symbol and [other.symbol for other in among].count(variable.symbol) == 1
    brief = text.symbol(variable) if distinct else text.plain(variable.description)
    return [f"{brief}, {name}" for name in names] or [brief]


def _between_curves(panel: Panel, selection: Selection) -> tuple[Sheet, decimate.Data] | None:
    """The surface from the first curve to the last, if the family's axis is fine enough to trace it."""
    chart, source = selection.chart, selection.source
    by, y = chart.by, chart.ys[0]
    if not by or by.kind != "real" or len(chart.ys) > 1 or by.dims[0] not in y.dims or by.dims[0] in UNORDERED:
        return None
    values = [si for _, si in selection.members(by)]
    between = source.ordered(by, [np.nextafter(min(values), np.inf), max(values)])
    if len(between) < _DENSE or len(indices(selection.picks, chart.along[0])) < 2:
        return None
    axes = [by.dims[0], chart.along[0]]
    data = decimate.surface(source, chart.drawn, {**selection.picks, axes[0]: between}, axes, bool(selection.log))
    return Sheet(panel, chart.x.shown(data[chart.x]), y.shown(data[y])), data


def _annotate_curves(panel: Panel, selection: Selection, curves: list[Curve], loose: bool) -> None:
    """Regions and flags where only the curves themselves are known."""
    chart = selection.chart
    edged = {limit.variable: limit for limit in chart.limits if limit.role == "flag"}
    for number, flag in enumerate(chart.flags):
        shaded, words = (
            flag in (chart.shade or ()),
            text.plain(edged[flag].label or flag.description) if flag in edged else "",
        )
        upright = not loose and not (chart.by and chart.by.dims[0] in flag.dims + chart.x.dims)
        upright = upright and bool(np.all(np.diff(curves[0].x) >= 0) or np.all(np.diff(curves[0].x) <= 0))
        for curve in curves[:1] if upright else curves:
            fails = curve.data[flag] == 0
            x, y = _switches(curve, curve.data[flag])
            if shaded and fails.any() and upright:
                ends = np.concatenate([curve.x[:1], (curve.x[1:] + curve.x[:-1]) / 2, curve.x[-1:]])
                for span in ends[np.flatnonzero(np.diff(fails, prepend=False, append=False))].reshape(-1, 2)[:200]:
                    panel.ax.axvspan(*span, **panel.hatch(flag, number))
            elif shaded and fails.any():
                style: dict[str, Any] = {"color": ("#C4C4C4", "#F0C878", "#A8D0E8")[number % 3], "zorder": 2.5}
                style |= {
                    "linewidth": 7 - 2 * (number % 3),
                    "solid_capstyle": "butt",
                    "label": text.typeset(failure(flag)),
                }
                style |= (
                    {"linestyle": "none", "marker": "o", "markersize": 9 if len(fails) < 200 else 4} if loose else {}
                )
                (panel.key[failure(flag)],) = panel.ax.plot(curve.x, np.where(fails, curve.y, np.nan), **style)
            if words and len(x) and not loose:
                panel.key[words] = panel.marks(x, y, marker="D", color=LIMIT["color"])
    if chart.regions and not loose:
        for curve in (curve for curve in curves if curve.variable is chart.ys[0]):
            values = curve.data[chart.regions]
            marks = panel.marks(*_switches(curve, values), markersize=3.5, color=GREY)
            panel.key[change(chart.regions)] = marks
            cuts = [0, *(np.flatnonzero(np.diff(np.nan_to_num(values, nan=np.inf))) + 1), len(values)]
            for start, stop in list(pairwise(cuts))[:200]:
                if np.isfinite(values[start]):
                    part, names = slice(start, stop), region_names(chart.regions, values[start])
                    panel.line(curve.x[part], curve.y[part], names, near=0.5, color=GREY, visible=False)


def _switches(curve: Curve, values: Array) -> tuple[Array, Array]:
    """The points of a curve midway between neighbours whose values differ."""
    before = np.flatnonzero(np.abs(np.diff(values)) > 0)
    return (curve.x[before] + curve.x[before + 1]) / 2, (curve.y[before] + curve.y[before + 1]) / 2


def draw_profile(panel: Panel, selection: Selection) -> None:
    """Curves over a zero line, each with its greatest value marked."""
    curves = draw_lines(panel, selection)
    if "y" not in selection.log:
        panel.cover(y=[0])
        panel.ax.axhline(0, color="black", linewidth=0.8, zorder=3)
    marked = set()
    for curve in curves:
        if len(curves) <= 3 and "y" not in selection.log:
            panel.ax.fill_between(curve.x, curve.y, color=curve.colour, alpha=0.07, linewidth=0, zorder=0.9)
        if np.isfinite(curve.y).any():
            peak = int(np.where(np.isfinite(curve.y), np.abs(curve.y), -1).argmax())
            x, y, label = curve.x[[peak]], curve.y[[peak]], text.number(curve.y[peak])
            labels = [] if (x[0], label) in marked else [label]
            marked.add((x[0], label))
            panel.marks(
                x, y, labels, color=curve.colour, clip_on=bool(selection.chart.x_range or selection.chart.y_range)
            )
            panel.cover(y=[1.06 * curve.y[peak]])


def draw_campbell(panel: Panel, selection: Selection) -> None:
    """Frequencies against speed, with a line for each order of excitation and the speeds at which they cross."""
    chart = selection.chart
    curves = draw_lines(panel, selection)
    turn = {"rad/s": 2 * math.pi, "Hz": 1.0}
    slope = turn[chart.ys[0].unit] / turn[chart.x.unit]
    speeds = np.concatenate([curve.data[chart.x] for curve in curves])
    speeds = np.linspace(np.fmin.reduce(speeds), np.fmax.reduce(speeds), 200)
    panel.cover(y=[0])
    for order in chart.orders:
        words = f"{text.number(order)}×"
        x, y = chart.x.shown(speeds), chart.ys[0].shown(order * slope * speeds)
        panel.key["orders of the speed"] = panel.line(x, y, [words], near=0.95, color=GREY, linewidth=0.8, label=words)
        found = [crossings(curve.data[chart.x], curve.data[curve.variable], order * slope) for curve in curves]
        if len(met := np.unique(np.concatenate(found))[:60]):
            x, y = chart.x.shown(met), chart.ys[0].shown(order * slope * met)
            marks = panel.marks(x, y, [text.number(speed) for speed in x], label=f"crossings of {words}")
            panel.key[f"crossing, with its speed ({text.unit(chart.x)})"] = marks


def crossings(speed: Array, frequency: Array, slope: float) -> Array:
    """The speeds, interpolated between grid points, at which a frequency equals slope × speed."""
    gap = frequency - slope * speed
    before = np.flatnonzero((gap[:-1] * gap[1:] < 0) & np.isfinite(gap[:-1] - gap[1:]))
    fraction = gap[before] / (gap[before] - gap[before + 1])
    return np.concatenate([speed[before] + fraction * np.diff(speed)[before], speed[(gap == 0) & (speed != 0)]])
