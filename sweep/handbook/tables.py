"""Tables of values, read from a study's cube."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from sweep.charts import noise, text
from sweep.charts.catalog import Variable
from sweep.charts.panel import failure
from sweep.charts.roles import UNORDERED
from sweep.charts.selection import Selection, round_indices
from sweep.charts.source import Array, Indices, Picks, Source
from sweep.handbook.blocks import Table

ROWS = 12
COLUMNS = 9
_MOST_LISTED = 24
_MOST_SAMPLES = 1 << 22
_PERCENTILES = (0, 1, 5, 50, 95, 99, 100)
_SIGNS = "†‡§¶#*"


@dataclass(frozen=True)
class Column:
    variable: Variable
    heading: str = ""
    picks: Picks = field(default_factory=dict)


def of_chart(selection: Selection) -> Iterator[Table]:
    """The numbers of a chart, at round values of its axes."""
    chart, source = selection.chart, selection.source
    point, variables = selection.example(), source.catalog.variables
    axis = chart.along[0]
    if chart.kind == "histogram":
        yield from of_variables(source, [chart.x], point.picks, axis)
        return
    surface = len(chart.along) == 2
    across = variables[chart.along[1]] if surface else chart.by
    side = chart.x if set(chart.x.dims).isdisjoint(across.dims if across else ()) else variables[axis]
    own = chart.x.name == axis and chart.kind != "section"
    picks = {
        **point.picks,
        axis: _rows(source, variables[axis], ROWS, chart.x_range * own, own and "x" in selection.log),
    }
    shown = (
        [chart.z]
        if surface and chart.z
        else [*chart.ys, *filter(None, [chart.z, chart.regions if chart.kind == "stack" else None])]
    )
    family = [variable for variable in shown if across and across.dims[0] in variable.dims]
    flags = [flag for flag in chart.shade or () if flag not in shown]
    if across and family:
        other = across.dims[0]
        indices = (
            _rows(source, across, COLUMNS - 1, chart.y_range, "y" in selection.log)
            if surface
            else selection.picks[other]
        )
        members = selection.holding({other: indices}).members(across)
        together = len(family) * len(members) <= COLUMNS
        for group in [family] if together else [[variable] for variable in family]:
            name = text.equation if len(group) > 1 else partial(text.value, digits=6, bare=True)
            columns = [Column(v, name(across, si), {other: index}) for v in group for index, si in members]
            title = text.heading(group)
            yield from _tables(source, title, side, columns, picks, flags, across)
    if others := [variable for variable in shown if variable not in family]:
        flags = [flag for flag in flags if not across or across.dims[0] not in flag.dims]
        yield from _tables(source, "", side, [*map(Column, others)], picks, flags)


def of_variables(source: Source, variables: Sequence[Variable], picks: Picks, axis: str = "") -> Iterator[Table]:
    """Some variables along one axis, by default their longest, with the other axes held at `picks`."""
    catalog = source.catalog
    axes = [dim for variable in variables for dim in variable.dims]
    if not axes:
        return
    axis = axis or max(axes, key=lambda dim: (dim in UNORDERED, catalog.lengths[dim]))
    variables = [variable for variable in variables if axis in variable.dims]
    if axis == "sample":
        yield _spread(source, variables, picks)
        return
    side = catalog.variables[axis]
    yield from _tables(source, "", side, [*map(Column, variables)], {**picks, axis: _rows(source, side)})


def of_front(source: Source, variables: Sequence[Variable], picks: Picks, front: str) -> Iterator[Table]:
    """Designs spread evenly along a front."""
    first, *others = (variable for variable in variables if front in variable.dims)
    count = np.isfinite(source.read(first, {**picks, front: range(source.catalog.lengths[front])}, [front])).sum()
    if count:
        rows = np.unique(np.linspace(0, count - 1, ROWS).round().astype(np.intp))
        title = f"Designs along the front, {len(rows)} of {text.fixed(count, 0)}"
        yield from _tables(source, title, first, [*map(Column, others)], {**picks, front: rows})


def _rows(source: Source, axis: Variable, count: int = ROWS, ends: Sequence[float] = (), log: bool = False) -> Indices:
    length = source.catalog.lengths[axis.name]
    if axis.labels or axis.name in UNORDERED or length <= count:
        return range(min(length, _MOST_LISTED))
    return round_indices(source, axis, count, ends, log)


def _tables(
    source: Source,
    title: str,
    side: Variable,
    columns: Sequence[Column],
    picks: Picks,
    flags: Sequence[Variable] = (),
    across: Variable | None = None,
) -> Iterator[Table]:
    """One table, or several if it would be too wide. Its rows run along the one axis that `picks` leaves open."""
    (axis,) = (axis for axis, picked in picks.items() if not isinstance(picked, int))
    down = source.read(side, picks, [axis])
    down = noise.cleaned(side, down, noise.scale(side, [(side, down)]))
    first = [text.value(side, si, 6 if side.given else 4, bare=True) for si in down]
    width = math.ceil(len(columns) / math.ceil(len(columns) / COLUMNS)) if columns else 1
    for start in range(0, len(columns), width):
        part, cells, failed = columns[start : start + width], [first], dict[str, str]()
        read = [np.broadcast_to(source.read(c.variable, {**picks, **c.picks}, [axis]), len(first)) for c in part]
        beside = [(column.variable, numbers) for column, numbers in zip(part, read, strict=True)]
        read = [noise.cleaned(variable, numbers, noise.scale(variable, beside)) for variable, numbers in beside]
        for column, numbers in zip(part, read, strict=True):
            kin = np.concatenate([other for c, other in zip(part, read, strict=True) if c.variable is column.variable])
            at, values = {**picks, **column.picks}, aligned(column.variable, numbers, kin)
            for sign, flag in reversed(list(zip(_SIGNS, flags, strict=False))):
                fails = np.broadcast_to(source.read(flag, at, [axis]) == 0, len(first))
                values = [sign * bool(fail) + value for value, fail in zip(values, fails, strict=True)]
                failed |= {sign: f"{sign}\u00a0{text.sentence(failure(flag))}"} if fails.any() else {}
            cells.append(values)
        shown = list(dict.fromkeys(column.variable for column in part))
        spans = ([across] if len(shown) == 1 else shown) if across else []
        named = list(dict.fromkeys([side, *(spans or shown)]))
        symbols = [variable.symbol for variable in named]
        short = [variable for variable in named if variable.symbol and symbols.count(variable.symbol) == 1]
        heads = {v: _short(v) if v in short else text.heading([v]) for v in named}
        notes = ["; ".join(map(text.defined, short))]
        notes += [held(source, picks, [side, *shown], across), *sorted(failed.values())]
        notes += ["A dash marks an undefined value"] * any(cell.endswith("–") for column in cells for cell in column)
        if side.name in UNORDERED and len(first) < source.catalog.lengths[axis]:
            notes.append(f"The first {len(first)} of {text.fixed(source.catalog.lengths[axis], 0)} rows")
        yield Table(
            title or f"Values against {text.name(side)}",
            [heads[side], *(column.heading or heads[column.variable] for column in part)],
            list(zip(*cells, strict=True)),
            "".join(f"{note}. " for note in notes if note).strip(),
            [heads[variable] for variable in spans],
            words=int(bool(side.labels)),
        )


def _spread(source: Source, variables: Sequence[Variable], picks: Picks) -> Table:
    count = min(source.catalog.lengths["sample"], _MOST_SAMPLES)
    rows, notes = (
        [],
        [f"From {text.fixed(count, 0)} samples", held(source, {**picks, "sample": range(0)}, variables)],
    )
    for variable in variables:
        values = source.read(variable, {**picks, "sample": range(count)}, ["sample"])
        defined = values[~np.isnan(values)]
        if variable.kind == "flag":
            notes.append(
                f"{text.sentence(text.plain(variable.description))}: {text.percent(np.sum(values == 1) / count)}"
            )
        elif len(defined) and not variable.labels:
            found = np.percentile(defined, _PERCENTILES, method="inverted_cdf")
            found = noise.cleaned(variable, found, noise.scale(variable, [(variable, found)]))
            rows.append([text.heading([variable]), *aligned(variable, found, found)])
            if len(defined) < count:
                notes.append(f"{text.sentence(text.name(variable))} is undefined in {count - len(defined)}")
    head = ["", "least", *(f"{share}\u00a0%" for share in _PERCENTILES[1:-1]), "greatest"]
    note = "".join(f"{note}. " for note in notes if note).strip()
    return Table("Spread of the results", head, rows, note, ["Percentile"], words=1)


def held(source: Source, picks: Picks, shown: Sequence[Variable], across: Variable | None = None) -> str:
    """The values of the other axes that the numbers depend on."""
    fixed = {axis for variable in shown for axis in variable.dims if isinstance(picks[axis], int)}
    axes = [v for v in source.catalog.variables.values() if v.name in fixed and not (across and v.dims == across.dims)]
    values = text.equations([(axis, float(source.read(axis, picks))) for axis in axes])
    return values and f"At {values}"


def _short(variable: Variable) -> str:
    return text.symbol(variable) + (f" ({text.unit(variable)})" if text.unit(variable) else "")


def aligned(variable: Variable, values: Array, kin: Array) -> list[str]:
    """Numbers to about four figures; with the same decimals as all their `kin`, where those are of a size."""
    sizes = np.abs(variable.shown(kin[np.isfinite(kin)]))
    sizes = sizes[sizes > 0]
    if variable.kind != "real" or not len(sizes) or not 1e-3 <= sizes.max() < 1e7 or sizes.max() > 1e3 * sizes.min():
        return [text.value(variable, si, bare=True) for si in values]
    decimals = max(3 - math.floor(math.log10(sizes.max())), 2 - math.floor(math.log10(sizes.min())), 0)
    return [text.fixed(value, decimals) for value in variable.shown(values)]
