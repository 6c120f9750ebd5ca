"""What stands under a chart: its key, any table, and its notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Transform

from sweep.charts import text, wrapping

_GAP = 4
_ROW = 10
_COLUMN = 42
_MOST_ROWS = 48
_PLAIN: dict[str, Any] = {"fontsize": 7.5, "color": "#333333"}
ALERT: dict[str, Any] = {"color": "#A01020", "fontweight": "bold"}


@dataclass
class Footer:
    """It is written downwards. `points` places a position in points from its upper left corner."""

    parent: Axes | Figure
    points: Transform
    width: float
    height: float = 0.0

    def key(self, key: Mapping[str, Artist]) -> None:
        if not key:
            return
        room = self.width / 8
        labels = [wrapping.wrapped(text.sentence(words), max(room - 4, 10)) for words in key]
        widths = [wrapping.width(label) + 4.5 for label in labels]
        fitting = (n for n in range(len(labels), 1, -1) if sum(map(max, np.array_split(widths, n))) <= room)
        labels = [text.typeset(f" {label}" if label.startswith("_") else label) for label in labels]
        look: dict[str, Any] = {"fontsize": 8, "frameon": False, "handlelength": 2.6, "columnspacing": 1.5}
        look |= {"loc": "upper left", "bbox_to_anchor": (-3, -self.height), "bbox_transform": self.points}
        legend = Legend(self.parent, list(key.values()), labels, ncols=next(fitting, 1), borderaxespad=0, **look)
        self.height += self._height(self._add(legend))

    def note(self, words: str, **style: Any) -> None:
        if words:
            lines = wrapping.wrapped(words, self.width / _PLAIN["fontsize"])
            self.height += self._height(self._write(0, self.height + 1, lines, va="top", **style)) + _GAP

    def table(self, rows: Sequence[Sequence[str]], heading: str = "") -> None:
        """The first row is the header, and the first column holds words. Too many columns go in a further table."""
        if not rows:
            return
        shown, room = rows[: _MOST_ROWS + 1], 0.45 * self.width / _PLAIN["fontsize"]
        names = wrapping.fitted([row[0] for row in shown], room, 1)
        first = max(map(wrapping.width, names)) * _PLAIN["fontsize"]
        count = max(int((self.width - first) // _COLUMN), 1)
        self.height += _GAP
        self.note(heading)
        for start in range(1, len(rows[0]), count):
            for number, (name, row) in enumerate(zip(names, shown, strict=True)):
                self.height += _ROW
                self._write(0, self.height - 2, name)
                for column, cell in enumerate(row[start : start + count], 1):
                    self._write(first + _COLUMN * column, self.height - 2, cell, ha="right")
                if number == 0:
                    ends = [0, first + _COLUMN * len(row[start : start + count])]
                    self._add(Line2D(ends, [-self.height - 1] * 2, transform=self.points, color="black", linewidth=0.5))
                    self.height += 2
            self.height += 2 * _GAP
        if len(rows) > len(shown):
            self.note(f'{len(rows) - len(shown)} more rows are left out; formats = "csv" writes all.')

    def _write(self, x: float, down: float, words: str, **style: Any) -> Artist:
        return self._add(Text(x, -down, text.typeset(words), transform=self.points, **_PLAIN | style))

    def _add(self, artist: Artist) -> Artist:
        if isinstance(self.parent, Axes):
            self.parent.add_artist(artist).set_clip_on(False)
        else:
            artist.set_figure(self.parent)
            lists: dict[type, Any] = {Legend: self.parent.legends, Text: self.parent.texts, Line2D: self.parent.lines}
            lists[type(artist)].append(artist)
        return artist

    def _height(self, artist: Artist) -> float:
        return artist.get_window_extent().height * 72 / self.parent.figure.dpi
