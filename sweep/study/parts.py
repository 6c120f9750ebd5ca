"""`[parts.NAME]`: the model assembled for a study's parts, and their inputs."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from sweep._errors import InputError
from sweep._messages import find, keyed, within
from sweep.model import Model
from sweep.model.parts import MOST_PARTS, assemble
from sweep.units.numerals import shown


def read_parts(value: Any, model: Model) -> tuple[Model, dict[str, Any], dict[str, str]]:
    """The assembled model, each part's inputs by their full names, and where each of those stands in the study."""
    if model.repeated is None:
        if value is not None:
            raise InputError(f"parts: the model '{model.name}' has no parts; leave them out")
        return model, {}, {}
    if not value:
        raise InputError(f"the model '{model.name}' needs parts; give each a table, [parts.NAME], in their order")
    part = model.repeated.part
    with within("parts"):
        if not isinstance(value, Mapping) or not all(isinstance(entry, Mapping) for entry in value.values()):
            raise InputError("expected a table for each part, headed [parts.NAME], or the path of a table")
        if len(value) > MOST_PARTS:
            raise InputError(f"there are {len(value):,}, and {MOST_PARTS} are allowed")
        names = tuple(map(_name, value))
        for index, name in enumerate(names):
            if find(name, names[:index]):
                raise InputError(f"two are named '{name}'; give each a name of its own")
    keys = [name for name, quantity in part.quantities.items() if quantity.public]
    inputs, origins = {}, {}
    for name, entry in zip(names, value.values(), strict=True):
        with within(f"parts.{name}"):
            for key, item in keyed(entry, keys).items():
                if name == names[0] and key in part.absent_from_first:
                    raise InputError(f"the first part has no '{key}', since no part comes before it; leave it out")
                inputs[f"{name}_{key}"], origins[f"{name}_{key}"] = item, f"parts.{name}.{key}"
    return _assembled(model, len(model.formulas) + len(part.formulas), names), inputs, origins


@lru_cache(maxsize=16)
def _assembled(model: Model, _formulas: int, names: tuple[str, ...]) -> Model:
    return assemble(model, names)


def _name(typed: object) -> str:
    name = re.sub(r"[\s-]+", "_", typed.strip()) if isinstance(typed, str) else ""
    if not (re.fullmatch(r"[^\W\d_]\w{0,39}", name) and name.isidentifier()):
        raise InputError(f"{shown(typed)} cannot be a name; use up to 40 letters, digits and _, a letter first")
    return name
