"""Frequencies against speed, with a line for each order of excitation and the speeds at which they cross."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sweep.charts import campbell, family, text
from sweep.charts.kinds.lines import draw_lines
from sweep.charts.labels import Placer
from sweep.charts.panel import GREY, Panel
from sweep.charts.selection import Selection
from sweep.charts.spec import Chart

_DOT: dict[str, Any] = {"color": "white", "markerfacecolor": "#D00020", "markersize": 5.5, "markeredgewidth": 0.6}
_MOST_LABELLED = 24


def draw_campbell(panel: Panel, selection: Selection) -> None:
    """Only crossings are round and filled. Each has its speed beside it or, if one has no room, all are in a table."""
    chart, members = selection.chart, family.members(selection, panel.omissions.count)
    panel.markers = "s^v<>x+123dp"
    draw_lines(panel, selection, members, dots=False)
    speeds = np.concatenate([member.data[chart.x] for member in members])
    speeds = np.linspace(np.fmin.reduce(speeds), np.fmax.reduce(speeds), 200)
    panel.cover(y=[0])
    crossings, key = campbell.find(selection, members), f"crossing, with its speed ({text.unit(chart.x)})"
    for order in chart.orders:
        words = f"{text.number(order)}×"
        x, y = chart.x.shown(speeds), chart.ys[0].shown(campbell.slope(chart, order) * speeds)
        panel.key["orders of the speed"] = panel.line(x, y, [words], near=0.95, color=GREY, linewidth=0.8, label=words)
        if met := [crossing for crossing in crossings if crossing.order == order]:
            panel.key[key] = panel.marks(*_points(chart, met).T, label=f"crossings of {words}", **_DOT)

    def label(placer: Placer) -> None:
        points = np.unique(_points(chart, crossings), axis=0)
        labels = [text.number(speed) for speed in points[:, 0]]
        if len(points) > _MOST_LABELLED or not placer.beside_all(points, labels, color="#A00018", fontsize=7):
            panel.key["crossing, with its speed in the table"] = panel.key.pop(key)
            panel.table = _table(chart, crossings)

    if crossings:
        panel.after_layout(label)


def _points(chart: Chart, crossings: Sequence[campbell.Crossing]) -> np.ndarray:
    return np.array([(chart.x.shown(each.speed), chart.ys[0].shown(each.frequency)) for each in crossings])


def _table(chart: Chart, crossings: Sequence[campbell.Crossing]) -> list[list[str]]:
    """A row for each mode and a column for each order. A mode that meets an order twice takes a second row."""
    orders = [order for order in chart.orders if any(crossing.order == order for crossing in crossings)]
    rows = [[f"Speeds ({text.unit(chart.x)}) of the crossings", *(f"{text.number(order)}×" for order in orders)]]
    for mode in dict.fromkeys(crossing.mode for crossing in crossings):
        cells = [
            [text.number(chart.x.shown(each.speed)) for each in crossings if (each.mode, each.order) == (mode, order)]
            for order in orders
        ]
        rows += [[mode, *(cell[k] if k < len(cell) else "–" for cell in cells)] for k in range(max(map(len, cells)))]
    return rows
