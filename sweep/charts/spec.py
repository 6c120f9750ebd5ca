"""Read one `[[chart]]` table and check each of its keys against the catalog."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sweep._errors import InputError, suggest
from sweep.charts import defaults
from sweep.charts.catalog import Catalog, Variable
from sweep.charts.keys import (
    read_choices,
    read_formats,
    read_list,
    read_orders,
    read_range,
    read_text,
    read_values,
    read_word,
    unwrapped,
)

_COMMON = ("name", "kind", "title", "caption", "formats", "x", "at", "panels", "x_range", "y_range")
_PLANE = ("y", "log", "limits", "shade", "regions", "example")
KEYS = {
    "lines": (*_COMMON, *_PLANE, "by"),
    "profile": (*_COMMON, *_PLANE, "by"),
    "campbell": (*_COMMON, *_PLANE, "by", "orders"),
    "contour": (*_COMMON, *_PLANE, "z", "levels"),
    "map": (*_COMMON, *_PLANE, "z", "levels"),
    "histogram": (*_COMMON, "log", "limits", "shade"),
    "front": (*_COMMON, "y", "z", "by", "log", "limits", "best"),
    "section": (*_COMMON, "y", "z", "by"),
    "stack": (*_COMMON, "y", "z", "by", "regions", "limits", "shade", "example"),
    "sensitivity": (*_COMMON, "y", "statistic", "limits"),
}
FRACTION = Variable("fraction", (), {"long_name": "fraction of the points", "units": "1", "display_units": "%"}, False)
_NEEDED = {
    "histogram": "x",
    "front": "",
    "stack": "",
    "sensitivity": "",
    "contour": "xyz",
    "map": "xyz",
    "section": "xyz",
}


@dataclass(frozen=True)
class Limit:
    """A line at a value of x, y or z, or along the edge of a flag."""

    role: str
    variable: Variable
    value: float
    label: str


@dataclass(frozen=True)
class Chart:
    """A checked chart. Its numbers are SI."""

    where: str
    name: str
    kind: str
    title: str
    caption: str
    formats: tuple[str, ...]
    x: Variable
    ys: tuple[Variable, ...]
    z: Variable | None
    at: Mapping[Variable, tuple[float, ...]]
    by: Variable | None
    panels: Variable | None
    regions: Variable | None
    shade: tuple[Variable, ...] | None
    """None stands for every flag of validity that the chart's axes determine."""
    log: tuple[str, ...] | None
    """None stands for the axes that were swept on a logarithmic scale."""
    example: Mapping[Variable, tuple[float, ...]]
    orders: tuple[float, ...]
    intervals: Mapping[Variable, tuple[Variable, Variable]] = field(default_factory=dict)
    """For a quantity of `ys` that is estimated from samples, the ends of its interval."""
    levels: tuple[float, ...] = ()
    limits: tuple[Limit, ...] = ()
    x_range: tuple[float, ...] = ()
    y_range: tuple[float, ...] = ()
    along: tuple[str, ...] = ()
    """The axes that a curve runs along, that a surface spans, or that a histogram counts over."""

    @property
    def flags(self) -> list[Variable]:
        """The flags that are shaded or outlined."""
        edges = [limit.variable for limit in self.limits if limit.role == "flag"]
        return list(dict.fromkeys([*(self.shade or ()), *edges]))

    @property
    def drawn(self) -> list[Variable]:
        ends = [end for interval in self.intervals.values() for end in interval]
        return list(dict.fromkeys(filter(None, [self.x, *self.ys, self.z, self.regions, *self.flags, *ends])))


def read_chart(table: Any, catalog: Catalog, where: str, default_name: str) -> Chart:
    if not isinstance(table, Mapping):
        raise InputError(f"{where}: expected a table of keys, written [[chart]]")
    name = read_text(table.get("name", default_name), f"{where}, name")
    if not re.fullmatch(r"\w[\w .+-]*", name) or name[-1] in " ." or len(name.encode()) > 200:
        raise InputError(f"{where}: the name {name!r} becomes a file name; use letters, digits, spaces, '-' and '_'")
    where = f"{where} '{name}'" if "name" in table else where
    kind = read_word(table.get("kind") or defaults.usual_kind(table, catalog), tuple(KEYS), f"{where}, kind")
    _check_keys(table, kind, where)
    table = defaults.completed(table, kind, catalog, where)

    def one(key: str) -> Variable | None:
        return catalog.find(table[key], f"{where}, {key}") if key in table else None

    def several(key: str) -> tuple[Variable, ...]:
        return tuple(catalog.find(item, f"{where}, {key}") for item in read_list(table.get(key, ()), f"{where}, {key}"))

    def words(key: str, choices: Sequence[str]) -> tuple[str, ...]:
        return tuple(
            read_word(item, choices, f"{where}, {key}") for item in read_list(table.get(key, ()), f"{where}, {key}")
        )

    chart = Chart(
        where=where,
        name=name,
        kind=kind,
        title=read_text(table.get("title", ""), f"{where}, title"),
        caption=read_text(table.get("caption", ""), f"{where}, caption"),
        formats=read_formats(table.get("formats", "png"), f"{where}, formats"),
        x=catalog.find(table["x"], f"{where}, x"),
        ys=tuple(dict.fromkeys(several("y"))),
        z=one("z"),
        at=read_choices(table.get("at", {}), catalog, f"{where}, at"),
        by=one("by"),
        panels=one("panels"),
        regions=one("regions"),
        shade=several("shade") if "shade" in table else None,
        log=words("log", [role for role in "xyz" if role in table or role == "y"]) if "log" in table else None,
        example=read_choices(table.get("example", {}), catalog, f"{where}, example"),
        orders=read_orders(table.get("orders", 1), f"{where}, orders"),
    )
    _check_roles(chart)
    # A section's two directions are both lengths, and a histogram's height is a fraction.
    y = chart.ys[0] if chart.ys else FRACTION
    roles = {"x": y if kind == "section" else chart.x, "y": y} | ({"z": chart.z} if chart.z else {})
    limits = read_list(table.get("limits", ()), f"{where}, limits")
    levels = read_values(table["levels"], roles["z"], f"{where}, levels") if "levels" in table else ()
    return replace(
        chart,
        intervals=defaults.intervals(chart.ys, catalog) if kind in ("lines", "sensitivity") else {},
        levels=tuple(sorted(set(levels))),
        limits=tuple(_limit(limit, kind, roles, catalog, f"{where}, limits") for limit in limits),
        x_range=read_range(table.get("x_range"), roles["x"], "x" in (chart.log or ()), f"{where}, x_range"),
        y_range=read_range(table.get("y_range"), roles["y"], "y" in (chart.log or ()), f"{where}, y_range"),
    )


def _check_keys(table: Mapping[str, Any], kind: str, where: str) -> None:
    for key in table:
        if key not in KEYS[kind]:
            if others := [other for other, keys in KEYS.items() if key in keys]:
                raise InputError(f"{where}: a {kind} chart takes no '{key}'; that key is for {', '.join(others)}")
            raise InputError(f"{where}: unknown key {key!r}; {suggest(key, KEYS[kind])}")
    for key in _NEEDED.get(kind, "xy"):
        if key not in table:
            raise InputError(f"{where}: a {kind} chart needs '{key}', the name of a quantity")
    for key in "xyz":
        if isinstance(table.get(key), list | tuple) and not table[key]:
            raise InputError(f"{where}: a {kind} chart needs '{key}', the name of a quantity")


def _check_roles(chart: Chart) -> None:
    where, ys = chart.where, chart.ys
    if len(ys) > 1 and chart.kind not in ("lines", "profile", "campbell", "stack", "sensitivity"):
        raise InputError(f"{where}, y: a {chart.kind} chart takes one quantity, not a list")
    for y in ys[1:]:
        if y.unit != ys[0].unit or y.labels != ys[0].labels:
            raise InputError(f"{where}, y: '{ys[0].name}' and '{y.name}' have different units; make two charts")
    for flag in chart.shade or ():
        if flag.kind != "flag":
            raise InputError(f"{where}, shade: '{flag.name}' is not a flag; define a condition under [formulas]")
    if chart.regions and chart.regions.kind == "real":
        raise InputError(f"{where}, regions: '{chart.regions.name}' must be an integer, a flag or a category")
    if chart.kind == "contour" and chart.z and chart.z.labels:
        raise InputError(f"{where}, z: '{chart.z.name}' is not a number, so it has no contours; use kind = \"map\"")
    if chart.kind == "campbell" and not {chart.x.unit, ys[0].unit} <= {"rad/s", "Hz"}:
        raise InputError(f"{where}: a campbell chart needs a speed as x and frequencies as y")
    if chart.kind == "section" and chart.z and (chart.x.unit not in ("rad", "1") or ys[0].unit != chart.z.unit):
        raise InputError(f"{where}: a section needs an angle as x, a radius as y and a wall thickness as z")
    if chart.kind == "stack" and chart.z and not chart.x.unit == chart.z.unit == "m":
        raise InputError(f"{where}: a stack needs a radius as x and the width there as z")
    if chart.kind == "sensitivity" and not all(
        chart.x.dims == (defaults.FACTOR,) and defaults.FACTOR in y.dims for y in ys
    ):
        raise InputError(f"{where}: a sensitivity chart draws Sobol's indices by factor; leave out x and y")
    if "csv" in chart.formats and chart.kind != "campbell":
        raise InputError(
            f"{where}, formats: csv is for a campbell chart's crossings; for other numbers use `sweep export`"
        )
    for role, variable in zip("xyz", (chart.x, ys[0] if ys else None, chart.z), strict=True):
        if role in (chart.log or ()) and variable and variable.labels:
            raise InputError(f"{where}, log: '{variable.name}' is not a number")


def _limit(table: Any, kind: str, roles: Mapping[str, Variable], catalog: Catalog, where: str) -> Limit:
    allowed = {"histogram": ["x"], "front": ["x", "y"], "stack": ["x", "y"], "sensitivity": ["y"]}.get(
        kind, [*roles, "flag"]
    )
    if not isinstance(table, Mapping):
        raise InputError(f'{where}: write each as a table, such as {{ x = "3000 rpm", label = "running speed" }}')
    for key in table:
        if key not in (*allowed, "label"):
            raise InputError(f"{where}: unknown key {key!r}; {suggest(key, [*allowed, 'label'])}")
    named = [role for role in allowed if role in table]
    if len(named) != 1:
        raise InputError(f"{where}: each needs exactly one of {', '.join(allowed)}")
    role, label = named[0], read_text(table.get("label", ""), f"{where}, label")
    if role != "flag":
        return Limit(role, roles[role], roles[role].read(unwrapped(table[role]), f"{where}, {role}"), label)
    flag = catalog.find(table[role], f"{where}, flag")
    if flag.kind != "flag":
        raise InputError(f"{where}, flag: '{flag.name}' is not a flag; define a condition under [formulas]")
    return Limit(role, flag, 0.5, label)
