"""The parts of a study that say how results are shown and stored."""

from collections.abc import Mapping
from typing import Any

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import choose, keyed, within
from sweep.model import Model
from sweep.study.given import Given
from sweep.study.wanted import public
from sweep.units.convert import display_unit, read_count
from sweep.units.numerals import shown


def read_units(table: object, model: Model, given: Mapping[str, Given], indexes: Mapping[str, Given]) -> dict[str, str]:
    """The display unit of each quantity: from `[units]`, or as the user typed its value, or the model's choice."""
    quantities = {name: q for name, q in public(model).items() if q.kind in ("real", "integer")}
    units = {name: quantity.display or quantity.unit for name, quantity in quantities.items()}
    units |= {name: display_unit(item.unit, quantities[name].unit) for name, item in given.items() if item.unit}
    units |= {name: item.unit for name, item in indexes.items() if item.unit and name not in model.quantities}
    with within("units"):
        chosen = keyed(table, quantities, "quantity")
    for name, unit in chosen.items():
        with within(f"units.{name}"):
            if not isinstance(unit, str):
                raise InputError(f'expected a unit in quotes, such as "mm", not {shown(unit)}')
            units[name] = display_unit(unit, quantities[name].unit)
    return units


def read_storage(table: object) -> dict[str, Any]:
    """Fields of a `Problem`."""
    with within("storage"):
        keys = keyed(table, ("precision", "chunk_points"))
    with within("storage.precision"):
        precision = choose(keys.get("precision", "float64"), ("float32", "float64"), "precision")
    with within("storage.chunk_points"):
        points = read_count(keys["chunk_points"], 1, _limits.POINTS) if "chunk_points" in keys else None
    return {"float32": precision == "float32", "chunk_points": points}


def read_charts(tables: Any) -> tuple[Mapping[str, Any], ...]:
    tables = [tables] if isinstance(tables, Mapping) else tables
    if not isinstance(tables, list | tuple) or not all(isinstance(table, Mapping) for table in tables):
        raise InputError("chart: expected tables of keys, each headed [[chart]]")
    return tuple(tables)


def read_title(title: object) -> str:
    if not isinstance(title, str):
        raise InputError(f"title: expected a text in quotes, not {shown(title)}")
    return title
