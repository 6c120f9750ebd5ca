"""A chart drawn as for print, but at the size that it has on screen, and then put in Plotly's terms."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from sweep.charts import omissions, text, wrapping
from sweep.charts.figure import draw_panels, style_for
from sweep.charts.frame import RoundLocator
from sweep.charts.panel import INK, Panel, place_labels
from sweep.charts.regions import joined
from sweep.charts.selection import Selection
from sweep.view import traces
from sweep.view.traces import PIXELS, Json, markup, untypeset

_TICKS, _TITLES = 12, 13.5
"""Sizes of letters, in pixels."""
_NARROWEST, _SECTION = 380, 200
"""The least width of a panel beside others, and the room above a plot for a stack's section, in pixels."""
_GRID = 1.5
"""Its place in the order of drawing."""
LOOK: Json = {
    "showlegend": False,
    "hovermode": False,
    "paper_bgcolor": "white",
    "plot_bgcolor": "white",
    "font": {"family": "system-ui, sans-serif", "size": _TICKS, "color": INK},
}
FRAME: Json = {
    "showline": True,
    "mirror": True,
    "linecolor": "#555",
    "ticks": "outside",
    "ticklen": 4,
    "zeroline": False,
}


class Drawing:
    """The figure is never rendered. It has the size of one plot, and its pixels are those of the screen."""

    def __init__(self, selection: Selection, width: int, height: int) -> None:
        self.selection, self.parts = selection, selection.panels()
        count = len(self.parts)
        columns = min(1 if count == 1 else 2 if count in (2, 4) else 3, max(width // _NARROWEST, 1))
        self.width = width // columns
        height = height // math.ceil(count / columns) - _SECTION * (selection.chart.kind == "stack")
        self.height = min(max(height, 300), max(round(0.9 * self.width), 340))
        with style_for(selection):
            figure = Figure(np.array([self.width, self.height]) / (72 * PIXELS), dpi=72 * PIXELS)
            canvas = _canvas(self.width, self.height)
            canvas.figure = figure
            figure.set_canvas(canvas)
            self.panels = [Panel(figure.add_axes((0.1, 0.1, 0.88, 0.88)), part) for _, part in self.parts]
            draw_panels(self.panels, self.parts)
            for panel in self.panels:
                self._fit(panel)
            self._key = place_labels(self.panels)

    def _fit(self, panel: Panel) -> None:
        """Leave room for the ticks, the titles and a colour bar."""
        ax = panel.ax
        left, bottom = (16 + _room(axis) for axis in (ax.yaxis, ax.xaxis))
        right = 100 if panel.scale else 22
        ax.set_position(np.array([left, bottom, self.width - left - right, self.height - bottom - 8]) / self._size())
        ax.set_anchor("C")
        ax.apply_aspect()

    def _size(self) -> list[int]:
        return [self.width, self.height] * 2

    def as_json(self) -> Json:
        selection, panels = self.selection, self.panels
        log = [role for role in "xy" if getattr(panels[0].ax, f"get_{role}scale")() == "log"]
        conditions = text.equations([(variable, selection.value(variable)) for variable in selection.conditions()])
        return {
            "title": text.plain(selection.chart.title),
            "panels": [self._panel(panel, heading) for panel, (heading, _) in zip(panels, self.parts, strict=True)],
            "key": [[text.sentence(words), traces.swatch(sample)] for words, sample in self._key.items()],
            "omitted": omissions.words(selection, [panel.omissions for panel in panels], log),
            "conditions": conditions,
            "caption": text.plain(selection.chart.caption),
        }

    def _panel(self, panel: Panel, heading: str) -> Json:
        chart, box = self.selection.chart, panel.ax.bbox
        sides = {"l": box.x0, "r": self.width - box.x1}
        margin = sides | {"b": box.y0, "t": self.height - box.y1}
        plot = _plot(panel.ax, self.width, self.height, margin)
        fixed = {"xaxis": chart.x.labels, "yaxis": not chart.ys or chart.ys[0].labels}
        for axis, is_fixed in fixed.items():
            plot["layout"][axis]["fixedrange"] = bool(is_fixed)
        for dots in (each["marker"] for each in plot["data"] if panel.scale and "cmin" in each.get("marker", ())):
            dots["colorbar"] = colour_bar(text.heading([panel.scale[1]]) if panel.scale else "")
        insets: list[Any] = panel.ax.child_axes
        above = [_plot(ax, self.width, ax.bbox.height, sides | {"b": 0, "t": 0}) for ax in insets]
        heading = "; ".join(filter(None, [heading, *panel.notes]))
        return {"heading": heading, "plot": plot, "above": above, "table": panel.table}


@lru_cache(maxsize=1)
def _canvas(width: int, height: int) -> FigureCanvasAgg:
    """One serves all figures of a size, since it remembers the sizes of the labels that it has measured."""
    return FigureCanvasAgg(Figure())


def colour_bar(title: str) -> Json:
    return {"title": {"text": markup(title), "side": "right"}, "thickness": 12, "outlinewidth": 0, "xpad": 4, "ypad": 0}


def _plot(ax: Axes, width: float, height: float, margin: Json) -> Json:
    marks = list(traces.traces(ax))
    for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
        locator = axis.get_major_locator()
        fine = locator(fine=True) if isinstance(locator, RoundLocator) else ()
        marks += [(_GRID, _grid(axis, fine, 0.045)), (_GRID, _grid(axis, locator(), 0.13))]
    layout = LOOK | {"width": width, "height": max(height, 10), "margin": margin | {"autoexpand": False}}
    layout |= {"xaxis": _axis(ax.xaxis), "yaxis": _axis(ax.yaxis)}
    layout |= {"annotations": [traces.annotation(ax, label) for label in ax.texts]}
    return {"data": [mark for _, mark in sorted(marks, key=lambda mark: mark[0])], "layout": layout}


def _grid(axis: Axis, values: Any, strength: float) -> Json:
    """As a trace, since Plotly's own grid lies under filled areas."""
    across = axis is axis.axes.xaxis
    ends = axis.axes.get_ylim() if across else axis.axes.get_xlim()
    lines = [np.array([(value, end) if across else (end, value) for end in ends]) for value in values]
    return traces.trace(joined(lines), line={"color": f"rgba(0,0,0,{strength})", "width": 1})


def _axis(axis: Axis) -> Json:
    ends = axis.get_transform().transform(np.array(axis.get_view_interval()))
    found: Json = {"type": axis.get_scale(), "range": ends.tolist(), "autorange": False, "showgrid": False}
    if not axis.axes.axison:
        return found | {"visible": False, "fixedrange": True}
    values, labels = _ticks(axis)
    found |= {"tickmode": "array", "tickvals": values, "ticktext": list(map(markup, labels))}
    title = {"text": markup(untypeset(axis.get_label_text())), "font": {"size": _TITLES}, "standoff": 8}
    return found | FRAME | {"tickangle": -90 * _is_turned(axis), "title": title}


def _ticks(axis: Axis) -> tuple[list[float], Sequence[str]]:
    values = [float(value) for value in axis.get_major_locator()()]
    return values, [untypeset(axis.get_major_formatter()(value)) for value in values]


def _is_turned(axis: Axis) -> bool:
    params = axis.get_tick_params()
    return bool(params.get("rotation") or params.get("labelrotation"))


def _room(axis: Axis) -> float:
    """For an axis's ticks and title, in pixels. It has some to spare, so the plot stays still as they change."""
    labels = _ticks(axis)[1]
    if axis is axis.axes.yaxis or _is_turned(axis):
        ems = max([3.6, *map(wrapping.width, labels)])
    else:
        ems = 1.3 * max([1, *(label.count("\n") + 1 for label in labels)])
    return _TICKS * ems + 1.35 * _TITLES * (axis.get_label_text().count("\n") + 1)
