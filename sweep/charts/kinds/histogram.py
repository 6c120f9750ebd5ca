"""The spread of one quantity over an axis of samples or cases."""

from collections.abc import Iterator

import numpy as np

from sweep.charts import text
from sweep.charts.panel import COLOURS, Panel
from sweep.charts.scales import round_step
from sweep.charts.selection import Selection
from sweep.charts.source import Array, indices, narrowed


def draw_histogram(panel: Panel, selection: Selection) -> None:
    """Each bar is a fraction of all the points, undefined ones included."""
    chart, source, axes = selection.chart, selection.source, selection.chart.along
    total, log = len(indices(selection.picks, axes[0])), "x" in selection.log

    def blocks() -> Iterator[list[Array]]:
        for window in source.windows(selection.picks, axes):
            within = narrowed(selection.picks, axes, window)
            yield list(np.broadcast_arrays(*(source.read(v, within, axes) for v in (chart.x, *chart.flags))))

    low, high, defined = np.inf, -np.inf, 0
    for x, *_ in blocks():
        panel.omissions.count({chart.x: x})
        x = chart.x.shown(x)
        x = x[np.isfinite(x) & (x > 0 if log else True)]
        low, high, defined = x.min(initial=low), x.max(initial=high), defined + len(x)
    if not defined:
        return
    if chart.x_range:
        low, high = chart.x.shown(np.array(chart.x_range))
    edges = _edges(low, high, total, chart.x.kind != "real", log)
    counts = np.zeros((1 + len(chart.flags), len(edges) - 1))
    below = np.zeros(len(chart.limits))
    for si, *flags in blocks():
        x = chart.x.shown(si)
        counts += [np.histogram(part, edges)[0] for part in (x, *(x[flag == 0] for flag in flags))]
        below += [np.sum(x < chart.x.shown(limit.value)) for limit in chart.limits]
    fractions = 100 * counts / total
    panel.bars(edges, fractions[0], facecolor="#B9D0E8", edgecolor=COLOURS[0], linewidth=1.0, zorder=1.2)
    for number, flag in enumerate(chart.flags):
        if fractions[1 + number].any():
            panel.bars(edges, fractions[1 + number], **panel.hatch(flag, number) | {"edgecolor": "#333333"})
    panel.cover(edges, [0, 1.08 * fractions[0].max()])
    panel.notes.append(f"{text.fixed(total, 0)} points")
    for limit, count in zip(chart.limits, below, strict=True):
        panel.notes.append(f"{text.percent(count / total)} below {text.value(chart.x, limit.value)}")


def _edges(low: float, high: float, total: int, stepped: bool, log: bool) -> Array:
    count = int(np.clip(3 * total ** (1 / 3), 8, 70))
    if stepped and high - low < 100 and not log:
        return np.arange(np.floor(low) - 0.5, high + 1)
    if high - low <= 1e-9 * abs(high):
        return low + np.array([-0.01, 0.01]) * (abs(low) or 1)
    if log:
        return np.geomspace(low, high, count + 1)
    step = round_step((high - low) / count)
    first = np.floor(low / step)
    return np.arange(first - (first * step > low), np.floor(high / step) + 2) * step
