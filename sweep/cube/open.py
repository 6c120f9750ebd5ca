"""Open a cube as a lazy dataset."""

import os
from typing import TYPE_CHECKING

import numpy as np

from sweep.cube.manifest import INDEXED
from sweep.cube.reader import Reader, reading
from sweep.cube.store import store_at

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["open_cube", "reading"]


def open_cube(cube: str | os.PathLike[str], *, partial: bool = False) -> "xr.Dataset":
    """Open a cube, reading no results yet. An unfinished or damaged one is refused, unless `partial` is true.

    Undefined and unwritten values are NaN, so integers and flags come as floats. The dataset gives the numbers of the
    run that it was opened on: reading a chunk that has been lost, altered or overwritten raises `RunError`.

    >>> import sweep, tempfile
    >>> study = sweep.Study("drum", {"length_ratio": [2, 4], "thickness_ratio": 0.02, "poisson": 0.3}, outputs=["n"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = sweep.run(study, f"{folder}/drums.zarr")
    ...     float(sweep.open(f"{folder}/drums.zarr").n.sel(length_ratio=2))
    5.0
    """
    import xarray as xr

    from sweep.engine.provenance import mark_result

    reader = Reader(store_at(cube), partial)
    attrs = dict(reader.attrs)
    beside = attrs.pop("coordinates", "").split()
    coordinates = [name for name, array in reader.arrays.items() if name in beside or array.dims == (name,)]
    variables = {name: _variable(reader, name, name in coordinates) for name in reader.arrays}
    indexed = [name for name in coordinates if variables[name].dims == (name,) and variables[name].size <= INDEXED]
    ds = xr.Dataset(
        {name: variable for name, variable in variables.items() if name not in coordinates},
        xr.Coordinates({name: variables[name] for name in coordinates}, indexes={}),
        attrs,
    )
    return mark_result(ds.assign_coords({name: variables[name] for name in indexed}))


def _variable(reader: Reader, name: str, coordinate: bool) -> "xr.Variable":
    """Its encoding says only how integers are stored: more would stand in the way of saving a part of it."""
    import xarray as xr

    from sweep.cube.lazy import LazyVariable, lazy_array

    array = reader.arrays[name]
    attrs = {key: value for key, value in array.attrs.items() if key != "_FillValue"}
    encoding = {"dtype": np.dtype(array.dtype), "_FillValue": array.fill} if "_FillValue" in array.attrs else {}
    short = not array.dims or (array.dims == (name,) and array.shape[0] <= INDEXED)
    if coordinate and (short or array.dtype == "string"):
        return xr.Variable(array.dims, reader.read(name), attrs, encoding)
    kind = LazyVariable if array.chunk_count > 1 else xr.Variable
    return kind(array.dims, lazy_array(reader, name), attrs, encoding)
