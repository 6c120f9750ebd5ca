"""What is on screen: a `[[chart]]` table in which every axis has its role."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sweep.charts import roles
from sweep.charts.catalog import Catalog
from sweep.charts.selection import Selection, select
from sweep.charts.source import Source
from sweep.charts.spec import Chart, read_chart
from sweep.view.groups import group_of
from sweep.view.literals import on_axis

Table = dict[str, Any]


@dataclass(frozen=True)
class View:
    table: Table
    selection: Selection


def view_of(source: Source, table: Mapping[str, Any], held: Mapping[str, Any]) -> View:
    """An axis that the table leaves open is held where `held` has it, or else at its middle."""
    catalog = source.catalog
    chart, at = read_chart(table, catalog, "chart", "chart"), dict(table.get("at", {}))
    chosen = {axis for variable in chart.at for axis in variable.dims}
    for variable, most in ((chart.by, roles.MOST_CURVES), (chart.panels, roles.MOST_PANELS)):
        if variable and len(variable.labels) > most and chosen.isdisjoint(variable.dims):
            at[variable.name] = list(variable.labels[:most])
    for name in _open_axes(chart, catalog):
        axis = catalog.variables[name]
        at[name] = held[name] if name in held else on_axis(source, axis, middle(catalog, name))
    selection = select(source, roles.check_table({**table, "at": at}, catalog))
    return View(_spelled_out({**table, "at": at}, selection), selection)


def middle(catalog: Catalog, name: str) -> int:
    """Where an axis is held at first. Labels and draws have no middle."""
    return 0 if catalog.variables[name].labels or name in roles.UNORDERED else (catalog.lengths[name] - 1) // 2


def along(chart: Chart, catalog: Catalog) -> tuple[str, ...]:
    return roles.along_axes(chart, _unplaced(chart, catalog, {d for v in chart.drawn for d in v.dims}), catalog)


def _open_axes(chart: Chart, catalog: Catalog) -> list[str]:
    """With those that only a flag or a whole design depends on."""
    axes = {*group_of(chart, catalog).axes, *(dim for variable in chart.drawn for dim in variable.dims)}
    left = _unplaced(chart, catalog, axes.difference(along(chart, catalog)))
    return [axis for axis in left if catalog.lengths[axis] > 1]


def _unplaced(chart: Chart, catalog: Catalog, axes: set[str]) -> list[str]:
    placed = {axis for variable in (*chart.at, chart.by, chart.panels) if variable for axis in variable.dims}
    return [axis for axis in catalog.lengths if axis in axes - placed]


def _spelled_out(table: Table, selection: Selection) -> Table:
    """With the keys that its kind supplies, each name in its own spelling, and each held axis at its grid value."""
    chart, source, at = selection.chart, selection.source, {}
    for (variable, _), typed in zip(chart.at.items(), table["at"].values(), strict=False):
        picked = selection.picks[variable.dims[0]] if variable.dims else None
        if isinstance(picked, int):
            at[variable.dims[0]] = on_axis(source, source.catalog.variables[variable.dims[0]], picked)
        elif picked is not None:
            at[variable.name] = typed
    named = {"x": chart.x, "z": chart.z, "by": chart.by, "panels": chart.panels, "regions": chart.regions}
    found: Table = {key: variable and variable.name for key, variable in named.items()}
    found |= {"kind": chart.kind, "y": [y.name for y in chart.ys] or None, "at": at}
    order = ("name", "title", "kind", "best", "x", "y", "z", "by", "panels", "at")
    keys = {**dict.fromkeys(order), **table, **found}
    if chart.kind == "front":
        keys |= {"y": chart.ys[0].name, "best": chart.x.attrs["best"]}
    return {key: value for key, value in keys.items() if value is not None}
