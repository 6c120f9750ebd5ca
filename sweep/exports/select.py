"""Take part of a result: some outputs or one set of best designs, at some values of the axes."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from sweep._errors import InputError, suggest
from sweep._messages import within
from sweep.units.convert import from_si, read_value, si_unit_of, unit_label

_log = logging.getLogger("sweep")


def best_names(ds: xr.Dataset) -> list[str]:
    return list(dict.fromkeys(array.attrs["best"] for array in ds.data_vars.values() if "best" in array.attrs))


def select(
    ds: xr.Dataset, outputs: Sequence[str] | None = None, best: str | None = None, at: Mapping[str, Any] | None = None
) -> xr.Dataset:
    """By default the outputs on the grid or, where none is stored, the one set of best designs."""
    bests, stored = best_names(ds), [str(name) for name in ds.data_vars]
    if best is not None and best not in bests:
        raise InputError(f"there are no best designs named '{best}'; {suggest(best, bests)}")
    names = [name for name in stored if ds[name].attrs.get("best") == best]
    if outputs is not None:
        names = [outputs] if isinstance(outputs, str) else list(dict.fromkeys(outputs))
        for name in names:
            if name not in stored and name not in ds.coords:
                raise InputError(f"there is no output '{name}'; {suggest(name, stored)}")
    elif not names and len(bests) > 1:
        raise InputError(f"only best designs are stored; choose one set with --best: {', '.join(bests)}")
    for name in at or ():
        if name not in ds.dims:
            raise InputError(f"'{name}' is not an axis; {suggest(name, map(str, ds.dims))}")
    part = ds[names or stored]
    for name, wanted in (at or {}).items():
        with within(name):
            indexes = _indexes(ds[name], wanted)
        part = part.isel({name: indexes}, missing_dims="ignore")
    return part


def _indexes(axis: xr.DataArray, wanted: Any) -> Any:
    """`wanted` is a value, a list of values, or a table with `from` and `to`."""
    values: Any = axis.variable.to_base_variable()
    if isinstance(wanted, Mapping):
        if not set(wanted) <= {"from", "to"} or values.dtype.kind not in "if":
            raise InputError("a range needs a numeric axis, and takes only `from` and `to`")
        ends = [
            _number(axis, wanted[key]) if key in wanted else end for key, end in (("from", -np.inf), ("to", np.inf))
        ]
        low, high = sorted(ends)
        inside = (values >= low - 1e-12 * abs(low)) & (values <= high + 1e-12 * abs(high))
        count, first = int(inside.sum()), int(inside.argmax(axis=0))
        if not count:
            raise InputError(f"no value lies in that range; {_span(axis)}")
        run = slice(first, first + count)
        return run if inside[run].all() else np.flatnonzero(inside.values)
    several = isinstance(wanted, list | tuple | np.ndarray)
    return list(dict.fromkeys(_index(axis, value) for value in (wanted if several else [wanted])))


def _index(axis: xr.DataArray, wanted: Any) -> int:
    values: Any = axis.variable.to_base_variable()
    if values.dtype.kind not in "if":
        labels = [str(label) for label in values.values]
        if str(wanted) not in labels:
            raise InputError(f"there is no {str(wanted)!r}; {suggest(wanted, labels)}")
        return labels.index(str(wanted))
    number, low, high = _number(axis, wanted), float(values.min()), float(values.max())
    slack = max((high - low) / max(2 * values.size - 2, 20), 1e-9 * abs(high))
    if not low - slack <= number <= high + slack:
        raise InputError(f"{wanted} lies outside the cube; {_span(axis)}")
    index = int(abs(values - number).argmin(axis=0))
    _log.info("%s = %s is the nearest value to %s", axis.name, _shown(axis, float(values[index])), wanted)
    return index


def _number(axis: xr.DataArray, value: Any) -> float:
    if axis.attrs.get("kind") == "flag":
        value = {"true": 1, "false": 0}.get(str(value).strip().lower(), value)
    return read_value(value, si_unit_of(axis.attrs))[0]


def _shown(axis: xr.DataArray, value: float) -> str:
    unit = axis.attrs.get("display_units", axis.attrs.get("units", "1"))
    return f"{from_si(value, si_unit_of(axis.attrs), unit):.10g} {unit_label(unit)}".strip()


def _span(axis: xr.DataArray) -> str:
    return f"it runs from {_shown(axis, float(axis.min()))} to {_shown(axis, float(axis.max()))}"
