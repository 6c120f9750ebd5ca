"""Materials, and any other table whose rows supply inputs: the study's own rows, and what the chosen ones supply."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sweep._errors import InputError, suggest
from sweep._limits import OWN_ROWS, VALUE_LENGTH
from sweep._messages import as_table, keyed, listed, within
from sweep.model import Model, Quantity, Table
from sweep.model.quantity import Row
from sweep.study.given import Given, check_value, doubt_several, held, read_one
from sweep.study.values import Chosen, Listed, Values
from sweep.units.numerals import shown, spelling


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", spelling(name)).replace("aluminum", "aluminium")


def find_row(word: object, names: Collection[str], table: Table) -> str:
    """The row that a word names, whatever its letter case, spaces and hyphens."""
    text = str(word) if isinstance(word, int) and abs(word) < 1e18 else word
    if isinstance(text, str) and text in names:
        return str(text)
    text = text[:VALUE_LENGTH] if isinstance(text, str) else ""
    key = _key(text)
    found = [name for name in names if _key(name) == key]
    if key and len(found) == 1:
        return found[0]
    partly = [name for name in names if len(key) > 2 and key in _key(name)]
    mend = f"did you mean {listed(partly).replace(' and ', ' or ')}?" if partly else suggest(text, names)
    raise InputError(f"unknown {table.name.removesuffix('s')} {shown(word)}; {mend}")


def choose_rows(dims: tuple[str, ...], words: Sequence[Any], shape: tuple[int, ...], table: Table) -> Given:
    """Names of rows, as places among the rows that they name."""
    places: dict[str, int] = {}
    for word in words:
        if not isinstance(word, str | int):
            find_row(word, table.rows, table)
    codes = {word: places.setdefault(find_row(word, table.rows, table), len(places)) for word in dict.fromkeys(words)}
    return held(dims, np.array([codes[word] for word in words], dtype=float).reshape(shape), labels=list(places))


def with_own_rows(table: Table, own: object) -> Table:
    """The table with the study's rows. One named like a built-in row takes its place."""
    rows = dict(table.rows)
    with within(table.name):
        if len(as_table(own)) > OWN_ROWS:
            raise InputError(f"there are more than the {OWN_ROWS} allowed")
    for name, entries in as_table(own).items():
        if not isinstance(name, str) or not _key(name) or len(name) > VALUE_LENGTH or not name.isprintable():
            raise InputError(f"{table.name}: {shown(name)} cannot be a name; use letters, digits and hyphens")
        with within(f"{table.name}.{name}"):
            if not isinstance(entries, Mapping):
                raise InputError(f"expected a table of properties, written [{table.name}.NAME]")
            rows[name] = _read_row(entries, rows, table)
    return replace(table, rows=rows)


def _read_row(entries: Mapping[Any, Any], rows: Mapping[str, Row], table: Table) -> Row:
    columns = {column.name: column for column in table.columns}
    entries = keyed(entries, ["base", *columns], "property")
    with within("base"):
        row = dict(rows[find_row(entries.pop("base"), rows, table)]) if "base" in entries else {}
    for name, value in entries.items():
        with within(name):
            row[name] = _read_cell(value, columns[name])
    try:
        table.complete(row)
    except ValueError as error:
        raise InputError(str(error)) from None
    return row


def _read_cell(value: Any, column: Quantity) -> float | list[float]:
    if column.size and (not isinstance(value, list | tuple | np.ndarray) or np.shape(value[:0]) != (0,)):
        raise InputError(f"expected a list, not {shown(value)}")
    if column.size and len(value) > column.size:
        raise InputError(f"has more than the {column.size} values allowed")
    cells = [read_one(item, column) for item in (value if column.size else [value])]
    for number, unit in cells:
        check_value(number, column, unit)
    doubt_several(cells, column)
    return [number for number, _ in cells] if column.size else cells[0][0]


def supplies(
    model: Model, tables: Mapping[str, Table], given: Mapping[str, Given], stated: Collection[str]
) -> tuple[dict[str, Values], dict[str, str]]:
    """What the chosen rows supply, and for each quantity that one of them lacks, words that say so.

    What is `stated` by the user wins over a row.
    """
    supplied: dict[str, Values] = {}
    lacking: dict[str, str] = {}
    for name, choice in model.choices.items():
        if name not in given:
            continue
        table, labels, places = tables[name], given[name].labels or (), given[name].values
        rows = [table.complete(table.rows[label]) for label in labels]
        assert isinstance(places, Listed)
        for number, (key, column) in enumerate(choice.supplies.items()):
            if key in stated:
                continue
            without = [label for label, row in zip(labels, rows, strict=True) if not np.size(row.get(column, ()))]
            if without and not (choice.optional and len(without) < len(rows)):
                lacking[key] = f"{name} {shown(without[0])} has no '{column}'"
                # A row that lacks the leading property and has foreign ones is of another kind: a lamina for a metal.
                if not number and not choice.optional and set(table.rows[without[0]]) - set(choice.supplies.values()):
                    raise InputError(f"{lacking[key]}, so it does not suit this part; choose another, or give '{key}'")
                continue
            cells: list[Any] = [row.get(column, () if model.quantities[key].size else np.nan) for row in rows]
            if size := model.quantities[key].size:
                cells = [[*cell, *[np.nan] * (size - len(cell))] for cell in cells]
            array = np.array(cells if places.dims else cells[0], dtype=float)
            supplied[key] = Chosen(places, array) if places.dims else Listed((), array)
    return supplied, lacking
