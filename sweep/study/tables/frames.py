"""The rows of a DataFrame, or of a mapping of headers to lists."""

from collections.abc import Mapping
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import within
from sweep.study.tables.pages import Page, as_texts
from sweep.units.attached import split_unit
from sweep.units.text import as_text, shown


def memory_page(table: Any) -> Page:
    """A DataFrame's index becomes its first column, unless it merely counts the rows from 0."""
    is_frame = hasattr(table, "reset_index") and hasattr(table, "columns")
    if not is_frame and not isinstance(table, Mapping):
        raise InputError(f'expected the path of a table, such as "designs.csv", not {shown(table)}')
    index = _index_columns(table.index) if is_frame else []
    heads, columns = [], list[list[Any]]()
    for name, column in [*index, *table.items()]:
        values, unit = _values(name, column)
        if columns and len(values) != len(columns[0]):
            raise InputError(f"column {shown(name)} has {len(values)} values, but the first has {len(columns[0])}")
        head = [_plain(part) for part in (name if isinstance(name, tuple) else [name])]
        heads.append([*head, f"[{unit}]"] if unit else head)
        columns.append(values)
    header = list(zip_longest(*heads))
    return Page(lambda: map(as_texts, chain(header, zip(*columns, strict=True))), indexed=bool(index), in_memory=True)


def _index_columns(index: Any) -> list[tuple[Any, Any]]:
    if index.name is None and getattr(index, "start", None) == 0 and (index.step == 1 or len(index) < 2):
        return []
    return [(name or "index", index.get_level_values(level)) for level, name in enumerate(index.names)]


def _values(name: Any, column: Any) -> tuple[list[Any], str]:
    """A column's cells, with None for the missing ones, and the unit that it carries."""
    if not isinstance(column, list | tuple | range) and getattr(column, "ndim", 0) != 1:
        raise InputError(f"column {shown(name)} must be a list of values, not {shown(column)}")
    unit = ""
    if getattr(getattr(column, "dtype", None), "kind", "") != "M":  # dates can only be labels
        with within(f"column {shown(name)}"):
            column, unit = split_unit(column)
    cells = column.tolist() if getattr(column, "dtype", None) == np.float64 else column
    return [cell if type(cell) is float and cell == cell else _plain(cell) for cell in cells], unit


def _plain(cell: Any) -> str | None:
    if isinstance(cell, str):
        return cell
    value, unit = split_unit(cell) if hasattr(cell, "units") else (as_text(cell), "")
    text = f"{value!s} {unit}".rstrip()
    return None if text in ("nan", "<NA>", "NaT", "None", "--") else text
