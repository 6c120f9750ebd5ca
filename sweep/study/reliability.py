"""The searches that name a statistic, as a problem of their own over the axes other than `sample`."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import find
from sweep.model import Model
from sweep.study import best, statistics
from sweep.study.formulas import names_in
from sweep.study.problem import Problem
from sweep.study.sample import AXIS
from sweep.study.solve import Solver
from sweep.study.values import Listed, Values


def split(searches: Any, formulas: Any, tables: Collection[str]) -> tuple[Any, dict[str, Any]]:
    """The `[best]` tables that name no statistic, and those that do."""
    names = [f"{name}_{ending}" for name in tables for ending in statistics.MOMENTS]
    for name in (name for name in names_in(formulas, names) if name in names):
        raise InputError(f"formulas: '{name}' is known only once all draws are in; name it in a [best] table instead")
    if not isinstance(searches, Mapping):
        return searches, {}
    naming = {key: entry for key, entry in searches.items() if any(find(n, names) for n in names_in(entry, names))}
    return {key: entry for key, entry in searches.items() if key not in naming}, naming


def over_statistics(problem: Problem, model: Model, searches: Mapping[str, Any], solver: Solver) -> Problem:
    """`model` is the study's, without the quantities of its formulas."""
    model, unknown = model.copy(), dict[str, Values]()
    for statistic in problem.statistics:
        dims, stored = statistics.other_axes(problem, statistic), statistics.quantities(problem, statistic)
        for quantity in (stored[ending] for ending in statistics.MOMENTS):
            model.declare(quantity)
            unknown[quantity.name] = Listed(dims, np.broadcast_to(np.nan, [problem.axes[dim] for dim in dims]))
    solved = solver.solve(model, searches, {}, unknown)
    definitions, graph = solved.definitions, solved.needs.graph
    assert definitions
    drawn = [name for name, values in problem.sources.items() if AXIS in values.dims]
    steady = graph.without(drawn)
    for name, goal in definitions.goals.items():
        _check(name, goal.entry, [key for key in goal.named if graph.determines(key) and not steady.determines(key)])
    searched = replace(
        problem,
        model=solved.needs.model,
        graph=steady,
        axes={axis: length for axis, length in problem.axes.items() if axis != AXIS},
        given={name: values for name, values in problem.given.items() if name not in drawn},
        implied={name: values for name, values in solved.implied.items() if name not in drawn},
        indexes={axis: values for axis, values in problem.indexes.items() if axis != AXIS},
        outputs=(),
        best=(),
        statistics=(),
        sampled=False,
    )
    found = best.read(searches, definitions, searched)
    taken = {*problem.outputs, *unknown, *(name for each in problem.best for name in best.stored(problem, each))}
    for each in found:
        for name in taken.intersection(best.stored(searched, each)):
            raise InputError(f"best.{each.name}: it would store '{name}', but that name is taken; rename the table")
    return replace(searched, best=found)


def _check(name: str, entry: Mapping[str, Any], varying: list[str]) -> None:
    for key in varying:
        raise InputError(
            f"best.{name}: '{key}' varies with the draws, and the search names a statistic; "
            f'add [statistics.{key}] with of = "{key}", and name {key}_mean or {key}_high'
        )
    if entry.get("refine"):
        raise InputError(
            f"best.{name}.refine: statistics are known on the grid alone; leave it out, and refine the grid"
        )
