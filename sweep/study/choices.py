"""Materials, and any other table whose rows supply inputs: the study's own rows, and what the chosen ones supply."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sweep._errors import InputError, suggest
from sweep._limits import OWN_ROWS, VALUE_LENGTH
from sweep._messages import as_table, keyed, listed, warn, within
from sweep.model import Model, Quantity, Table
from sweep.model.quantity import Row
from sweep.study.given import Given, check_value, held, read_one, warn_of_bare_numbers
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
    found = [name for name in names if _key(name) == key and not _is_opposite(text, name)]
    if key and len(found) == 1:
        return found[0]
    partly = [name for name in names if len(key) > 2 and key in _key(name)]
    fix = f"did you mean {listed(partly).replace(' and ', ' or ')}?" if partly else suggest(text, names)
    if all(column.name.startswith("_") for column in table.columns):  # a near name is no near value
        fix = table.note
    raise InputError(f"unknown {table.name.removesuffix('s')} {shown(word)}; {fix}")


def _is_opposite(text: str, name: str) -> bool:
    """Whether each letter of a name in mixed case is in the other case: h6/K7 is another fit than H6/k7."""
    letters, typed = ("".join(filter(str.isalpha, word)) for word in (name, text))
    return not (letters.islower() or letters.isupper()) and typed == letters.swapcase() != letters


def choose_rows(dims: tuple[str, ...], words: Sequence[Any], shape: tuple[int, ...], table: Table) -> Given:
    """Names of rows, as places among the rows that they name."""
    places: dict[str, int] = {}
    for word in words:
        if not isinstance(word, str | int):
            find_row(word, table.rows, table)
    codes = {word: places.setdefault(find_row(word, table.rows, table), len(places)) for word in dict.fromkeys(words)}
    return held(dims, np.array([codes[word] for word in words], dtype=float).reshape(shape), labels=list(places))


def tables_for(model: Model, keys: Mapping[str, Any]) -> dict[str, Table]:
    """For each input that chooses a row, its table with the study's own rows."""
    tables = {choice.table.name: choice.table for choice in model.choices.values()}
    tables |= {name: _with_own_rows(table, keys[name]) for name, table in tables.items() if name in keys}
    return {name: tables[choice.table.name] for name, choice in model.choices.items()}


def _with_own_rows(table: Table, own: object) -> Table:
    """A row named like a built-in one, in whatever letter case or spelling, takes its place."""
    rows, typed = dict(table.rows), dict[str, str]()
    with within(table.name):
        if len(as_table(own)) > OWN_ROWS:
            raise InputError(f"there are more than the {OWN_ROWS} allowed")
    for name, entries in as_table(own).items():
        if not isinstance(name, str) or not _key(name) or len(name) > VALUE_LENGTH or not name.isprintable():
            raise InputError(f"{table.name}: {shown(name)} cannot be a name; use letters, digits and hyphens")
        with within(f"{table.name}.{name}"):
            if not isinstance(entries, Mapping):
                raise InputError(f"expected a table of properties, written [{table.name}.NAME]")
            row = _read_row(entries, rows, table)
        twins = [key for key in table.rows if _key(key) == _key(name)]
        if len(twins) == 1 and typed.setdefault(twins[0], name) != name:
            raise InputError(f"{table.name}: {listed([typed[twins[0]], name])} are one name; rename one of them")
        rows = {key: value for key, value in rows.items() if len(twins) != 1 or key != twins[0]} | {name: row}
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
    warn_of_bare_numbers(cells, column)
    return [number for number, _ in cells] if column.size else cells[0][0]


def warn_of_dropped(
    model: Model,
    tables: Mapping[str, Table],
    given: Mapping[str, Given],
    stated: Collection[str],
    keys: Mapping[str, Any],
) -> None:
    """Warn of the study's own rows if none is chosen, and of a property that is passed over for its like."""
    for title in {table.name for table in tables.values() if keys.get(table.name)}:
        own, chosen = keys[title], False
        for name in (name for name in tables if tables[name].name == title and name in given):
            choice = model.choices[name]
            taken = [column for key, column in choice.supplies.items() if key not in stated]
            for label in (label for label in given[name].labels or () if label in own):
                chosen = True
                for typed, used in _passed_over(label, own, tables[name], taken, choice.optional):
                    warn(f"{title}.{label}: '{typed}' has no effect on '{name}', which takes {used}; give that instead")
        if not chosen:
            warn(f"{title}: no input chooses {listed(list(own)).replace(' and ', ' or ')}, so the table has no effect")


def _passed_over(
    label: str, own: Mapping[str, Any], table: Table, taken: Collection[str], by_kind: bool
) -> Iterator[tuple[str, str]]:
    """Each property typed for a row that changes nothing, where another of its sort (a strength, a modulus) is taken.

    by_kind: the model takes every column, and tells the kind of a material by those that it has.
    """
    columns, row = {column.name: column for column in table.columns}, table.rows[label]
    lineage = [label]
    for name in lineage:
        base = keyed(own[name], ["base", *columns]).get("base")
        lineage += [key for key in own if base and _key(key) == _key(str(base)) and key not in lineage]
    typed = [key for name in lineage for key in keyed(own[name], ["base", *columns]) if key != "base"]

    def sort(name: str) -> object:
        return columns[name].unit, columns[name].typical, columns[name].size

    def counts(name: str) -> bool:
        if by_kind:
            base = table.rows.get(find_row(base_name, table.rows, table), {}) if base_name else {}
            return name in base or not any(sort(key) == sort(name) and key not in typed for key in base)
        now, without = table.complete(row), table.complete({**row, name: np.nan})
        return any(key in now and now[key] != without[key] for key in taken if not columns[key].size)

    base_name = keyed(own[lineage[-1]], ["base", *columns]).get("base")
    for name in (name for name in dict.fromkeys(typed) if not columns[name].size):
        likes = [key for key in taken if sort(key) == sort(name) and key != name and (key in row or not by_kind)]
        if likes and not any(counts(key) for key in typed if sort(key) == sort(name)):
            yield name, listed(likes)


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
