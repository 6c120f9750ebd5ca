"""Find a table's header among its first rows, and the units that stand above or below it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import within
from sweep.study.tables.names import Heading, Names, is_lone_unit, is_unit, split_header, unit_text
from sweep.study.tables.pages import Row, is_number
from sweep.units.convert import conversion, parse_unit
from sweep.units.text import clean, shown

ROWS_BELOW = 8
"""How far under a header its units and its first numbers are looked for."""


@dataclass(frozen=True)
class Header:
    cells: Row
    index: int
    """Of its row, or of the lower one if it has two."""
    named: int
    """How many quantities it names."""
    has_data: bool
    """Whether numbers stand under one of those."""


def find_header(top: Sequence[Row], names: Names) -> Header:
    """The first of the rows that name the most quantities; if none names any, the widest."""
    best, best_rank = Header([], 0, 0, False), (0, False, 0)
    for index, row in enumerate(top[: _limits.TITLE_ROWS + 1]):
        filled = [cell for cell in row if cell.strip()]
        if len(filled) > _limits.TABLE_COLUMNS or len(row) > 16384:
            raise InputError(f"row {index + 1} has more than the {_limits.TABLE_COLUMNS} columns allowed")
        only_words = not any(map(is_number, filled))
        cells = _joined(top[index - 1], row, names) if index and filled and only_words else row
        named = names.count(cells)
        rank = (named, only_words, 0) if named else (0, False, len(row) * bool(filled))
        if rank > best_rank:
            best, best_rank = Header(cells, index, named, heads_numbers(cells, top[index + 1 :], names)), rank
    return best


def heads_numbers(row: Row, below: Sequence[Row], names: Names) -> bool:
    """Whether a row names a quantity that has a number under it."""
    columns = [column for column, cell in enumerate(row) if names.count([cell])]
    return any(is_number(_cell(other, column)) for other in below[:ROWS_BELOW] for column in columns)


def _joined(upper: Row, lower: Row, names: Names) -> Row:
    """A header of two rows, as merged cells make it: `Radius [mm]` over `inner` and `outer`, or over nothing."""
    if any(map(is_number, upper)):
        return lower
    is_title = not names.count(upper) and sum(bool(cell.strip()) for cell in upper) < 2
    cells = []
    pairs = list(zip_longest(upper[: len(lower)] if is_title else upper, lower, fillvalue=""))
    for (above, cell), group in zip(pairs, _groups([above for above, _ in pairs]), strict=True):
        if not cell.strip():
            cell = "" if is_title else above
        elif group and group != cell and not names.read(cell):
            (stem, unit), (group_stem, group_unit) = split_header(cell), split_header(group)
            joined = f"{stem} {group_stem}" + (f" [{unit or group_unit}]" if unit or group_unit else "")
            joined = f"{above} [{unit_text(cell)}]" if above and is_lone_unit(cell) else joined
            cell = joined if names.read(joined) else cell
        cells.append(cell)
    return cells


def _groups(row: Row) -> list[str]:
    """Each cell or, for an empty one, the last filled cell to its left."""
    groups = list(row[:1])
    for cell in row[1:]:
        groups.append(cell if cell.strip() else groups[-1])
    return groups


def _cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def read_headings(top: Sequence[Row], header: Header, names: Names) -> tuple[dict[int, Heading], Row, int]:
    """What each column names, with its unit; the row of units, if there is one; and the index of the first design."""
    headings = {column: heading for column, cell in enumerate(header.cells) if (heading := names.read(cell))}
    numeric = {column: heading for column, heading in headings.items() if names.is_numeric(heading.name)}
    below = _find_unit_row(top, range(header.index + 1, header.index + ROWS_BELOW), header, numeric, names)
    above = _find_unit_row(top, range(header.index - 1, max(header.index - 3, -1), -1), header, numeric, names)
    for column, heading in numeric.items():
        with within(f"column {shown(clean(header.cells[column]))}"):
            if below is not None:
                with within(f"row {below + 1}"):
                    heading = _with_unit(heading, _unit_in(top[below], column, header), names)
            if above is not None and _fits(unit := _unit_in(top[above], column, header), heading, names):
                heading = _with_unit(heading, unit, names)
        if header.index and not heading.unit:
            group, unit = split_header(_cell(_groups([*top[header.index - 1], *[""] * column]), column))
            if group and _fits(unit, heading, names) and not heading.may_be_label:
                heading = replace(heading, unit=unit)
        headings[column] = heading
    unit_row = next((top[index] for index in (below, above) if index is not None), [])
    return headings, unit_row, (header.index if below is None else below) + 1


def _unit_in(row: Row, column: int, header: Header) -> str:
    cell = _cell(row, column)
    return "" if cell == header.cells[column] else unit_text(cell)  # a merged cell repeats the header


def _fits(unit: str, heading: Heading, names: Names) -> bool:
    return bool(unit) and names.fits(heading.name, unit)


def _find_unit_row(
    top: Sequence[Row], indexes: range, header: Header, numeric: dict[int, Heading], names: Names
) -> int | None:
    """The row with the most fitting units, before any row with numbers. Rows of symbols may come between."""
    best, most = None, 0
    for index in indexes if indexes.step < 0 else indexes[: len(top) - indexes.start]:
        units = {column: _unit_in(top[index], column, header) for column in numeric}
        ones = [numeric[column].name for column in numeric if _cell(top[index], column).strip() == "1"]
        if any(is_number(unit) and not re.match(r"1 ?/ ?\D", unit) for unit in units.values()):
            break
        if any(name not in names.quantities or names.quantities[name].unit for name in ones):
            break
        # An undeclared input may be a column of words, and pint takes many a word for a unit.
        sure = {c: unit for c, unit in units.items() if numeric[c].name in names.quantities or is_lone_unit(unit)}
        count = sum(_fits(unit, numeric[column], names) for column, unit in sure.items() if len(unit) < 30)
        is_comment = _cell(top[index], 0).startswith("#") and count < sum(map(bool, units.values()))
        if count > most and not is_comment and (indexes.step > 0 or 2 * count > sum(map(bool, units.values()))):
            best, most = index, count
    return best


def _with_unit(heading: Heading, unit: str, names: Names) -> Heading:
    if not unit or (heading.may_be_label and not names.fits(heading.name, unit)):
        return heading
    quantity = names.quantities.get(heading.name)
    size = (lambda text: conversion(text, quantity.unit)) if quantity else parse_unit
    size(unit)
    if is_unit(heading.unit) and size(heading.unit) != size(unit):
        raise InputError(f"'{heading.name}' has two units, {shown(heading.unit)} and {shown(unit)}; delete one")
    return Heading(heading.name, unit)
