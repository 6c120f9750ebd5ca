"""Read the value of one key of a `[[chart]]` table."""

from collections.abc import Mapping, Sequence
from typing import Any

from sweep._errors import InputError, suggest
from sweep.charts.catalog import Catalog, Variable

PICTURES = ("png", "svg", "pdf")
FORMATS = (*PICTURES, "csv")
MOST_VALUES = 40
"""The longest list that any key takes."""


def read_formats(value: Any, where: str) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(read_word(item, FORMATS, where) for item in read_list(value, where)))
    if not formats:
        raise InputError(f"{where}: name at least one of {', '.join(FORMATS)}")
    return formats


def read_choices(table: Any, catalog: Catalog, where: str) -> dict[Variable, tuple[float, ...]]:
    if not isinstance(table, Mapping):
        raise InputError(f'{where}: expected a table of inputs and values, such as {{ radius = "250 mm" }}')
    choices = {}
    for name, value in table.items():
        variable = catalog.find(name, where)
        if not variable.given or len(variable.dims) > 1:
            raise InputError(f"{where}: '{name}' is not an axis; {suggest('', catalog.lengths)}")
        choices[variable] = read_values(value, variable, f"{where}.{name}")
    return choices


def read_values(value: Any, variable: Variable, where: str) -> tuple[float, ...]:
    values = tuple(variable.read(item, where) for item in read_list(value, where))
    if not values:
        raise InputError(f"{where}: the list is empty")
    return values


def read_range(value: Any, variable: Variable, log: bool, where: str) -> tuple[float, ...]:
    if value is None:
        return ()
    ends = read_values(value, variable, where)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{where}: expected two values, the lower first")
    if log and variable.shown(ends[0]) <= 0:
        raise InputError(f"{where}: a logarithmic axis must begin above zero")
    return ends


def read_orders(value: Any, where: str) -> tuple[float, ...]:
    orders = read_list(value, where)
    if not all(isinstance(order, int | float) and 0 < order < 1e6 for order in orders):
        raise InputError(f"{where}: expected positive numbers, the excitations in one revolution")
    return tuple(dict.fromkeys(orders))


def unwrapped(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def read_list(value: Any, where: str) -> list[Any]:
    """A list, for a key that takes one value or several."""
    value = unwrapped(value)
    items = value if isinstance(value, list | tuple | range) else [value]
    if len(items) > MOST_VALUES:
        raise InputError(f"{where}: {len(items)} values are more than a chart can show; the most is {MOST_VALUES}")
    return [unwrapped(item) for item in items]


def read_text(value: Any, where: str) -> str:
    if not isinstance(value, str) or len(value) > 2000:
        raise InputError(f"{where}: expected a text in quotes, of at most 2000 characters")
    return value


def read_word(value: Any, choices: Sequence[str], where: str) -> str:
    for word in (value, str(value).strip().lower()):
        if word in choices:
            return word
    raise InputError(f"{where}: there is no {value!r}; {suggest(value, choices)}")
