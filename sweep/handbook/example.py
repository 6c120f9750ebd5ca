"""One design of a study, from its inputs to its results."""

import math
import shlex
from collections.abc import Iterator, Sequence
from itertools import product

from sweep.charts import noise, text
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
        values(source, [variables[n] for n in names], picks) for names in (problem.given, problem.outputs)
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


def values(source: Source, variables: Sequence[Variable], picks: Picks) -> list[tuple[Variable, float]]:
    """Those of one design, with no rounding noise."""
    pairs = [(variable, float(source.read(variable, picks))) for variable in variables]
    return [(v, float(noise.cleaned(v, si, 0 if v.given else noise.scale(v, pairs)))) for v, si in pairs]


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
    used = problem.graph.uses(problem.outputs)
    window = {axis: slice(index, index + 1) for axis, index in picks.items() if isinstance(index, int)}
    return [
        (Variable(name, (), attributes(problem, name), True), problem.implied[name].block(window).item())
        for name, quantity in problem.quantities.items()
        if name in used and name in problem.implied and quantity.public
    ]


def _command(problem: Problem, given: Sequence[tuple[Variable, float]]) -> str:
    """The `sweep eval` for a design; none if it rests on the study's own model, materials, stations or ties."""
    keys = {key.strip().lower(): value for key, value in parse(problem.text).items()}
    stations = keys.get("stations", "")
    if keys.get("model") not in registry.installed() or "materials" in keys or not isinstance(stations, str):
        return ""
    model, parts = registry.load(keys["model"]), problem.model.part_names
    spelled = {name: name for name in model.quantities}
    for part, key in product(parts, model.repeated.part.quantities if model.repeated else ()):
        spelled[f"{part}_{key}"] = f"{part}.{key}"
    spelled |= {_diameter(name): _diameter(word) for name, word in spelled.items() if name.endswith("radius")}
    if any(name in spelled for formula in problem.graph.definitions for name in formula.outputs):
        return ""
    words = [f"{spelled[v.name]}={shlex.quote(_typed(v, si))}" for v, si in given if v.name in spelled]
    words.sort(key=lambda word: next((k for k, part in enumerate(parts) if word.startswith(f"{part}.")), -1))
    return " ".join(["sweep eval", keys["model"], *[f"stations={shlex.quote(stations)}"] * bool(stations), *words])


def _diameter(radius: str) -> str:
    return radius.removesuffix("radius") + "diameter"


def _typed(variable: Variable, si: float) -> str:
    if variable.labels:
        return text.plain(variable.labels[int(si)])
    unit = "" if variable.display_unit == "1" else variable.display_unit
    return f"{variable.shown(si):.10g}{' ' * unit[:1].isdigit()}{unit}"
