"""A draughtsman's few strokes, for sketches. Positions are in points from the lower left corner."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Polygon

from sweep.charts.figure import WIDTH

Point = tuple[float, float]
INK, DIMENSION, LOAD = "#1A1A1A", "#004488", "#B8430A"
_CUTS = {
    "metal": ("#E3E9F0", "////"),
    "other": ("#F6E7CC", "\\\\\\\\"),
    "fibre": ("#C9D2CD", "xxxxx"),
    "uncut": ("#F3F5F8", ""),
}


class Pen:
    def __init__(self, height: float) -> None:
        self.figure = Figure((WIDTH, height / 72))
        FigureCanvasAgg(self.figure)
        self._ax = self.figure.add_axes((0, 0, 1, 1), xlim=(0, 72 * WIDTH), ylim=(0, height))
        self._ax.set_axis_off()

    def line(self, points: Any, **style: Any) -> None:
        self._ax.plot(*np.transpose(points), **{"color": INK, "linewidth": 0.9, **style})

    def dashed(self, points: Any) -> None:
        """A deflected shape."""
        self.line(points, color=LOAD, linestyle=(0, (4, 2)))

    def centre_line(self, start: Point, end: Point) -> None:
        self.line([start, end], linewidth=0.5, linestyle=(0, (16, 3, 2, 3)))

    def shape(self, points: Any, cut: str = "metal") -> None:
        colour, hatch = _CUTS[cut]
        self._ax.add_patch(Polygon(points, facecolor=colour, hatch=hatch, edgecolor="#66707A", linewidth=0))
        self._ax.add_patch(Polygon(points, fill=False, edgecolor=INK, linewidth=0.9))

    def box(self, left: float, bottom: float, right: float, top: float, cut: str = "metal") -> None:
        self.shape([(left, bottom), (right, bottom), (right, top), (left, top)], cut)

    def turned(self, axis: float, points: Sequence[Point], cut: str = "metal") -> None:
        """The section of a body of revolution about a level axis. Its points are (along, radius)."""
        for side in (1, -1):
            self.shape([(x, axis + side * radius) for x, radius in points], cut)

    def sleeve(self, axis: float, left: float, right: float, inner: float, outer: float, cut: str = "metal") -> None:
        self.turned(axis, [(left, inner), (right, inner), (right, outer), (left, outer)], cut)

    def ring(self, outer: Any, inner: Any, cut: str = "metal") -> None:
        """The area between two closed curves."""
        colour, hatch = _CUTS[cut]
        area = np.concatenate([outer, inner[::-1]])
        self._ax.add_patch(Polygon(area, facecolor=colour, hatch=hatch, edgecolor="#66707A", linewidth=0))
        self.line(outer)
        self.line(inner)

    def words(self, at: Point, words: str, align: str = "center", colour: str = INK) -> None:
        """A symbol is written between dollar signs."""
        size = 11.5 if words.startswith("$") and words.endswith("$") else 8.5
        self._ax.text(*at, words, ha=align, va="center", fontsize=size, color=colour)

    def arrow(self, start: Point, end: Point, colour: str = LOAD, heads: str = "-|>", width: float = 0.9) -> None:
        style: dict[str, Any] = {"mutation_scale": 7, "shrinkA": 0, "shrinkB": 0, "linewidth": width, "zorder": 4}
        self._ax.add_patch(FancyArrowPatch(start, end, arrowstyle=heads, color=colour, **style))

    def dimension(self, start: Point, end: Point, symbol: str, shift: Point = (0, 8), radius: bool = False) -> None:
        """A short one has its arrows outside. `shift` moves the symbol from the middle of the line."""
        a, b = np.array(start), np.array(end)
        if radius or np.hypot(*(b - a)) > 18:
            self.arrow(start, end, DIMENSION, "-|>" if radius else "<|-|>", 0.6)
        else:
            step = 11 * (b - a) / np.hypot(*(b - a))
            self.arrow(tuple(a - step), start, DIMENSION, width=0.6)
            self.arrow(tuple(b + step), end, DIMENSION, width=0.6)
        self.words(tuple((a + b) / 2 + shift), f"${symbol}$", colour=DIMENSION)

    def across(self, left: float, right: float, edge: float, level: float, symbol: str, shift: Point = (0, 8)) -> None:
        """A level dimension, carried by extension lines from the height `edge` to `level`."""
        for x in (left, right):
            self.extension((x, edge), (x, level + np.sign(level - edge) * 3))
        self.dimension((left, level), (right, level), symbol, shift)

    def radius(self, axis: float, radius: float, edge: float, x: float, symbol: str) -> None:
        """A radius from a level axis, carried by an extension line from `edge` to `x`."""
        self.extension((edge, axis + radius), (x + np.sign(x - edge) * 3, axis + radius))
        self.dimension((x, axis), (x, axis + radius), symbol, (-8 if x < edge else 8, 0), radius=True)

    def extension(self, start: Point, end: Point) -> None:
        self.line([start, end], color=DIMENSION, linewidth=0.4)

    def leader(self, point: Point, at: Point, words: str) -> None:
        self.line([point, at], linewidth=0.5, marker="o", markersize=2, markevery=[0])
        left = at[0] >= point[0]
        self.words((at[0] + (3 if left else -3), at[1]), words, "left" if left else "right")

    def spin(self, at: Point, symbol: str, upright: bool = False) -> None:
        """A turning arrow about a level axis, or about an upright one."""
        points = ellipse(at, 13, 5, 120, 410) if upright else ellipse(at, 5, 13, 30, 320)
        self.line(points[:-2], color=LOAD)
        self.arrow(tuple(points[-8]), tuple(points[-1]))
        self.words((at[0] + 22, at[1]) if upright else (at[0], at[1] + 21), f"${symbol}$", colour=LOAD)

    def support(self, at: Point) -> None:
        """A simple support, under a point."""
        x, y = at
        self.shape([at, (x - 6, y - 9), (x + 6, y - 9)], "uncut")
        self.line([(x - 9, y - 11), (x + 9, y - 11)])


def ellipse(centre: Point, across: Any, up: Any = None, first: float = 0, last: float = 360) -> np.ndarray:
    """Points of an arc, from one angle in degrees to another."""
    angles = np.radians(np.linspace(first, last, 121))
    return np.column_stack([across * np.cos(angles), (across if up is None else up) * np.sin(angles)]) + centre


def polar(centre: Point, radius: float, degrees: float) -> Point:
    return centre[0] + radius * np.cos(np.radians(degrees)), centre[1] + radius * np.sin(np.radians(degrees))
