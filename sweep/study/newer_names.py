"""A study keeps the names that it coined for its formulas, though a later release gives its model the same ones."""

from collections.abc import Collection

from sweep.model import Model


def coined(model: Model, formulas: Collection[str]) -> tuple[list[str], list[str]]:
    """The formulas named like a newer output of the model, and those named like a newer input."""
    names = [name for name in formulas if name in model.newer_names]
    computed = {name for formula in model.formulas if not formula.default for name in formula.outputs} if names else ()
    return [name for name in names if name in computed], [name for name in names if name not in computed]


def set_aside(model: Model, names: Collection[str]) -> Model:
    """The model, with these quantities named model_NAME."""
    if not names:
        return model

    def named(name: str) -> str:
        return f"model_{name}" if name in names else name

    renamed = model.copy()
    renamed.quantities, renamed.formulas, renamed.choices, renamed.checks, renamed.exclusions = {}, [], {}, [], []
    renamed.take_in(model, named)
    renamed.cautions = [(text, tuple(map(named, outputs))) for text, outputs in model.cautions]
    renamed.newer_names = set(map(named, model.newer_names))
    return renamed
