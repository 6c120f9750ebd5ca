"""A cube's array as a lazy variable of xarray's."""

import uuid
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.cube.reader import Reader

# Once glibc has freed a block this large, it keeps twice as much for reuse. Otherwise each chunk that dask reads and
# reduces would be handed back to the system and faulted in again, which takes longer than reading and checking it.
np.empty(24 << 20, np.uint8)


class _Source:
    """What dask takes slices of."""

    def __init__(self, reader: Reader, name: str) -> None:
        self._reader, self._name, array = reader, name, reader.arrays[name]
        self.shape, self.ndim, self.dtype = array.shape, len(array.shape), array.read_dtype

    def __getitem__(self, key: Any) -> NDArray[Any]:
        return self._reader.read(self._name, key if isinstance(key, tuple) else (key,))


class LazyVariable(xr.Variable):
    """Its slices have dask chunks of one size, without which xarray cannot save them with `to_zarr`."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        part = super().__getitem__(key)
        if all(len(set(sizes[:-1])) <= 1 and sizes[-1] <= sizes[0] for sizes in part.chunks or ()):
            return part
        return part.copy(deep=False, data=part.data.rechunk(part.data.chunksize))


def lazy_array(reader: Reader, name: str) -> Any:
    """A dask array with the cube's own chunks."""
    source, token = _Source(reader, name), uuid.uuid4().hex
    meta, chunks = np.empty((0,) * source.ndim, source.dtype), reader.arrays[name].chunks
    return da.from_array(source, chunks, f"{name}-{token}", asarray=False, fancy=False, meta=meta)
