"""Wherever a model has `radius` or NAME_radius, a study may use `diameter` or NAME_diameter."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import lru_cache

from sweep._errors import InputError
from sweep.model import Model, Quantity
from sweep.model.declare import Formula


def _half(diameter: float) -> float:
    return diameter / 2


def _double(radius: float) -> float:
    return 2 * radius


def diameters_of(quantities: Mapping[str, Quantity]) -> dict[str, Quantity]:
    """A quantity for the diameter of each public radius, unless there is one of that name."""
    radii = (q for q in quantities.values() if q.public and q.unit == "m" and f"_{q.name}".endswith("_radius"))
    return {q.name: q for q in map(_diameter, radii) if q.name not in quantities}


def radius_of(diameter: str) -> str:
    return diameter.removesuffix("diameter") + "radius"


def _diameter(radius: Quantity) -> Quantity:
    name = radius.name.removesuffix("radius") + "diameter"
    bounds = {key: getattr(radius, key) for key in ("above", "at_least", "below", "at_most")}
    worded = "radius" in radius.description
    return Quantity(
        name,
        "m",
        radius.description.replace("radius", "diameter") if worded else name.replace("_", " "),
        radius.symbol and f"2{radius.symbol}",
        typical=radius.typical and (2 * radius.typical[0], 2 * radius.typical[1]),
        display=radius.display,
        on_request=True,
        **{key: bound and 2 * bound for key, bound in bounds.items()},
    )


@lru_cache(maxsize=64)
def with_diameters(model: Model, _size: int, taken: tuple[str, ...]) -> tuple[Model, tuple[str, ...]]:
    """The model with its diameters, and their names. `taken` are names that the study uses for something else."""
    added = [quantity for name, quantity in diameters_of(model.quantities).items() if name not in taken]
    if not added:
        return model, ()
    extended = model.copy()
    extended.declare(*added)
    return extended, tuple(quantity.name for quantity in added)


def link(
    model: Model, diameters: Collection[str], stated: Collection[str], named: Collection[str]
) -> tuple[Model, tuple[Formula, ...]]:
    """The formulas that halve each `stated` diameter, and that double a radius where its diameter is only `named`."""
    formulas = []
    for name in diameters:
        radius = radius_of(name)
        if name in stated and radius in stated:
            raise InputError(f"'{name}' and '{radius}' are both given; leave one out")
        if name in stated:
            formulas.append(Formula(_half, (name,), (radius,)))
        elif name in named:
            formulas.append(Formula(_double, (radius,), (name,)))
    halved = tuple(formula.outputs[0] for formula in formulas if formula.function is _half)
    return (_not_shown(model, halved) if halved else model), tuple(formulas)


@lru_cache(maxsize=64)
def _not_shown(model: Model, radii: tuple[str, ...]) -> Model:
    """An input is no default output just because it was given as a diameter."""
    model, computed = model.copy(), {name for formula in model.formulas for name in formula.outputs}
    model.quantities |= {
        name: replace(model.quantities[name], on_request=True) for name in radii if name not in computed
    }
    return model
