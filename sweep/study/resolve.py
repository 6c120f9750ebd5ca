"""From a study's keys to a checked `Problem`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from sweep._errors import InputError
from sweep._messages import find, listed, warn
from sweep.model import Model, Quantity
from sweep.study import diameters, newer_names
from sweep.study.checks import run_checks
from sweep.study.choices import tables_for, warn_of_dropped
from sweep.study.entries import read_entries, typed_inputs
from sweep.study.given import Given
from sweep.study.grid import lay_out
from sweep.study.keys import load_model, sort_keys
from sweep.study.parts import read_parts
from sweep.study.problem import Problem
from sweep.study.sample import Sampler
from sweep.study.settings import read_charts, read_storage, read_title, read_units
from sweep.study.solve import Solved, Solver
from sweep.study.stations import read_stations
from sweep.study.statistics import MOMENTS, read_statistics, read_tables
from sweep.study.wanted import check_use, public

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
    outputs, inputs = newer_names.coined(model, _table(keys, "formulas"))
    attempt = partial(_resolve, keys, folder=folder, prefix=prefix, replaced=replaced or {}, expressions=expressions)
    try:
        return attempt(newer_names.set_aside(model, outputs))
    except InputError as error:
        if not inputs:
            raise
        try:  # a formula that cannot be the model's input was meant as the study's own
            problem = attempt(newer_names.set_aside(model, outputs + inputs))
        except InputError:
            raise error from None
        warn(f"{error}. So {listed(inputs)} is taken as the study's own, and does not reach the model; rename it")
        return problem


def _resolve(keys: _Keys, model: Model, folder: Path, prefix: str, replaced: _Keys, expressions: Any) -> Problem:
    model, part_inputs = read_parts(keys, model, folder)
    model, widths = diameters.with_diameters(model, len(model.formulas) + len(model.quantities), _own_diameters(keys))
    tables = tables_for(model, keys)

    named, sampler = _named(keys, model, expressions), Sampler(keys.get("sample"))
    own = _own_names(keys, model, named)
    inputs = typed_inputs(keys, model, part_inputs, replaced, own, prefix)
    given, added = read_entries(keys, model, tables, inputs, own, sampler, folder)
    sampled = sampler.finish(given)
    axes, indexes = lay_out(given)
    model = _with_own(keys, model, given, added)

    statistics = read_tables(keys.get("statistics", {}))
    searches, over_statistics = keys.get("best", {}), dict[str, Any]()
    if statistics:
        from sweep.study import reliability

        searches, over_statistics = reliability.split(searches, keys.get("formulas"), statistics)

    stations = read_stations(keys, model, folder)
    solver = Solver(keys, given, added, tables, stations, widths, named)
    solved = solver.solve(model, searches, {name: table["of"] for name, table in statistics.items()})
    warn_of_dropped(model, tables, given, solved.needs.stated, keys)
    outputs = _outputs(keys, solved, axes, given)
    problem = Problem(
        solved.needs.model,
        solved.needs.graph,
        axes,
        given={name: item.values for name, item in given.items()},
        implied=solved.implied,
        outputs=tuple(name for name in outputs if name not in given),
        indexes={name: item.values for name, item in indexes.items()},
        labels={name: item.labels for name, item in (indexes | given).items() if item.labels is not None},
        sampled=sampled,
        default_outputs="outputs" not in keys,
        units=read_units(keys.get("units", {}), solved.needs.model, given, indexes),
        charts=read_charts(keys.get("chart", ())),
        title=read_title(keys.get("title", "")),
        **read_storage(keys.get("storage", {})),
    )
    run_checks(problem)
    if solved.definitions and searches:
        from sweep.study import best

        problem = replace(problem, best=best.read(searches, solved.definitions, problem))
    if solved.definitions and statistics:
        solved.needs.require(list(solved.definitions.sampled.values()))
        problem = replace(problem, statistics=read_statistics(statistics, solved.definitions.sampled, problem))
    if over_statistics:
        problem = replace(problem, over_statistics=reliability.over_statistics(problem, model, over_statistics, solver))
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
    stored = [f"{name}_{ending}" for name in _table(keys, "statistics") for ending in MOMENTS]
    names = [
        name for name in named if name not in stored and not find(name, public(model)) and not name.startswith("_")
    ]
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
        from sweep.study.function import add_function

        add_function(model, function, given, _table(keys, "formulas"), keys.get("outputs"))
    return model


def _outputs(keys: _Keys, solved: Solved, axes: Collection[str], given: Collection[str]) -> list[str]:
    if "outputs" in keys:
        outputs = solved.needs.named(keys["outputs"])
    else:
        solved.needs.require(solved.definitions.names if solved.definitions else ())
        outputs = solved.needs.by_default(solved.relaxed, reduced=bool(keys.get("best") or keys.get("statistics")))
    if not outputs and not keys.get("best") and not keys.get("statistics"):
        raise InputError("outputs: the list is empty; name some, or leave it out to have them all")
    for name in outputs:
        if name in axes and name not in given:
            raise InputError(f"'{name}' is both an output and a dimension of an input; rename the dimension")
    return outputs
