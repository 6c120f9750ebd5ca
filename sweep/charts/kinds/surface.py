"""Charts of one quantity over two axes: labelled contours, and maps."""

from typing import Any

import contourpy
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Patch

from sweep.charts import decimate, text
from sweep.charts.catalog import Variable
from sweep.charts.panel import COLOURS, TINTS, Panel
from sweep.charts.regions import LIMIT, MOST_REGIONS, Sheet, joined
from sweep.charts.scales import round_values
from sweep.charts.selection import Selection
from sweep.charts.source import Array


def draw_surface(panel: Panel, selection: Selection) -> None:
    chart = selection.chart
    z = chart.z
    assert z is not None
    data = decimate.surface(
        selection.source, chart.drawn, selection.picks, chart.along, bool(selection.log), panel.omissions.count
    )
    for side in (side for side in (chart.x, chart.ys[0]) if side.labels and side.name in chart.along):
        data = _in_columns(data, side, chart.along.index(side.name))
    sheet = Sheet(panel, chart.x.shown(data[chart.x]), chart.ys[0].shown(data[chart.ys[0]]))
    panel.cover(sheet.x, sheet.y)
    values = np.ma.masked_where(~(sheet.known & np.isfinite(data[z])), z.shown(data[z]))
    distinct = np.unique(values.compressed())
    missing = "no design" if "best" in z.attrs else "undefined"
    sheet.undefined(data[z], "no value yet" if selection.source.unfinished else missing)
    if chart.kind == "map" and z.kind != "real" and not chart.levels and len(distinct) <= MOST_REGIONS:
        _tint(sheet, z, data[z])
        sheet.outline(z, data)
    elif len(distinct) == 1:
        panel.region(
            np.column_stack([sheet.x.ravel(), sheet.y.ravel()]),
            [text.equation(z, data[z][~np.ma.getmaskarray(values)][0])],
        )
    elif len(distinct):
        levels = z.shown(np.array(chart.levels)) if chart.levels else _levels(selection, values)
        _draw_contours(sheet, z, values, levels, chart.kind == "map")
    if chart.kind == "contour" and chart.regions and chart.regions.labels:
        _tint(sheet, chart.regions, data[chart.regions])
    for limit in chart.limits:
        if limit.role == "z" and len(line := _contour(sheet, values, z.shown(limit.value))):
            words = text.plain(limit.label) or text.equation(z, limit.value)
            panel.line(line[:, 0], line[:, 1], [words], near=0.5, needed=True, label=text.typeset(words), **LIMIT)
    sheet.annotate(chart, data)


def _in_columns(data: decimate.Data, side: Variable, axis: int) -> decimate.Data:
    """Nothing lies between two categories, so each gets a column of its own."""
    data = {variable: np.repeat(values, 2, axis) for variable, values in data.items()}
    edges = np.resize([-0.4999, 0.4999], data[side].shape[axis])
    return data | {side: data[side] + np.expand_dims(edges, 1 - axis)}


def _tint(sheet: Sheet, z: Variable, values: Array) -> None:
    for value in np.unique(values[np.isfinite(values)])[:MOST_REGIONS]:
        tint, words = TINTS[int(value) % len(TINTS)], text.equation(z, value, brief=True)
        sheet.fill(values == value, facecolor=tint, linewidth=0, zorder=0.8, label=text.typeset(words))
        if z.labels:
            sheet.panel.key[words] = Patch(facecolor=tint, edgecolor="grey", linewidth=0.5)


def _levels(selection: Selection, values: np.ma.MaskedArray) -> Array:
    """Round values; in equal ratios where equal steps would leave most of the chart bare."""
    finite = values.compressed()
    low, middle, high = np.quantile(finite, [0, 0.5, 1])
    skewed = low > 0 and high > 8 * low and middle - low < 0.25 * (high - low)
    log = "z" in selection.log or (selection.chart.log is None and skewed)
    if log and high > 0:
        low = max(finite[finite > 0].min(), high * 1e-9)
    return round_values(low, high, 18, log)


def _draw_contours(sheet: Sheet, z: Variable, values: np.ma.MaskedArray, levels: Array, filled: bool) -> None:
    panel = sheet.panel
    if filled:
        low, high = values.min(), values.max()
        bands = np.concatenate([[low], levels[(levels > low) & (levels < high)], [high]])
        colours = ListedColormap(colormaps["YlGnBu"](np.linspace(0.02, 0.55, len(bands) - 1)))
        norm = BoundaryNorm(bands, colours.N)
        x, y = (np.where(sheet.known, field, field[sheet.known][0]) for field in (sheet.x, sheet.y))
        panel.ax.contourf(x, y, values, bands, cmap=colours, norm=norm, zorder=0.8)
    digits = text.digits_apart(levels.tolist())
    for number, level in enumerate(levels):
        if len(line := _contour(sheet, values, level)):
            words, width = text.number(level, digits), 0.7 if filled else 1.2
            near = 0.42 + 0.16 * (number % 2)
            drawn = panel.line(
                line[:, 0], line[:, 1], [words], near=near, inline=True, color=COLOURS[0], linewidth=width, label=words
            )
            panel.key[text.heading([z])] = drawn


def _contour(sheet: Sheet, values: np.ma.MaskedArray, level: float) -> Array:
    lines: Any = contourpy.contour_generator(sheet.x, sheet.y, values, line_type="Separate").lines(level)
    return joined([line for line in lines if np.ptp(line, axis=0).any()])
