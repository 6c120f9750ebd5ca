"""Write a result, or part of one, to a file that other programs read."""

import math
import os
import shutil
import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from sweep._errors import InputError, RunError
from sweep._messages import warn
from sweep._words import in_bytes
from sweep.cube.open import open_cube
from sweep.engine.provenance import judge
from sweep.exports.formats import write_csv, write_parquet, write_xlsx
from sweep.exports.netcdf import write_netcdf
from sweep.exports.select import select
from sweep.exports.table import Table

_SHEET_ROWS = 1_048_575
_TABLES = {".csv": write_csv, ".xlsx": write_xlsx, ".parquet": write_parquet}
_LESS = (
    "select less with --at AXIS=VALUE, --at AXIS=FROM..TO, --outputs NAME,NAME or --best NAME "
    "(in Python: at=, outputs=, best=)"
)


def export(
    cube: xr.Dataset | xr.DataArray | str | os.PathLike[str],
    file: str | os.PathLike[str],
    *,
    outputs: Sequence[str] | None = None,
    best: str | None = None,
    at: Mapping[str, Any] | None = None,
    si: bool = False,
    overwrite: bool = False,
    partial: bool = False,
) -> None:
    """Write a cube or a dataset as .csv, .xlsx, .parquet or .nc, a block at a time.

    outputs, best: only these outputs, or the designs of one `[best.NAME]`.
    at: for some axes, a value (the nearest is taken), a list of values, or {"from": ..., "to": ...}.
    si: write a table in SI instead of the display units. NetCDF is always in SI.
    partial: take an unfinished cube too. A table then has a column `status`, and NetCDF an attribute, that says so.

    >>> import tempfile, sweep
    >>> ds = sweep.evaluate("drum", radius=["100 mm"], length="0.5 m", outputs=["length_ratio"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export(ds, f"{folder}/drums.csv")
    ...     print(Path(f"{folder}/drums.csv").read_text(), end="")
    "radius [mm]","length [m]","length_ratio"
    100,0.5,5
    """
    path = Path(file).expanduser()
    suffix = path.suffix.lower()
    if suffix not in (*_TABLES, ".nc"):
        raise InputError(f"{path}: the file's name must end in {', '.join(_TABLES)} or .nc")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path} is a folder" if path.is_dir() else f"there is no folder {path.parent}")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} exists; use --overwrite to replace it, or choose another name")
    if isinstance(cube, xr.DataArray):
        cube = cube.to_dataset(name=cube.name or "value")
    whole = _unstacked(cube) if isinstance(cube, xr.Dataset) else open_cube(cube, partial=partial)
    unfinished = "sweep_format" in whole.attrs and whole.attrs.get("status") != "complete"
    everything = suffix == ".nc" and outputs is None and best is None
    ds = select(whole, list(map(str, whole.data_vars)) if everything else outputs, best, at)
    _refuse_too_large(ds, path, suffix)
    ds = _with_trusted_attrs(whole, ds)
    draft = path.with_name(f".{uuid.uuid4().hex}{suffix}")
    try:
        if suffix == ".nc":
            write_netcdf(ds, draft, unfinished=unfinished)
        else:
            _TABLES[suffix](Table(ds, si=si, unfinished=unfinished), draft)
        draft.replace(path)
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        draft.unlink(missing_ok=True)


def _refuse_too_large(ds: xr.Dataset, path: Path, suffix: str) -> None:
    rows, free = math.prod(ds.sizes.values()), shutil.disk_usage(path.parent).free
    if suffix == ".xlsx" and rows > _SHEET_ROWS:
        raise InputError(f"{path}: the table has {rows:,} rows and a sheet holds {_SHEET_ROWS:,}; {_LESS}")
    sizes = {".nc": ds.nbytes, ".parquet": sum(array.nbytes for array in ds.data_vars.values())}
    if (size := sizes.get(suffix, 16 * rows * len(ds.variables))) > free:
        raise InputError(f"{path} needs about {in_bytes(size)} and {in_bytes(free)} is free; {_LESS}")


def _with_trusted_attrs(whole: xr.Dataset, part: xr.Dataset) -> xr.Dataset:
    """A part of a dataset, with only the units and codes that still hold."""
    part = part.copy()
    for name, variable in part.variables.items():
        judgement = judge(whole, name)
        if not judgement.is_readable:
            raise InputError(str(judgement.warning))
        if judgement.warning:
            warn(judgement.warning)
        variable.attrs = judgement.attrs
    return part


def _unstacked(ds: xr.Dataset) -> xr.Dataset:
    """The levels of a stacked dimension as plain coordinates, which every format can hold."""
    stacked = [dim for dim in ds.dims if dim in ds.xindexes and ds.xindexes.is_multi(dim)]
    return ds.reset_index(stacked) if stacked else ds
