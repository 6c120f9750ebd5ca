"""Which of a variable's attributes still hold, after whatever was done to it in xarray.

Xarray carries `attrs` through arithmetic, reductions and joins, so a ratio of two speeds still says that it is shown in
rpm. It keeps `encoding` only while the values stay the same. So each variable and coordinate of a result gets a note of
the whole result in its encoding. A variable that has lost the note was changed, and the others tell from what.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from sweep.units.convert import conversion, fits, si_unit_of
from sweep.units.text import spelling

if TYPE_CHECKING:
    import xarray as xr

_KEY = "rotorsweep"
_CODES = ("flag_values", "flag_meanings", "labels", "failure")
_IDENTITY = ("long_name", "symbol", "units", "quantity", "best")
_Dataset = TypeVar("_Dataset", bound="xr.Dataset")


@dataclass(frozen=True, eq=False)
class _Origin:
    dims: Mapping[Any, tuple[Any, ...]]
    units: Mapping[Any, str | None]
    sizes: Mapping[Any, int]

    def __deepcopy__(self, memo: object) -> "_Origin":
        return self  # xarray copies the encoding in most operations


@dataclass(frozen=True)
class Judgement:
    attrs: dict[str, Any]
    """Those that still hold."""
    warning: str | None = None
    """What to tell whoever shows the variable."""
    is_readable: bool = True
    """False for codes whose meanings are lost."""


def mark_result(ds: _Dataset) -> _Dataset:
    """Note in each variable's encoding what the result was when it was computed or opened."""
    variables = ds.variables
    origin = _Origin(
        {name: variable.dims for name, variable in variables.items()},
        {name: variable.attrs.get("units") for name, variable in variables.items()},
        dict(ds.sizes),
    )
    for variable in variables.values():
        variable.encoding[_KEY] = origin
    return ds


def trusted_attrs(ds: "xr.Dataset", name: Any) -> dict[str, Any]:
    """A variable's attributes, without a unit or a table of codes that no longer applies.

    >>> import xarray as xr
    >>> speed = {"long_name": "speed", "kind": "real", "units": "rad/s", "display_units": "rpm"}
    >>> ds = mark_result(xr.Dataset({"speed": ("case", [100.0], speed)}, {"case": ["A"]}))
    >>> ds["square"] = ds.speed**2
    >>> trusted_attrs(ds, "speed")["display_units"], trusted_attrs(ds, "square")
    ('rpm', {})
    """
    return judge(ds, name).attrs


def judge(ds: "xr.Dataset", name: Any) -> Judgement:
    """Values are read only of a changed variable, and of the coordinate that a winner's label comes from."""
    variable = ds.variables[name] if name in ds.variables else ds[name].variable
    attrs = dict(variable.attrs)
    if "kind" not in attrs:  # the user's own attributes, or what is left of a number times a flag
        return _judge_units(variable, name, _without(attrs, *_CODES) if "units" in attrs else attrs, "none")
    origin = variable.encoding.get(_KEY) or next(
        filter(None, (v.encoding.get(_KEY) for v in ds.variables.values())), None
    )
    is_intact = _KEY in variable.encoding
    if _is_derived(ds, name, origin):
        return _judge_derived(variable, name, origin)
    change = "none" if is_intact else _change(ds, name, origin)
    if variable.dtype.kind == "b":
        return Judgement(
            attrs if change == "none" else _without(attrs, "units", "display_units", *_CODES) | {"kind": "flag"}
        )
    if attrs.get("kind") in ("flag", "category", "integer") and variable.dtype.kind in "iuf":
        if change != "none" and not _holds_codes(variable, change):
            lost = f"'{name}' no longer holds the codes of its labels, so it is shown as plain numbers"
            return Judgement(_without(attrs, *_CODES) | {"kind": "real"}, lost if attrs["kind"] == "category" else None)
        if "labels" in attrs:
            return _judge_labels(ds, name, attrs, origin)
    return _judge_units(variable, name, attrs, change)


def _without(attrs: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in attrs.items() if key not in keys}


def _is_derived(ds: "xr.Dataset", name: Any, origin: _Origin | None) -> bool:
    """Whether a variable is a new quantity that has inherited its attributes."""
    variable = ds.variables[name]
    if "long_name" not in variable.attrs:  # two different quantities went into it
        return True
    if origin:
        return _KEY not in variable.encoding and name not in origin.dims
    # With no note anywhere, as after `to_zarr`, only a second variable with the same attributes gives it away.
    if spelling(str(variable.attrs["long_name"])) == spelling(str(name)):
        return False
    twins = [
        other
        for other in ds.variables.values()
        if other is not variable and all(other.attrs.get(key) == variable.attrs.get(key) for key in _IDENTITY)
    ]
    return any(other.encoding or not variable.encoding for other in twins)


def _judge_derived(variable: "xr.Variable", name: Any, origin: _Origin | None) -> Judgement:
    unit = variable.attrs.get("units")
    if unit and origin and unit not in origin.units.values():  # set by the user
        return Judgement({"units": unit})
    if unit in (None, "1") or variable.dtype.kind not in "iuf":
        return Judgement({})
    return Judgement(
        {},
        f"'{name}' was worked out from other variables, so its unit is unknown and it is shown unconverted; "
        f'to give it one, set ds["{name}"].attrs = {{"units": ...}}',
    )


def _change(ds: "xr.Dataset", name: Any, origin: _Origin | None) -> str:
    """What was done to a variable that kept its name: "reduced", "resampled", "pointwise" or "unknown"."""
    if not origin:
        return "unknown"
    if name in ds.coords:
        beside = [v for v in ds.data_vars.values() if set(v.dims) & set(ds.variables[name].dims)]
        beside = beside if origin.dims[name] else list(ds.data_vars.values())  # a fixed input is beside them all
        return "pointwise" if any(_KEY in array.encoding for array in beside) else "resampled"
    for dim in origin.dims[name]:
        if dim not in ds.variables[name].dims and (dim not in ds.coords or ds.variables[dim].dims):
            return "reduced"
        if dim in ds.coords and dim in origin.dims and _KEY not in ds.variables[dim].encoding:
            return "resampled"
    return "pointwise"


def _holds_codes(variable: "xr.Variable", change: str) -> bool:
    """A mean of codes is no code, even where it comes out whole. What `where` leaves of them still is."""
    attrs = variable.attrs
    if change in ("reduced", "resampled") and attrs["kind"] != "integer" and variable.dtype.kind == "f":
        return False
    valid = variable == variable.round()
    if attrs["kind"] != "integer":
        count = len(attrs["labels"] if "labels" in attrs else attrs.get("flag_meanings", "false true").split())
        valid = valid & (variable >= 0) & (variable < count)
    return bool((valid | variable.isnull()).all())


def _judge_labels(ds: "xr.Dataset", name: Any, attrs: dict[str, Any], origin: _Origin | None) -> Judgement:
    """A winner's material or case is a code in its own study's list, and `concat` keeps only the first study's."""
    labels, source = np.atleast_1d(attrs["labels"]).tolist(), attrs.get("quantity", name)
    seen = None
    if source in ds.coords and ds.variables[source].dtype.kind in "OUT":
        seen = list(dict.fromkeys(label for label in ds.variables[source].values.ravel().tolist() if label == label))
    is_joined = origin is not None and any(size > origin.sizes.get(dim, 0) for dim, size in ds[name].sizes.items())
    fix = "export or chart each result by itself, or give all the studies the same list"
    if seen is not None and (not set(seen) <= set(labels) or (is_joined and seen != labels)):
        lost = f"'{name}' holds codes from studies with different lists of '{source}', so its labels are lost; {fix}"
        return Judgement(_without(attrs, *_CODES) | {"kind": "real"}, lost, is_readable=False)
    # A join sorts lists that differ, so only one that is out of order proves that they were the same.
    if is_joined and (seen is None or (len(labels) > 1 and labels == sorted(labels))):
        return Judgement(attrs, f"'{name}' is right only if the joined studies listed '{source}' alike, in one order")
    return Judgement(attrs)


def _judge_units(variable: "xr.Variable", name: Any, attrs: dict[str, Any], change: str) -> Judgement:
    display = attrs.get("display_units")
    if display is None:
        return Judgement(attrs)
    if "units" not in attrs or not fits(display, si_unit_of(attrs)):
        return Judgement(_without(attrs, "display_units"))
    factor, offset = conversion(display, si_unit_of(attrs))
    if change not in ("pointwise", "reduced"):
        return Judgement(attrs)
    if offset:  # it may now be a spread or a difference, and kelvins suit both
        return Judgement(attrs | {"display_units": attrs["units"]})
    if change == "pointwise" and factor != 1 and not variable.isnull().any():
        return Judgement(
            attrs,
            f"'{name}' was changed after it was computed, and is taken to be in {attrs['units']} still; "
            f'set ds["{name}"].attrs = {{"units": ...}} to say what it is in',
        )
    return Judgement(attrs)
