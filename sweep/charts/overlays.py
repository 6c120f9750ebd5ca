"""Regions and flags over a family of curves: between the curves where the grid allows, and else along them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from sweep.charts import decimate, text
from sweep.charts.catalog import Variable
from sweep.charts.panel import GREY, Curve, Panel, failure
from sweep.charts.regions import LIMIT, Sheet, change, region_names
from sweep.charts.roles import UNORDERED
from sweep.charts.selection import Selection
from sweep.charts.source import Array, indices

_DENSE = 25
"""A family's axis with this many values is traced between the curves too."""
_MOST_STRETCHES = 200


def draw_overlays(panel: Panel, selection: Selection, curves: Sequence[Curve], joined: bool) -> None:
    """`joined` tells curves from loose points."""
    chart = selection.chart
    if not (chart.regions or chart.flags):
        return
    if sheet := _between_curves(panel, selection) if joined else None:
        sheet[0].annotate(chart, sheet[1])
        return
    edged = {limit.variable: limit for limit in chart.limits if limit.role == "flag"}
    steps = np.diff(curves[0].x)
    one_way = joined and bool(np.all(steps >= 0) or np.all(steps <= 0))
    for number, flag in enumerate(chart.flags):
        upright = one_way and not (chart.by and chart.by.dims[0] in flag.dims + chart.x.dims)
        for curve in curves[:1] if upright else curves:
            if flag in (chart.shade or ()) and np.any(curve.data[flag] == 0):
                _hatch_spans(panel, curve, flag, number) if upright else _underlay(panel, curve, flag, number, joined)
            x, y = _switches(curve, curve.data[flag])
            if flag in edged and len(x) and joined:
                words = text.plain(edged[flag].label or flag.description)
                panel.key[words] = panel.marks(x, y, marker="D", color=LIMIT["color"])
    if chart.regions and joined:
        for curve in (curve for curve in curves if curve.variable is chart.ys[0]):
            _name_stretches(panel, curve, chart.regions)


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


def _hatch_spans(panel: Panel, curve: Curve, flag: Variable, number: int) -> None:
    """Where a flag fails alike for all curves, the whole height of the chart is hatched."""
    ends = np.concatenate([curve.x[:1], (curve.x[1:] + curve.x[:-1]) / 2, curve.x[-1:]])
    changes = np.flatnonzero(np.diff(curve.data[flag] == 0, prepend=False, append=False))
    for span in ends[changes].reshape(-1, 2)[:_MOST_STRETCHES]:
        panel.ax.axvspan(*span, **panel.hatch(flag, number))


def _underlay(panel: Panel, curve: Curve, flag: Variable, number: int, joined: bool) -> None:
    """A broad stroke behind the points at which a flag fails."""
    style: dict[str, Any] = {"color": ("#C4C4C4", "#F0C878", "#A8D0E8")[number % 3], "zorder": 2.5}
    style |= {"linewidth": 7 - 2 * (number % 3), "solid_capstyle": "butt", "label": text.typeset(failure(flag))}
    fails = curve.data[flag] == 0
    if not joined:
        style |= {"linestyle": "none", "marker": "o", "markersize": 9 if len(fails) < 200 else 4}
    elif (alone := fails & ~np.pad(fails[1:], (0, 1)) & ~np.pad(fails[:-1], (1, 0))).any():
        style |= {"marker": "o", "markersize": style["linewidth"] + 1, "markevery": alone.tolist()}
    (panel.key[failure(flag)],) = panel.ax.plot(curve.x, np.where(fails, curve.y, np.nan), **style)


def _name_stretches(panel: Panel, curve: Curve, regions: Variable) -> None:
    values = curve.data[regions]
    panel.key[change(regions)] = panel.marks(*_switches(curve, values), markersize=3.5, color=GREY)
    cuts = [0, *(np.flatnonzero(np.diff(np.nan_to_num(values, nan=np.inf))) + 1), len(values)]
    for start, stop in list(pairwise(cuts))[:_MOST_STRETCHES]:
        if np.isfinite(values[start]):
            part, names = slice(start, stop), region_names(regions, values[start])
            panel.line(curve.x[part], curve.y[part], names, near=0.5, color=GREY, visible=False)


def _switches(curve: Curve, values: Array) -> tuple[Array, Array]:
    """The points of a curve midway between neighbours whose values differ."""
    before = np.flatnonzero(np.abs(np.diff(values)) > 0)
    return (curve.x[before] + curve.x[before + 1]) / 2, (curve.y[before] + curve.y[before + 1]) / 2
