"""One design of a study, from its inputs to its results."""

import math
import shlex
from collections.abc import Iterator, Sequence

from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.charts.panel import failure
from sweep.charts.source import Picks, Source
from sweep.engine.attributes import attributes
from sweep.handbook.blocks import Block, Table, Text
from sweep.model import registry
from sweep.study.problem import Problem
from sweep.study.source import parse

HEAD = ("Quantity", "Symbol", "Value", "Unit")


def worked(problem: Problem, source: Source, picks: Picks, figure: str = "") -> Iterator[Block]:
    """`figure` is the title of a chart on which the design is marked."""
    variables = source.catalog.variables
    given, results = (
        [(variables[name], float(source.read(variables[name], picks))) for name in names]
        for names in (problem.given, problem.outputs)
    )
    swept = [pair for pair in given if pair[0].dims] or given
    marked = f" It is the point marked on the chart “{figure}”." if figure else ""
    yield Text(f"Take the design with {text.equations(swept)}.{marked}")
    rows = [["Given"], *rows_of(given, 6), ["Computed"], *rows_of(results)]
    implied = "; ".join(f"{text.name(v)}\u00a0=\u00a0{text.value(v, si, 6)}" for v, si in _implied(problem, picks))
    failed = "; ".join(failure(flag) for flag, value in results if value == 0 and "failure" in flag.attrs)
    notes = {"From the materials and defaults": implied, "This design is outside the theory's range": failed}
    note = " ".join(f"{lead}: {words}." for lead, words in notes.items() if words)
    yield Table("The example, from inputs to results", HEAD, rows, note, words=2)
    if command := _command(problem, given):
        yield Text("To repeat it, or to try other values:")
        yield Text(command, "command")


def rows_of(pairs: Sequence[tuple[Variable, float]], digits: int = 5) -> list[list[str]]:
    return [
        [
            text.sentence(text.plain(variable.description)),
            text.symbol(variable),
            "undefined" if math.isnan(si) else text.value(variable, si, digits, bare=True),
            text.unit(variable),
        ]
        for variable, si in pairs
    ]


def _implied(problem: Problem, picks: Picks) -> list[tuple[Variable, float]]:
    """The values that the outputs rest on and the study does not state."""
    used, waiting = set(), list(problem.outputs)
    while waiting:
        if (name := waiting.pop()) not in used:
            used.add(name)
            waiting += problem.graph.steps[name].inputs if name in problem.graph.steps else ()
    window = {axis: slice(index, index + 1) for axis, index in picks.items() if isinstance(index, int)}
    return [
        (Variable(name, (), attributes(problem, name), True), problem.implied[name].block(window).item())
        for name, quantity in problem.quantities.items()
        if name in used and name in problem.implied and quantity.public
    ]


def _command(problem: Problem, given: Sequence[tuple[Variable, float]]) -> str:
    """The `sweep eval` for a design; none if it rests on the study's own model, materials or formulas."""
    keys = {key.strip().lower(): value for key, value in parse(problem.text).items()}
    if keys.get("model") not in registry.installed() or "materials" in keys:
        return ""
    if not set(keys.get("formulas", ())).isdisjoint(registry.load(keys["model"]).quantities):
        return ""
    words = []
    for variable, si in given:
        if variable.labels:
            value = variable.labels[int(si)]
        else:
            value = f"{variable.shown(si):.10g}" + (variable.display_unit if variable.display_unit != "1" else "")
        words.append(f"{variable.name}={shlex.quote(text.plain(value))}")
    return " ".join(["sweep eval", keys["model"], *words])
