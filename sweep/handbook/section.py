"""Write up one study: its charts, a table of values, its searches and statistics, and a worked example."""

import math
from collections.abc import Iterator
from dataclasses import replace

from sweep.charts import campbell, text
from sweep.charts.defaults import FACTOR
from sweep.charts.draw import selections
from sweep.charts.roles import UNORDERED
from sweep.charts.selection import Selection
from sweep.charts.source import Picks, Source
from sweep.handbook import example, pictures, tables
from sweep.handbook.blocks import Block, Heading, Table, Text
from sweep.handbook.stations import stations
from sweep.study.problem import Best, Problem

_MOST_CROSSINGS = 120


def section(name: str, problem: Problem, source: Source, first: bool) -> list[Block]:
    """`name` is that of the study's file, and `first` says that it opens its chapter."""
    charts, variables = selections(source), source.catalog.variables
    marked = next((each for each in charts if each.chart.example), None)
    plain = (each for each in charts if not any({"best", "statistic"} & set(v.attrs) for v in each.chart.drawn))
    main = next(plain, None)
    stepped = {axis for axis in source.catalog.lengths if axis in UNORDERED or variables[axis].kind != "real"}
    picks: Picks = {axis: 0 if axis in stepped else n // 2 for axis, n in source.catalog.lengths.items()}
    if lead := marked or main:
        picks = {**picks, **lead.example().picks}

    blocks: list[Block] = [Text(f"The study {text.plain(name)} {_extent(problem, source)}."), *stations(problem)]
    for each in charts:
        blocks += [pictures.of_chart(each), *_crossings(each)]
    if main and main.chart.along != ("sample",):
        blocks += tables.of_chart(main)
    else:
        blocks += tables.of_variables(source, [variables[output] for output in problem.outputs], picks)
    blocks += _statistics(source, picks)
    for best in (*problem.best, *(problem.over_statistics.best if problem.over_statistics else ())):
        blocks += _best(best, source, picks)
    if problem.outputs and (first or marked or not problem.axes):
        blocks.append(Heading(3, "Worked example"))
        blocks += example.worked(problem, source, picks, pictures.title_of(marked) if marked else "")
    return blocks


def _crossings(selection: Selection) -> Iterator[Table]:
    chart = selection.chart
    if chart.kind != "campbell":
        return
    found = [(heading, crossing) for heading, part in selection.panels() for crossing in campbell.find(part)]
    rows = [
        [
            ", ".join(filter(None, [crossing.mode, heading])),
            f"{text.number(crossing.order)}×",
            text.value(chart.x, crossing.speed, bare=True),
            text.value(chart.ys[0], crossing.frequency, bare=True),
        ]
        for heading, crossing in sorted(found, key=lambda pair: pair[1].speed)[:_MOST_CROSSINGS]
    ]
    head = ["Mode", "Order", f"Speed ({text.unit(chart.x)})", f"Frequency ({text.unit(chart.ys[0])})"]
    note = "Interpolated between the speeds of the grid."
    note += f" The first {len(rows)} of {len(found)}." if len(rows) < len(found) else ""
    if rows:
        yield Table("Crossings of the Campbell diagram", head, rows, note, words=1)


def _statistics(source: Source, picks: Picks) -> Iterator[Block]:
    reduced = [v for v in source.catalog.variables.values() if "statistic" in v.attrs and "best" not in v.attrs]
    for name in dict.fromkeys(variable.attrs["statistic"] for variable in reduced):
        own = [variable for variable in reduced if variable.attrs["statistic"] == name]
        moments, title = [v for v in own if FACTOR not in v.dims], f"The statistic “{text.plain(name)}”"
        if any(variable.dims for variable in moments):
            yield from (replace(table, title=title) for table in tables.of_variables(source, moments, picks))
        else:
            yield Table(title, example.HEAD, example.rows_of(example.values(source, moments, picks)), words=2)
        for table in tables.of_variables(source, [v for v in own if FACTOR in v.dims], picks, FACTOR):
            yield replace(table, title=f"Sobol's indices of “{text.plain(name)}”")


def _extent(problem: Problem, source: Source) -> str:
    """What the study covers."""
    parts = []
    for variable in (source.catalog.variables[name] for name in problem.given):
        if len(variable.dims) != 1:
            continue
        if variable.labels:
            listed = ", ".join(text.value(variable, k) for k in range(min(len(variable.labels), 12)))
            parts.append(f"{text.name(variable)}: {listed}{', …' * (len(variable.labels) > 12)}")
        else:
            low, high = (text.value(variable, end) for end in source.ends(variable))
            parts.append(f"{text.name(variable)}{' drawn' * (variable.dims == ('sample',))} from {low} to {high}")
    count = math.prod(problem.axes.values())
    return f"covers {text.fixed(count, 0)} points, with {'; '.join(parts)}" if parts else "is of one design"


def _best(best: Best, source: Source, picks: Picks) -> Iterator[Block]:
    variables = [v for v in source.catalog.variables.values() if v.attrs.get("best") == best.name]
    variables.sort(key=lambda v: ("goal" not in v.attrs, v.kind == "flag"))
    words = {"minimize": "minimises", "maximize": "maximises"}
    goals = [f"{words[v.attrs['goal']]} the {text.plain(v.description)}" for v in variables if "goal" in v.attrs]
    over = "; ".join(text.name(source.catalog.variables[axis]) for axis in best.over)
    condition = f", subject to {text.plain(best.where)}".replace(" %", "\u00a0%") if best.where else ""
    yield Text(f"The search “{best.name}” {' and '.join(goals)}{condition}. It chooses the {over}.")
    once = {variable.attrs["quantity"]: variable for variable in variables}
    feasible, shown = once.pop("feasible"), list(once.values())
    if (len(best.objectives) > 1 or not feasible.dims) and not source.read(feasible, picks):
        held = tables.held(source, picks, [feasible])
        yield Text(f"{held}, no design is feasible." if held else "No design is feasible.")
    elif len(best.objectives) > 1:
        yield from tables.of_front(source, shown, picks, best.name)
    elif feasible.dims:
        yield from (replace(table, title="The best designs") for table in tables.of_variables(source, shown, picks))
    else:
        rows = example.rows_of(example.values(source, shown, picks))
        yield Table("The best design", example.HEAD, rows, words=2)
    if outside := source.attrs.get(f"{best.name}_outside_theory"):
        yield Text(f"Outside the theory in {text.plain(outside)}.", "caution")
