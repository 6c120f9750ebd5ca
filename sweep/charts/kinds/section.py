"""A thin-walled cross-section, to scale, from the radius of its middle line and its wall at each polar angle."""

import numpy as np

from sweep.charts import text
from sweep.charts.family import members
from sweep.charts.panel import COLOURS, GREY, Panel
from sweep.charts.selection import Selection


def draw_section(panel: Panel, selection: Selection) -> None:
    chart, (radius,) = selection.chart, selection.chart.ys
    assert chart.z is not None
    for number, member in enumerate(members(selection, panel.omissions.count)):
        names, data = member.names, member.data
        found = np.isfinite(data[radius]) & np.isfinite(data[chart.z])
        if found.sum() < 2:
            continue
        angle, wall = data[chart.x][found], radius.shown(data[chart.z][found])
        middle = radius.shown(data[radius][found]) * np.exp(1j * angle)
        tangent = np.gradient(middle, edge_order=2 if len(middle) > 2 else 1)
        outward = -1j * np.exp(1j * np.angle(tangent)) * np.sign(angle[-1] - angle[0])
        outer, inner = middle + outward * wall / 2, middle - outward * wall / 2
        ring, colour = np.concatenate([outer, inner[::-1]]), COLOURS[number % len(COLOURS)]
        label = text.typeset(names[0] if names else "wall")
        panel.ax.fill(ring.real, ring.imag, facecolor=colour, alpha=0.45, linewidth=0, zorder=3, label=label)
        panel.line(outer.real, outer.imag, names, near=0.12, needed=bool(names), color=colour, linewidth=0.7)
        panel.line(inner.real, inner.imag, color=colour, linewidth=0.7)
        reach = 1.22 * np.abs(ring).max() * np.array([-1, 1])
        panel.cover(reach, reach)
        if not names:
            ends = list(dict.fromkeys([int(wall.round(9).argmin()), int(wall.round(9).argmax())]))
            labels = [text.equation(chart.z, data[chart.z][found][end], 4) for end in ends]
            panel.marks(middle.real[ends], middle.imag[ends], labels, first=True, markersize=2.5)
    for centre_line in (panel.ax.axhline, panel.ax.axvline):
        centre_line(0, color=GREY, linewidth=0.6, linestyle=(0, (12, 2, 2, 2)), zorder=2)
    panel.ax.set_aspect("equal")
