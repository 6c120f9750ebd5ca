"""A stack of rings: its section to scale with each part named, over the stresses through it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import blended_transform_factory

from sweep.charts import family, text, wrapping
from sweep.charts.frame import length, points_from
from sweep.charts.kinds.lines import draw_lines
from sweep.charts.kinds.profile import mark_peaks
from sweep.charts.panel import GREY, INK, TINTS, Panel
from sweep.charts.selection import Selection
from sweep.charts.source import Array

_HEIGHTS = (28, 150)
"""The least and the greatest height of the section, in points. A wider stack is broken off."""
_NAME_SIZE = 8


@dataclass(frozen=True)
class _Part:
    name: str
    radius: Array
    half_width: Array
    """Both in the display unit of the radius."""
    tint: str


def draw_stack(panel: Panel, selection: Selection) -> None:
    chart = selection.chart
    assert chart.z and chart.regions
    members = family.members(selection, panel.omissions.count)
    plain = replace(selection, chart=replace(chart, regions=None))
    mark_peaks(panel, plain, draw_lines(panel, plain, members, dots=False))
    parts = _parts(selection, members[0])
    if not parts:
        return
    for part in parts:
        panel.ax.axvspan(part.radius[0], part.radius[-1], facecolor=part.tint, alpha=0.3, linewidth=0, zorder=0.7)
    for part in parts[1:]:
        panel.ax.axvline(part.radius[0], color=GREY, linewidth=0.6, zorder=2)
    drawn = {part.name for part in parts}
    if missed := [name for name in map(text.plain, chart.regions.labels) if name not in drawn]:
        panel.notes.append(f"no position lies in {', '.join(missed)}; sweep it more finely to see all parts")
    _draw_section(panel, parts, text.unit(chart.x))


def _parts(selection: Selection, member: family.Member) -> list[_Part]:
    """Neighbouring parts meet midway between the last position in one and the first in the next."""
    chart = selection.chart
    assert chart.z and chart.regions
    radius, width, codes = (member.data[variable] for variable in (chart.x, chart.z, chart.regions))
    known = np.isfinite(radius) & np.isfinite(width) & np.isfinite(codes)
    radius, half, codes = chart.x.shown(radius[known]), chart.x.shown(width[known]) / 2, codes[known]
    if len(radius) < 2 or not np.ptp(radius):
        return []
    edges = np.concatenate([radius[:1], (radius[1:] + radius[:-1]) / 2, radius[-1:]])
    return [
        _Part(
            text.value(chart.regions, codes[start]),
            np.concatenate([edges[[start]], radius[start:stop], edges[[stop]]]),
            np.pad(half[start:stop], 1, mode="edge"),
            TINTS[int(codes[start]) % len(TINTS)],
        )
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(codes)) + 1), len(codes)])
    ]


def _draw_section(panel: Panel, parts: Sequence[_Part], unit: str) -> None:
    """It stands on the plot and shares its radii. Its height gets the same scale once the layout is settled."""
    across = 1.15 * length(panel.ax.xaxis)  # the layout will widen it
    widest = max(part.half_width.max() for part in parts)
    wanted = 2.2 * widest * across / (parts[-1].radius[-1] - parts[0].radius[0])
    names = [part.name for part in parts]
    turned = sum(wrapping.width(name) + 1 for name in names) * _NAME_SIZE > length(panel.ax.xaxis)
    names = wrapping.fitted(names, 9, 1) if turned else names
    strip = 12 + _NAME_SIZE * (max(map(wrapping.width, names)) if turned else 1.3)
    height = float(np.clip(wanted, *_HEIGHTS)) + strip
    band = blended_transform_factory(panel.ax.transAxes, points_from(panel.ax, 0, 1))
    ax = panel.ax.inset_axes((0, 4, 1, height), transform=band, label="section")
    ax.set_axis_off()
    panel.overhang += height
    for part in parts:
        style = {"facecolor": part.tint, "edgecolor": INK, "linewidth": 0.8, "label": text.typeset(part.name)}
        ax.fill_between(part.radius, -part.half_width, part.half_width, **style)  # type: ignore[arg-type]
    ax.axhline(0, color=GREY, linewidth=0.5, linestyle=(0, (12, 2, 2, 2)))

    def settle(_: object) -> None:
        low, high = panel.ax.get_xlim()
        scale = length(panel.ax.xaxis) / (high - low)
        reach = (height - strip) / 2 / scale
        ax.set(xlim=(low, high), ylim=(-reach, reach + strip / scale))
        if widest > reach:
            _break_off(ax, reach, scale, f"broken off: the greatest width is {text.number(2 * widest)}\u00a0{unit}")
        seen = [k for k, part in enumerate(parts) if part.radius[-1] > low and part.radius[0] < high]
        _name_parts(ax, [parts[k] for k in seen], [names[k] for k in seen], reach, scale, turned)

    panel.after_layout(settle)


def _break_off(ax: Axes, reach: float, scale: float, words: str) -> None:
    """The draughtsman's zigzag, where a long stack is not drawn whole."""
    x = np.linspace(*ax.get_xlim(), 81)
    zigzag = reach - (2 + 3 * (np.arange(81) % 2)) / scale
    for sign in (1, -1):
        ax.fill_between(x, sign * zigzag, sign * 10 * reach, color="white", linewidth=0, zorder=2)
        ax.plot(x, sign * zigzag, color=INK, linewidth=0.5, zorder=2)
    ax.text(x[1], 3 / scale, words, va="bottom", fontsize=7, color=GREY, backgroundcolor="#FFFFFFC0")


def _name_parts(
    ax: Axes, parts: Sequence[_Part], names: Sequence[str], reach: float, scale: float, turned: bool
) -> None:
    """In a row above the section, each with a leader into its part."""
    low, high = ax.get_xlim()
    size = min(_NAME_SIZE, 0.9 * (high - low) * scale / max(len(parts), 1))
    widths = np.array([size * (1.1 if turned else wrapping.width(name) + 1) / scale for name in names])
    middles = np.array([np.clip(part.radius[[0, -1]], low, high).mean() for part in parts])
    for part, name, middle, x in zip(parts, names, middles, _spread(middles, widths, low, high), strict=True):
        inside = 0.75 * min(np.interp(middle, part.radius, part.half_width), reach)
        ax.plot([middle, middle, x], [inside, reach, reach + 8 / scale], color=INK, linewidth=0.5, zorder=3)
        ax.plot(middle, inside, marker="o", markersize=1.8, color=INK, zorder=3)
        look = {"ha": "center", "va": "bottom", "fontsize": size, "rotation": 90 * turned, "color": INK}
        ax.text(x, reach + 9 / scale, text.typeset(name), **look)  # type: ignore[arg-type]


def _spread(centres: Array, widths: Array, low: float, high: float) -> Array:
    """Centres close to these, at which labels of such widths keep apart and within the ends."""
    before = np.cumsum(widths) - widths / 2
    slack = centres - before
    slack = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return np.clip(slack, low, max(high - widths.sum(), low)) + before
