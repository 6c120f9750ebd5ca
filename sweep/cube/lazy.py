"""A cube's array as a dask array."""

import uuid
from typing import Any

import dask.array as da
import numpy as np
from numpy.typing import NDArray

from sweep.cube.reader import Reader


class _Source:
    """What dask takes slices of."""

    def __init__(self, reader: Reader, name: str) -> None:
        self._reader, self._name, array = reader, name, reader.arrays[name]
        self.shape, self.ndim, self.dtype = array.shape, len(array.shape), array.read_dtype

    def __getitem__(self, key: Any) -> NDArray[Any]:
        return self._reader.read(self._name, key if isinstance(key, tuple) else (key,))


class EvenlyChunked(da.Array):
    """A dask array whose slices have chunks of one size, without which xarray cannot save them with `to_zarr`."""

    __slots__ = ()

    def __getitem__(self, index: Any) -> "EvenlyChunked":
        part = super().__getitem__(index)
        even = all(len(set(sizes[:-1])) <= 1 and sizes[-1] <= sizes[0] for sizes in part.chunks)
        if not even and not np.isnan(part.size):
            part = part.rechunk(part.chunksize)
        return _adopted(part)


def _adopted(array: Any) -> EvenlyChunked:
    return EvenlyChunked(array.dask, array.name, array.chunks, meta=np.empty((0,) * array.ndim, array.dtype))


def lazy_array(reader: Reader, name: str) -> EvenlyChunked:
    """It has the cube's own chunks."""
    source, token = _Source(reader, name), uuid.uuid4().hex
    meta, chunks = np.empty((0,) * source.ndim, source.dtype), reader.arrays[name].chunks
    return _adopted(da.from_array(source, chunks, f"{name}-{token}", asarray=False, fancy=False, meta=meta))
