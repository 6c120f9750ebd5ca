"""Read one `[[chart]]` table and check each of its keys against the catalog."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sweep._errors import InputError, suggest
from sweep.charts.catalog import Catalog, Variable

FORMATS = ("png", "svg", "pdf")
MOST_VALUES = 40
"""The longest list that any key takes."""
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
}
FRACTION = Variable("fraction", (), {"long_name": "fraction of the points", "units": "1", "display_units": "%"}, False)
_NEEDED = {"histogram": "x", "front": "", "contour": "xyz", "map": "xyz", "section": "xyz"}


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
        return list(dict.fromkeys(filter(None, [self.x, *self.ys, self.z, self.regions, *self.flags])))


def read_chart(table: Any, catalog: Catalog, where: str, default_name: str) -> Chart:
    if not isinstance(table, Mapping):
        raise InputError(f"{where}: expected a table of keys, written [[chart]]")
    name = _text(table.get("name", default_name), f"{where}, name")
    if not re.fullmatch(r"\w[\w .+-]*", name) or name[-1] in " ." or len(name.encode()) > 200:
        raise InputError(f"{where}: the name {name!r} becomes a file name; use letters, digits, spaces, '-' and '_'")
    where = f"{where} '{name}'" if "name" in table else where
    usual = "front" if "best" in table else "contour" if "z" in table else "lines"
    kind = _word(table.get("kind", usual), tuple(KEYS), f"{where}, kind")
    _check_keys(table, kind, where)
    if kind == "front":
        table = _front_keys(table, catalog, where)

    def one(key: str) -> Variable | None:
        return catalog.find(table[key], f"{where}, {key}") if key in table else None

    def several(key: str) -> tuple[Variable, ...]:
        return tuple(catalog.find(item, f"{where}, {key}") for item in _items(table.get(key, ()), f"{where}, {key}"))

    def words(key: str, choices: Sequence[str]) -> tuple[str, ...]:
        return tuple(_word(item, choices, f"{where}, {key}") for item in _items(table.get(key, ()), f"{where}, {key}"))

    chart = Chart(
        where=where,
        name=name,
        kind=kind,
        title=_text(table.get("title", ""), f"{where}, title"),
        caption=_text(table.get("caption", ""), f"{where}, caption"),
        formats=read_formats(table.get("formats", "png"), f"{where}, formats"),
        x=catalog.find(table["x"], f"{where}, x"),
        ys=tuple(dict.fromkeys(several("y"))),
        z=one("z"),
        at=_choices(table.get("at", {}), catalog, f"{where}, at"),
        by=one("by"),
        panels=one("panels"),
        regions=one("regions"),
        shade=several("shade") if "shade" in table else None,
        log=words("log", [role for role in "xyz" if role in table or role == "y"]) if "log" in table else None,
        example=_choices(table.get("example", {}), catalog, f"{where}, example"),
        orders=_orders(table.get("orders", 1), f"{where}, orders"),
    )
    _check_roles(chart)
    # A section's two directions are both lengths, and a histogram's height is a fraction.
    y = chart.ys[0] if chart.ys else FRACTION
    roles = {"x": y if kind == "section" else chart.x, "y": y} | ({"z": chart.z} if chart.z else {})
    limits = _items(table.get("limits", ()), f"{where}, limits")
    levels = _values(table["levels"], roles["z"], f"{where}, levels") if "levels" in table else ()
    return replace(
        chart,
        levels=tuple(sorted(set(levels))),
        limits=tuple(_limit(limit, kind, roles, catalog, f"{where}, limits") for limit in limits),
        x_range=_range(table.get("x_range"), roles["x"], "x" in (chart.log or ()), f"{where}, x_range"),
        y_range=_range(table.get("y_range"), roles["y"], "y" in (chart.log or ()), f"{where}, y_range"),
    )


def read_formats(value: Any, where: str) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(_word(item, FORMATS, where) for item in _items(value, where)))
    if not formats:
        raise InputError(f"{where}: name at least one of {', '.join(FORMATS)}")
    return formats


def _check_keys(table: Mapping[str, Any], kind: str, where: str) -> None:
    for key in table:
        if key not in KEYS[kind]:
            if others := [other for other, keys in KEYS.items() if key in keys]:
                raise InputError(f"{where}: a {kind} chart takes no '{key}'; that key is for {', '.join(others)}")
            raise InputError(f"{where}: unknown key {key!r}; {suggest(key, KEYS[kind])}")
    for key in _NEEDED.get(kind, "xy"):
        if key not in table or (isinstance(table[key], list | tuple) and not table[key]):
            raise InputError(f"{where}: a {kind} chart needs '{key}', the name of a quantity")


def _check_roles(chart: Chart) -> None:
    where, ys = chart.where, chart.ys
    if len(ys) > 1 and chart.kind not in ("lines", "profile", "campbell"):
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
    for role, variable in zip("xyz", (chart.x, ys[0] if ys else None, chart.z), strict=True):
        if role in (chart.log or ()) and variable and variable.labels:
            raise InputError(f"{where}, log: '{variable.name}' is not a number")


def _front_keys(table: Mapping[str, Any], catalog: Catalog, where: str) -> dict[str, Any]:
    """The table with x, y and z naming variables of the front; by default, its objectives in order."""
    fronts = list(dict.fromkeys(v.attrs["best"] for v in catalog.variables.values() if v.attrs.get("best") in v.dims))
    best = table.get("best", fronts[0] if len(fronts) == 1 else None)
    if best not in fronts:
        raise InputError(f"{where}, best: name a [best] table with several objectives; {suggest(best or '', fronts)}")
    members = {v.attrs["quantity"]: v for v in catalog.variables.values() if v.attrs.get("best") == best}
    members |= {variable.name: variable for variable in members.values()}
    keys = dict(table)
    for role in "xyz":
        if role in keys:
            keys[role] = members[_word(keys[role], list(members), f"{where}, {role}")].name
    unused = dict.fromkeys(v.name for v in members.values() if "goal" in v.attrs and v.name not in map(keys.get, "xyz"))
    return keys | dict(zip([role for role in "xyz" if role not in keys], unused, strict=False))


def _limit(table: Any, kind: str, roles: Mapping[str, Variable], catalog: Catalog, where: str) -> Limit:
    allowed = {"histogram": ["x"], "front": ["x", "y"]}.get(kind, [*roles, "flag"])
    if not isinstance(table, Mapping):
        raise InputError(f'{where}: write each as a table, such as {{ x = "3000 rpm", label = "running speed" }}')
    for key in table:
        if key not in (*allowed, "label"):
            raise InputError(f"{where}: unknown key {key!r}; {suggest(key, [*allowed, 'label'])}")
    named = [role for role in allowed if role in table]
    if len(named) != 1:
        raise InputError(f"{where}: each needs exactly one of {', '.join(allowed)}")
    role, label = named[0], _text(table.get("label", ""), f"{where}, label")
    if role != "flag":
        return Limit(role, roles[role], roles[role].read(_plain(table[role]), f"{where}, {role}"), label)
    flag = catalog.find(table[role], f"{where}, flag")
    if flag.kind != "flag":
        raise InputError(f"{where}, flag: '{flag.name}' is not a flag; define a condition under [formulas]")
    return Limit(role, flag, 0.5, label)


def _choices(table: Any, catalog: Catalog, where: str) -> dict[Variable, tuple[float, ...]]:
    if not isinstance(table, Mapping):
        raise InputError(f'{where}: expected a table of inputs and values, such as {{ radius = "250 mm" }}')
    choices = {}
    for name, value in table.items():
        variable = catalog.find(name, where)
        if not variable.given or len(variable.dims) > 1:
            raise InputError(f"{where}: '{name}' is not an axis; {suggest('', catalog.lengths)}")
        choices[variable] = _values(value, variable, f"{where}.{name}")
    return choices


def _values(value: Any, variable: Variable, where: str) -> tuple[float, ...]:
    values = tuple(variable.read(item, where) for item in _items(value, where))
    if not values:
        raise InputError(f"{where}: the list is empty")
    return values


def _range(value: Any, variable: Variable, log: bool, where: str) -> tuple[float, ...]:
    if value is None:
        return ()
    ends = _values(value, variable, where)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{where}: expected two values, the lower first")
    if log and variable.shown(ends[0]) <= 0:
        raise InputError(f"{where}: a logarithmic axis must begin above zero")
    return ends


def _orders(value: Any, where: str) -> tuple[float, ...]:
    orders = _items(value, where)
    if not all(isinstance(order, int | float) and 0 < order < 1e6 for order in orders):
        raise InputError(f"{where}: expected positive numbers, the excitations in one revolution")
    return tuple(dict.fromkeys(orders))


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _items(value: Any, where: str) -> list[Any]:
    """A list, for a key that takes one value or several."""
    value = _plain(value)
    items = value if isinstance(value, list | tuple | range) else [value]
    if len(items) > MOST_VALUES:
        raise InputError(f"{where}: {len(items)} values are more than a chart can show; the most is {MOST_VALUES}")
    return [_plain(item) for item in items]


def _text(value: Any, where: str) -> str:
    if not isinstance(value, str) or len(value) > 2000:
        raise InputError(f"{where}: expected a text in quotes, of at most 2000 characters")
    return value


def _word(value: Any, choices: Sequence[str], where: str) -> str:
    for word in (value, str(value).strip().lower()):
        if word in choices:
            return word
    raise InputError(f"{where}: there is no {value!r}; {suggest(value, choices)}")
