"""Give every axis of a chart its role: drawn along, a family, a row of panels, or held at one value."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sweep._errors import InputError, suggest
from sweep.charts import text
from sweep.charts.catalog import Catalog, Variable
from sweep.charts.spec import KEYS, Chart, read_chart

MOST_CURVES = 12
MOST_PANELS = 9
UNORDERED = ("case", "sample")
"""Axes whose neighbouring points have nothing to do with each other."""


def check_tables(tables: Sequence[Any], catalog: Catalog) -> list[Chart]:
    charts: dict[str, Chart] = {}
    for number, table in enumerate(tables, 1):
        where = "chart" if isinstance(table, dict) and "name" in table else f"chart {number}"
        chart = check_table(table, catalog, where, f"chart-{number}")
        if charts.setdefault(chart.name.casefold(), chart) is not chart:
            raise InputError(f"{chart.where}: two charts have this name, and one file would replace the other")
    return list(charts.values())


def check_table(table: Any, catalog: Catalog, where: str = "chart", default_name: str = "chart") -> Chart:
    chart = read_chart(table, catalog, where, default_name)
    where = chart.where
    for key, variable in (("by", chart.by), ("panels", chart.panels)):
        if variable and (not variable.given or len(variable.dims) > 1):
            raise InputError(f"{where}, {key}: '{variable.name}' is not an axis; {suggest('', catalog.lengths)}")
    by, panels = (variable if variable and variable.dims else None for variable in (chart.by, chart.panels))
    if by and panels and by.dims == panels.dims:
        raise InputError(f"{where}: '{by.name}' cannot be both 'by' and 'panels'")
    chosen = {axis: len(values) for variable, values in chart.at.items() for axis in variable.dims}
    if len(chosen) < sum(len(variable.dims) for variable in chart.at):
        raise InputError(f"{where}, at: two of its inputs vary along the same axis; keep one")
    taken = {axis for variable in (by, panels) if variable for axis in variable.dims}
    used = {axis for variable in chart.drawn for axis in variable.dims}
    free = [axis for axis in catalog.lengths if axis in used and axis not in taken and chosen.get(axis) != 1]
    along = along_axes(chart, [axis for axis in free if axis not in chosen], catalog)
    left = [axis for axis in free if axis not in along and catalog.lengths[axis] != 1]
    several = [variable for variable in chart.at if set(variable.dims) & set(left)]
    if len(several) == 1 and not by and "by" in KEYS[chart.kind]:
        by = several[0]
        left.remove(by.dims[0])
        taken.add(by.dims[0])
    if left:
        fix = "at = { " + ", ".join(f"{axis} = ..." for axis in left) + " }"
        others = "'by' or 'panels'" if "by" in KEYS[chart.kind] else "'panels'"
        listed = " and ".join(_with_choices(catalog.variables[axis], catalog) for axis in left)
        raise InputError(f"{where}: choose one value of {listed} with {fix}, or name the axis as {others}")
    for key, variable, most in (("by", by, MOST_CURVES), ("panels", panels, MOST_PANELS)):
        count = chosen.get(variable.dims[0], 0) if variable else 0
        if variable and variable.labels and not count:
            count = catalog.lengths[variable.dims[0]]
        if variable and count > most and (key == "panels" or variable.dims[0] not in chosen):
            raise InputError(
                f"{where}, {key}: '{variable.name}' has {count} values; "
                f"choose at most {most} with at = {{ {variable.name} = [...] }}"
            )
    if chart.kind == "stack" and by and any(by.dims[0] in v.dims for v in (chart.x, chart.z, chart.regions) if v):
        raise InputError(f"{where}: the section changes with '{by.name}', so name it as 'panels' and not as 'by'")
    for variable, values in chart.example.items():
        if len(values) > 1 or not variable.dims or not taken.union(along).issuperset(variable.dims):
            shown = suggest("", [*along, *sorted(taken)])
            raise InputError(f"{where}, example.{variable.name}: give one value for an axis of the chart; {shown}")
    if chart.shade is None:
        single = {axis for axis, length in catalog.lengths.items() if length == 1 or chosen.get(axis) == 1}
        chart = replace(chart, shade=_validity_flags(chart, catalog, single.union(taken, along)))
    return replace(chart, by=by, panels=panels, along=along)


def along_axes(chart: Chart, free: list[str], catalog: Catalog) -> tuple[str, ...]:
    """The axes that the marks of the chart run along."""
    if chart.kind in ("front", "sensitivity"):
        return chart.x.dims[-1:]
    spans = {"x": chart.x} | ({"y": chart.ys[0]} if chart.kind in ("contour", "map") else {})
    along: list[str] = []
    for role, variable in sorted(spans.items(), key=lambda item: len(item[1].dims)):
        options = [axis for axis in free if axis in variable.dims and axis not in along]
        if not options:
            raise InputError(
                f"{chart.where}, {role}: '{variable.name}' has no axis of its own to vary along; "
                "sweep it, and leave that axis out of 'at', 'by' and 'panels'"
            )
        natural = ["position"] if chart.kind == "stack" else UNORDERED
        along.append(max(options, key=lambda axis: (axis in natural, catalog.lengths[axis])))
    if len(along) == 2 and (unordered := set(along).intersection(UNORDERED)):
        raise InputError(f"{chart.where}: a {chart.kind} needs two swept axes, and '{min(unordered)}' has no order")
    if len(along) == 2 and (short := [axis for axis in along if catalog.lengths[axis] < 2]):
        raise InputError(f"{chart.where}: a {chart.kind} needs at least two values of '{short[0]}'")
    return tuple(along)


def _validity_flags(chart: Chart, catalog: Catalog, settled: set[str]) -> tuple[Variable, ...]:
    if chart.kind in ("front", "section", "sensitivity"):
        return ()
    best = {variable.attrs.get("best") for variable in chart.drawn if not variable.given} or {None}
    return tuple(
        flag
        for flag in catalog.variables.values()
        if "failure" in flag.attrs and settled.issuperset(flag.dims) and flag.attrs.get("best") in best
        if flag not in (chart.z, *chart.ys)
    )


def _with_choices(axis: Variable, catalog: Catalog) -> str:
    length = catalog.lengths[axis.name]
    few = 0 < length <= (20 if axis.labels else 8)
    values = [
        text.typed(text.value(axis, catalog.value(axis, k), 6)) for k in (range(length) if few else (0, length - 1))
    ]
    return f"'{axis.name}' ({', '.join(values) if few else f'{length} values from {values[0]} to {values[1]}'})"
