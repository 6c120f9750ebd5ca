"""Families of curves, or of points where they run along cases, samples or materials."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts import family, text
from sweep.charts.overlays import draw_overlays
from sweep.charts.panel import COLOURS, DASHES, MARKERS, Curve, Panel
from sweep.charts.roles import UNORDERED
from sweep.charts.selection import Selection
from sweep.charts.spec import Chart

INTERVAL = "95\u00a0% interval"


def draw_lines(
    panel: Panel, selection: Selection, members: Sequence[family.Member] = (), dots: bool = True
) -> list[Curve]:
    """`dots` marks the grid's points on a curve that has few."""
    chart, curves = selection.chart, []
    members = members or family.members(selection, panel.omissions.count)
    joined = chart.along[0] not in UNORDERED and not chart.x.labels
    for variable, number, member in family.curves(selection, members):
        rank = chart.ys.index(variable)
        colour = COLOURS[(number if member.names else rank + (len(members) if chart.by else 0)) % len(COLOURS)]
        x, y = chart.x.shown(member.data[chart.x]), chart.ys[0].shown(member.data[variable])
        curve, labels = (
            Curve(variable, x, y, member.data, colour),
            family.curve_labels(variable, chart.ys, member.names),
        )
        style: dict[str, Any] = {"color": colour, "label": text.typeset(labels[0] if labels else text.name(variable))}
        if joined:
            style |= {"linestyle": DASHES[rank % len(DASHES)], "linewidth": 1.4} | (_dots(chart, curve) if dots else {})
            panel.line(x, y, labels, near=(0.75, 0.45, 0.2, 0.6, 0.3)[rank % 5], needed=bool(member.names), **style)
            if len(chart.ys) > 1:
                shade = "black" if member.names else colour
                panel.key[text.defined(variable)] = Line2D([], [], color=shade, linestyle=style["linestyle"])
        else:
            style |= {"marker": MARKERS[(rank * len(members) + number) % len(MARKERS)], "linestyle": "none"}
            style |= {"markersize": 5 if len(x) < 200 else 1.5, "rasterized": len(x) > 3000}
            (points,) = panel.ax.plot(x, y, scalex=False, scaley=False, zorder=4, **style)
            panel.key |= dict.fromkeys(labels[:1], points)
        if variable in chart.intervals:
            _draw_interval(panel, selection, curve, joined)
        panel.cover(x, y)
        curves.append(curve)
    draw_overlays(panel, selection, curves, joined)
    return curves


def _dots(chart: Chart, curve: Curve) -> dict[str, Any]:
    """On a short curve every point is marked, and on a long one those between two gaps, which no line would show."""
    style = {"marker": "o", "markersize": 3}
    if len(curve.x) <= 12 or (chart.x.kind == "integer" and len(curve.x) <= 60):
        return style
    known = np.isfinite(curve.x) & np.isfinite(curve.y)
    alone = known & ~np.pad(known[1:], (0, 1)) & ~np.pad(known[:-1], (1, 0))
    return style | {"markevery": alone.tolist()} if alone.any() else {}


def _draw_interval(panel: Panel, selection: Selection, curve: Curve, joined: bool) -> None:
    chart = selection.chart
    low, high = (chart.ys[0].shown(curve.data[end]) for end in chart.intervals[curve.variable])
    panel.cover(curve.x, low)
    panel.cover(curve.x, high)
    if "y" in selection.log:  # an interval that reaches zero runs off the foot of the chart
        low = np.maximum(low, 1e-30 * np.fmax.reduce(high, initial=0))
    if joined:
        panel.ax.fill_between(curve.x, low, high, color=curve.colour, alpha=0.2, linewidth=0, zorder=2, label=INTERVAL)
        panel.key[INTERVAL] = Patch(color="grey" if chart.by else curve.colour, alpha=0.25, linewidth=0)
    else:
        panel.ax.vlines(curve.x, low, high, color=curve.colour, linewidth=1, zorder=3, label=INTERVAL)
        panel.key[INTERVAL] = Line2D([], [], color="grey", linestyle="none", marker="|", markersize=9)
