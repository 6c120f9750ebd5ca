"""The study that a cube came from, as far as the cube tells. Nothing that it names is run, and no path is followed."""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from sweep._errors import InputError
from sweep.cube.manifest import Manifest
from sweep.model import Model, registry
from sweep.runs import identity
from sweep.study import source
from sweep.study.diameters import diameters_of
from sweep.view.literals import as_toml

_OF_THE_GRID = ("inputs", "cases", "sample", "chart", "storage")
_NOT_NEEDED = {*_OF_THE_GRID, "model", "title", "outputs", "units", "best", "statistics"}


class Origin:
    def __init__(self, found: Manifest) -> None:
        self.text, self.model_name = str(found.attrs["study"]), str(found.attrs["model"])
        self._identity, self.in_python = found.part("identity"), self.text.startswith("{")
        keys: Mapping[str, Any] = {"formulas": "in a text that cannot be read"}
        with suppress(InputError, ValueError):
            keys = json.loads(self.text) if self.in_python else source.parse(self.text)
        self.keys = {key.lower(): value for key, value in keys.items()}
        self.parts = self._identity.get("the parts", "").replace(",", " ").split()

    @property
    def tables(self) -> list[str]:
        """The keys that a design depends on besides its model and its inputs: formulas, materials, stations, parts."""
        return [key for key in self.keys if key not in _NOT_NEEDED]

    @property
    def files(self) -> list[str]:
        named = [self.keys.get(key) for key in ("model", "parts", "stations")]
        return [name for name in named if isinstance(name, str) and "." in name and "\n" not in name]

    @property
    def lacks_stations(self) -> bool:
        """A long list, an array or a DataFrame is only described in the cube."""
        stations = self.keys.get("stations") if self.in_python else None
        columns = stations.values() if isinstance(stations, Mapping) else [stations]
        return any(isinstance(column, str) and column.endswith(" values") for column in columns)

    def has_input(self, name: str) -> bool:
        return identity.INPUT.format(name) in self._identity

    @cached_property
    def model(self) -> Model | None:
        """An installed one. A user's own model may bear the name of a built-in one, and is told by its code."""
        marks = (identity.CODE.partition("{")[0], identity.WIRING)
        own = identity.SCHEME in self._identity and any(key.startswith(marks) for key in self._identity)
        named = str(self.keys.get("model")).strip().lower() == self.model_name
        installed = named and self.model_name in registry.installed() and not (self.in_python and own)
        return registry.load(self.model_name) if installed else None

    def words_for(self, inputs: Collection[str]) -> dict[str, str] | None:
        """Each input as `sweep eval MODEL` names it, and in an order that it takes; None if that is not enough."""
        model = self.model
        if not model or set(self.tables) - {"parts"}:
            return None
        words = {name: name for name in inputs if name in {*model.quantities, *diameters_of(model.quantities)}}
        part = model.repeated.part.quantities if model.repeated else {}
        dotted = {f"{name}_{key}": f"{name}.{key}" for name in self.parts for key in (*part, *diameters_of(part))}
        words |= {name: word for name, word in dotted.items() if name in inputs}
        return words if len(words) == len(inputs) else None

    def rows_added_in_python(self, inputs: Mapping[str, Any]) -> list[str]:
        """The chosen materials that neither the model nor the study defines."""
        model = self.model if self.in_python else None
        choices = {**model.choices, **(model.repeated.part.choices if model.repeated else {})} if model else {}
        return [
            str(value)
            for name, value in inputs.items()
            for key, choice in choices.items()
            if name in (key, *(f"{part}_{key}" for part in self.parts))
            and value not in (*choice.table.rows, *self.keys.get(choice.table.name, ()))
        ]

    def as_file(self) -> str:
        """A study that was built in Python is written without its inputs, which the command line gives."""
        if not self.in_python:
            return self.text
        left_out = (*_OF_THE_GRID, *["stations"] * self.lacks_stations)
        keys = {key: value for key, value in self.keys.items() if key not in left_out}
        return as_toml(keys | ({"parts": {name: {} for name in self.parts}} if self.parts else {}))
