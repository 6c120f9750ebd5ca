"""Sobol's indices: how much of a result's variance each drawn input accounts for."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts import family, text
from sweep.charts.kinds.lines import INTERVAL
from sweep.charts.panel import COLOURS, INK, Panel
from sweep.charts.selection import Selection

_MEANINGS = {"first": "first-order index: the input alone", "total": "total index: with all its interactions"}
_FILLS = ("#B9D0E8", "#4477AA", "#F2CF98", "#C8803C")


def draw_sensitivity(panel: Panel, selection: Selection) -> None:
    chart = selection.chart
    (member,) = family.members(selection, panel.omissions.count)
    statistics = list(dict.fromkeys(variable.name.rpartition("_")[0] for variable in chart.ys))
    panel.titles = {"x": "Drawn input", "y": f"Fraction of the variance of {text.plain(', '.join(statistics))}"}
    width = 0.76 / len(chart.ys)
    for number, variable in enumerate(chart.ys):
        statistic, _, index = variable.name.rpartition("_")
        words = _MEANINGS.get(index, text.name(variable)) + f" ({text.plain(statistic)})" * (len(statistics) > 1)
        x = member.data[chart.x] + (number - (len(chart.ys) - 1) / 2) * width
        y = chart.ys[0].shown(member.data[variable])
        style: dict[str, Any] = {"facecolor": _FILLS[number % len(_FILLS)], "edgecolor": COLOURS[0], "linewidth": 0.7}
        known = np.isfinite(y)
        panel.ax.bar(x[known], y[known], width, zorder=2, label=text.typeset(variable.name), **style)
        panel.key[words], top = Patch(**style), y
        if variable in chart.intervals:
            low, top = (chart.ys[0].shown(member.data[end]) for end in chart.intervals[variable])
            panel.ax.vlines(x, low, top, color=INK, linewidth=1.1, zorder=3, label=INTERVAL)
            panel.cover(member.data[chart.x], low)
        top = np.fmax(np.fmax(top, y), 0)
        if len(x) * len(chart.ys) <= 20 and not chart.panels:
            for across, up, value in zip(x[known], top[known], y[known], strict=True):
                look = {"textcoords": "offset points", "ha": "center", "fontsize": 7}
                panel.ax.annotate(text.fixed(value, 2), (across, up), (0, 2), **look)  # type: ignore[arg-type]
        panel.cover(member.data[chart.x], np.where(known, 1.08 * top, np.nan))
    if chart.intervals:
        panel.key[INTERVAL] = Line2D([], [], color=INK, linestyle="none", marker="|", markersize=9)
    panel.cover(y=[0])
    panel.ax.axhline(0, color="black", linewidth=0.8, zorder=3)
