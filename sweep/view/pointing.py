"""The grid point that is under the pointer, and its values, read from the cube and not from the thinned marks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import StepPatch

from sweep.charts import decimate, family, text
from sweep.charts.catalog import Variable
from sweep.charts.selection import Selection
from sweep.charts.source import BLOCK_POINTS, Array, indices
from sweep.charts.spec import Chart
from sweep.view.design import rows
from sweep.view.drawing import Drawing
from sweep.view.groups import SURFACES, group_of
from sweep.view.traces import Json

_REACH = 60
"""In pixels."""
_BARS = ("histogram", "sensitivity")


@dataclass(frozen=True)
class _Marks:
    pixels: Array
    """From the plot's upper left corner, a row for each mark."""
    point: dict[str, Array]
    """The index of each mark along the axes that are not held."""


def pointed(drawing: Drawing, number: int, x: float, y: float) -> Json | None:
    """`number` is that of the panel, and the pointer is in pixels from the upper left corner of its plot."""
    selection, ax = drawing.parts[number][1], drawing.panels[number].ax
    chart, catalog, marks = selection.chart, selection.source.catalog, _marks(drawing, number)
    counted = chart.kind == "histogram"
    distances = np.hypot(marks.pixels[:, 0] - x, 0 if chart.kind in _BARS else marks.pixels[:, 1] - y)
    if not len(distances) or not ax.bbox.padded(6).contains(x, drawing.height - y):
        return None
    nearest = int(distances.argmin())
    if distances[nearest] > _REACH and chart.kind not in (*SURFACES, *_BARS):
        return None
    point = {axis: index for axis, index in selection.picks.items() if isinstance(index, int)}
    point |= {axis: int(values[nearest]) for axis, values in marks.point.items()}
    axes = [catalog.variables[axis] for axis in marks.point]
    group = group_of(chart, catalog)
    shown = [
        v
        for v in dict.fromkeys([chart.by, chart.x, *axes, *chart.drawn])
        if v and not (v.given and v.name == group.best)
    ]
    values = rows(selection.source, shown, point)
    spot = marks.pixels[nearest].tolist()
    if counted:
        values, spot = [*_bar(drawing, number, x), *values], [spot[0], drawing.height - ax.bbox.y0]
    return {"spot": spot, "values": values, "group": group.title, "point": point}


def located(drawing: Drawing, group: str, point: Mapping[str, int]) -> list[list[float] | None]:
    """For each panel, where a design lies in it, if it does."""
    return [
        _spot(drawing, panel.ax, part, point) if group_of(part.chart, part.source.catalog).title == group else None
        for panel, (_, part) in zip(drawing.panels, drawing.parts, strict=True)
    ]


def _spot(drawing: Drawing, ax: Axes, selection: Selection, point: Mapping[str, int]) -> list[float] | None:
    chart, picks = selection.chart, selection.picks
    if any(axis not in point or point[axis] not in indices(picks, axis) for axis in picks):
        return None
    x, y = (selection.source.read(v, point) for v in (chart.x, next(iter(chart.ys), chart.x)))
    with np.errstate(all="ignore"):
        across, up = ax.transData.transform(_placed(chart, x, y))
    up = up if chart.ys else ax.bbox.y0
    return [across, drawing.height - up] if ax.bbox.padded(1).contains(across, up) else None


def _placed(chart: Chart, x: Array, y: Array) -> tuple[Array, Array]:
    """SI values of x and y, as they lie on the plot."""
    y = chart.ys[0].shown(y) if chart.ys else np.ones_like(x)
    return (y * np.cos(x), y * np.sin(x)) if chart.kind == "section" else (chart.x.shown(x), y)


def _bar(drawing: Drawing, number: int, x: float) -> list[Json]:
    ax, variable = drawing.panels[number].ax, drawing.selection.chart.x
    heights, edges, _ = next(patch for patch in ax.patches if isinstance(patch, StepPatch)).get_data()
    bar = int(np.searchsorted(edges, ax.transData.inverted().transform((x, ax.bbox.y0 + 1))[0])) - 1
    if not 0 <= bar < len(heights):
        return []
    ends = edges[bar : bar + 2].tolist()
    words = " to ".join(text.number(end, text.digits_apart(ends)) for end in ends)
    return [{"name": f"{words} {text.unit(variable)}".strip(), "value": text.percent(heights[bar] / 100), "unit": ""}]


@lru_cache(maxsize=1)
def _marks(drawing: Drawing, number: int) -> _Marks:
    selection, ax = drawing.parts[number][1], drawing.panels[number].ax
    pieces = _pieces(selection)
    points = np.concatenate([np.column_stack([x.ravel(), y.ravel()]) for x, y, _ in pieces])
    with np.errstate(all="ignore"):
        pixels = ax.transData.transform(points)
    if selection.chart.kind == "histogram":
        pixels[:, 1] = ax.bbox.y0
    box = ax.bbox.padded(1)
    seen = np.all((pixels >= box.p0) & (pixels <= box.p1), axis=1)
    point = {axis: np.concatenate([piece[2][axis].ravel() for piece in pieces])[seen] for axis in pieces[0][2]}
    return _Marks(pixels[seen] * (1, -1) + (0, drawing.height), point)


def _pieces(selection: Selection) -> list[tuple[Array, Array, dict[str, Array]]]:
    """Where the thinned points lie in display units, with their indices."""
    chart, source, picks = selection.chart, selection.source, selection.picks
    counters = {axis: Variable(f"index along {axis}", (axis,), {}, True) for axis in chart.along}
    if chart.kind in SURFACES:
        nodes = {axis: indices(picks, axis) for axis in chart.along}
        for axis, picked in nodes.items():
            spread = decimate.spread(len(picked), decimate.SURFACE_NODES, bool(selection.log))
            nodes[axis] = picked.start + spread if isinstance(picked, range) else picked[spread]
        wanted = (chart.x, chart.ys[0], *counters.values())
        x, y, *found = np.broadcast_arrays(*(source.read(v, {**picks, **nodes}, chart.along) for v in wanted))
        return [(*_placed(chart, x, y), dict(zip(counters, found, strict=True)))]
    (axis,), pieces = chart.along, []
    if chart.kind == "histogram":
        first = {**picks, axis: indices(picks, axis)[:BLOCK_POINTS]}  # any draw in a bar will do as its design
        data = decimate.cloud(source, [chart.x, chart.x, counters[axis]], first, axis, ["x" in selection.log] * 2)
        return [(*_placed(chart, data[chart.x], data[chart.x]), {axis: data[counters[axis]]})]
    bare = replace(selection, chart=replace(chart, shade=(), limits=(), regions=None))
    among = indices(picks, chart.by.dims[0]) if chart.by else [0]
    for index, member in zip(among, family.members(bare, also=[counters[axis]]), strict=True):
        data = member.data
        point = {axis: data[counters[axis]]}
        point |= {chart.by.dims[0]: np.full(len(point[axis]), index)} if chart.by else {}
        pieces += [(*_placed(chart, data[chart.x], data[y]), point) for y in chart.ys]
    return pieces
