"""One Axes being drawn on. Its labels wait until the layout is final."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.decimate import Data
from sweep.charts.labels import Placer
from sweep.charts.omissions import Omissions
from sweep.charts.selection import Selection
from sweep.charts.source import Array

# Dark enough to print in grey, and distinct under the common kinds of colour blindness.
COLOURS = ("#004488", "#B8430A", "#00704F", "#882266", "#1A1A1A", "#8A6400", "#1F77A8")
# Neighbours in this list differ in lightness as well as in hue.
TINTS = ("#E8F2FA", "#F2CF98", "#FAFAE8", "#B4DCD0", "#FBEAEE", "#C4C7E8", "#EEF7E4", "#E8C2B6")
DASHES: tuple[Any, ...] = ("-", (0, (5, 1.6)), (0, (6, 1.4, 1, 1.4)), (0, (1, 1.2)), (0, (6, 1.4, 1, 1.4, 1, 1.4)))
MARKERS = "os^Dv<>pPX*h"
INK = "#1A1A1A"
GREY = "#555555"
_HATCHES = ("///", "...", "\\\\\\", "oo", "**")


@dataclass(frozen=True)
class Curve:
    variable: Variable
    x: Array
    y: Array
    """Both in display units."""
    data: Data
    colour: str


class Panel:
    def __init__(self, ax: Axes, selection: Selection) -> None:
        self.ax = ax
        self.omissions = Omissions(selection)
        self.titles: dict[str, str] = {}
        """For an axis, where its quantity's name will not do."""
        self.overhang = 0.0
        """Points of height that the panel needs beyond the usual, as for long labels on the x axis."""
        self.indent = 0.0
        """Points of width that long labels on the y axis take from the plot."""
        self.markers = MARKERS
        """Those that may tell curves apart."""
        self.table: list[list[str]] = []
        """Rows to print under the chart."""
        self.key: dict[str, Artist] = {}
        """What the key under the chart explains."""
        self.scale: tuple[ScalarMappable, Variable] | None = None
        """Colours that stand for a quantity's values."""
        self.extent: dict[str, list[Array]] = {"x": [], "y": []}
        """The values that each axis must hold."""
        self.notes: list[str] = []
        """Figures to print above the Axes."""
        self.empty = True
        self.named: dict[str, Line2D] = {}
        """The lines that have a label."""
        self._lines: list[tuple[Array, float]] = []
        self._marks: list[Array] = []
        self._labels: list[tuple[int, Callable[[Placer], object]]] = []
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
            self.named[labels[0]] = line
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

    def after_layout(self, job: Callable[[Placer], object]) -> None:
        """Do something once the size of the Axes is settled, after the curves have their labels."""
        self._labels.append((1, job))

    def region(self, points: Array, labels: Sequence[str]) -> None:
        self._labels.append((3, lambda placer: placer.within(points, labels, color=INK, fontstyle="italic")))

    def hatch(self, flag: Variable, number: int) -> dict[str, Any]:
        """The style of the area where a flag fails, which the key then names."""
        # No tint: some PDF viewers would draw the hatching as faint as it.
        style = {"facecolor": "none", "edgecolor": "#888888", "hatch": _HATCHES[number % len(_HATCHES)]}
        self.key[failure(flag)] = Patch(linewidth=0.5, **style)  # type: ignore[arg-type]
        return {**style, "linewidth": 0, "zorder": 2, "label": text.typeset(failure(flag))}

    def place_labels(self) -> list[str]:
        """Returns those that are needed and found no room."""
        placer = Placer(self.ax)
        for owner, (line, weight) in enumerate(self._lines, 1):
            placer.ink(line, owner, weight)
        for points in self._marks:
            placer.reserve(points)
        for _, label in sorted(self._labels, key=lambda job: job[0]):
            label(placer)
        return self._unlabelled


def place_labels(panels: Sequence[Panel]) -> dict[str, Artist]:
    """Label the lines, and return the key. A line with no room for its label gets marks, the same in every panel."""
    unlabelled, markers = [label for panel in panels for label in panel.place_labels()], panels[0].markers
    key: dict[str, Artist] = {}
    for number, label in enumerate(dict.fromkeys(unlabelled)):
        for line in (panel.named[label] for panel in panels if label in panel.named):
            line.set(marker=markers[number % len(markers)], markersize=4, markerfacecolor="white")
            points = np.asarray(line.get_xydata())
            if len(points) > 12:
                shown = np.flatnonzero(np.isfinite(points).all(axis=1))
                line.set_markevery(shown[len(shown) * (number % 6) // 48 :: len(shown) // 8 + 1].tolist())
            key[label] = line
    return key | {words: sample for panel in panels for words, sample in panel.key.items()}


def failure(flag: Variable) -> str:
    return text.plain(flag.attrs.get("failure") or f"fails: {flag.description}")
