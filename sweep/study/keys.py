"""The top-level keys of a study, and the model that it names."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import find, keyed, within
from sweep.model import Model, registry
from sweep.study.wanted import public
from sweep.units.convert import conversion, parse_unit
from sweep.units.numerals import clean, shown

_ABOVE = ("model", "title", "outputs", "cases")
_HEADINGS = ("inputs", "parts", "stations", "materials", "sample", "formulas", "statistics", "best", "units", "storage")
_KEYS = (*_ABOVE, *_HEADINGS, "chart")
_NO_MODEL = Model("formulas", "A study's own formulas")


def entry(keys: Mapping[str, Any], name: str) -> Any:
    """The value of a key, however it is spelled."""
    return next((value for key, value in keys.items() if find(key, [name])), None)


def load_model(keys: Mapping[str, Any], folder: Path) -> Model:
    """For a plain function, and for a study of formulas alone, a model that has nothing in it yet."""
    model = entry(keys, "model")
    if model is None:
        keyed({key: None for key, value in keys.items() if isinstance(value, str)}, _KEYS)
        if any(entry(keys, name) for name in ("formulas", "best", "statistics")):
            return _NO_MODEL
        raise InputError(f"'model' is missing; begin the file with model = one of {', '.join(registry.installed())}")
    if callable(model):
        from sweep.study.function import name_of

        return Model(name_of(model))
    if not isinstance(model, Model | str | Path):
        raise InputError(f'model: expected a name or a path in quotes, such as "drum", not {shown(model)}')
    if isinstance(model, str) and not model.strip().lower().endswith(".py"):
        return _installed(clean(model[: _limits.VALUE_LENGTH]))
    own = registry.load(model, folder)
    _check_units(own)
    return own


_installed = lru_cache(maxsize=64)(registry.load)


def _check_units(model: Model) -> None:
    for quantity in model.quantities.values():
        with within(f"model '{model.name}', quantity '{quantity.name}'"):
            unit = parse_unit(quantity.unit)
            if abs(unit.factor - 1) > 1e-12 or unit.offset:
                raise InputError(f"{shown(quantity.unit)} is not an SI unit; declare the SI one, and this as display=")
            conversion(quantity.display or quantity.unit, quantity.unit)
    if model.repeated:
        _check_units(model.repeated.part)


def sort_keys(keys: Mapping[str, Any], model: Model) -> dict[str, Any]:
    """The keys in their own spelling. A key under the wrong heading is told where it belongs."""
    choices = [*model.choices.values(), *(model.repeated.part.choices.values() if model.repeated else ())]
    tables = [choice.table.name for choice in choices]
    allowed = list(dict.fromkeys([*_KEYS, *tables]))
    stray = next((key for key in keys if not find(key, allowed)), None)
    if find(stray, public(model)):
        raise InputError(f"{shown(stray)} belongs under [inputs]")
    keys = keyed(keys, allowed)
    above = [*_ABOVE, *["parts"] * bool(model.repeated), *["stations"] * bool(model.station_columns)]
    for heading in ("inputs", "sample", "units", "storage"):
        for key in keys[heading] if isinstance(keys.get(heading), Mapping) else ():
            if key in above and key not in model.quantities:
                raise InputError(f"{heading}: '{key}' belongs at the top of the file, above every [heading]")
    if keys.get("materials") and "materials" not in tables:
        raise InputError(f"materials: the model '{model.name}' takes no material; leave the table out")
    for key, taken in (("parts", model.repeated), ("stations", model.station_columns)):
        if key in keys and not taken and key not in tables:
            raise InputError(f"{key}: the model '{model.name}' has no {key}; leave them out")
    return keys
