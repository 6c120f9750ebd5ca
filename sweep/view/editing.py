"""Change one key of the chart on screen, and as few others as it takes to have a chart again."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import Any

from sweep._errors import InputError
from sweep.charts.catalog import Catalog
from sweep.charts.keys import read_list
from sweep.charts.roles import UNORDERED
from sweep.charts.source import Source
from sweep.charts.spec import KEYS, Chart, read_chart
from sweep.view.groups import SURFACES, group_of, groups, inputs, leading_role, subject
from sweep.view.state import Table, along

ROLES = ("kind", "x", "y", "z", "by", "panels")
_SELF_MADE = ("front", "sensitivity", "stack")
"""The kinds that find their own quantities."""


def with_role(source: Source, old: Table, key: str, value: Any) -> Table:
    """The nearest table that has this value for one of `ROLES`. Its `at` is left for `view_of` to fill."""
    catalog, kind, fixed = source.catalog, old.get("kind", "lines"), {key: value}
    if key == "kind":
        kind, fixed = value, {}
    elif key == "z" and kind not in ("section", *_SELF_MADE) and bool(value) != (kind in SURFACES):
        kind, fixed = ("map", fixed) if value else ("lines", {})
    if kind not in KEYS:
        raise InputError(f"there is no kind of chart named {kind!r}")
    # What was asked for is drawn even if it is flat, but only when nothing better can be had.
    strict = key in ("kind", "z", leading_role(kind))
    fallback, refusal = None, InputError(f"this cube has nothing for a {kind} chart")
    for number, table in enumerate(_candidates(catalog, old, kind, fixed)):
        try:
            chart = read_chart(table, catalog, "chart", "chart")
            axes = _checked_axes(chart, catalog)
        except InputError as error:
            refusal = error if fixed and not number else refusal
            continue
        if not strict or _is_telling(chart, axes, catalog):
            return _with_the_rest(source, old, table, chart)
        fallback = fallback or (table, chart)
    if fallback and fixed:
        return _with_the_rest(source, old, *fallback)
    raise refusal


def _candidates(catalog: Catalog, old: Table, kind: str, fixed: Mapping[str, Any]) -> Iterator[Table]:
    """The likeliest first. The subject is the last to change, and a role that is taken away goes to the other."""
    was, lead = old.get("kind"), leading_role(kind)
    axes = sorted(inputs(catalog, catalog.lengths), key=lambda v: (bool(v.labels), v.name in UNORDERED))
    against = [old.get("x"), *read_list(old.get("y", ()), "y")[:1], old.get("by"), *(v.name for v in axes)]
    outputs = [v for group in groups(catalog) if not group.is_front for v in group.outputs]
    subjects = [old.get(leading_role(was or "")), *(v.name for v in sorted(outputs, key=lambda v: v.kind != "real"))]
    if isinstance(subjects[0], list) and (lead != "y" or was != kind):
        subjects[:1] = [subjects[0]] * (lead == "y") + subjects[0][:1]
    if kind in _SELF_MADE and kind != was:
        options: dict[str, list[Any]] = {"best": [g.best for g in groups(catalog)] if kind == "front" else [None]}
    elif kind in (*_SELF_MADE, "section"):
        options = {role: [old.get(role)] for role in ("best", "x", "y", "z", "regions")}
    else:
        options = {lead: list(filter(None, subjects))}
        others = {"histogram": "", "map": "xy", "contour": "xy"}.get(kind, "x")
        options |= {role: list(filter(None, [old.get(role), *against])) for role in others}
    swapped = old.get("x") if "x" in fixed else old.get("y", [None])[0] if was in SURFACES else None
    options |= {"by": [old.get("by") or (swapped if was in SURFACES else None), swapped, None]}
    options |= {"panels": [old.get("panels"), None]}
    options = {role: values for role, values in options.items() if role in KEYS[kind]}
    options |= {role: [value] for role, value in fixed.items()}
    distinct = [list({repr(value): value for value in values}.values()) for values in options.values()]
    for values in product(*distinct):
        yield {"kind": kind} | {role: value for role, value in zip(options, values, strict=True) if value}


def _checked_axes(chart: Chart, catalog: Catalog) -> tuple[str, ...]:
    axes, several = along(chart, catalog), [variable for variable in (chart.by, chart.panels) if variable]
    placed = [*axes, *(axis for variable in several for axis in variable.dims)]
    if len(set(placed)) < len(placed) or not all(v.given and len(v.dims) == 1 for v in several):
        raise InputError("an axis cannot have two roles")
    return axes


def _is_telling(chart: Chart, axes: tuple[str, ...], catalog: Catalog) -> bool:
    """Whether its subject varies along it, and its family and panels are of the same designs."""
    group, about = group_of(chart, catalog), subject(chart)
    several = [variable.dims[0] for variable in (chart.by, chart.panels) if variable]
    related = all(v.given or v in group.outputs for v in chart.drawn) and {*group.axes, *about.dims} >= set(several)
    apart = chart.kind not in SURFACES or about not in (chart.x, *chart.ys)
    counted = chart.kind != "histogram" or axes[0] in UNORDERED
    return related and apart and counted and set(about.dims) >= set(axes) and (about is not chart.x or not chart.ys)


def _with_the_rest(source: Source, old: Table, table: Table, chart: Chart) -> Table:
    """With those of the old keys that still mean what they meant."""
    catalog = source.catalog
    if not old:
        return table
    before = read_chart(old, catalog, "chart", "chart")
    now, then = ({"x": c.x, "y": next(iter(c.ys), None), "z": c.z} for c in (chart, before))
    same = {
        role for role in "xyz" if now[role] is then[role] and (role != "y" or chart.ys or before.kind == chart.kind)
    }
    same |= {"flag"} if group_of(chart, catalog) == group_of(before, catalog) else set()
    needs = {"x_range": "x", "y_range": "y", "levels": "z", "orders": "x", "shade": "flag", "regions": "flag"}
    kept = {key: old[key] for key, role in needs.items() if key in old and role in same}
    if before.log is not None:
        geometric = [role for role in "xy" if (v := now[role]) and role not in same and source.geometric(v)]
        kept["log"] = sorted({*geometric, *same.intersection(before.log)} - ({"z"} if not chart.z else set()))
    families = {v.name for v in (chart.by, chart.panels) if v and v in (before.by, before.panels)}
    kept["at"] = {name: values for name, values in old.get("at", {}).items() if name in families}
    table = {key: value for key, value in kept.items() if key in KEYS[chart.kind]} | table
    for limit in (limit for limit in read_list(old.get("limits", ()), "limits") if same.intersection(limit)):
        with suppress(InputError):  # not every kind takes every limit
            read_chart(wider := {**table, "limits": [*table.get("limits", ()), limit]}, catalog, "chart", "chart")
            table = wider
    return table


def presets(source: Source, stored: Mapping[str, Table]) -> dict[str, Table]:
    """The study's own charts, and then one for each group of results that none of them shows."""
    catalog, found, shown = source.catalog, dict(stored), []
    for table in stored.values():
        with suppress(InputError):
            shown.append(group_of(read_chart(table, catalog, "chart", "chart"), catalog))
    for group in (group for group in groups(catalog) if group not in shown):
        varied = [v for v in group.outputs if any(catalog.lengths[dim] > 1 for dim in v.dims if dim in group.axes)]
        about = max(varied, key=lambda v: (v.kind == "real", len(set(v.dims) & set(group.axes))), default=None)
        if group.is_front:
            found.setdefault(group.title, {"kind": "front", "best": group.best})
        elif about:
            axes = [catalog.variables[dim] for dim in about.dims if catalog.lengths[dim] > 1]
            axes.sort(key=lambda axis: (bool(axis.labels), -catalog.lengths[axis.name]))
            lines = {"x": axes[0].name, "y": about.name} | ({"by": axes[-1].name} if axes[1:] else {})
            sampled = any(axis.name == "sample" for axis in axes)
            found.setdefault(group.title, {"kind": "histogram", "x": about.name} if sampled else lines)
    return found


def kinds(source: Source) -> list[str]:
    """Those that this cube has something for."""
    found = []
    for kind in (kind for kind in KEYS if kind != "section"):
        with suppress(InputError):
            with_role(source, {}, "kind", kind)
            found.append(kind)
    return found
