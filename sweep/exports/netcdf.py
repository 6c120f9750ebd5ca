"""Write a dataset as NetCDF, by the CF conventions."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

_KEPT = ("title", "model", "study", "versions")


def write_netcdf(ds: xr.Dataset, path: Path, *, unfinished: bool) -> None:
    ds = ds.copy()
    ds.attrs = {key: ds.attrs[key] for key in _KEPT if ds.attrs.get(key)}
    if unfinished:
        ds.attrs["status"] = "unfinished"
    for name, variable in list(ds.variables.items()):
        variable.encoding = _encoding(variable)
        variable.attrs = _attrs(variable)
        if variable.dtype.kind == "T":
            ds[name] = (variable.dims, variable.values.astype(object), variable.attrs)
    ds.to_netcdf(path, engine="h5netcdf", compute=False).compute(scheduler="sync")


def _encoding(variable: xr.Variable) -> dict[str, Any]:
    """The type that a cube stored the variable as, unless it has become real since."""
    encoding = {key: variable.encoding[key] for key in ("dtype", "_FillValue") if key in variable.encoding}
    stored = np.dtype(encoding.get("dtype", variable.dtype))
    if stored.kind == "i" and variable.dtype.kind == "f":
        is_safe = variable.attrs.get("kind") in ("flag", "category", "integer") and "_FillValue" in encoding
        return encoding if is_safe else {}
    return encoding if stored == variable.dtype and stored.kind in "iuf" else {}


def _attrs(variable: xr.Variable) -> dict[str, Any]:
    attrs = {key: value for key, value in variable.attrs.items() if value is not None}
    if "flag_values" in attrs:  # CF wants them in the variable's own type
        stored = np.dtype(variable.encoding.get("dtype", variable.dtype))
        attrs["flag_values"] = np.asarray(attrs["flag_values"], stored if stored.kind in "iuf" else np.int8)
    return {key: int(value) if isinstance(value, bool) else value for key, value in attrs.items()}
