"""The attributes that label a result's variables, in memory and in a cube alike."""

from typing import Any

from sweep.study.problem import Problem


def attributes(problem: Problem, name: str) -> dict[str, Any]:
    """CF attributes of a quantity, and what a chart needs to show it."""
    quantity = problem.quantities.get(name)
    if quantity is None:
        return {"long_name": name}
    attrs: dict[str, Any] = {"long_name": quantity.description or name, "kind": quantity.kind}
    if quantity.kind in ("real", "integer"):
        attrs["units"] = quantity.unit or "1"
        attrs["display_units"] = problem.units.get(name, quantity.display or quantity.unit) or "1"
    elif name not in problem.labels:
        labels = quantity.labels or ("false", "true")
        attrs["flag_values"] = list(range(len(labels)))
        attrs["flag_meanings"] = " ".join("_".join(label.split()) for label in labels)
    return attrs | {key: value for key, value in (("symbol", quantity.symbol), ("failure", quantity.failure)) if value}
