"""The kind of a chart that names none, and the keys that some kinds fill in for themselves."""

from collections.abc import Mapping, Sequence
from typing import Any

from sweep._errors import InputError, suggest
from sweep.charts.catalog import Catalog, Variable
from sweep.charts.keys import read_list, read_word

FACTOR = "factor"
"""The dimension of Sobol's indices."""
_INDICES = ("_first", "_total")
_STACK = {"x": "radius", "y": ["radial_stress", "hoop_stress"], "z": "local_width", "regions": "part"}


def usual_kind(table: Mapping[str, Any], catalog: Catalog) -> str:
    if "best" in table or "z" in table:
        return "front" if "best" in table else "contour"
    indices = [statistic + ending for statistic in with_indices(catalog) for ending in _INDICES]
    named = [name for name in read_list(table.get("y", ()), "y") if isinstance(name, str)]
    by_factor = named and set(indices).issuperset(named) and table.get("x", FACTOR) == FACTOR and "by" not in table
    return "sensitivity" if "statistic" in table or by_factor else "lines"


def with_indices(catalog: Catalog) -> list[str]:
    """The statistics that have Sobol's indices."""
    names = [v.name for v in catalog.variables.values() if FACTOR in v.dims and v.name.endswith(_INDICES)]
    return list(dict.fromkeys(name.rpartition("_")[0] for name in names))


def sensitivity_charts(catalog: Catalog) -> list[dict[str, Any]]:
    """A chart for each statistic with Sobol's indices. Any other axis is held at its middle."""
    tables = []
    for statistic in with_indices(catalog):
        dims = next(catalog.variables[statistic + end].dims for end in _INDICES if statistic + end in catalog.variables)
        at = {}
        for axis in (catalog.variables[dim] for dim in dims if dim != FACTOR):
            middle = catalog.value(axis, catalog.lengths[axis.name] // 2)
            at[axis.name] = axis.labels[int(middle)] if axis.labels else middle
        title = f"What the spread of {statistic} comes from"
        tables.append({"name": f"sensitivity-{statistic}", "title": title, "statistic": statistic, "at": at})
    return tables


def intervals(variables: Sequence[Variable], catalog: Catalog) -> dict[Variable, tuple[Variable, Variable]]:
    """The lower and upper ends of the intervals of those variables that are estimated from samples."""
    found = {}
    for variable in variables:
        if variable.name.endswith(("_mean", *_INDICES)) and "statistic" in variable.attrs:
            stem = variable.name.removesuffix("_mean")
            low, high = (catalog.variables.get(f"{stem}_{end}") for end in ("low", "high"))
            if low and high and set(low.dims) == set(high.dims) == set(variable.dims) and low.unit == variable.unit:
                found[variable] = low, high
    return found


def completed(table: Mapping[str, Any], kind: str, catalog: Catalog, where: str) -> Mapping[str, Any]:
    """The table with the keys that its kind supplies."""
    if kind == "front":
        return _front_keys(table, catalog, where)
    if kind == "sensitivity":
        return _sensitivity_keys(table, catalog, where)
    return _stack_keys(table, catalog, where) if kind == "stack" else table


def _stack_keys(table: Mapping[str, Any], catalog: Catalog, where: str) -> dict[str, Any]:
    supplied = [name for key, names in _STACK.items() if key not in table for name in read_list(names, key)]
    if not set(supplied) <= set(catalog.variables):
        raise InputError(
            f"{where}: a stack chart needs position = {{ from = 0, to = 1, num = 1001 }} among the inputs, "
            f"and {', '.join(supplied)} among the outputs"
        )
    return {**_STACK, **table}


def _sensitivity_keys(table: Mapping[str, Any], catalog: Catalog, where: str) -> dict[str, Any]:
    known = with_indices(catalog)
    if not known:
        raise InputError(f"{where}: there are no Sobol's indices; set sensitivity = true in a [statistics.NAME] table")
    if "y" in table:
        return {"x": FACTOR, **table}
    statistic = table.get("statistic", known[0] if len(known) == 1 else None)
    if statistic not in known:
        raise InputError(f"{where}, statistic: name one that has Sobol's indices; {suggest(statistic or '', known)}")
    indices = [statistic + ending for ending in _INDICES if statistic + ending in catalog.variables]
    return {"x": FACTOR, "y": indices, **table}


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
            keys[role] = members[read_word(keys[role], list(members), f"{where}, {role}")].name
    unused = dict.fromkeys(v.name for v in members.values() if "goal" in v.attrs and v.name not in map(keys.get, "xyz"))
    return keys | dict(zip([role for role in "xyz" if role not in keys], unused, strict=False))
