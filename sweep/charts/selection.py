"""The part of a result that one chart shows: which grid values it is held at, and which make its family and panels."""

import logging
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sweep._errors import InputError, SweepWarning
from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.roles import MOST_CURVES, MOST_PANELS, UNORDERED
from sweep.charts.scales import round_values
from sweep.charts.source import Indices, Picks, Source, indices
from sweep.charts.spec import Chart


@dataclass(frozen=True)
class Selection:
    source: Source
    chart: Chart
    picks: Picks
    log: tuple[str, ...]

    def value(self, variable: Variable, index: int | None = None) -> float:
        """The SI value of an input, at an index on its axis or where it is held."""
        return float(self.source.read(variable, self.picks if index is None else {variable.dims[0]: index}))

    def members(self, variable: Variable) -> list[tuple[int, float]]:
        """The indices and values picked along an axis."""
        picked = indices(self.picks, variable.dims[0])
        values = self.source.read(variable, {variable.dims[0]: picked}, variable.dims)
        return list(zip(map(int, picked), values.tolist(), strict=True))

    def holding(self, picks: Picks) -> "Selection":
        return replace(self, picks={**self.picks, **picks})

    def panels(self) -> list[tuple[str, "Selection"]]:
        axis = self.chart.panels
        if axis is None:
            return [("", self)]
        members = self.members(axis)
        return [(text.equation(axis, si, brief=True), self.holding({axis.dims[0]: index})) for index, si in members]

    def conditions(self) -> list[Variable]:
        """The inputs that bear on the chart and have one value all over it: first those of the axes it is held at."""
        held = {axis for axis, picked in self.picks.items() if isinstance(picked, int)}
        inputs = [v for v in self.source.catalog.variables.values() if v.given and held.issuperset(v.dims)]
        inputs = [given for given in inputs if any(variable.rests_on(given) for variable in self.chart.drawn)]
        return sorted(inputs, key=lambda variable: not variable.dims)

    def warnings(self) -> list[str]:
        """About the variables that the chart shows or quotes, and that were changed in xarray."""
        named = [*self.chart.drawn, self.chart.by, self.chart.panels, *self.conditions()]
        return list(dict.fromkeys(variable.warning for variable in named if variable and variable.warning))

    def log_picks(self) -> None:
        """Say which grid values were taken for those of `at`."""
        picks = []
        for variable in self.chart.at:
            values = [si for _, si in self.members(variable)] if variable.dims else [self.value(variable)]
            picks.append(f"{variable.name} = {text.typed(', '.join(text.value(variable, si, 6) for si in values))}")
        if picks:
            logging.getLogger("sweep").info("chart '%s' is drawn at %s", self.chart.name, "; ".join(picks))

    def example(self) -> "Selection":
        """One design of the chart: its `example`, and the middle of any axis that this leaves open."""
        point = {axis: indices(self.picks, axis) for axis in self.picks}
        chosen = {axis: int(picked[(len(picked) - 1) // 2]) for axis, picked in point.items()}
        chosen |= {
            v.dims[0]: _nearest(self.source, self.chart, v, wanted)[0] for v, wanted in self.chart.example.items()
        }
        return self.holding(chosen)


def select(source: Source, chart: Chart) -> Selection:
    """Find the grid values that a checked chart asks for. Only coordinates are read."""
    for variable in chart.drawn:
        if not variable.readable:
            raise InputError(f"{chart.where}: {variable.warning}")
    variables, lengths = source.catalog.variables, source.catalog.lengths
    spans = {"x": (chart.x, chart.x_range)} | ({"y": (chart.ys[0], chart.y_range)} if chart.ys else {})
    log = tuple(role for role, (variable, _) in spans.items() if source.geometric(variable))
    picks: dict[str, int | Indices] = {axis: 0 for axis, length in lengths.items() if length == 1}
    for variable, wanted in chart.at.items():
        found = _nearest(source, chart, variable, wanted)
        if variable.dims:
            picks[variable.dims[0]] = found[0] if len(found) == 1 else np.array(found)
    for several, most, usual in ((chart.by, MOST_CURVES, 7), (chart.panels, MOST_PANELS, 4)):
        if several:
            axis = several.dims[0]
            if axis not in picks:
                picks[axis] = range(lengths[axis]) if lengths[axis] <= most else round_indices(source, several, usual)
            picks[axis] = np.array(indices(picks, axis))
    for axis in chart.along:
        ends = [ends for variable, ends in spans.values() if variable.name == axis and chart.kind != "section"]
        unordered = axis in UNORDERED or chart.kind in ("front", "histogram")
        picks[axis] = range(lengths[axis]) if unordered else source.ordered(variables[axis], *ends[:1])
    selection = Selection(source, chart, picks, log if chart.log is None else chart.log)
    for warning in selection.warnings():
        warnings.warn(f"{chart.where}: {warning}", SweepWarning, stacklevel=2)
    return selection


def round_indices(
    source: Source, variable: Variable, count: int, ends: Sequence[float] = (), log: bool = False
) -> Indices:
    """About `count` indices on an axis, at round values where the grid has them."""
    low, high = ends or source.ends(variable)
    shown = variable.shown(low), variable.shown(high)
    targets = round_values(*shown, count, log or source.geometric(variable))
    values = low + (targets - shown[0]) * (high - low) / ((shown[1] - shown[0]) or 1)
    return np.array(list(dict.fromkeys(source.nearest(variable, value) for value in values)))


def _nearest(source: Source, chart: Chart, variable: Variable, wanted: Sequence[float]) -> list[int]:
    low, high = source.ends(variable) if variable.dims else [float(source.read(variable, {}))] * 2
    for value in wanted:
        if not (
            low <= value <= high or math.isclose(value, low, rel_tol=1e-6) or math.isclose(value, high, rel_tol=1e-6)
        ):
            asked, first, last = (text.typed(text.value(variable, v, 6)) for v in (value, low, high))
            warnings.warn(
                f"{chart.where}: {variable.name} = {asked} is outside the study's {first} to {last}; "
                "the nearest value is drawn",
                SweepWarning,
                stacklevel=2,
            )
    return list(dict.fromkeys(source.nearest(variable, value) for value in wanted)) if variable.dims else []
