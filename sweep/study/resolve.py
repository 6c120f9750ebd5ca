"""From a study's keys to a checked `Problem`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import find
from sweep.model import Model, Quantity
from sweep.model.declare import Formula
from sweep.model.graph import Graph
from sweep.study import diameters
from sweep.study.checks import refuse_exclusive, run_checks
from sweep.study.choices import supplies, tables_for, warn_of_dropped
from sweep.study.entries import read_entries, typed_inputs
from sweep.study.given import Given
from sweep.study.grid import lay_out
from sweep.study.keys import load_model, sort_keys
from sweep.study.parts import read_parts
from sweep.study.problem import Problem
from sweep.study.sample import Sampler
from sweep.study.settings import read_charts, read_storage, read_title, read_units
from sweep.study.stations import read_stations
from sweep.study.values import Listed, Values
from sweep.study.wanted import Needs, check_use, public

if TYPE_CHECKING:
    from sweep.study.formulas import Definitions

_Keys = Mapping[str, Any]
_Names = tuple[str, ...]
_EXPRESSIONS = ("formulas", "best", "statistics")


def resolve(keys: _Keys, folder: Path, prefix: str, replaced: _Keys | None = None, expressions: Any = ()) -> Problem:
    """`prefix` stands before an input's name in messages.

    replaced: inputs that take the place of the study's.
    expressions: those of tables that were left out, which may still name the study's own inputs.
    """
    model = load_model(keys, folder)
    keys = sort_keys(keys, model)
    model, part_inputs = read_parts(keys, model, folder)
    model, widths = diameters.with_diameters(model, len(model.formulas) + len(model.quantities), _own_diameters(keys))
    tables = tables_for(model, keys)

    named, sampler = _named(keys, model, expressions), Sampler(keys.get("sample"))
    own = _own_names(keys, model, named)
    inputs = typed_inputs(keys, model, part_inputs, replaced or {}, own, prefix)
    given, added = read_entries(keys, model, tables, inputs, own, sampler, folder)
    sampled = sampler.finish(given)
    axes, indexes = lay_out(given)
    model = _with_own(keys, model, given, added)

    definitions = _define(keys, model, given, added)
    model = definitions.model if definitions else model
    defined = definitions.names if definitions else ()
    model, links = diameters.link(model, widths, {*given, *defined}, named)
    steps = (*(definitions.formulas if definitions else ()), *links)
    stated = {*given, *defined, *(name for link in links for name in link.outputs)}
    refuse_exclusive(model, stated)

    implied, lacking = supplies(model, tables, given, stated)
    warn_of_dropped(model, tables, given, stated, keys)
    implied |= read_stations(keys, model, folder)
    implied |= _fixed(definitions.constants if definitions else {})
    at_default = [name for name, item in given.items() if item.low == item.high == model.quantities[name].default]
    solve = partial(_graph, model, len(model.formulas), len(model.quantities), steps, tuple(given), tuple(implied))
    graph = solve(tuple(at_default))
    needs = Needs(model, graph, stated, stated.difference(at_default), implied, lacking)
    if "outputs" in keys:
        outputs = needs.named(keys["outputs"])
    else:
        needs.require(defined)
        outputs = needs.by_default(lambda: solve(tuple(given)))
    _check_outputs(outputs, keys, axes, given)

    problem = Problem(
        model,
        graph,
        axes,
        given={name: item.values for name, item in given.items()},
        implied=implied | _fixed(graph.constants),
        outputs=tuple(name for name in outputs if name not in given),
        indexes={name: item.values for name, item in indexes.items()},
        labels={name: item.labels for name, item in (indexes | given).items() if item.labels is not None},
        sampled=sampled,
        default_outputs="outputs" not in keys,
        units=read_units(keys.get("units", {}), model, given, indexes),
        charts=read_charts(keys.get("chart", ())),
        title=read_title(keys.get("title", "")),
        **read_storage(keys.get("storage", {})),
    )
    run_checks(problem)
    if definitions and keys.get("best"):
        from sweep.study import best

        problem = replace(problem, best=best.read(keys["best"], definitions, problem))
    check_use(problem, given)
    return problem


def _table(keys: _Keys, name: str) -> _Keys:
    """A table of the study, or nothing if it is malformed: whatever reads it in earnest says so."""
    return keys[name] if isinstance(keys.get(name), Mapping) else {}


def _own_diameters(keys: _Keys) -> _Names:
    """The formulas named like a diameter that do not set the radius: it is stated too, or they rest on it."""
    formulas = _table(keys, "formulas")
    found = []
    for name in (name for name in formulas if isinstance(name, str) and name.endswith("diameter")):
        from sweep.study.formulas import names_in

        behind = [name]
        for used in behind:
            behind += [key for key in names_in(formulas.get(used), formulas) if key not in behind]
        stated = [*_table(keys, "inputs"), *formulas]
        if any(key.endswith("radius") for key in behind) or any(find(k, [diameters.radius_of(name)]) for k in stated):
            found.append(name)
    return tuple(found)


def _named(keys: _Keys, model: Model, expressions: Any) -> list[str]:
    """The names that the study's expressions and its list of outputs mention."""
    outputs = keys.get("outputs", ())
    words = outputs if isinstance(outputs, list | tuple) else [outputs]
    names = [name for word in words if isinstance(word, str) and (name := find(word, model.quantities))]
    if any(expressions) or any(keys.get(name) for name in _EXPRESSIONS):
        from sweep.study.formulas import names_in

        known = {*model.quantities, *_table(keys, "inputs"), *_table(keys, "formulas")}
        names += names_in([*expressions, *(keys.get(name) for name in _EXPRESSIONS)], known)
    return names


def _own_names(keys: _Keys, model: Model, named: Sequence[str]) -> list[str]:
    """What an input that the model lacks may be called: an argument of its function, or a name in an expression."""
    names = [name for name in named if not find(name, public(model)) and not name.startswith("_")]
    if callable(keys.get("model")):
        from sweep.study.function import arguments_of

        names = arguments_of(keys["model"], _table(keys, "inputs")) + names
    return [name for name in dict.fromkeys(names) if name not in _table(keys, "formulas")]


def _with_own(keys: _Keys, model: Model, given: Mapping[str, Given], added: Mapping[str, Quantity]) -> Model:
    """The model with the study's own inputs, and with its function if it is one."""
    if added:
        model = model.copy()
        model.declare(*added.values())
    if callable(function := keys.get("model")):
        from sweep.study.function import add_function, arguments_of

        add_function(model, function, given, [n for n in arguments_of(function, ()) if n in _table(keys, "formulas")])
    return model


def _define(keys: _Keys, model: Model, given: Mapping[str, Given], own: Collection[str]) -> "Definitions | None":
    if all(keys.get(name, {}) == {} for name in _EXPRESSIONS):
        return None
    from sweep.study import formulas

    rows = {name: item.labels for name, item in given.items() if item.labels is not None}
    definitions = formulas.define(
        model, keys.get("formulas", {}), keys.get("best", {}), rows, given=given, own=own, units=keys.get("units")
    )
    for name in definitions.names:
        if name in given:
            raise InputError(f"'{name}' is both an input and a formula; leave one out")
    return definitions


def _fixed(constants: Mapping[str, float]) -> dict[str, Values]:
    return {name: Listed((), np.array(value)) for name, value in constants.items()}


@lru_cache(maxsize=64)
def _graph(
    model: Model,
    _formulas: int,
    _quantities: int,
    steps: tuple[Formula, ...],
    given: _Names,
    supplied: _Names,
    at_default: _Names,
) -> Graph:
    """Kept, since solving it takes longer than a small evaluation. The counts tell when a model has grown."""
    return Graph(model, given, supplied, at_default, steps)


def _check_outputs(outputs: Sequence[str], keys: _Keys, axes: Collection[str], given: Collection[str]) -> None:
    if not outputs and not keys.get("best") and not keys.get("statistics"):
        raise InputError("outputs: the list is empty; name some, or leave it out to have them all")
    for name in outputs:
        if name in axes and name not in given:
            raise InputError(f"'{name}' is both an output and a dimension of an input; rename the dimension")
