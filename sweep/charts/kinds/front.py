"""A Pareto front: the designs that no other beats on every objective."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.colors import Normalize

from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.family import members
from sweep.charts.panel import COLOURS, GREY, MARKERS, Panel
from sweep.charts.selection import Selection
from sweep.charts.source import Array
from sweep.charts.spec import Chart


def draw_front(panel: Panel, selection: Selection) -> None:
    """The designs are joined only where x and y are the two objectives. `z` colours them or picks their marks."""
    chart, (y_variable,), z = selection.chart, selection.chart.ys, selection.chart.z
    best = chart.x.attrs["best"]
    goals = {
        v for v in selection.source.catalog.variables.values() if v.attrs.get("best") == best and "goal" in v.attrs
    }
    norm, family = Normalize(), members(selection, partial(_count_designs, panel, chart))
    if z:
        norm.autoscale(np.ma.masked_invalid(np.concatenate([z.shown(member.data[z]) for member in family])))
    for number, member in enumerate(family):
        names, data = member.names, member.data
        found = np.isfinite(data[chart.x]) & np.isfinite(data[y_variable])
        x, y = chart.x.shown(data[chart.x][found]), y_variable.shown(data[y_variable][found])
        panel.cover(x, y)
        size = 4.5 if len(x) < 80 else 3
        style: dict[str, Any] = {"color": GREY if z else COLOURS[number % len(COLOURS)], "linewidth": 0.9}
        style |= {"linestyle": "-" if goals == {chart.x, y_variable} else "none"}
        style |= {} if z else {"marker": MARKERS[number % len(MARKERS)], "markersize": size}
        label = text.typeset(names[0] if names else "front")
        line = panel.line(x, y, names if z else (), needed=True, label=label, **style)
        panel.key |= {} if z else dict.fromkeys(names[:1], line)
        if z and z.labels:
            for value in np.unique(data[z][found & np.isfinite(data[z])]).astype(int):
                chosen, colour = data[z][found] == value, COLOURS[value % len(COLOURS)]
                look: dict[str, Any] = {"marker": MARKERS[value % len(MARKERS)], "markersize": size, "color": colour}
                look |= {"markerfacecolor": "white" if value % 2 else colour, "markeredgewidth": 0.7}
                panel.key[text.equation(z, value, brief=True)] = panel.marks(x[chosen], y[chosen], **look)
        elif z and len(x):
            colours = z.shown(data[z][found])
            dots = panel.ax.scatter(x, y, (size + 1) ** 2, colours, cmap="viridis", norm=norm, linewidths=0, zorder=5)
            panel.scale = dots, z


def _count_designs(panel: Panel, chart: Chart, blocks: Mapping[Variable, Array]) -> None:
    """Shorter fronts are padded with NaN, which stands for no design."""
    arrays = dict(zip(blocks, np.broadcast_arrays(*blocks.values()), strict=True))
    present = ~(np.isnan(arrays[chart.x]) & np.isnan(arrays[chart.ys[0]]))
    panel.omissions.count({variable: values[present] for variable, values in arrays.items()})
