"""One Axes being drawn on. Its labels wait until the layout is final."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.placer import Placer
from sweep.charts.source import Array

# Dark enough to print in grey, and distinct under the common kinds of colour blindness.
COLOURS = ("#004488", "#B8430A", "#00704F", "#882266", "#1A1A1A", "#8A6400", "#1F77A8")
DASHES: tuple[Any, ...] = ("-", (0, (5, 1.6)), (0, (6, 1.4, 1, 1.4)), (0, (1, 1.2)), (0, (6, 1.4, 1, 1.4, 1, 1.4)))
MARKERS = "os^Dv<>pPX*h"
INK = "#1A1A1A"
GREY = "#555555"
_HATCHES = ("////", "\\\\\\\\", "....", "||||", "----")


class Panel:
    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        self.key: dict[str, Artist] = {}
        """What the key under the chart explains."""
        self.scale: tuple[ScalarMappable, Variable] | None = None
        """Colours that stand for a quantity's values."""
        self.extent: dict[str, list[Array]] = {"x": [], "y": []}
        """The values that each axis must hold."""
        self.notes: list[str] = []
        """Figures to print above the Axes."""
        self.empty = True
        self._lines: list[Array] = []
        self._marks: list[Array] = []
        self._labels: list[tuple[int, Callable[[Placer], object]]] = []
        self._unlabelled: list[tuple[Line2D, str]] = []

    def cover(self, x: Any = (), y: Any = ()) -> None:
        self.extent["x"].append(np.ravel(x))
        self.extent["y"].append(np.ravel(y))
        self.empty &= not (np.isfinite(x).any() and np.isfinite(y).any())

    def bars(self, edges: Array, heights: Array, **style: Any) -> None:
        self.ax.stairs(heights, edges, fill=True, **style)
        self._lines.append(np.column_stack([np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)]))

    def line(
        self,
        x: Any,
        y: Any,
        labels: Sequence[str] = (),
        *,
        near: float = 0.7,
        inline: bool = False,
        needed: bool = False,
        **style: Any,
    ) -> Line2D:
        """Draw a line, to be labelled with the first of `labels` that fits; a `needed` one else goes in a legend."""
        style = {"color": INK, "linewidth": 1.3, "linestyle": "-", "marker": "none", "zorder": 4, **style}
        (line,) = self.ax.plot(x, y, scalex=False, scaley=False, **style)
        points = np.column_stack([x, y])
        self._lines.append(points)
        owner = len(self._lines)

        def label(placer: Placer) -> None:
            if not placer.along(points, owner, labels, style["color"], near, inline) and needed:
                self._unlabelled.append((line, labels[0]))

        if labels:
            self._labels.append((0 if needed else 2, label))
        return line

    def marks(self, x: Any, y: Any, labels: Sequence[str] = (), *, first: bool = False, **style: Any) -> Line2D:
        """Ring some points, and label those that have room."""
        style = {"marker": "o", "markersize": 4.5, "markerfacecolor": "white", "color": INK, "zorder": 7, **style}
        (line,) = self.ax.plot(x, y, linestyle="none", scalex=False, scaley=False, **style)
        points = np.column_stack([x, y])
        self._marks.append(points)

        def label(placer: Placer) -> None:
            for point, words in zip(points, labels, strict=False):
                placer.beside(point, words, color=style["color"], fontsize=8 if first else 7)

        self._labels.append((-1 if first else 1, label))
        return line

    def region(self, points: Array, labels: Sequence[str]) -> None:
        self._labels.append((3, lambda placer: placer.within(points, labels, color=INK, fontstyle="italic")))

    def hatch(self, flag: Variable, number: int) -> dict[str, Any]:
        """The style of the area where a flag fails, which the key then names."""
        style = {"facecolor": "#0000000A", "edgecolor": "#8C8C8C", "hatch": _HATCHES[number % len(_HATCHES)][:3]}
        self.key[failure(flag)] = Patch(linewidth=0.5, **style)  # type: ignore[arg-type]
        return {**style, "linewidth": 0, "zorder": 2, "label": text.typeset(failure(flag))}

    def place_labels(self) -> None:
        placer = Placer(self.ax)
        for owner, line in enumerate(self._lines, 1):
            placer.ink(line, owner)
        for points in self._marks:
            placer.reserve(points)
        for _, label in sorted(self._labels, key=lambda job: job[0]):
            label(placer)
        for number, (line, _) in enumerate(self._unlabelled):
            line.set(marker=MARKERS[number % len(MARKERS)], markersize=4, markerfacecolor="white")
            if len(np.asarray(line.get_xdata())) > 12:
                line.set_markevery((0.02 * (number % 6), 0.12))
        if self._unlabelled:
            lines, labels = zip(*self._unlabelled, strict=True)
            self.ax.legend(lines, [text.typeset(f" {label}") for label in labels], fontsize=7.5, framealpha=0.95)


def failure(flag: Variable) -> str:
    return text.plain(flag.attrs.get("failure") or f"fails: {flag.description}")
