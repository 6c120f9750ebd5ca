"""`[statistics.NAME]`: what is reduced over the draws, and the quantities that this gives."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import keyed, warn, within
from sweep.model import Quantity
from sweep.study.problem import Problem, Statistic
from sweep.study.sample import AXIS, Drawn
from sweep.units.convert import DIFFERENCE, display_unit
from sweep.units.numerals import shown

FACTOR = "factor"
MOMENTS = {
    "mean": "mean of {}",
    "std": "standard deviation of {}",
    "low": "mean of {}, at least",
    "high": "mean of {}, at most",
}
INDICES = {
    f"{order}{end}": f"{words} index of {{}}{bound}"
    for order, words in (("first", "first-order"), ("total", "total"))
    for end, bound in (("", ""), ("_low", ", at least"), ("_high", ", at most"))
}
"""The endings of the variables' names, with their descriptions."""


def read_tables(table: Any) -> dict[str, dict[str, Any]]:
    """Each table, with its keys in their own spelling."""
    if not isinstance(table, Mapping) or not all(isinstance(entry, Mapping) for entry in table.values()):
        raise InputError('statistics: give each a name, as in [statistics.failure] followed by of = "load > strength"')
    tables = {}
    for name, entry in table.items():
        with within(f"statistics.{name}"):
            tables[name] = keys = keyed(entry, ("of", "sensitivity"))
            if not isinstance(keys.get("of"), str):
                raise InputError(
                    'say what it is of, in quotes: a quantity or a condition, as in of = "load > strength"'
                )
            if not isinstance(keys.get("sensitivity", False), bool | np.bool_):
                raise InputError(f"sensitivity: expected true or false, not {shown(keys['sensitivity'])}")
    return tables


def read_statistics(
    tables: Mapping[str, Mapping[str, Any]], of: Mapping[str, str], problem: Problem
) -> tuple[Statistic, ...]:
    """Check each against the grid. `of` names the quantity that holds each one's expression."""
    found, taken = [], {*problem.axes, *problem.quantities}
    for name, keys in tables.items():
        statistic = Statistic(name, of[name], " ".join(keys["of"].split()), bool(keys.get("sensitivity")))
        with within(f"statistics.{name}"):
            _check(statistic, problem)
            for variable in (f"{name}_{ending}" for ending in endings(statistic)):
                if variable in taken:
                    raise InputError(
                        f"it would store '{variable}', but that name is taken; give the table another name"
                    )
                taken.add(variable)
        found.append(statistic)
    return tuple(found)


def _check(statistic: Statistic, problem: Problem) -> None:
    if not problem.sampled:
        raise InputError("there are no draws; add a [sample] table, and write some input as a distribution")
    if problem.quantities[statistic.of].kind == "category":
        raise InputError(f"'{statistic.of}' is not a number; write a condition, as in {statistic.of} == 'NAME'")
    if statistic.sensitivity and FACTOR in {*problem.axes, *problem.given, *problem.outputs}:
        raise InputError(
            f"its indices lie along '{FACTOR}', but the study has a quantity of that name; rename that one"
        )
    along = [name for name, values in problem.given.items() if AXIS in values.dims and name not in factors(problem)]
    if statistic.sensitivity and (fixed := problem.graph.uses([statistic.of]).intersection(along)):
        raise InputError(f"'{min(fixed)}' is an array along '{AXIS}', so it cannot be redrawn; give its distribution")
    if AXIS not in problem.dims[statistic.of]:
        warn(f"{shown(statistic.text)} depends on no drawn input, so it has no spread")


def endings(statistic: Statistic) -> list[str]:
    return [*MOMENTS, *(INDICES if statistic.sensitivity else ())]


def factors(problem: Problem) -> dict[str, Drawn]:
    """The drawn inputs."""
    return {name: values for name, values in problem.given.items() if isinstance(values, Drawn)}


def other_axes(problem: Problem, statistic: Statistic) -> tuple[str, ...]:
    return tuple(axis for axis in problem.dims[statistic.of] if axis != AXIS)


def quantities(problem: Problem, statistic: Statistic) -> dict[str, Quantity]:
    """What it stores, by the ending of the name."""
    of = problem.quantities[statistic.of]
    display = problem.units.get(of.name) or of.display
    found = {}
    for ending in endings(statistic):
        name, words = f"{statistic.name}_{ending}", (MOMENTS | INDICES)[ending]
        if of.kind == "flag" and ending in MOMENTS:
            words = words.replace("mean of", "probability of")
        found[ending] = Quantity(name, "", words.format(statistic.name.replace("_", " ")))
        if ending in MOMENTS and of.kind != "flag":
            unit = DIFFERENCE if ending == "std" and of.unit == "K" else of.unit
            found[ending] = replace(found[ending], unit=unit, display=display and display_unit(display, unit))
    return found
