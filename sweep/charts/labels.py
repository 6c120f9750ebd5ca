"""Put labels on a finished Axes so that none covers another, and each covers as little ink as it can."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from numpy.typing import NDArray

from sweep.charts.source import Array
from sweep.charts.text import typeset

SIZE = 8.0
_EMPTY, _SHARED = 0, -1


class Placer:
    """It works in points from the Axes' lower left corner, on a map with one cell to the point."""

    def __init__(self, ax: Axes) -> None:
        ax.apply_aspect()
        self._ax, self._scale = ax, 72 / ax.figure.dpi
        self._size = np.array(ax.bbox.size) * self._scale
        self._ink = np.zeros(np.ceil(self._size).astype(int) + 2, dtype=int)
        self._weight = np.zeros(self._ink.shape)
        self._taken = np.zeros(self._ink.shape, dtype=bool)

    def ink(self, line: Array, owner: int, weight: float) -> None:
        """Note where a line runs. `owner` is a positive number of its own, and `weight` the harm of covering it."""
        for path in self._paths(line):
            for shift in ((0, 0), (1, 0), (0, 1)):
                cells = self._cells(path + shift)
                ink = self._ink[cells]
                self._ink[cells] = np.where((ink == _EMPTY) | (ink == owner), owner, _SHARED)
                self._weight[cells] = np.maximum(self._weight[cells], weight)

    def along(self, line: Array, owner: int, texts: Sequence[str], colour: str, near: float, inline: bool) -> bool:
        """Label a line with the first text that fits, close to the fraction `near` of its length."""
        paths = self._paths(line)
        stride = 4 + sum(map(len, paths)) // 500
        for words in texts:
            size = self._measure(words)
            reach = int(size[0] / 2) + 1
            spots = [(path, np.arange(reach, len(path) - reach, stride)) for path in paths if len(path) > 2 * reach]
            if not spots:
                continue
            before, on, after = (np.concatenate([p[k + d] for p, k in spots]) for d in (-reach, 0, reach))
            chord = after - before
            angles = np.degrees(np.arctan2(chord[:, 1], chord[:, 0]))
            angles = np.where(np.abs(angles) > 90, angles - 180 * np.sign(angles), angles)
            angles = np.where(angles < -88, angles + 180, angles)
            normals = np.column_stack([-np.sin(np.radians(angles)), np.cos(np.radians(angles))])
            bend = np.hypot(*((before + after) / 2 - on).T) + 2 * reach - np.hypot(*chord.T)
            base = 3 * bend + 12 * np.abs(np.linspace(0, 1, len(on)) - near) + np.abs(angles) / 30
            options = []
            for side, extra in ((0, 0),) if inline else ((1, 0), (-1, 8), (0, 14)):
                centres = on + side * (size[1] / 2 + 2) * normals
                # A label beside its line must have no other line just beyond it, or it would seem to be that one's.
                cost = base + extra + self._cost(centres, angles, size, owner if side == 0 else _EMPTY)
                cost += np.minimum(self._cost(centres + side * 6 * normals, angles, size, owner), 25)
                options.append((cost.min(), centres[cost.argmin()], angles[cost.argmin()]))
            cost, centre, angle = min(options, key=lambda option: option[0])
            if cost < 90:
                self._write(words, centre, angle, size, color=colour)
                return True
        return False

    def within(self, points: Array, texts: Sequence[str], **style: Any) -> bool:
        """Label a region, given points spread over it, with the first text that fits clear of all lines."""
        points = self._points(points)
        points = points[np.all((points > 0) & (points < self._size), axis=1)]
        if not len(points):
            return False
        squares = np.zeros(np.array(self._ink.shape) // 8 + 2, bool)
        squares[*np.round(points / 8).astype(np.intp).T] = True
        middle = 8 * np.median(np.argwhere(squares), axis=0)
        filled = self._taken | (self._ink != _EMPTY)
        sums = np.pad(filled.cumsum(axis=1, dtype=np.int32).cumsum(axis=0, dtype=np.int32), (1, 0))

        def covered(size: Array) -> Array:
            (left, bottom), (right, top) = self._cells(points - size / 2), self._cells(points + size / 2)
            return sums[right + 1, top + 1] - sums[left, top + 1] - sums[right + 1, bottom] + sums[left, bottom]

        for words in texts:
            size = self._measure(words, **style)
            clear = (covered(size) == 0) & np.all(
                (points > size / 2 + 1) & (points < self._size - size / 2 - 1), axis=1
            )
            if clear.any():
                cost = np.hypot(*(points - middle).T) / 10 + np.minimum(covered(size + 7), 60) / 3
                self._write(words, points[clear][cost[clear].argmin()], 0, size, **style)
                return True
        return False

    def beside(self, point: Array, words: str, **style: Any) -> bool:
        """Label a point."""
        spot, size = self._points(point[None])[0], self._measure(words, **style)
        centre = self._room_beside(spot, size, spot[None][:0])
        if centre is not None:
            self._write(words, centre, 0, size, **style)
        return centre is not None

    def beside_all(self, points: Array, texts: Sequence[str], **style: Any) -> bool:
        """Label every point so that no label could be taken for another's; where that cannot be done, label none."""
        spots, before, found = self._points(points), self._taken.copy(), []
        for number, words in enumerate(texts):
            size = self._measure(words, **style)
            centre = self._room_beside(spots[number], size, np.delete(spots, number, axis=0))
            if centre is None:
                self._taken = before
                return False
            self._take(centre, 0, size)
            found.append((words, centre, size))
        for words, centre, size in found:
            self._write(words, centre, 0, size, **style)
        return True

    def _room_beside(self, spot: Array, size: Array, rivals: Array) -> Array | None:
        """The best centre for a label, well clear of the points that it does not belong to."""
        if not np.all((spot > -1) & (spot < self._size + 1)):
            return None
        sides = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (1, 0), (0, -1), (-1, 0)])
        centres = np.concatenate([spot + sides * (size / 2 + gap) for gap in (3.5, 7)])
        cost = self._cost(centres, np.zeros(len(centres)), size) + np.arange(len(centres)) / 2
        gaps = np.linalg.norm(np.maximum(np.abs(centres[:, None] - [spot, *rivals]) - size / 2, 0), axis=2)
        cost[gaps[:, 1:].min(axis=1, initial=np.inf) < gaps[:, 0] + 7] = np.inf
        return centres[cost.argmin()] if cost.min() < 100 else None

    def reserve(self, points: Array) -> None:
        """Keep labels off these markers."""
        points = self._points(points)
        points = points[np.isfinite(points).all(axis=1)]
        self._taken[self._cells(_box(points, np.zeros(len(points)), np.array([5.0, 5.0]), 1))] = True

    def _points(self, data: Array) -> Array:
        with np.errstate(all="ignore"):
            return (self._ax.transData.transform(data) - self._ax.bbox.p0) * self._scale

    def _paths(self, line: Array) -> list[Array]:
        """The visible stretches of a line, as points one point apart."""
        points, paths = np.clip(self._points(line), -5000, 5000), []
        for piece in _runs(points, np.isfinite(points).all(axis=1)):
            run = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(piece, axis=0).T))])
            steps = np.linspace(0, run[-1], min(int(run[-1]) + 1, 200_000))
            even = np.column_stack([np.interp(steps, run, piece[:, k]) for k in (0, 1)])
            paths += _runs(even, np.logical_and(*((even > -0.5) & (even < self._size + 0.5)).T))
        return paths

    def _cells(self, points: Array) -> tuple[NDArray[np.intp], ...]:
        return tuple(np.clip(points[..., k], 0, self._ink.shape[k] - 1).astype(np.intp) for k in (0, 1))

    def _cost(self, centres: Array, angles: Array, size: Array, owner: int = _EMPTY) -> Array:
        """The ink that a label would cover at each spot; infinite where it would leave the Axes or meet another."""
        box = _box(centres, angles, size, 1.5)
        cells = self._cells(box)
        ink = self._ink[cells]
        barred = self._taken[cells].any(axis=1) | np.any((box < 1) | (box > self._size - 1), axis=(1, 2))
        return np.where(barred, np.inf, 1.5 * np.sum(self._weight[cells] * (ink != owner), axis=1))

    def _measure(self, words: str, **style: Any) -> Array:
        label = Text(0, 0, typeset(words), figure=self._ax.figure, **{"fontsize": SIZE, **style})
        size = np.array(label.get_window_extent().size) * self._scale
        return np.array([size[0] + 2, max(size[1], SIZE) + 1])

    def _take(self, centre: Array, angle: float, size: Array) -> None:
        self._taken[self._cells(_box(centre[None], np.array([angle]), size + 3, 0.6))] = True

    def _write(self, words: str, centre: Array, angle: float, size: Array, **style: Any) -> None:
        self._take(centre, angle, size)
        x, y = self._ax.transData.inverted().transform(centre / self._scale + self._ax.bbox.p0)
        backing = {"boxstyle": "round,pad=0.08", "facecolor": "white", "edgecolor": "none", "alpha": 0.92}
        style = {"fontsize": SIZE, "bbox": backing, "zorder": 6, "in_layout": False, **style}
        self._ax.text(x, y, typeset(words), ha="center", va="center", rotation=angle, rotation_mode="anchor", **style)


def _box(centres: Array, angles: Array, size: Array, spacing: float) -> Array:
    """Points that fill a turned rectangle at each centre."""
    u, v = (a.ravel() for a in np.meshgrid(*(np.linspace(-s / 2, s / 2, int(s / spacing) + 2) for s in size)))
    cos, sin = np.cos(np.radians(angles))[:, None], np.sin(np.radians(angles))[:, None]
    return centres[:, None] + np.stack([u * cos - v * sin, u * sin + v * cos], axis=-1)


def _runs(points: Array, good: Any) -> list[Array]:
    edges = np.flatnonzero(np.diff(good, prepend=False, append=False))
    return [points[start:stop] for start, stop in edges.reshape(-1, 2)]
