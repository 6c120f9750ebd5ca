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
from sweep.charts.labels import Placer
from sweep.charts.source import Array

# Dark enough to print in grey, and distinct under the common kinds of colour blindness.
COLOURS = ("#004488", "#B8430A", "#00704F", "#882266", "#1A1A1A", "#8A6400", "#1F77A8")
DASHES: tuple[Any, ...] = ("-", (0, (5, 1.6)), (0, (6, 1.4, 1, 1.4)), (0, (1, 1.2)), (0, (6, 1.4, 1, 1.4, 1, 1.4)))
MARKERS = "os^Dv<>pPX*h"
INK = "#1A1A1A"
GREY = "#555555"
_HATCHES = ("///", "...", "\\\\\\", "oo", "**")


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
        self._lines: list[tuple[Array, float]] = []
        self._marks: list[Array] = []
        self._labels: list[tuple[int, Callable[[Placer], object]]] = []
        self._named: dict[str, Line2D] = {}
        self._unlabelled: list[str] = []

    def cover(self, x: Any = (), y: Any = ()) -> None:
        self.extent["x"].append(np.ravel(x))
        self.extent["y"].append(np.ravel(y))
        self.empty &= not (np.isfinite(x).any() and np.isfinite(y).any())

    def bars(self, edges: Array, heights: Array, **style: Any) -> None:
        self.ax.stairs(heights, edges, fill=True, **style)
        self._lines.append((np.column_stack([np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)]), 1))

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
        """Draw a line, to be labelled with the first of `labels` that fits; a `needed` one else goes in the key."""
        style = {"color": INK, "linewidth": 1.3, "linestyle": "-", "marker": "none", "zorder": 4, **style}
        (line,) = self.ax.plot(x, y, scalex=False, scaley=False, **style)
        points = np.column_stack([x, y])
        self._lines.append((points, 1.5 if labels else 0.2))
        owner = len(self._lines)

        def label(placer: Placer) -> None:
            if not placer.along(points, owner, labels, style["color"], near, inline) and needed:
                self._unlabelled.append(labels[0])

        if labels:
            self._named[labels[0]] = line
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
        # No tint: some PDF viewers would draw the hatching as faint as it.
        style = {"facecolor": "none", "edgecolor": "#888888", "hatch": _HATCHES[number % len(_HATCHES)]}
        self.key[failure(flag)] = Patch(linewidth=0.5, **style)  # type: ignore[arg-type]
        return {**style, "linewidth": 0, "zorder": 2, "label": text.typeset(failure(flag))}

    def _place_labels(self) -> None:
        placer = Placer(self.ax)
        for owner, (line, weight) in enumerate(self._lines, 1):
            placer.ink(line, owner, weight)
        for points in self._marks:
            placer.reserve(points)
        for _, label in sorted(self._labels, key=lambda job: job[0]):
            label(placer)


def place_labels(panels: Sequence[Panel]) -> dict[str, Artist]:
    """Label the lines, and return the key. A line with no room for its label gets marks, the same in every panel."""
    for panel in panels:
        panel._place_labels()
    key: dict[str, Artist] = {}
    for number, label in enumerate(dict.fromkeys(label for panel in panels for label in panel._unlabelled)):
        for line in (panel._named[label] for panel in panels if label in panel._named):
            line.set(marker=MARKERS[number % len(MARKERS)], markersize=4, markerfacecolor="white")
            points = np.asarray(line.get_xydata())
            if len(points) > 12:
                shown = np.flatnonzero(np.isfinite(points).all(axis=1))
                line.set_markevery(shown[len(shown) * (number % 6) // 48 :: len(shown) // 8 + 1].tolist())
            key[label] = line
    return key | {words: sample for panel in panels for words, sample in panel.key.items()}


def failure(flag: Variable) -> str:
    return text.plain(flag.attrs.get("failure") or f"fails: {flag.description}")
