"""Print the winning designs of one `[best.NAME]` as a table in display units."""

import math
import shlex
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import numpy as np
import xarray as xr

from sweep._words import counted
from sweep.cli.text import number, say, table
from sweep.cube.open import open_cube, reading
from sweep.cube.store import store_at
from sweep.exports.select import select
from sweep.exports.table import Table
from sweep.units.convert import unit_label

_MOST_ROWS = 24
_WIDTH = 104


def winners(cube: str, name: str, counts: Mapping[str, int]) -> None:
    ds = select(open_cube(cube), best=name)
    ds = ds.drop_vars([key for key in ds.coords if key not in ds.dims])
    goals = [f"{a.attrs['goal']} {a.attrs['quantity']}" for a in ds.data_vars.values() if "goal" in a.attrs]
    say(f"{name} ({', '.join(goals)}): {counted(counts['designs'], 'design')}")
    if counts["designs"]:
        part = _thinned(ds, name)
        with reading(store_at(cube)):
            whole = _print(Table(part), name)
        if not whole or part.sizes != ds.sizes:
            say(f"  This is a part; `sweep export {shlex.quote(cube)} FILE --best {name}` writes the whole.")
    if counts["infeasible"]:
        where = f" in {counts['infeasible']:,} of {counts['slices']:,} slices" if counts["slices"] > 1 else ""
        say(f"  Nothing is feasible{where}.")
    for key, count in counts.items():
        if (axis := key.removeprefix("on_edge.")) != key:
            say(f"  On the edge of the swept range of {axis}: {counted(count, 'design')}; a wider range may do better.")


def _thinned(ds: xr.Dataset, name: str) -> xr.Dataset:
    """At most `_MOST_ROWS` designs, spread evenly along each dimension."""
    room, picks = _MOST_ROWS, dict[Any, Any]()
    for dim, length in sorted(ds.sizes.items(), key=lambda item: item[1]):
        count = min(length, max(int(room ** (1 / (len(ds.sizes) - len(picks))) + 1e-9), 1))
        picks[dim], room = np.linspace(0, length - 1, count).round().astype(int), room // count
    return ds.isel(picks).assign_coords({dim: picks[dim] for dim in ds.dims if dim not in ds.coords})


def _print(designs: Table, name: str) -> bool:
    """Print as many columns as fit, and say whether all did."""
    values = dict(zip(designs.columns, map(np.concatenate, zip(*designs.blocks(), strict=True)), strict=True))
    marks = {f"{name}_feasible": (0, "nothing feasible"), f"{name}_on_edge": (1, "on the edge")}
    columns, notes, needed = dict[str, list[str]](), list[list[str]](), 0
    for column, cells in values.items():
        title = column.variable.attrs.get("quantity", column.name)
        if column.name in marks:
            notes.append([marks[column.name][1] * int(cell == marks[column.name][0]) for cell in cells])
        elif title != name or "quantity" in column.variable.attrs:  # a front's own dimension only numbers the rows
            columns.setdefault(title, [title, unit_label(column.unit), *(_cell(cell, column.kind) for cell in cells)])
            needed += column.name in designs.sizes or "goal" in column.variable.attrs
    widths = accumulate(2 + max(map(len, cells)) for cells in columns.values())
    shown = list(columns.values())[: max(sum(width <= _WIDTH for width in widths), needed + 1)]
    table(zip(*shown, ["", "", *map("".join, zip(*notes, strict=True))], strict=True), right=range(len(shown)))
    return len(shown) == len(columns)


def _cell(value: Any, kind: str) -> str:
    if value is None or (kind != "text" and math.isnan(value)):
        return "-"
    return str(value) if kind == "text" else str(bool(value)).lower() if kind == "flag" else number(value)
