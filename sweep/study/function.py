"""A plain function as a model: its arguments are the inputs, and what it returns are the outputs."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import listed
from sweep.model import Model, Quantity
from sweep.plain.once import Results, results_of
from sweep.study.checks import spread_points
from sweep.study.given import Given
from sweep.units.numerals import shown

Function = Callable[..., Any]
_TRIES = 8
_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def name_of(function: Function) -> str:
    inner = getattr(function, "func", function)
    name = getattr(inner, "__name__", type(inner).__name__).lstrip("_")
    return name if name.isidentifier() else "result"


def _parameters(function: Function) -> Mapping[str, inspect.Parameter]:
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):
        parameters = None
    if parameters is None or any(p.kind is p.POSITIONAL_ONLY for p in parameters.values()):
        raise InputError(f"'{name_of(function)}' does not take its arguments by name; wrap it in a function that does")
    return parameters


def arguments_of(function: Function, inputs: Collection[Any]) -> list[str]:
    """The names that it takes; with `**keywords`, those of all the inputs too."""
    parameters = _parameters(function)
    names = [name for name, parameter in parameters.items() if parameter.kind not in _VARIADIC]
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        names += [name for name in inputs if isinstance(name, str) and name.isidentifier() and name not in names]
    return names


def as_argument(quantity: Quantity, value: Any, function: Function) -> Quantity:
    """Python's integers reach the function as integers, unless it declares a float."""
    parameter = _parameters(function).get(quantity.name)
    declared = parameter and parameter.annotation
    items = value if isinstance(value, list | tuple) else [value]
    whole = all(isinstance(item, int | range) or np.dtype(getattr(item, "dtype", float)).kind in "iu" for item in items)
    if quantity.kind == "real" and not quantity.unit and declared not in (float, "float"):
        return replace(quantity, kind="integer") if whole or declared in (int, "int") else quantity
    return quantity


def add_function(
    model: Model, function: Function, given: Mapping[str, Given], formulas: Collection[str], outputs: object
) -> None:
    """Make it the model's one formula. `formulas` are the names of the study's own, and `outputs` its list of them."""
    tied = [name for name in arguments_of(function, ()) if name in formulas]
    parameters = _parameters(function)
    names = [name for name in arguments_of(function, given) if name in given or name in tied]
    required = [name for name, p in parameters.items() if p.default is p.empty and p.kind not in _VARIADIC]
    if missing := [name for name in required if name not in names]:
        raise InputError(f"missing input{'s' * bool(missing[1:])} {listed(missing)}, needed for '{model.name}'")
    called: Any = partial(function)
    called.__signature__ = inspect.Signature([inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY) for n in names])
    called._sweep_labels = True
    results = _annotated(function) or (None if tied else _returned(called, model, {n: given[n] for n in names}))
    if not results:  # no call can tell, or none has succeeded
        asked = [key for key in outputs if isinstance(key, str)] if isinstance(outputs, list | tuple) else []
        results = dict.fromkeys([key for key in asked if key not in given and key not in formulas] or [""], False)
    quantities = [_output(model, key or model.name, is_flag) for key, is_flag in results.items()]
    model.formula(*quantities, compiled=False)(called)


def _output(model: Model, key: str, is_flag: bool) -> Quantity:
    if not key.isidentifier() or key.startswith("_"):
        raise InputError(f"'{model.name}' returns {shown(key)}, which cannot be a name; use letters, digits and _")
    if key in model.quantities:
        raise InputError(f"'{key}' is both an input of '{model.name}' and its result; rename one")
    return Quantity(key, "", key.replace("_", " "), kind="flag" if is_flag else "real")


def _annotated(function: Function) -> Results | None:
    annotation = inspect.signature(function).return_annotation
    name = getattr(annotation, "__name__", annotation)
    return {"": name == "bool"} if name in ("float", "int", "bool") else None


def _returned(called: Function, model: Model, given: Mapping[str, Given]) -> Results | None:
    """Only a call can tell. A few points are tried, since some may fail."""
    axes = {axis: length for item in given.values() for axis, length in item.lengths.items()}

    def at(point: Mapping[str, int]) -> dict[str, Any]:
        window = {axis: slice(index, index + 1) for axis, index in point.items()}
        return {name: _typed(item.values.block(window).item(), model.quantities[name]) for name, item in given.items()}

    trials = list(map(at, islice(spread_points(axes, _TRIES), _TRIES)))
    fixed = [trials[0][name] for name, item in given.items() if not item.lengths]
    return results_of(called, list(given), trials, repr(fixed))


def _typed(value: float, quantity: Quantity) -> Any:
    if quantity.kind == "category":
        return quantity.labels[int(value)]
    return {"real": float, "integer": int, "flag": bool}[quantity.kind](value)
