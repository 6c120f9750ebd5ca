"""The two kinds of result that can be sliced: any xarray dataset, and a cube read without xarray."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache, partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import InputError
from sweep.charts.catalog import Variable
from sweep.charts.source import Field, Indices, Key, Source
from sweep.engine.provenance import judge

if TYPE_CHECKING:
    import xarray as xr

    from sweep.cube.arrays import Stored
    from sweep.cube.reader import Reader

_KEPT_CHUNKS = 16
_READERS = 4


def of_dataset(ds: "xr.Dataset | xr.DataArray") -> Source:
    """Units and labels that no longer hold, as after arithmetic, are left out.

    >>> import xarray as xr
    >>> source = of_dataset(xr.Dataset({"y": ("x", [2.0, 4.0, 8.0])}))
    >>> source.read(source.catalog.variables["y"], {"x": range(1, 3)}, ["x"])
    array([4., 8.])
    """
    import xarray as xr

    if isinstance(ds, xr.DataArray):
        ds = ds.to_dataset(name="value" if ds.name is None or ds.name in ds.coords else ds.name)
    if not isinstance(ds, xr.Dataset):
        raise InputError(f"expected a result of sweep.evaluate, sweep.run or sweep.open, not a {type(ds).__name__}")
    fields = {}
    for name, array in ds.variables.items():
        dims, texts, values = tuple(map(str, array.dims)), list[str](), array.to_base_variable()
        if array.dtype.kind not in "biuf":
            texts, codes = _coded(array.values)
            values = xr.Variable(dims, codes)
        held = judge(ds, name)
        variable = Variable(str(name), dims, held.attrs, name in ds.coords, texts, held.warning, held.is_readable)
        chunks = {str(dim): sizes[0] for dim, sizes in values.chunksizes.items()}
        fields[variable] = Field(chunks, partial(_computed, values))
    return Source(fields, {str(axis): length for axis, length in ds.sizes.items()}, ds.attrs)


def _computed(values: "xr.Variable", key: Key) -> NDArray[Any]:
    return np.asarray(values[key].compute(scheduler="threads").values)


def of_cube(reader: "Reader") -> Source:
    """Slices come straight from the checked chunks, and the last few are kept: to follow a run, make a new one."""
    chunk, fields, lengths = lru_cache(_KEPT_CHUNKS)(reader.chunk), {}, dict[str, int]()
    beside = reader.attrs.get("coordinates", "").split()
    for name, stored in reader.arrays.items():
        read, texts = partial(_decoded, chunk, stored), list[str]()
        if stored.dtype == "string":
            texts, codes = _coded(_gathered(chunk, stored, (slice(None),) * len(stored.dims)))
            read = partial(_picked, codes)
        variable = Variable(name, stored.dims, stored.attrs, stored.dims == (name,) or name in beside, texts)
        fields[variable] = Field(dict(zip(stored.dims, stored.chunks, strict=True)), read)
        lengths |= zip(stored.dims, stored.shape, strict=True)
    return Source(fields, lengths, reader.attrs)


def _coded(values: NDArray[Any]) -> tuple[list[str], NDArray[np.intp]]:
    """The distinct texts, and each value's index among them."""
    indices: dict[str, int] = {}
    codes = [indices.setdefault(str(value), len(indices)) for value in values.ravel()]
    return list(indices), np.array(codes, np.intp).reshape(values.shape)


def _picked(values: NDArray[Any], key: Key) -> NDArray[Any]:
    for axis, picked in enumerate(key):
        values = values[(slice(None),) * axis + (picked,)]
    return values


def _decoded(chunk: Any, stored: "Stored", key: Key) -> NDArray[Any]:
    values = _gathered(chunk, stored, key)
    if values.dtype.kind == "i" and values.size and values.min() == stored.fill:
        return np.where(values == stored.fill, np.nan, values)
    return values


def _gathered(chunk: Any, stored: "Stored", key: Key) -> NDArray[Any]:
    """The stored values at these indices, from just the chunks that hold some."""
    picks = [range(n)[part] if isinstance(part, slice) else part for part, n in zip(key, stored.shape, strict=True)]
    values = np.empty([len(picked) for picked in picks], object if stored.dtype == "string" else stored.dtype)

    def fill(parts: Sequence[tuple[int, Any, Any]]) -> None:
        numbers, inner, outer = zip(*parts, strict=True) if parts else ((), (), ())
        if sum(not isinstance(part, slice) for part in outer) > 1:
            outer = np.ix_(*(np.arange(length)[part] for length, part in zip(values.shape, outer, strict=True)))
        values[(*outer, ...)] = _picked(chunk(stored.name, numbers), inner)

    pieces = list(product(*(_by_chunk(picked, size) for picked, size in zip(picks, stored.chunks, strict=True))))
    if len(pieces) > 1:
        with ThreadPoolExecutor(_READERS) as pool:
            list(pool.map(fill, pieces))
    elif pieces:
        fill(pieces[0])
    return values


def _by_chunk(picked: Indices, size: int) -> Iterator[tuple[int, Any, Any]]:
    """For each chunk along one axis: its number, the picked indices within it, and their positions among all."""
    if not isinstance(picked, range):
        order = np.argsort(picked // size, kind="stable")
        for positions in np.split(order, np.flatnonzero(np.diff(picked[order] // size)) + 1) if len(order) else ():
            yield int(picked[positions[0]] // size), picked[positions] % size, positions
    elif picked:
        for number in range(picked.start // size, picked[-1] // size + 1):
            first, last = max(picked.start, number * size), min(picked.stop, (number + 1) * size)
            inner = slice(first - number * size, last - number * size)
            yield number, inner, slice(first - picked.start, last - picked.start)
