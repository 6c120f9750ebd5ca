"""Keep the slices beside the one on screen, where they lie in the same chunks, so that a slider moves on quickly.

A slice across many chunks takes little from each, but each must be read whole for its checksum.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.charts.catalog import Variable
from sweep.charts.selection import Selection
from sweep.charts.source import Field, Key, Source, indices

_MOST_BYTES = 256 << 20


class Slabs:
    """Its `source` gives the same numbers as the one that it wraps."""

    def __init__(self, source: Source) -> None:
        fields = {v: Field(field.chunks, partial(self._read, v, field)) for v, field in source.fields.items()}
        self.source = Source(fields, source.catalog.lengths, source.attrs)
        self._axis, self._span, self._purpose = "", range(0), object()
        self._kept: dict[object, NDArray[Any]] = {}

    def aim(self, selection: Selection, axis: str) -> None:
        """Expect further steps along an axis at which this selection is held."""
        picks, drawn = selection.picks, selection.chart.drawn
        size = 8 * sum(math.prod(len(indices(picks, dim)) for dim in v.dims) for v in drawn if axis in v.dims)
        index, width = indices(picks, axis)[0], max(_MOST_BYTES // max(size, 1), 1)
        others = {dim: _hashable(indices(picks, dim)) for dim in picks if dim != axis}
        purpose = axis, [variable.name for variable in drawn], others
        if purpose != self._purpose or index not in self._span:
            first = max(index - width // 2, 0)
            self._axis, self._span, self._purpose, self._kept = axis, range(first, first + width), purpose, {}

    def _read(self, variable: Variable, field: Field, key: Key) -> NDArray[Any]:
        dims = variable.dims
        number = dims.index(self._axis) if self._axis in dims and dims[1:] else -1
        part = key[number] if number >= 0 else None
        if not isinstance(part, slice) or part.stop != part.start + 1 or part.start not in self._span:
            return field.read(key)
        chunk = field.chunks[self._axis]
        start = part.start - part.start % chunk
        wide = slice(max(start, self._span.start), min(start + chunk, self._span.stop))
        wider = (*key[:number], wide, *key[number + 1 :])
        name = variable.name, *map(_hashable, wider)
        if name not in self._kept:
            counts = [each.stop - each.start if isinstance(each, slice) else len(each) for each in wider]
            room = _MOST_BYTES - sum(slab.nbytes for slab in self._kept.values())
            if counts[number] == 1 or math.prod(counts) == counts[number] or 8 * math.prod(counts) > room:
                return field.read(key)
            self._kept[name] = field.read(wider)
        return self._kept[name].take([part.start - wide.start], number)


def _hashable(picked: slice | range | NDArray[np.intp]) -> object:
    return picked.tobytes() if isinstance(picked, np.ndarray) else (picked.start, picked.stop)
