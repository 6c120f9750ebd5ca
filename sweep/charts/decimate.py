"""Reduce a slice of any size to what a page can show, keeping its peaks, gaps and switches."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.charts.catalog import Variable
from sweep.charts.source import Array, Picks, Source, indices, narrowed

CURVE_BUCKETS = 1500
SURFACE_NODES = 400
CLOUD_CELLS = 250

Data = dict[Variable, Array]
"""SI values of the same shape."""
Watcher = Callable[[Mapping[Variable, NDArray[Any]]], object]
"""It is shown every point of the slice once, in blocks that broadcast together, before any is dropped."""


def unwatched(blocks: Mapping[Variable, NDArray[Any]]) -> None:
    pass


def spread(length: int, count: int, log: bool) -> NDArray[np.intp]:
    """About `count` indices from first to last. On a logarithmic scale they crowd towards the ends as well.

    >>> spread(101, 5, log=False).tolist()
    [0, 25, 50, 75, 100]
    """
    if length <= 2 * count:
        return np.arange(length)
    chosen = np.linspace(0, length - 1, count)
    if log:
        crowded = np.geomspace(1, length, count) - 1
        crowded = crowded[crowded < length / 8]
        chosen = np.concatenate([chosen, crowded, length - 1 - crowded[::4]])
    return np.unique(np.round(chosen).astype(np.intp))


def curves(
    source: Source,
    variables: Sequence[Variable],
    picks: Picks,
    axes: Sequence[str],
    log: bool,
    watch: Watcher = unwatched,
) -> list[Data]:
    """A curve along the last of `axes` for each index on the other, if there are two.

    Every point is one of the grid's. From each short stretch come the extremes of every variable and the edge of a gap.
    """
    count, length = len(indices(picks, axes[0])) if len(axes) == 2 else 1, len(indices(picks, axes[-1]))
    edges = spread(length, CURVE_BUCKETS, log)
    parts: list[dict[Variable, list[Array]]] = [{variable: [] for variable in variables} for _ in range(count)]
    for (window,) in source.windows(picks, axes[-1:], count):
        size, within = window.stop - window.start, narrowed(picks, axes[-1:], [window])
        blocks = {variable: np.atleast_2d(source.read(variable, within, axes)) for variable in variables}
        watch(blocks)
        keep = np.full((count, size), len(edges) == length)
        if len(edges) < length:
            inner = edges[(edges > window.start) & (edges < window.stop)] - window.start
            keep[:, [0, *inner, -1]] = True
            for variable, block in blocks.items():
                if block.shape[1] > 1:
                    _keep_extremes(keep, block, [0, *inner.tolist(), size], variable.kind != "real")
        for variable, block in blocks.items():
            for part, row, kept in zip(parts, np.broadcast_to(block, keep.shape), keep, strict=True):
                part[variable].append(row[kept])
    return [{variable: np.concatenate(pieces) for variable, pieces in part.items()} for part in parts]


def _keep_extremes(keep: NDArray[np.bool_], block: Array, edges: list[int], stepped: bool) -> None:
    rows, gaps = np.arange(len(keep)), np.isnan(block)
    searches: list[tuple[NDArray[Any], Any]] = [(block, np.argmin), (block, np.argmax)]
    if gaps.any():
        searches = [(np.where(gaps, np.inf, block), np.argmin), (np.where(gaps, -np.inf, block), np.argmax)]
        searches += [(gaps, np.argmax), (gaps, np.argmin)]
    for values, search in searches:
        for start, stop in pairwise(edges):
            found = start + search(values[:, start:stop], axis=1)
            keep[rows, found] = True
            if stepped or values is gaps:
                keep[rows, np.maximum(found - 1, 0)] = True


def cloud(
    source: Source,
    variables: Sequence[Variable],
    picks: Picks,
    axis: str,
    logs: Sequence[bool],
    watch: Watcher = unwatched,
) -> Data:
    """Unordered points: of a great many, one in each small cell of the plane of the first two variables."""
    windows = [narrowed(picks, [axis], window) for window in source.windows(picks, [axis])]

    def read(window: Picks) -> Data:
        size = len(indices(window, axis))
        return {variable: np.broadcast_to(source.read(variable, window, [axis]), size) for variable in variables}

    def plane(data: Data) -> Array:
        with np.errstate(all="ignore"):
            both = np.array([np.log(data[v]) if log else data[v] for v, log in zip(variables, logs, strict=False)])
        return np.where(np.isfinite(both), both, np.nan)

    if len(indices(picks, axis)) <= 2 * CURVE_BUCKETS:
        watch(data := read(picks))
        return data
    low, high = np.full((2, 1), np.inf), np.full((2, 1), -np.inf)
    for window in windows:
        both = plane(read(window))
        low = np.fmin(low, np.fmin.reduce(both, axis=1, keepdims=True))
        high = np.fmax(high, np.fmax.reduce(both, axis=1, keepdims=True))
    seen, parts = np.zeros((CLOUD_CELLS + 2) ** 2, bool), []
    for window in windows:
        watch(data := read(window))
        with np.errstate(all="ignore"):
            cells = np.nan_to_num((plane(data) - low) / (high - low) * CLOUD_CELLS + 1).astype(np.intp)
        found, first = np.unique(cells[0] * (CLOUD_CELLS + 2) + cells[1], return_index=True)
        parts.append({variable: values[first[~seen[found]]] for variable, values in data.items()})
        seen[found] = True
    return {variable: np.concatenate([part[variable] for part in parts]) for variable in variables}


def surface(
    source: Source,
    variables: Sequence[Variable],
    picks: Picks,
    axes: Sequence[str],
    log: bool,
    watch: Watcher = unwatched,
) -> Data:
    """Values at a net of grid points over two axes.

    Where the cell that a node stands for holds a value beyond all the neighbouring nodes, such as a narrow peak or a
    thin band of another mode, the node takes that value.
    """
    nodes = [spread(len(indices(picks, axis)), SURFACE_NODES, log) for axis in axes]
    nets = {variable: _Net(nodes, [axis in variable.dims for axis in axes]) for variable in variables}
    for window in source.windows(picks, axes):
        blocks = {variable: source.read_narrow(variable, narrowed(picks, axes, window), axes) for variable in variables}
        watch(blocks)
        for variable, block in blocks.items():
            nets[variable].add(block, window)
    return {variable: np.broadcast_to(net.values(), [*map(len, nodes)]) for variable, net in nets.items()}


class _Net:
    """One variable at the nodes, and its extremes in the cell around each."""

    def __init__(self, nodes: Sequence[NDArray[np.intp]], varies: Sequence[bool]) -> None:
        self._varies = varies
        self._nodes = [along if varying else along[:1] for along, varying in zip(nodes, varies, strict=True)]
        self._cells = [np.concatenate([[0], (along[:-1] + along[1:]) // 2 + 1]) for along in self._nodes]
        self._complete = all(len(along) == along[-1] + 1 for along in self._nodes)
        self._at_nodes, self._low, self._high = np.full((3, *map(len, self._nodes)), np.nan)

    def add(self, block: NDArray[Any], window: Sequence[slice]) -> None:
        nodes, offsets, cells, cuts = [], [], [], []
        for along, starts, part, varying in zip(self._nodes, self._cells, window, self._varies, strict=True):
            start, stop = (part.start, part.stop) if varying else (0, 1)
            nodes.append(slice(*np.searchsorted(along, [start, stop])))
            offsets.append(along[nodes[-1]] - start)
            cells.append(slice(np.searchsorted(starts, start, "right") - 1, np.searchsorted(starts, stop)))
            cuts.append(np.maximum(starts[cells[-1]] - start, 0))
        self._at_nodes[*nodes] = block[np.ix_(*offsets)]
        if not self._complete:
            for extreme, pick in ((self._low, np.fmin), (self._high, np.fmax)):
                extreme[*cells] = pick(extreme[*cells], _in_cells(pick, block, cuts))

    def values(self) -> Array:
        if self._complete:
            return self._at_nodes
        least, most = _around(np.minimum, self._at_nodes), _around(np.maximum, self._at_nodes)
        with np.errstate(invalid="ignore"):
            above, below = self._high - most, least - self._low
            return np.where((above > 0) & (above >= below), self._high, np.where(below > 0, self._low, self._at_nodes))


def _in_cells(pick: np.ufunc, block: NDArray[Any], cuts: Sequence[NDArray[np.intp]]) -> NDArray[Any]:
    """The extreme of each cell. Whole rows as they lie in memory come first, which is many times faster."""
    if block.strides[0] < block.strides[1]:
        return _in_cells(pick, block.T, cuts[::-1]).T
    rows = np.stack([pick.reduce(block[start:stop]) for start, stop in pairwise([*cuts[0], len(block)])])
    return pick.reduceat(rows, cuts[1], axis=1)


def _around(pick: np.ufunc, values: Array) -> Array:
    """The extreme of each node and its eight neighbours."""
    values = np.pad(values, 1, mode="edge")
    for _ in range(2):
        values = pick(pick(values[:-2], values[2:]), values[1:-1]).T
    return values
