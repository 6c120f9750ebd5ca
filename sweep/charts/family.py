"""The points of each curve of a chart, thinned, with the curve's names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sweep.charts import decimate, text
from sweep.charts.catalog import Variable
from sweep.charts.roles import UNORDERED
from sweep.charts.selection import Selection


@dataclass(frozen=True)
class Member:
    """What is drawn for one value of `by`."""

    value: float | None
    """None where the chart has no `by`."""
    names: list[str]
    """Its label, and a shorter one."""
    data: decimate.Data


def members(
    selection: Selection, watch: decimate.Watcher = decimate.unwatched, also: Sequence[Variable] = ()
) -> list[Member]:
    """`also` are further variables to read at the points that are kept."""
    chart, source, axis = selection.chart, selection.source, selection.chart.along[0]
    by, wanted = chart.by, [*chart.drawn, *also]
    family = selection.members(by) if by else []
    if axis in UNORDERED:
        each = [{**selection.picks, by.dims[0]: index} for index, _ in family] if by else [selection.picks]
        logs, plane = [role in selection.log for role in "xy"], [chart.x, *chart.ys, *wanted]
        found = [decimate.cloud(source, plane, picks, axis, logs, watch) for picks in each]
    else:
        axes = [*(by.dims if by else ()), axis]
        found = decimate.curves(source, wanted, selection.picks, axes, "x" in selection.log, watch)
    if not by:
        return [Member(None, [], found[0])]
    digits = text.digits_apart([by.shown(si) for _, si in family])
    return [
        Member(si, [text.equation(by, si, digits, brief=True), text.value(by, si, digits)], data)
        for (_, si), data in zip(family, found, strict=True)
    ]


def curves(selection: Selection, family: Sequence[Member]) -> Iterator[tuple[Variable, int, Member]]:
    """Each quantity of `y` with each member and its number. One that is the same for all members comes once."""
    chart = selection.chart
    for variable in chart.ys:
        if chart.by and chart.by.dims[0] in variable.dims + chart.x.dims:
            yield from ((variable, number, member) for number, member in enumerate(family))
        else:
            yield variable, 0, Member(None, [], family[0].data)


def curve_labels(variable: Variable, among: Sequence[Variable], names: Sequence[str]) -> list[str]:
    """A curve's label and shorter ones. They name its quantity if there are several."""
    if len(among) == 1:
        return list(names)
    distinct = variable.symbol and [other.symbol for other in among].count(variable.symbol) == 1
    brief = text.symbol(variable) if distinct else text.plain(variable.description)
    return [f"{brief}, {name}" for name in names] or [brief]
