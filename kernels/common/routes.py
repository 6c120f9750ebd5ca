"""Use one function as several of a model's formulas. It is compiled once, whatever quantities it is given."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from sweep.model import Model, Quantity


def route(
    model: Model, function: Callable[..., Any], inputs: Sequence[str], outputs: Sequence[Quantity | str], **options: Any
) -> None:
    """Add `function` as a formula that takes `inputs`, whatever its arguments are called.

    >>> model = Model("demo")
    >>> route(model, same, ["radius"], private("_copy"))
    >>> model.formulas[0].inputs
    ('radius',)
    """
    model.formula(*outputs, **options)(function)
    model.formulas[-1] = replace(model.formulas[-1], inputs=tuple(inputs))


def same(value: float) -> float:
    """The formula of a quantity that is another's value."""
    return value


def private(*names: str) -> list[Quantity]:
    """Values that pass between formulas."""
    return [Quantity(name) for name in names]


def unless_given(marker: str, name: str) -> Quantity:
    """A marker that is known until the study changes `name`, and so selects among a quantity's formulas."""
    return Quantity(marker, default=0.0, needed_with=name)
