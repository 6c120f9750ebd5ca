"""Print the winning designs of one `[best.NAME]` as a table in display units."""

import math
import shlex
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any

import numpy as np
import xarray as xr

from sweep._words import counted
from sweep.charts.noise import cleaned_column
from sweep.cli.text import number, say, table
from sweep.cube.open import open_cube, reading
from sweep.cube.store import store_at
from sweep.exports.select import select
from sweep.exports.table import Table
from sweep.search import notes
from sweep.units.convert import unit_label

_MOST_ROWS = 24
_WIDTH = 104
_OUTSIDE = "not "


def winners(cube: str, name: str, counts: notes.Counts) -> None:
    ds = select(open_cube(cube), best=name)
    ds = ds.drop_vars([key for key in ds.coords if key not in ds.dims])
    goals = [f"{a.attrs['goal']} {a.attrs['quantity']}" for a in ds.data_vars.values() if "goal" in a.attrs]
    say(f"{name} ({', '.join(goals)}): {counted(counts['designs'], 'design')}")
    if counts["designs"]:
        rows = _spread_evenly(ds)
        part = ds.isel(rows).assign_coords({dim: rows[dim] for dim in ds.dims if dim not in ds.coords})
        with reading(store_at(cube)):
            whole = _print(Table(part.assign(_outside(ds[f"{name}_on_edge"], rows, counts))), name)
        if not whole or part.sizes != ds.sizes:
            left = " and ".join(["designs"] * (part.sizes != ds.sizes) + ["columns"] * (not whole))
            say(f"  Some {left} are left out; `sweep export {shlex.quote(cube)} FILE --best {name}` writes them all.")
    for remark in _remarks(counts):
        say(f"  {remark}")


def _remarks(counts: notes.Counts) -> Iterator[str]:
    if counts["infeasible"]:
        where = f" in {counts['infeasible']:,} of {counts['slices']:,} slices" if counts["slices"] > 1 else ""
        yield f"Nothing is feasible{where}."
    for text in notes.outside_theory(counts):
        yield f"Outside the theory in {text}"
    for text, runs in counts.get("outside_at", {}).items():
        if sum(runs.values()) < counts["outside"][text]:
            yield f"Not all of those are marked; add {notes.flag_of(text)} to report to have it for each design."
    for name, count in notes.by_input(counts, "on_edge").items():
        yield f"On the edge of the swept range of {name}: {counted(count, 'design')}; a wider range may do better."
    for name, count in notes.by_input(counts, "off_list").items():
        yield f"Refined off the values listed for {name}: {counted(count, 'design')}."
    if text := notes.pruned(counts):
        yield f"{text}."


def _spread_evenly(ds: xr.Dataset) -> dict[Any, Any]:
    """Indices along each dimension that give at most `_MOST_ROWS` designs."""
    room, rows = _MOST_ROWS, dict[Any, Any]()
    for dim, length in sorted(ds.sizes.items(), key=lambda item: item[1]):
        count = min(length, max(int(room ** (1 / (len(ds.sizes) - len(rows))) + 1e-9), 1))
        rows[dim], room = np.linspace(0, length - 1, count).round().astype(int), room // count
    return rows


def _outside(like: xr.DataArray, rows: Mapping[Any, Any], counts: notes.Counts) -> dict[str, Any]:
    """For each flag of validity that some design fails, a variable that marks those among the rows."""
    designs: Any = np.ravel_multi_index(np.ix_(*(rows[dim] for dim in like.dims)), like.shape) if like.dims else 0
    return {
        f"{_OUTSIDE}{notes.flag_of(text)}": (like.dims, notes.within_runs(designs, runs).astype(np.int8))
        for text, runs in counts.get("outside_at", {}).items()
    }


def _print(designs: Table, name: str) -> bool:
    """Print as many columns as fit, and say whether all did."""
    values = dict(zip(designs.columns, map(np.concatenate, zip(*designs.blocks(), strict=True)), strict=True))
    marks = {f"{name}_feasible": (0, "nothing feasible"), f"{name}_on_edge": (1, "on the edge")}
    marks |= {column.name: (1, column.name) for column in values if column.name.startswith(_OUTSIDE)}
    columns, marked, needed = dict[str, list[str]](), list[list[str]](), 0
    for column, cells in values.items():
        title = column.variable.attrs.get("quantity", column.name)
        if column.name in marks:
            value, mark = marks[column.name]
            marked.append([mark if cell == value else "" for cell in cells])
        elif title != name or "quantity" in column.variable.attrs:  # a front's own dimension only numbers the rows
            cells = cleaned_column(cells, column.unit) if cells.dtype.kind == "f" else cells
            columns.setdefault(title, [title, unit_label(column.unit), *(_cell(cell, column.kind) for cell in cells)])
            needed += column.name in designs.sizes or "goal" in column.variable.attrs
    widths = accumulate(2 + max(map(len, cells)) for cells in columns.values())
    shown = list(columns.values())[: max(sum(width <= _WIDTH for width in widths), needed + 1)]
    last = ["", "", *(", ".join(filter(None, row)) for row in zip(*marked, strict=True))]
    table(zip(*shown, last, strict=True), right=range(len(shown)))
    return len(shown) == len(columns)


def _cell(value: Any, kind: str) -> str:
    if value is None or (kind != "text" and math.isnan(value)):
        return "-"
    return str(value) if kind == "text" else str(bool(value)).lower() if kind == "flag" else number(value)
