"""`[parts.NAME]`: the model assembled for a study's parts, and their inputs."""

import os
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from sweep._errors import InputError
from sweep._messages import find, keyed, within
from sweep.model import Model, Quantity, Table
from sweep.model.parts import MOST_PARTS, assemble
from sweep.study.choices import tables_for
from sweep.study.diameters import diameters_of
from sweep.study.wanted import public
from sweep.units.numerals import shown


class Entry(NamedTuple):
    """An input as it was typed."""

    value: Any
    origin: str
    """Where it stands in the study, for messages."""


def read_parts(keys: Mapping[str, Any], model: Model, folder: Path) -> tuple[Model, dict[str, Entry]]:
    """The assembled model, and each part's inputs by their full names."""
    if model.repeated is None:
        return model, {}
    part, value = model.repeated.part, keys.get("parts", {})
    quantities = {**public(part), **diameters_of(part.quantities)}
    if isinstance(value, str | os.PathLike) or hasattr(value, "columns"):
        entries = _rows(value, quantities, tables_for(part, keys), folder)
    elif isinstance(value, Mapping) and all(isinstance(entry, Mapping) for entry in value.values()):
        entries = [(name, entry, f"parts.{name}") for name, entry in value.items()]
    else:
        raise InputError("parts: expected a table for each part, headed [parts.NAME], or the path of a table")
    with within("parts"):
        names = _names([name for name, _, _ in entries], model)
    inputs = {}
    for name, (_, entry, origin) in zip(names, entries, strict=True):
        with within(origin):
            for key, item in keyed(entry, quantities).items():
                if name == names[0] and key in part.absent_from_first:
                    raise InputError(f"the first part has no '{key}', since no part comes before it; leave it out")
                inputs[f"{name}_{key}"] = Entry(item, f"{origin}.{key}")
    return _assembled(model, len(model.formulas) + len(part.formulas), names), inputs


def _rows(
    source: Any, quantities: Mapping[str, Quantity], tables: Mapping[str, Table], folder: Path
) -> list[tuple[str, Mapping[str, Any], str]]:
    """Each row of a table of parts: its name, its entries and where it stands."""
    from sweep.study.tables.read import read_table

    contents = read_table(source, folder, quantities, key="parts", choices=tables, empty=True)
    if len(contents.rows) > MOST_PARTS:
        raise InputError(f"{contents.where}: there are {len(contents.rows):,}, and {MOST_PARTS} are allowed")
    if contents.labels is None:
        raise InputError(f"{contents.where}: the parts have no names; add a column 'name'")
    return [
        (name, contents.record(index), f"{contents.where}, row {row}, {name}")
        for index, (name, row) in enumerate(zip(contents.labels, contents.rows, strict=True))
    ]


def _names(typed: Sequence[object], model: Model) -> tuple[str, ...]:
    if not typed:
        raise InputError(f"the model '{model.name}' needs parts; give each a table, [parts.NAME], in their order")
    if len(typed) > MOST_PARTS:
        raise InputError(f"there are {len(typed):,}, and {MOST_PARTS} are allowed")
    names = tuple(map(_name, typed))
    for index, name in enumerate(names):
        if find(name, names[:index]):
            raise InputError(f"two are named '{name}'; give each a name of its own")
    return names


@lru_cache(maxsize=16)
def _assembled(model: Model, _formulas: int, names: tuple[str, ...]) -> Model:
    return assemble(model, names)


def _name(typed: object) -> str:
    name = re.sub(r"[\s-]+", "_", typed.strip()) if isinstance(typed, str) else ""
    if not (re.fullmatch(r"[^\W\d_]\w{0,39}", name) and name.isidentifier()):
        raise InputError(f"{shown(typed)} cannot be a name; use up to 40 letters, digits and _, a letter first")
    return name
