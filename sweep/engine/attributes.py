"""The attributes that label a result's variables, in memory and in a cube alike."""

from collections.abc import Iterable
from typing import Any

from sweep.study.problem import Problem
from sweep.units.convert import unit_attributes


def attributes(problem: Problem, name: str) -> dict[str, Any]:
    """CF attributes of a quantity, and what a chart needs to show it."""
    quantity = problem.quantities.get(name)
    if quantity is None:
        unit = problem.units.get(name)
        return {"long_name": name} | ({"units": unit, "display_units": unit} if unit else {})
    attrs: dict[str, Any] = {"long_name": quantity.description or name, "kind": quantity.kind}
    if quantity.kind in ("real", "integer"):
        attrs |= unit_attributes(quantity.unit, problem.units.get(name, quantity.display or quantity.unit))
    elif name not in problem.labels:
        labels = quantity.labels or ("false", "true")
        attrs["flag_values"] = list(range(len(labels)))
        attrs["flag_meanings"] = " ".join("_".join(label.split()) for label in labels)
    others = {"symbol": quantity.symbol, "failure": quantity.failure}
    if name in problem.graph.steps:
        others |= independence(problem, [name])
    return attrs | {key: value for key, value in others.items() if value}


def independence(problem: Problem, names: Iterable[str]) -> dict[str, str]:
    """The attribute that lists the inputs on which none of these quantities rests, parted by spaces."""
    used = problem.graph.uses(names)
    supplied = used - set(problem.given) - set(problem.graph.steps)
    used |= {key for key, choice in problem.model.choices.items() if not supplied.isdisjoint(choice.supplies)}
    return {"independent_of": " ".join(key for key in problem.given if key not in used)}
