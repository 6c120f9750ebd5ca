"""What each control of the page does to the chart's table."""

import re
from typing import Any

from sweep._errors import InputError
from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.spec import FRACTION
from sweep.view.editing import ROLES, with_role
from sweep.view.literals import on_axis, typed_in, with_unit
from sweep.view.state import Table, View


def changed(view: View, key: str, value: Any) -> Table:
    """`key` is that of a control: a key of the table and, after a colon, the part of it that is meant."""
    table, selection = view.table, view.selection
    source, chart, (key, _, part) = selection.source, selection.chart, key.partition(":")
    match key:
        case "y" if part:
            names = [y.name for y in chart.ys]
            names[int(part) : int(part) + 1] = [value] * bool(value)
            return with_role(source, table, "y", names)
        case "y":
            lead = source.catalog.find(value, "y")
            rest = [
                y.name for y in chart.ys[1:] if lead.unit == y.unit and lead.attrs.get("best") == y.attrs.get("best")
            ]
            return with_role(source, table, "y", [value, *rest] if rest else value)
        case _ if key in ROLES:
            return with_role(source, table, key, value)
        case "at":
            axis = source.catalog.find(part, "at")
            held = on_axis(source, axis, value) if isinstance(value, int) else typed_in(axis, value)
            stale = {key: None for key in ("title", "caption") if re.search(r"\d", table.get(key, ""))}
            return _with(table, at={**table["at"], part: held}, **stale)  # a number there may be the old value
        case "values":
            axis = source.catalog.find(part, "values")
            at = {name: held for name, held in table["at"].items() if source.catalog.variables[name].dims != axis.dims}
            values = [typed_in(axis, words) for words in _listed(value)]
            return _with(table, at=at | ({part: values} if values else {}), example=None)
        case "log":
            low = chart.x_range if part == "x" else chart.y_range
            linear_only = value and part != "z" and low and _on(view, part).shown(low[0]) <= 0
            table = _with(table, **{f"{part}_range": None}) if linear_only else table
            return _with(table, log=sorted({*selection.log} - {part} | ({part} if value else set())))
        case "shade":
            return _with(table, shade=[v.name for v in chart.shade or () if v.name != part] + [part] * bool(value))
        case "regions":
            return _with(table, regions=value or None)
        case "orders":
            return _with(table, orders=[_order(words) for words in _listed(value)] or None)
        case "zoom" if not value:
            return _with(table, x_range=None, y_range=None)
        case "zoom":
            swept = [role for role in value if part == "hold" and _on(view, role).name in chart.along]
            value = {role: ends for role, ends in value.items() if role not in swept}  # these keep still anyway
            return _with(table, **{f"{role}_range": _range(view, role, ends) for role, ends in value.items()})
    raise InputError(f"there is no control named {key!r}")


def _with(table: Table, **keys: Any) -> Table:
    return {key: value for key, value in (table | keys).items() if value is not None}


def _listed(words: str) -> list[str]:
    return [item for item in re.split(r";|,\s", words) if item.strip()]


def _order(words: str) -> float:
    try:
        order = float(words)
    except ValueError:
        raise InputError(f"orders: {words.strip()!r} is not a number; write them as 1; 2; 3") from None
    return int(order) if order.is_integer() else order


def _on(view: View, role: str) -> Variable:
    """The quantity whose unit an axis of the plot has."""
    chart = view.selection.chart
    return chart.x if role == "x" and chart.kind != "section" else next(iter(chart.ys), FRACTION)


def _range(view: View, role: str, ends: list[float]) -> list[Any]:
    low, high = sorted(ends)
    digits = text.digits_apart([low, low + (high - low) / 100, high - (high - low) / 100, high], 3)
    typed = [with_unit(_on(view, role), end, digits) for end in (low, high)]
    return [end if " " in end else float(end) for end in typed]
