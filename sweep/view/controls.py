"""The menus, sliders and boxes beside a chart, described for the page to build."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sweep._errors import InputError
from sweep.charts import text
from sweep.charts.catalog import Catalog, Variable
from sweep.charts.selection import Selection
from sweep.charts.source import Source
from sweep.charts.spec import KEYS
from sweep.units.convert import fits, unit_label
from sweep.view.groups import SURFACES, group_of, groups, inputs, leading_role, short_name
from sweep.view.literals import rounded

Control = dict[str, Any]
Options = Mapping[str, Sequence[Variable]]
"""Variables under their headings."""

_LONGEST_MENU = 200
_USUAL_UNITS = """
    µm mm cm m in mil ft  mm^2 cm^2 m^2 in^2  g kg t lb  s min h  °C K °F  kPa bar MPa GPa psi ksi  N kN lbf
    kg/m^3 g/cm^3 lb/in^3  J kJ Wh kWh N*m kN*m lbf*ft  rpm Hz kHz rad/s  deg rad  m/s km/h ft/s  W kW hp
"""


def menu(key: str, label: str, value: str, options: Sequence[Sequence[str]], **more: Any) -> Control:
    """An option is its value, its words and, if it has one, its heading."""
    return {"type": "menu", "key": key, "label": label, "value": value, "options": list(options), **more}


def choice(key: str, label: str, chosen: Variable | None, options: Options, empty: str = "") -> Control:
    """`empty` words the option of choosing nothing."""
    name = short_name if len(list(filter(None, options.values()))) == 1 else lambda variable: text.plain(variable.name)
    listed = [[v.name, name(v), heading] for heading, variables in options.items() for v in variables]
    listed += [[chosen.name, name(chosen)]] if chosen and all(chosen.name != option[0] for option in listed) else []
    hint = text.typed(text.heading([chosen])) if chosen else ""
    return menu(key, label, chosen.name if chosen else "", [["", empty]] * bool(empty) + listed, hint=hint)


def tick(key: str, label: str, value: bool, hint: str = "") -> Control:
    return {"type": "tick", "key": key, "label": label, "value": value, "hint": hint}


def box(key: str, label: str, value: str, hint: str, unit: str = "") -> Control:
    return {"type": "box", "key": key, "label": label, "value": value, "hint": hint, "unit": unit}


def slider(source: Source, name: str, index: int, **more: Any) -> Control:
    """A menu, for an axis of labels."""
    axis, length = source.catalog.variables[name], source.catalog.lengths[name]
    more |= {"key": f"at:{name}", "label": text.plain(name), "value": index, "hint": text.typed(text.name(axis))}
    if axis.labels and length <= _LONGEST_MENU:
        values = source.read(axis, {name: range(length)}, [name])
        return {"type": "menu", "options": [[k, text.value(axis, si)] for k, si in enumerate(values)], **more}
    near = [source.catalog.value(axis, k) for k in range(max(index - 1, 0), min(index + 2, length))]
    digits = text.digits_apart([axis.shown(si) for si in near], 5)
    si = source.catalog.value(axis, index)
    shown = text.value(axis, si) if axis.labels else rounded(axis.shown(si), 15 if axis.kind == "integer" else digits)
    return {"type": "slider", "last": length - 1, "text": shown, "unit": text.unit(axis), **more}


def sections(selection: Selection, kinds: Sequence[str]) -> dict[str, list[Control]]:
    chart = selection.chart
    kind = menu("kind", "kind", chart.kind, [[kind, kind] for kind in KEYS if kind in (*kinds, chart.kind)])
    found = {"Plot": [kind, *_roles(selection, kinds), *_families(selection)], "Slice": list(_held(selection))}
    return found | {"Marks": list(_marks(selection))}


def _roles(selection: Selection, kinds: Sequence[str]) -> Iterator[Control]:
    chart, catalog = selection.chart, selection.source.catalog
    group, front = group_of(chart, catalog), chart.kind == "front"
    own = {"inputs": [] if front else inputs(catalog, group.axes), group.title: [v for v in group.outputs if v.dims]}
    results = {g.title: [v for v in g.outputs if v.dims] for g in groups(catalog) if not g.is_front}
    every = own if front else {**results, "inputs": own["inputs"]}
    chosen = {"x": chart.x, "y": next(iter(chart.ys), None), "z": chart.z}
    for role in "xyz" if chart.kind != "sensitivity" else "":
        colour = role == "z" and chart.kind not in ("section", "stack")
        optional = role == "z" and "z" not in KEYS[chart.kind] and chart.kind != "histogram" and "map" in kinds
        if chosen[role] or optional or (colour and front):
            options = every if role in (leading_role(chart.kind), "z") else own
            control = choice(role, "colour" if colour else role, chosen[role], options, "none" * colour)
            variable = chosen[role]
            if variable and "log" in KEYS[chart.kind] and not variable.labels and not (front and colour):
                control["beside"] = tick(f"log:{role}", "log", role in selection.log, "a logarithmic scale")
            yield control
        if role == "y" and chart.ys and chart.kind not in (*SURFACES, "front", "section"):
            first = chart.ys[0]
            alike = [v for v in group.outputs if v.dims and (v.unit, v.labels) == (first.unit, first.labels)]
            others = [v for v in alike if v not in chart.ys and v is not chart.x]
            for number, y in enumerate([*chart.ys[1:], *[None] * bool(others)], 1):
                yield choice(f"y:{number}", "and", y, {group.title: others}, "none")
    if chart.kind == "sensitivity":
        indices = [v for v in group.outputs if chart.x.name in v.dims and v.name.endswith(("_first", "_total"))]
        for number, y in enumerate([*chart.ys, None]):
            others = [v for v in indices if v not in chart.ys]
            if y or others:
                yield choice(f"y:{number}", "and" if number else "y", y, {"indices": others}, "none" * bool(number))


def _families(selection: Selection) -> Iterator[Control]:
    chart, catalog = selection.chart, selection.source.catalog
    group = group_of(chart, catalog)
    axes = [catalog.variables[axis] for axis in group.axes if catalog.lengths[axis] > 1 and axis != group.best]
    for key, label, chosen in (("by", "family", chart.by), ("panels", "panels", chart.panels)):
        if key in KEYS[chart.kind] and (chosen or len(axes) > len(set(chart.along) & {v.name for v in axes})):
            yield choice(key, label, chosen, {"axes": axes}, "none")
        if chosen and catalog.lengths[chosen.dims[0]] > 2:
            values = [si if chosen.labels else chosen.shown(si) for _, si in selection.members(chosen)]
            digits = text.digits_apart(values, 5)
            words = [text.value(chosen, value) if chosen.labels else rounded(value, digits) for value in values]
            hint = f"the values of {chosen.name} to draw, parted by semicolons"
            yield box(f"values:{chosen.name}", "at", "; ".join(words), hint, text.unit(chosen))
    if chart.kind == "campbell":
        orders = "; ".join(f"{order:g}" for order in chart.orders)
        yield box("orders", "orders", orders, "excitations in one revolution, parted by semicolons")


def _held(selection: Selection) -> Iterator[Control]:
    source, used = selection.source, {dim for variable in selection.chart.drawn for dim in variable.dims}
    held = [(axis, selection.picks.get(axis)) for axis, length in source.catalog.lengths.items() if length > 1]
    for axis, index in sorted(held, key=lambda item: item[0] not in used):
        if isinstance(index, int):
            yield slider(source, axis, index, idle=axis not in used)


def _marks(selection: Selection) -> Iterator[Control]:
    chart = selection.chart
    outputs = group_of(chart, selection.source.catalog).outputs
    stepped = [v for v in outputs if v.kind != "real" and v.dims]
    if "regions" in KEYS[chart.kind] and chart.kind != "stack" and stepped:
        yield choice("regions", "regions", chart.regions, {"outputs": stepped}, "none")
    for flag in (v for v in outputs if v.kind == "flag" and "shade" in KEYS[chart.kind]):
        hint = text.plain(flag.attrs.get("failure") or flag.description)
        yield tick(f"shade:{flag.name}", f"hatch where not {flag.name}", flag in (chart.shade or ()), hint)


def units(catalog: Catalog, chosen: Mapping[str, str]) -> list[Control]:
    """A menu for each SI unit in the cube, named by the quantities that have it. `catalog` has the study's units."""
    sharing: dict[str, list[Variable]] = {}
    for variable in catalog.variables.values():
        if variable.unit != "1" and not variable.labels:
            sharing.setdefault(variable.unit, []).append(variable)
    found = []
    for si, variables in sharing.items():
        try:
            own = {unit_label(v.display_unit): v.display_unit for v in variables}
            offered = own | {unit_label(unit): unit for unit in (*_USUAL_UNITS.split(), si) if fits(unit, si)}
        except InputError:  # a unit that this release does not know
            continue
        names = list(dict.fromkeys(map(short_name, variables)))
        options = [["", f"{', '.join(own)} (as stored)"], *([unit, label] for label, unit in offered.items())]
        label = names[0] + ", …" * bool(names[1:])
        found.append(menu(f"unit:{si}", label, chosen.get(si, ""), options, hint=", ".join(names), wide=True))
    return found
