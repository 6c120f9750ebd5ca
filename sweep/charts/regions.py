"""Areas of a surface where an integer, a category or a flag has one value: their edges, names and shading."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import contourpy
import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray

from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.decimate import Data
from sweep.charts.panel import GREY, Panel
from sweep.charts.source import Array
from sweep.charts.spec import Chart

MOST_REGIONS = 120
LIMIT: dict[str, Any] = {"color": "#A01020", "linewidth": 1.5, "linestyle": (0, (7, 1.5, 1.5, 1.5)), "zorder": 5}
Mask = NDArray[np.bool_]


class Sheet:
    """A net of grid points, and where each lies on the chart."""

    def __init__(self, panel: Panel, x: Array, y: Array) -> None:
        self.panel, self.x, self.y = panel, x, y
        self.known = np.isfinite(x) & np.isfinite(y)
        self._fields = [np.ascontiguousarray(np.where(self.known, field, 0)) for field in (x, y)]
        self._indices = np.indices(x.shape, float)
        probes = np.array(np.meshgrid(*(np.linspace(0, n - 1, 160) for n in x.shape))).reshape(2, -1)
        self._at_probes, self._probes = _interpolator(probes, x.shape), self._mapped(probes)

    def edges(self, ranks: NDArray[Any], known: Mask) -> Iterator[Array]:
        """For each rank from 1, the line between the known points below it and the rest, in pieces parted by NaN."""
        tracer = self._tracer(ranks, known & self.known, np.s_[:, :])
        for rank in range(int(ranks.max(where=known, initial=0))):
            lines: Any = tracer.lines(rank + 0.5)
            yield joined([self._placed(line) for line in lines])

    def fill(self, inside: Mask, **style: Any) -> None:
        rings: list[Array] = []
        spans = [np.flatnonzero(inside.any(axis=axis)) for axis in (1, 0)]
        if len(spans[0]):
            box = tuple(slice(max(span[0] - 1, 0), span[-1] + 2) for span in spans)
            for points, offsets in zip(*self._tracer(inside, self.known, box).filled(0.5, 2), strict=True):
                rings += np.split(points, offsets[1:-1])
        if rings:
            path = Path.make_compound_path(*(Path(self._placed(ring), closed=True) for ring in rings))
            self.panel.ax.add_artist(PathPatch(path, in_layout=False, **style))

    def outline(self, variable: Variable, data: Data, level: Variable | None = None) -> None:
        """Draw the boundaries between the values of a variable, and name each region.

        Where `level` hardly changes over a region, which may then have no contours, its values join the name.
        """
        values = data[variable]
        found = np.unique(values[np.isfinite(values) & self.known])[:MOST_REGIONS]
        ranks = np.searchsorted(found, values, "right") - 1
        for value, edge in zip(found[1:], self.edges(ranks, np.isfinite(values)), strict=False):
            self.panel.line(*edge.T, color=GREY, linewidth=0.7, zorder=3, gid=f"boundary-{value:g}")
        for value in found:
            inside = values == value
            names = region_names(variable, value)
            if level and np.ptp(flat := data[level][inside]) <= 0.05 * abs(flat[0]) < np.inf:
                ends = dict.fromkeys(text.value(level, end, bare=True) for end in (flat.min(), flat.max()))
                names.insert(0, f"{names[0]}, {' to '.join(ends)} {text.unit(level)}".strip())
            self.panel.region(self._spots(inside), names)

    def annotate(self, chart: Chart, data: Data) -> None:
        """Draw the chart's regions, shading and limit lines of flags."""
        if chart.regions:
            with np.errstate(invalid="ignore"):
                self.outline(chart.regions, data, chart.z)
            self.panel.key[change(chart.regions)] = Line2D([], [], color=GREY, linewidth=0.7)
        edged = {limit.variable: limit for limit in chart.limits if limit.role == "flag"}
        for number, flag in enumerate(chart.flags):
            fails = data[flag] == 0
            if not np.any(fails & self.known):
                continue
            if flag in (chart.shade or ()):
                self.fill(fails, **self.panel.hatch(flag, number))
            (edge,) = self.edges(fails, np.isfinite(data[flag]))
            if flag in edged and len(edge):
                words = text.plain(edged[flag].label or flag.description)
                self.panel.line(
                    edge[:, 0], edge[:, 1], [words], near=0.5, needed=True, label=text.typeset(words), **LIMIT
                )
            else:
                self.panel.line(*edge.T, color="#8C8C8C", linewidth=0.6, zorder=3)

    def undefined(self, values: Array, name: str) -> None:
        for missing, words, colour in (
            (np.isnan(values), name, "#D4D4D4"),
            (np.isinf(values), "infinite", "#F1E6C8"),
        ):
            if np.any(missing & self.known):
                self.fill(missing, facecolor=colour, linewidth=0, zorder=0.8, label=words)
                self.panel.key[words] = Patch(facecolor=colour)
                self.panel.region(self._spots(missing), [words])

    def _spots(self, inside: Mask) -> Array:
        """Points spread over an area, also between the nodes of a coarse net."""
        return self._probes[self._at_probes(inside & self.known) > 0.6]

    def _tracer(self, values: NDArray[Any], known: Mask, box: tuple[slice, ...]) -> contourpy.ContourGenerator:
        """It works in indices, within a box of them."""
        field = values[box] if known.all() else np.ma.array(values[box], mask=~known[box])
        down, across = self._indices[:, *box]
        options: dict[str, Any] = {"corner_mask": False, "line_type": "Separate", "fill_type": "OuterOffset"}
        return contourpy.contour_generator(across, down, field, **options)

    def _placed(self, line: Array) -> Array:
        """A traced line on the chart. Its steps are smoothed, but each point stays between two nodes that differ."""
        last = np.array(self.x.shape[::-1]) - 1
        free = (line % 1 != 0) & np.all((line > 0) & (line < last), axis=1, keepdims=True)
        low, high = np.where(free, np.floor(line), line)[1:-1], np.where(free, np.ceil(line), line)[1:-1]
        line = np.where(line % 1 != 0, np.floor(line) + 0.5, line)
        for _ in range(40):
            line[1:-1] = np.clip((line[:-2] + 2 * line[1:-1] + line[2:]) / 4, low, high)
        return self._mapped(line.T[::-1])

    def _mapped(self, spots: Array) -> Array:
        return np.column_stack([*map(_interpolator(spots, self.x.shape), self._fields)])


def _interpolator(spots: Array, shape: tuple[int, ...]) -> Callable[[NDArray[Any]], Array]:
    """Bilinear values of a field at fractional indices. Importing SciPy's takes longer than drawing a chart."""
    last = np.array(shape)[:, None] - 1
    low = np.clip(np.floor(spots), 0, last).astype(np.intp)
    high, (down, across) = np.minimum(low + 1, last), np.clip(spots - low, 0, 1)
    corners = np.array([row * shape[1] + column for row in (low[0], high[0]) for column in (low[1], high[1])])
    weights = np.array([a * b for a in (1 - down, down) for b in (1 - across, across)])
    return lambda field: (field.take(corners) * weights).sum(axis=0)


def change(variable: Variable) -> str:
    return f"change of {text.symbol(variable)}, {text.plain(variable.description)}".replace(" , ", " ", 1)


def region_names(variable: Variable, value: float) -> list[str]:
    """The name of a region, and a shorter one."""
    return [text.equation(variable, value, brief=True), text.value(variable, value)]


def joined(pieces: Sequence[Array]) -> Array:
    gap = np.full((1, 2), np.nan)
    return np.concatenate([part for piece in pieces for part in (gap, piece)])[1:] if pieces else gap[:0]
