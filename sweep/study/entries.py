"""Gather a study's inputs: from its cases, from `[inputs]`, and from its parts."""

import difflib
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from sweep._errors import InputError
from sweep._messages import as_table, find, keyed, warn, within
from sweep.model import Model, Quantity, Table
from sweep.study.coordinates import with_coordinates
from sweep.study.given import Given
from sweep.study.inputs import read_input
from sweep.study.parts import Entry
from sweep.study.sample import Sampler
from sweep.study.wanted import public
from sweep.units.numerals import shown

_RESERVED = ("case", "sample")


def typed_inputs(
    keys: Mapping[str, Any],
    model: Model,
    parts: Mapping[str, Entry],
    replaced: Mapping[str, Any],
    own: Collection[str],
    prefix: str,
) -> dict[str, Entry]:
    """Each input but the cases, by its name in the model. `own` are the names that one which it lacks may have."""
    names = {**public(model), **dict.fromkeys(own)} if own else public(model)
    with within("inputs" if prefix else ""):
        typed = as_table(keys.get("inputs", {}))
        if not model.quantities and not callable(keys.get("model")):
            _refuse_unnamed(typed, own)
        for name in model.station_columns.keys() & typed.keys() - set(names):
            raise InputError(f"{prefix}{name}: is a column of the stations; give it in their table")
        inputs = {name: Entry(value, prefix + name) for name, value in keyed(typed, names, "input").items()}
    for name, entry in parts.items():
        if name in inputs and isinstance(keys["parts"], Mapping):
            raise InputError(f"{prefix}{name}: is also given as {entry.origin}; leave one out")
        if name in inputs:
            warn(f"{prefix}{name}: takes the place of {entry.origin}; if that is meant, leave the cell empty")
        inputs.setdefault(name, entry)
    return inputs | {name: Entry(value, name) for name, value in keyed(replaced, names, "input").items()}


def read_entries(
    keys: Mapping[str, Any],
    model: Model,
    tables: Mapping[str, Table],
    inputs: Mapping[str, Entry],
    own: Collection[str],
    sampler: Sampler,
    folder: Path,
) -> tuple[dict[str, Given], dict[str, Quantity]]:
    """The values of the cases' columns and of the other inputs, and the quantities of those that the model lacks."""
    given: dict[str, Given] = {}
    added: dict[str, Quantity] = {}
    defined = keys["formulas"] if isinstance(keys.get("formulas"), Mapping) else ()
    if "cases" in keys:
        from sweep.study.tables.cases import load_cases

        given, added = load_cases(keys["cases"], folder, model, tables, own=own, stated=inputs, defined=defined)
    asked = keys["outputs"] if isinstance(keys.get("outputs"), list | tuple) else ()
    values = with_coordinates({name: entry.value for name, entry in inputs.items()}, model, [*given, *defined, *asked])
    for name, value in values.items():
        with within(inputs[name].origin if name in inputs else name):
            if name in given:
                raise InputError("is also a column of the cases; leave one out")
            if name not in model.quantities:
                added[name] = _own_quantity(name, value, keys.get("model"))
            given[name] = read_input(value, added.get(name) or model.quantities[name], tables.get(name), sampler)
    for name, quantity in added.items():
        _warn_if_misspelt(name, model, given)
        if quantity.labels:  # its coordinate holds the words, as a material's does
            given[name] = replace(given[name], labels=quantity.labels)
    return given, added


def _own_quantity(name: str, value: Any, model: Any) -> Quantity:
    from sweep.study.function import as_argument
    from sweep.study.inferred import infer_quantity

    if name in _RESERVED:
        raise InputError("is a reserved word; choose another name")
    quantity = infer_quantity(name, value)
    return as_argument(quantity, value, model) if callable(model) else quantity


def _refuse_unnamed(typed: Mapping[Any, Any], own: Collection[str]) -> None:
    for name in typed:
        if not find(name, own):
            near = difflib.get_close_matches(str(name)[:100], [key for key in own if key not in typed], n=1)
            fix = f"did you mean '{near[0]}'?" if near else "use it in one, or name a model that takes it"
            raise InputError(f"unknown input {shown(name)}: no formula names it, and the study has no model; {fix}")


def _warn_if_misspelt(name: str, model: Model, given: Collection[str]) -> None:
    """A name that is misspelt in an expression too would leave the model's own input at its default."""
    defaults = [key for key, q in public(model).items() if q.default is not None and key not in given]
    for near in difflib.get_close_matches(name, defaults, n=1, cutoff=0.86):
        warn(f"'{name}' is the study's own input, and the model's '{near}' is not given; if that is meant, rename it")
