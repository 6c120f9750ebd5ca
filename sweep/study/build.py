"""A study, from a file or from code, checked and turned into a `Problem`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import as_table, find, keyed, within
from sweep.model import Model, Table, registry
from sweep.model.declare import Formula
from sweep.model.graph import Graph
from sweep.study import source
from sweep.study.checks import run_checks
from sweep.study.choices import supplies, with_own_rows
from sweep.study.given import Given
from sweep.study.grid import lay_out
from sweep.study.inputs import read_input
from sweep.study.parts import read_parts
from sweep.study.problem import Problem
from sweep.study.sample import Sampler
from sweep.study.settings import read_charts, read_storage, read_title, read_units
from sweep.study.stations import read_stations
from sweep.study.values import Listed
from sweep.study.wanted import Needs, check_use, public
from sweep.units.convert import conversion, parse_unit
from sweep.units.numerals import clean, shown

_ABOVE = ("model", "title", "outputs", "cases")
_KEYS = (*_ABOVE, "inputs", "parts", "stations", "materials", "sample", "formulas", "best", "units", "storage", "chart")
_Table = Mapping[str, Any]
_Names = tuple[str, ...]


class Study:
    """A checked study. The arguments are the keys of a study file; bad input raises `InputError`.

    An input is an SI number, a text with its unit, a pint quantity, a list or array (an axis), a range such as
    `{"from": "1 mm", "to": "5 mm", "num": 9}`, or a DataArray, which is broadcast by the names of its dimensions.
    `cases` is the path of a table, a DataFrame or a mapping of columns.
    """

    def __init__(
        self,
        model: Model | str | Path,
        inputs: _Table | None = None,
        *,
        outputs: Sequence[str] | None = None,
        formulas: _Table | None = None,
        best: _Table | None = None,
        charts: Sequence[_Table] | None = None,
        cases: Any = None,
        sample: _Table | None = None,
        materials: _Table | None = None,
        units: _Table | None = None,
        storage: _Table | None = None,
        title: str = "",
        parts: Any = None,
        stations: Any = None,
    ) -> None:
        keys = {"model": model, "title": title or None, "outputs": outputs, "cases": cases, "inputs": inputs}
        keys |= {"parts": parts, "stations": stations, "materials": materials, "sample": sample, "formulas": formulas}
        keys |= {"best": best, "units": units, "storage": storage, "chart": charts}
        keys = {key: value for key, value in keys.items() if value is not None}
        problem = _build(keys, Path(), "")
        name = problem.model.name if isinstance(model, Model) else model
        self._problem = replace(problem, text=source.as_json(keys | {"model": name}))

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> "Study":
        """Read a TOML study file. The paths in it are relative to its folder."""
        study, path = cls.__new__(cls), Path(path)
        with within(str(path)):
            text = source.decode(source.read_bytes(path, _limits.STUDY_BYTES))
            study._problem = replace(_build(source.parse(text), path.parent, "inputs."), text=text)
        return study

    def __repr__(self) -> str:
        problem = self._problem
        grid = " × ".join(f"{length} {axis}" for axis, length in problem.axes.items()) or "one design"
        return f"<Study of {problem.model.name}: {grid} → {', '.join(problem.outputs) or 'best designs'}>"


def problem_of(study: Study) -> Problem:
    """The checked study, for the rest of the package."""
    return study._problem


def _build(keys: _Table, folder: Path, prefix: str) -> Problem:
    """`prefix` stands before an input's name in messages."""
    model = _load_model(keys, folder)
    model, part_inputs, origins = read_parts(next((keys[key] for key in keys if find(key, ["parts"])), None), model)
    tables = {choice.table.name: choice.table for choice in model.choices.values()}
    keys = _sort_keys(keys, model, [*_KEYS, *(name for name in tables if name not in _KEYS)])
    if keys.get("materials") and "materials" not in tables:
        raise InputError(f"materials: the model '{model.name}' takes no material; leave the table out")
    tables |= {name: with_own_rows(table, keys[name]) for name, table in tables.items() if name in keys}
    choices = {name: tables[choice.table.name] for name, choice in model.choices.items()}

    sampler = Sampler(keys.get("sample"))
    given = _read_inputs(keys, model, choices, sampler, folder, prefix)
    for name, value in part_inputs.items():
        with within(origins[name]):
            given[name] = read_input(value, model.quantities[name], choices.get(name), sampler)
    sampled = sampler.finish(given)
    axes, indexes = lay_out(given)

    definitions = None
    if keys.get("formulas", {}) != {} or keys.get("best", {}) != {}:
        from sweep.study import formulas

        rows = {name: item.labels for name, item in given.items() if item.labels is not None}
        definitions = formulas.define(model, keys.get("formulas", {}), keys.get("best", {}), rows)
        model = definitions.model
    defined, constants = (definitions.names, definitions.constants) if definitions else ((), {})
    for name in defined:
        if name in given:
            raise InputError(f"'{name}' is both an input and a formula; leave one out")

    stated = {*given, *defined}
    implied, lacking = supplies(model, choices, given, stated)
    implied |= read_stations(keys.get("stations"), model)
    at_default = [name for name, item in given.items() if item.low == item.high == model.quantities[name].default]
    steps = definitions.formulas if definitions else ()
    solve = partial(_graph, model, len(model.formulas), len(model.quantities), tuple(steps), tuple(given))
    graph = solve((*implied, *constants), tuple(at_default))
    needs = Needs(model, graph, stated, stated.difference(at_default), implied, lacking)
    if "outputs" in keys:
        outputs = needs.named(keys["outputs"])
        if not outputs and not keys.get("best"):
            raise InputError("outputs: the list is empty; name some, or leave it out to have them all")
    else:
        needs.require(defined)
        outputs = needs.by_default(lambda: solve((*implied, *constants), tuple(given)))
    for name in outputs:
        if name in axes and name not in given:
            raise InputError(f"'{name}' is both an output and a dimension of an input; rename the dimension")

    coordinates = indexes | given
    problem = Problem(
        model,
        graph,
        axes,
        given={name: item.values for name, item in given.items()},
        implied=implied
        | {name: Listed((), np.array(value)) for name, value in {**graph.constants, **constants}.items()},
        outputs=tuple(name for name in outputs if name not in given),
        indexes={name: item.values for name, item in indexes.items()},
        labels={name: item.labels for name, item in coordinates.items() if item.labels is not None},
        default_outputs="outputs" not in keys,
        sampled=sampled,
        units=read_units(keys.get("units", {}), model, given),
        charts=read_charts(keys.get("chart", ())),
        title=read_title(keys.get("title", "")),
        **read_storage(keys.get("storage", {})),
    )
    if definitions and keys.get("best"):
        from sweep.study import best

        problem = replace(problem, best=best.read(keys["best"], definitions, problem))
    run_checks(problem)
    check_use(problem, given)
    return problem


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


def _load_model(keys: _Table, folder: Path) -> Model:
    model = next((value for key, value in keys.items() if find(key, ["model"])), None)
    if model is None:
        keyed({key: None for key, value in keys.items() if isinstance(value, str)}, _KEYS)
        raise InputError(f"'model' is missing; begin the file with model = one of {', '.join(registry.installed())}")
    if not isinstance(model, Model | str | Path):
        raise InputError(f'model: expected a name or a path in quotes, such as "drum", not {shown(model)}')
    if isinstance(model, str) and not model.strip().lower().endswith(".py"):
        return _installed(clean(model[: _limits.VALUE_LENGTH]))
    own = registry.load(model, folder)
    for quantity in own.quantities.values():
        with within(f"model '{own.name}', quantity '{quantity.name}'"):
            unit = parse_unit(quantity.unit)
            if abs(unit.factor - 1) > 1e-12 or unit.offset:
                raise InputError(f"{shown(quantity.unit)} is not an SI unit; declare the SI one, and this as display=")
            conversion(quantity.display or quantity.unit, quantity.unit)
    return own


_installed = lru_cache(maxsize=64)(registry.load)


def _sort_keys(keys: _Table, model: Model, allowed: Sequence[str]) -> dict[str, Any]:
    """The top-level keys as spelled in `allowed`. A key under the wrong heading is told where it belongs."""
    stray = next((key for key in keys if not find(key, allowed)), None)
    if find(stray, public(model)):
        raise InputError(f"{shown(stray)} belongs under [inputs]")
    keys = keyed(keys, allowed)
    for heading in ("inputs", "sample", "units", "storage"):
        for key in keys[heading] if isinstance(keys.get(heading), Mapping) else ():
            if key in _ABOVE and key not in model.quantities:
                raise InputError(f"{heading}: '{key}' belongs at the top of the file, above every [heading]")
    return keys


def _read_inputs(
    keys: _Table, model: Model, choices: Mapping[str, Table], sampler: Sampler, folder: Path, prefix: str
) -> dict[str, Given]:
    with within("inputs" if prefix else ""):
        inputs = keyed(as_table(keys.get("inputs", {})), public(model), "input")
    given: dict[str, Given] = {}
    if "cases" in keys:
        from sweep.study.tables.cases import read_cases

        given = read_cases(keys["cases"], folder, model, choices)
    for name, value in inputs.items():
        with within(prefix + name):
            if name in given:
                raise InputError("is also a column of the cases; leave one out")
            given[name] = read_input(value, model.quantities[name], choices.get(name), sampler)
    return given
