"""Curves over a zero line, each with its greatest value marked."""

from collections.abc import Sequence

import numpy as np

from sweep.charts import text
from sweep.charts.kinds.lines import draw_lines
from sweep.charts.panel import Curve, Panel
from sweep.charts.selection import Selection


def draw_profile(panel: Panel, selection: Selection) -> None:
    mark_peaks(panel, selection, draw_lines(panel, selection))


def mark_peaks(panel: Panel, selection: Selection, curves: Sequence[Curve]) -> None:
    if "y" not in selection.log:
        panel.cover(y=[0])
        panel.ax.axhline(0, color="black", linewidth=0.8, zorder=3)
    marked = set()
    for curve in curves:
        if len(curves) <= 3 and "y" not in selection.log and selection.chart.kind == "profile":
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
