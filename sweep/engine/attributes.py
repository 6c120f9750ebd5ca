"""The attributes that label a result's variables, in memory and in a cube alike."""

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
    others = {"symbol": quantity.symbol, "failure": quantity.failure, "independent_of": _independent_of(problem, name)}
    return attrs | {key: value for key, value in others.items() if value}


def _independent_of(problem: Problem, name: str) -> str:
    """The inputs that a computed quantity does not rest on, parted by spaces."""
    if name not in problem.graph.steps:
        return ""
    used = problem.graph.uses([name])
    supplied = used - set(problem.given) - set(problem.graph.steps)
    used |= {key for key, choice in problem.model.choices.items() if not supplied.isdisjoint(choice.supplies)}
    return " ".join(key for key in problem.given if key not in used)
