"""Open a cube as a lazy dataset."""

import contextlib
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from sweep._errors import RunError
from sweep.cube import manifest, records
from sweep.cube.manifest import COMPLETE, INDEXED, Manifest
from sweep.cube.store import Store, store_at

if TYPE_CHECKING:
    import xarray as xr


def open_cube(cube: str | os.PathLike[str], *, partial: bool = False) -> "xr.Dataset":
    """Open a cube, reading no results yet. An unfinished or damaged one is refused, unless `partial` is true.

    Undefined and unwritten values are NaN, so integers and flags come as floats. A chunk whose content was altered
    raises an error when it is read.
    """
    import xarray as xr

    store = store_at(cube)
    with reading(store):
        found = manifest.read(store)
        if not partial:
            _refuse_incomplete(store, found)
        ds = xr.open_zarr(
            store.url,
            consolidated=True,
            zarr_format=3,
            create_default_indexes=False,
            decode_times=False,
            decode_timedelta=False,
        )
        ds = ds[[name for name in found.arrays if name in ds.data_vars]].assign_coords(ds.coords)
        short = [name for name, array in ds.coords.items() if not array.dims or array.dims == (name,)]
        return ds.assign_coords({name: _held(ds.variables[name]) for name in short if ds[name].size <= INDEXED})


def _held(coordinate: "xr.Variable") -> "xr.Variable":
    """In memory, and with texts as Python's strings, which every writer of xarray's takes."""
    held = coordinate.compute(scheduler="sync")
    return held.astype(object) if held.dtype.kind == "T" else held


@contextlib.contextmanager
def reading(store: Store) -> Iterator[None]:
    """Name the cause when a cube cannot be read."""
    try:
        yield
    except OSError as error:
        raise RunError(f"cannot read {store.name}: {error.strerror or error}") from error
    except ValueError as error:
        if "checksum" not in str(error):
            raise
        raise RunError(
            f"{store.name} is damaged: a chunk is altered; `sweep info --verify` marks it for the next run to mend"
        ) from error


def _refuse_incomplete(store: Store, found: Manifest) -> None:
    audit = records.glance(store, found)
    if found.attrs["status"] != COMPLETE:
        done, total = audit.progress
        raise RunError(
            f"{store.name} is unfinished ({done:,} of {total:,} chunks are done); run its study again to finish it, "
            "or open it with partial=True"
        )
    if audit.faults or not audit.finished:
        fault = audit.faults[0] if audit.faults else "some of its chunks are not sound"
        raise RunError(f"{store.name} is damaged: {fault}; run its study again to mend it")
