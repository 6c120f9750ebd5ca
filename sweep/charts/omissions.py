"""Count the points of a slice that its chart cannot show, and say so."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.selection import Selection
from sweep.charts.source import indices

UNFINISHED = "Unfinished run: what it has not computed yet is missing from this chart."


class Omissions:
    """Give `count` to `sweep.charts.decimate` as its watcher, and ask for `words` when the scales are settled."""

    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._total = 0
        self._counts = Counter[frozenset[str]]()
        """By all that is the matter with a point: "undefined", "infinite", "outside", or "x" or "y" not above zero."""

    def count(self, blocks: Mapping[Variable, NDArray[Any]]) -> None:
        chart = self._selection.chart
        for y in chart.ys or [None]:
            roles = {"x": chart.x, "y": y, "z": chart.z}
            values = {role: blocks[variable] for role, variable in roles.items() if variable}
            shape = np.broadcast_shapes(*(block.shape for block in values.values()))
            found: dict[str, list[NDArray[np.bool_]]] = {}
            for role, block in values.items():
                for fault, mask in self._faults(role, roles[role] or chart.x, block):
                    if mask.any():
                        found.setdefault(fault, []).append(mask)
            self._total += math.prod(shape)
            if found:
                bits = sum(reduce(np.logical_or, masks) * np.uint8(1 << k) for k, masks in enumerate(found.values()))
                codes, counts = np.unique(bits, return_counts=True)
                for code, count in zip(codes, counts * (math.prod(shape) // np.size(bits)), strict=True):
                    self._counts[frozenset(fault for k, fault in enumerate(found) if code >> k & 1)] += int(count)

    def _faults(self, role: str, variable: Variable, block: NDArray[Any]) -> Iterator[tuple[str, NDArray[np.bool_]]]:
        chart = self._selection.chart
        if block.dtype.kind == "f" and not np.isfinite(block).all():
            yield "undefined", np.isnan(block)
            yield "infinite", np.isinf(block)
        if role == "z" or chart.kind == "section":  # a section's ranges are not those of its angle and radius
            return
        if ends := chart.x_range if role == "x" else chart.y_range:
            slack = 1e-9 * (ends[1] - ends[0])
            yield "outside", (block < ends[0] - slack) | (block > ends[1] + slack)
        if role in self._selection.log:
            yield role, variable.shown(block) <= 0

    def totals(self, log: Collection[str]) -> Counter[str]:
        """How many points there are in "all", and how many are "undefined", "infinite" or "outside"."""
        selection = self._selection
        lengths = [selection.source.catalog.lengths[axis] for axis in selection.chart.along]
        read = math.prod(len(indices(selection.picks, axis)) for axis in selection.chart.along)
        everything = self._total * math.prod(lengths) // max(read, 1)
        totals = Counter(all=everything, outside=everything - self._total)
        for faults, count in self._counts.items():
            if "outside" in faults:
                totals["outside"] += count
            elif first := next((fault for fault in ("undefined", "infinite") if fault in faults), None):
                totals[first] += count
            elif not faults.isdisjoint(log):
                totals["outside"] += count
        return totals


def words(selection: Selection, panels: Sequence[Omissions], log: Collection[str]) -> str:
    """One sentence on all that a chart leaves out; none if it shows everything. `log` has its logarithmic axes."""
    chart = selection.chart
    totals = sum((panel.totals(log) for panel in panels), Counter[str]())
    undefined = "are undefined"
    if selection.source.unfinished:
        undefined = "are undefined or not yet computed"
    elif any("best" in variable.attrs for variable in chart.drawn):
        undefined = "have no feasible design, or are undefined"
    faults = {"undefined": undefined, "infinite": "are infinite", "outside": "lie outside the chart's range"}
    parts = [
        f"{text.percent(totals[fault] / totals['all'])} of the points {verb} "
        f"({text.fixed(totals[fault], 0)} of {text.fixed(totals['all'], 0)})"
        for fault, verb in faults.items()
        if totals[fault]
    ]
    chosen = {axis for variable in chart.at for axis in variable.dims}
    for variable in (variable for variable in (chart.by, chart.panels) if variable and variable.dims[0] not in chosen):
        length = selection.source.catalog.lengths[variable.dims[0]]
        if others := length - len(indices(selection.picks, variable.dims[0])):
            parts.append(f"the other {text.fixed(others, 0)} values of {text.name(variable)}")
    return f"Not shown: {'; '.join(parts)}." if parts else ""
