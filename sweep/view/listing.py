"""Winners, fronts, cases and samples as rows, filtered and sorted."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.charts.catalog import Catalog, Variable
from sweep.charts.roles import UNORDERED
from sweep.charts.source import Array, Picks, Source
from sweep.view.groups import Group, groups, inputs
from sweep.view.literals import typed_in
from sweep.view.state import middle

MOST_ROWS = 1 << 20
Rows = NDArray[np.intp]
"""Numbers of designs, counted along the free axes in C order."""


class Listing:
    """`asked` is what the page holds; of that, `group`, `held`, `filters`, `sort` and `falling` count here."""

    def __init__(self, source: Source, asked: Mapping[str, Any]) -> None:
        self.source, catalog = source, source.catalog
        self.groups = sorted(groups(catalog), key=lambda group: not group.best)
        self.group = group = next((each for each in self.groups if each.title == asked.get("group")), self.groups[0])
        self.free = {axis: min(catalog.lengths[axis], MOST_ROWS) for axis in _free_axes(group, catalog)}
        held = asked.get("held", {})
        self.held = {axis: self._index(axis, held.get(axis)) for axis in group.axes if axis not in self.free}
        given = [v for v in inputs(catalog, group.axes) if v.name != group.best and self.free.keys() & v.dims]
        self.columns = {v.name: v for v in (*given, *group.outputs) if set(group.axes).issuperset(v.dims)}
        self.goals = [variable for variable in self.columns.values() if "goal" in variable.attrs]
        self.all = np.arange(math.prod(self.free.values()))
        if group.is_front:  # the shorter fronts are padded
            self.all = self.all[~np.isnan(self.values(self.goals[0], self.all))]
        self.filters = [self._tidied(each) for each in asked.get("filters", ()) if each["name"] in self.columns]
        self.passing = self._passing()
        self.rows = self.all[self.passing]
        if by := self.columns.get(asked.get("sort", "")):
            keys = self.values(by, self.rows)
            self.rows = self.rows[np.argsort(-keys if asked.get("falling") else keys, kind="stable")]

    def values(self, variable: Variable, rows: Rows) -> Array:
        if not len(rows):
            return np.empty(0)
        picks: Picks = {**self.held, **{axis: range(length) for axis, length in self.free.items()}}
        return np.broadcast_to(self.source.read(variable, picks, list(self.free)), [*self.free.values()]).flat[rows]

    def _index(self, axis: str, held: str | int | None) -> int:
        catalog = self.source.catalog
        variable = catalog.variables[axis]
        if isinstance(held, str):
            return self.source.nearest(variable, variable.read(typed_in(variable, held), axis))
        return middle(catalog, axis) if held is None else min(max(int(held), 0), catalog.lengths[axis] - 1)

    def _tidied(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Each end gets its unit, so that it means the same when the display units change."""
        variable = self.columns[given["name"]]
        if variable.labels:
            return {"name": variable.name, "is": int(given.get("is", variable.kind == "flag"))}
        ends = {end: typed_in(variable, given[end]) if given.get(end, "").strip() else "" for end in ("from", "to")}
        return {"name": variable.name, **ends}

    def _passing(self) -> NDArray[np.bool_]:
        passing = np.ones(len(self.all), bool)
        for each in self.filters:
            variable = self.columns[each["name"]]
            values = self.values(variable, self.all)
            if "is" in each:
                passing &= values == each["is"]
            for end, sign in (("from", 1), ("to", -1)):
                if each.get(end):
                    bound = variable.read(each[end], variable.name)
                    passing &= sign * (values - bound) >= -1e-12 * abs(bound)
        return passing


def _free_axes(group: Group, catalog: Catalog) -> list[str]:
    """Those that the rows run along, as far as there is room. Of a grid with cases or draws, only these."""
    axes = [axis for axis in group.axes if axis in UNORDERED and not group.best] or list(group.axes)
    free: list[str] = []
    for axis in reversed(axes):
        if not free or math.prod(catalog.lengths[each] for each in (axis, *free)) <= MOST_ROWS:
            free.append(axis)
    return [axis for axis in group.axes if axis in free or catalog.lengths[axis] == 1]
