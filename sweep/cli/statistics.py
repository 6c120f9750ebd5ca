"""Print a cube's statistics."""

from collections.abc import Mapping

import xarray as xr

from sweep._words import counted
from sweep.cli.text import say, span, table
from sweep.cube.open import open_cube
from sweep.study.statistics import FACTOR
from sweep.units.convert import from_si, si_unit_of, unit_label

_MOST_READ = 1 << 22


def statistics(cube: str, undefined: Mapping[str, int]) -> None:
    """`undefined` has each statistic's name, with its count of undefined draws."""
    ds = open_cube(cube)
    for name, count in undefined.items():
        mean = ds[f"{name}_mean"]
        say()
        across = f", from the least to the greatest over {', '.join(map(str, mean.dims))}" if mean.dims else ""
        say(f"statistics.{name}, of {mean.attrs['of']}{across}:")
        if mean.size <= _MOST_READ:
            rows = {"mean": "mean", "std dev": "std", "95% interval, low": "low", "95% interval, high": "high"}
            table([(title, *_shown(ds[f"{name}_{ending}"])) for title, ending in rows.items()], right=[1])
        if f"{name}_first" in ds and ds[f"{name}_first"].size <= _MOST_READ:
            _indices(ds, name)
        if count:
            say(f"  Undefined in {counted(count, 'draw')}. There the mean is undefined too, and passes no condition.")


def _shown(variable: xr.DataArray) -> tuple[str, str]:
    unit = variable.attrs["display_units"]
    return span(from_si(variable.values.ravel(), si_unit_of(variable.attrs), unit)), unit_label(unit)


def _indices(ds: xr.Dataset, name: str) -> None:
    first, total = (ds[f"{name}_{order}"].transpose(FACTOR, ...).values.round(3) for order in ("first", "total"))
    rows = [
        (str(factor), span(a.ravel()), span(b.ravel()))
        for factor, a, b in zip(ds[FACTOR].values, first, total, strict=True)
    ]
    table([("factor", "first-order index", "total index"), *rows], right=[1, 2])
