"""What is on screen as a file: a picture, its numbers, or the table that draws it for print."""

import math
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.charts import text
from sweep.charts.catalog import Catalog, Variable
from sweep.charts.figure import new_figure, rendered
from sweep.charts.selection import Selection
from sweep.charts.source import indices
from sweep.exports.formats import write_csv
from sweep.exports.table import Table
from sweep.view.listing import MOST_ROWS, Listing
from sweep.view.literals import as_toml
from sweep.view.state import View


def picture(selection: Selection, form: str) -> bytes:
    return rendered(new_figure(selection, selection.chart.title), form)


def chart_table(view: View, own: Catalog) -> str:
    """With `[units]` for the quantities that are not in the study's `own` units."""
    selection, chart = view.selection, view.selection.chart
    keys = {key: value for key, value in view.table.items() if value != {} and key != "statistic"}
    keys |= {"y": keys["y"][0]} if len(chart.ys) == 1 and isinstance(keys["y"], list) else {}
    shown = filter(None, [*chart.drawn, chart.by, chart.panels, *selection.conditions()])
    units = {_unit_key(v): v.display_unit for v in shown if v.display_unit != own.variables[v.name].display_unit}
    named = {name: unit for name, unit in units.items() if name.isidentifier()}
    remarks = [
        f"# To print {name} in {units[name]}, name it under [formulas].\n" for name in units if name not in named
    ]
    return f"[[chart]]\n{as_toml(keys)}" + f"\n[units]\n{as_toml(named)}" * bool(named) + "".join(remarks)


def _unit_key(variable: Variable) -> str:
    """The quantity, or the expression, from which it has its unit."""
    attrs = variable.attrs
    if "best" in attrs and attrs["quantity"] == attrs["best"]:
        return text.plain(variable.description)
    return text.plain(attrs.get("of") or attrs.get("quantity", variable.name))


def chart_csv(selection: Selection) -> tuple[bytes, str]:
    """Every point of the slice, unless they are more than a spreadsheet holds; and words that say so if they are."""
    chart, source = selection.chart, selection.source
    axes = [*(axis for v in (chart.panels, chart.by) if v for axis in v.dims), *chart.along]
    picks = {axis: indices(selection.picks, axis) for axis in axes}
    total = math.prod(map(len, picks.values()))
    while math.prod(map(len, picks.values())) >= MOST_ROWS:
        longest = max(chart.along, key=lambda axis: len(picks[axis]))
        picks[longest] = picks[longest][::2]
    picks = {axis: p if isinstance(p, range) and p.step == 1 else np.asarray(p) for axis, p in picks.items()}
    variables = [*(source.catalog.variables[axis] for axis in axes), chart.by, chart.panels, *chart.drawn]
    arrays = {}
    for variable in dict.fromkeys(filter(None, [*variables, *selection.conditions()])):
        dims = [axis for axis in axes if axis in variable.dims]
        arrays[variable] = dims, source.read_narrow(variable, {**selection.picks, **picks}, dims)
    rows = math.prod(map(len, picks.values()))
    note = (
        f"The file has {rows:,} of the slice's {total:,} points, evenly spaced. For all, zoom in or use sweep export."
    )
    return _csv(arrays, source.unfinished), note * (rows < total)


def listing_csv(listing: Listing) -> bytes:
    """The rows that pass the filters, numbered in their order, with the inputs that they share."""
    source, name = listing.source, "row"
    while name in source.catalog.variables:
        name += "_"
    arrays: dict[Variable, tuple[list[str], Any]] = {
        Variable(name, (name,), {"kind": "integer"}, True): ([name], np.arange(1, len(listing.rows) + 1))
    }
    arrays |= {variable: ([name], listing.values(variable, listing.rows)) for variable in listing.columns.values()}
    shared = [v for v in source.catalog.variables.values() if v.given and set(listing.held).issuperset(v.dims)]
    return _csv(arrays | {v: ([], source.read(v, listing.held)) for v in shared}, source.unfinished)


def _csv(arrays: Mapping[Variable, tuple[list[str], Any]], unfinished: bool) -> bytes:
    """As `sweep export` writes it."""
    parts: dict[bool, dict[str, Any]] = {True: {}, False: {}}
    for variable, (dims, values) in arrays.items():
        named = {"kind": "category", "labels": list(variable.labels)} if variable.texts else {}
        parts[variable.given][variable.name] = xr.Variable(dims, values, {**variable.attrs, **named})
    with tempfile.TemporaryDirectory() as folder:
        write_csv(Table(xr.Dataset(parts[False], parts[True]), unfinished=unfinished), path := Path(folder, "view.csv"))
        return path.read_bytes()
