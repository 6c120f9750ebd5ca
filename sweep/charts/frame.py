"""What every kind of chart has around and over its marks: scales, ticks, the grid, limit lines and the example."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.ticker import FixedLocator, FuncFormatter, Locator, NullLocator
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform

from sweep.charts import text, wrapping
from sweep.charts.catalog import Variable
from sweep.charts.panel import INK, Panel
from sweep.charts.regions import LIMIT
from sweep.charts.roles import UNORDERED
from sweep.charts.scales import grid_values, round_ends, round_values
from sweep.charts.selection import Selection
from sweep.charts.source import Array
from sweep.charts.spec import FRACTION

_TICK_SIZE = 8


class RoundLocator(Locator):
    """Round ticks, as close as the axis has room for."""

    axis: Axis

    def __init__(self, whole: bool) -> None:
        self._whole = whole

    def __call__(self, fine: bool = False) -> Array:  # type: ignore[override]
        """The ticks, or the fine grid between them."""
        low, high = sorted(self.axis.get_view_interval())
        across, log, points = self.axis is self.axis.axes.xaxis, self.axis.get_scale() == "log", length(self.axis)
        values = round_values(low, high, max(int(points / 20), 3), log)
        if across:
            widest = max((len(text.number(value, 10)) for value in values), default=1)
            values = round_values(low, high, max(int(points / max(28, 5.5 * widest + 10)), 3), log)
        if fine:
            values = grid_values(low, high, int(points / 4.5), values, log)
        return values[np.abs(values - np.round(values)) < 1e-9] if self._whole else values


class FineGrid(LineCollection):
    """The lines between an axis's ticks. As minor ticks they would cost more than all the rest of a chart."""

    def __init__(self, axis: Axis) -> None:
        self._axis, self._across = axis, axis is axis.axes.xaxis
        transform = axis.axes.get_xaxis_transform() if self._across else axis.axes.get_yaxis_transform()
        look: dict[str, Any] = {"color": "black", "alpha": 0.14, "linewidth": 0.35, "zorder": 1.5}
        super().__init__([], transform=transform, in_layout=False, gid=f"{'x' if self._across else 'y'}-grid", **look)

    def draw(self, renderer: RendererBase) -> None:
        locator = self._axis.get_major_locator()
        values = locator(fine=True) if isinstance(locator, RoundLocator) else ()
        self.set_segments([[(v, 0), (v, 1)] if self._across else [(0, v), (1, v)] for v in values])
        super().draw(renderer)


def draw_frames(panels: Sequence[Panel], selections: Sequence[Selection]) -> None:
    """The panels get the same scales."""
    chart = selections[0].chart
    quantities = {"x": [chart.x], "y": list(chart.ys) or [FRACTION]}
    if chart.kind == "section":
        sides = {"x": "width", "y": "height"}
        attrs = chart.ys[0].attrs
        quantities = {k: [replace(chart.ys[0], attrs={**attrs, "long_name": v, "symbol": k})] for k, v in sides.items()}
    for role in "yx":
        ends, log = _scale(panels, selections[0], role, quantities[role][0])
        for panel in panels:
            if log:
                getattr(panel.ax, f"set_{role}scale")("log", nonpositive="mask")
            getattr(panel.ax, f"set_{role}lim")(*ends)
            _dress(panel, role, quantities[role], len(panels) > 1)
    for panel, selection in zip(panels, selections, strict=True):
        _draw_limits(panel, selection)
        if chart.example:
            _draw_example(panel, selection)
        if panel.empty:
            panel.ax.text(0.5, 0.5, "no defined values", transform=panel.ax.transAxes, ha="center", fontsize=9)


def _scale(
    panels: Sequence[Panel], selection: Selection, role: str, variable: Variable
) -> tuple[Sequence[float], bool]:
    """The ends of an axis, and whether it is logarithmic."""
    chart = selection.chart
    stated = chart.x_range if role == "x" else chart.y_range
    values = np.concatenate([[], *(part for panel in panels for part in _extent(panel, selection, role, variable))])
    values = values[np.isfinite(values)]
    log = role in selection.log and bool(np.any(values > 0)) and not (stated and variable.shown(stated[0]) <= 0)
    if stated:
        return variable.shown(np.array(stated)), log
    values = values[values > 0] if log else values
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    if variable.labels or (variable.kind == "integer" and not log and len(chart.along) == 1):
        return (np.round(low + 0.01) - 0.5, np.round(high - 0.01) + 0.5), log
    swept = variable.given and variable.name in chart.along and chart.kind != "histogram"
    if low < high and (swept or chart.kind == "section" or (chart.kind, role) == ("stack", "x")):
        return (low, high), log
    loose = chart.kind == "front" or (chart.kind == "lines" and (chart.along[0] in UNORDERED or chart.x.labels))
    return round_ends(*_off_the_frame(low, high, log, 0.03 if loose else 0.005), log), log


def _off_the_frame(low: float, high: float, log: bool, fraction: float) -> tuple[float, float]:
    """A little wider, so that no curve or mark but one at zero lies on the frame."""
    if log:
        return low / (high / low) ** fraction, high * (high / low) ** fraction
    margin = fraction * (high - low)
    return max(low - margin, 0) if low > -1e-9 * margin else low - margin, high + margin * (high != 0)


def _extent(panel: Panel, selection: Selection, role: str, variable: Variable) -> list[Array]:
    """The values that an axis must hold: those within the range of x, and the limit lines."""
    chart, parts = selection.chart, panel.extent[role]
    if role == "y" and chart.x_range and chart.kind != "section":
        low, high = chart.x.shown(np.array(chart.x_range))
        pairs = zip(panel.extent["x"], parts, strict=True)
        parts = [y[(x >= low) & (x <= high)] if x.shape == y.shape else y for x, y in pairs]
    limits = [variable.shown(limit.value) for limit in chart.limits if limit.role == role]
    return parts if variable.given and chart.kind != "histogram" else [*parts, 1.02 * np.array(limits)]


def _dress(panel: Panel, role: str, variables: Sequence[Variable], small: bool) -> None:
    variable, axis, size = variables[0], getattr(panel.ax, f"{role}axis"), 8.5 if small else 9.5
    heading = wrapping.wrapped(panel.titles.get(role) or text.heading(variables), 1.05 * _room(panel, axis) / size)
    axis.set_label_text(text.typeset(heading), fontsize=size, color=INK)
    if variable.labels:
        _name_ticks(panel, axis, variable)
    else:
        axis.set_major_locator(RoundLocator(variable.kind == "integer"))
        axis.axes.add_collection(FineGrid(axis), autolim=False)
        axis.set_major_formatter(FuncFormatter(lambda tick, _: text.number(tick, 10)))
    axis.set_minor_locator(NullLocator())
    axis.set_tick_params(which="major", labelsize=_TICK_SIZE, length=3, width=0.6, direction="out")
    axis.grid(True, which="major", color="black", alpha=0.35, linewidth=0.5, linestyle="-")
    axis.set_zorder(1.5)


def length(axis: Axis) -> float:
    """In points."""
    axes = axis.axes
    return (axes.bbox.width if axis is axes.xaxis else axes.bbox.height) * 72 / axes.figure.dpi


def points_from(ax: Axes, x: float, y: float) -> Transform:
    """For positions in points from a corner of an Axes, wherever the layout puts it."""
    corner = ScaledTranslation(x, y, ax.transAxes)  # type: ignore[arg-type]
    return Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans + corner


def _room(panel: Panel, axis: Axis) -> float:
    """The length that an axis will have once the chart is laid out, or a little less."""
    return length(axis) - panel.indent * (axis is panel.ax.xaxis)


def _name_ticks(panel: Panel, axis: Axis, variable: Variable) -> None:
    """The ticks of a category. Their labels are wrapped, then turned, and cut only if they still do not fit."""
    low, high = axis.get_view_interval()
    step = max(math.ceil((high - low) / min(_room(panel, axis) / 10, 40)), 1)
    ticks = list(range(max(math.ceil(low), 0), min(math.floor(high) + 1, len(variable.labels)), step))
    labels = [text.value(variable, tick) for tick in ticks]
    room = _room(panel, axis) * step / max(high - low, 1) / _TICK_SIZE
    lines = int(np.clip(room / 1.3, 1, 4))
    if axis is panel.ax.yaxis:
        labels = wrapping.fitted(labels, min(0.35 * length(panel.ax.xaxis) / _TICK_SIZE, 16), lines)
        panel.indent = _TICK_SIZE * max(max(map(wrapping.width, labels), default=0) - 4, 0)
    else:
        level = [wrapping.wrapped(label, room - 0.8) for label in labels]
        whole_words = all(wrapping.width(word) <= max(room - 0.8, 0) or room > 7 for word in " ".join(labels).split())
        if whole_words and all(label.count("\n") < 4 for label in level):
            labels = level
            panel.overhang += 1.2 * _TICK_SIZE * max((label.count("\n") for label in labels), default=0)
        else:
            labels = wrapping.fitted(labels, 20, lines)
            axis.set_tick_params(labelrotation=90)
            panel.overhang += _TICK_SIZE * max(max(map(wrapping.width, labels)) - 1.2, 0)
    names = dict(zip(ticks, map(text.typeset, labels), strict=True))
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_major_formatter(FuncFormatter(lambda tick, _: names.get(round(tick), "")))


def _draw_limits(panel: Panel, selection: Selection) -> None:
    for limit in selection.chart.limits:
        if limit.role in ("x", "y"):
            x, y = np.array(panel.ax.get_xlim()), np.array(panel.ax.get_ylim())
            level = np.full(2, (selection.chart.ys[0] if limit.role == "y" else limit.variable).shown(limit.value))
            ends = x if limit.role == "x" else y
            if ends[0] <= level[0] <= ends[1]:
                shown = text.value(limit.variable, limit.value)
                labels = [f"{text.plain(limit.label)}, {shown}", text.plain(limit.label)] if limit.label else [shown]
                labels = labels if level[0] else labels[-1:]
                x, y = (level, y) if limit.role == "x" else (x, level)
                panel.line(x, y, labels, near=0.8, needed=True, label=text.typeset(labels[0]), **LIMIT)


def _draw_example(panel: Panel, selection: Selection) -> None:
    """Mark one design, with the lines along which its values are read."""
    chart, point = selection.chart, selection.example()
    if chart.panels and point.picks[chart.panels.dims[0]] != selection.picks[chart.panels.dims[0]]:
        return
    result = chart.z if chart.z and len(chart.along) == 2 else chart.ys[0]
    x, y = (variable.shown(point.value(variable)) for variable in (chart.x, chart.ys[0]))
    left, bottom = panel.ax.get_xlim()[0], panel.ax.get_ylim()[0]
    panel.line([left, x, x], [y, y, bottom], linewidth=0.8, linestyle=(0, (2, 1.5)))
    label = text.equation(result, point.value(result), 4, brief=True)
    panel.key["example"] = panel.marks([x], [y], [label], first=True, markerfacecolor=INK, label="example")
