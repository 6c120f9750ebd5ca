"""Choose the sheet or the delimiter of a table, and gather the columns under its header."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import listed, warn
from sweep.study import source
from sweep.study.tables.delimited import UnclosedError, text_pages
from sweep.study.tables.frames import memory_page
from sweep.study.tables.header import ROWS_BELOW, Header, find_header, read_headings
from sweep.study.tables.names import Heading, Names
from sweep.study.tables.pages import END, Page, Row, Rows, cells_of, is_number
from sweep.study.tables.workbook import is_workbook, workbook_pages
from sweep.units.text import clean, shown

_BATCH = 500
_EMPTY_CELL = re.compile(rf"{END}\s*{END}")


@dataclass(frozen=True)
class Sheet:
    page: Page
    above: Sequence[Row]
    """The rows before the first design, the header among them."""
    header: Header
    headings: dict[int, Heading]
    """For the columns that name a quantity."""
    unit_row: Row
    columns: list[str]
    numbers: NDArray[np.int64]
    """Each row's number, as a spreadsheet shows it."""
    remarks: dict[str, str]
    """The texts around the table, by where they stand."""

    def title(self, column: int) -> str:
        return clean(self.header.cells[column][: _limits.VALUE_LENGTH])

    def rows_at(self, indexes: Sequence[int]) -> Iterator[Row]:
        picked = [[cells[index] for index in indexes] for cells in map(cells_of, self.columns if indexes else ())]
        return zip(*picked, strict=True)

    def without(self, indexes: Sequence[int]) -> "Sheet":
        if not indexes:
            return self
        kept = np.ones(len(self.numbers) + 1, bool)  # the last is for what follows a column's last END
        kept[list(indexes)] = False
        columns = [END.join(compress(column.split(END), kept.tolist())) for column in self.columns]
        return replace(self, columns=columns, numbers=self.numbers[kept[:-1]])


def read_sheet(table: Any, names: Names) -> Sheet:
    """`table` is a path, a DataFrame or a mapping of columns."""
    pages = _pages(table)
    tops = [_top(page) for page in pages]
    headers = [find_header(top, names) for top in tops]
    chosen = _choose(pages, headers)
    page, top, header = pages[chosen], tops[chosen], headers[chosen]
    if not header.named and not any(map(names.read, header.cells)):
        raise InputError(_why_no_header(page, top, header, names))
    headings, unit_row, start = read_headings(top, header, names)
    remarks = {f"row {index + 1}": ", ".join(row) for index, row in enumerate(top[:start]) if index != header.index}
    remarks = {where: text for where, text in remarks.items() if text != ", ".join(unit_row)} | page.marks.comments
    for other, other_top, other_header in zip(pages, tops, headers, strict=True):
        if other.name != page.name and not other_header.has_data:
            remarks[f"the sheet {shown(other.name)}"] = "\n".join(map(", ".join, other_top))
    first = 1 if page.in_memory else start + 1
    columns, numbers = _gather(islice(page.rows(), start, None), len(header.cells), first, names)
    return Sheet(page, top[:start], header, headings, unit_row, columns, numbers, remarks)


def _pages(table: Any) -> list[Page]:
    if not isinstance(table, Path):
        return [memory_page(table)]
    data = source.read_bytes(table, _limits.TABLE_BYTES)
    return workbook_pages(data) if is_workbook(data) else text_pages(source.decode(data))


def _top(page: Page) -> list[Row]:
    rows: list[Row] = []
    with suppress(UnclosedError):  # it may be closed under another delimiter; if not, it is met again
        rows.extend(islice(page.rows(), _limits.TITLE_ROWS + 1 + ROWS_BELOW))
    return rows


def _choose(pages: Sequence[Page], headers: Sequence[Header]) -> int:
    """The delimiter that brings out most names, or the first visible sheet that has numbers under a name."""
    if not pages:
        raise InputError("the workbook has no sheet of cells")
    if pages[0].delimiter:
        return max(range(len(pages)), key=lambda index: (headers[index].named, len(headers[index].cells)))
    ranks = [(not p.hidden, h.has_data, h.named > 0, len(h.cells) > 0) for p, h in zip(pages, headers, strict=True)]
    chosen = ranks.index(max(ranks))
    others = [
        page.name + " (hidden)" * page.hidden
        for index, (page, header) in enumerate(zip(pages, headers, strict=True))
        if index != chosen and header.has_data
    ]
    if others:
        fix = "move the one that is meant to the front, or put all rows on one sheet"
        warn(f"several sheets hold tables; only {shown(pages[chosen].name)} is read, not {listed(others)}; {fix}")
    return chosen


def _why_no_header(page: Page, top: Sequence[Row], header: Header, names: Names) -> str:
    if not header.cells:
        next(islice(page.rows(), len(top), None), None)  # an unclosed quotation mark may be the cause
        if len(top) <= _limits.TITLE_ROWS:
            return "the table is empty"
    for cell in header.cells:
        if names.nearest(cell, 0.8) or "diameter" in cell.lower():
            return f"unknown column {shown(cell)}; {names.hint(cell)}"
    message = "no column names an input; head each with a name and a unit, as in 'radius [mm]'"
    if len(top) > _limits.TITLE_ROWS + 1:
        message += f", with no more than {_limits.TITLE_ROWS} title rows above the header"
    return f"{message}; {names.hint('')}"


def _gather(rows: Rows, width: int, first: int, names: Names) -> tuple[list[str], NDArray[np.int64]]:
    """The columns under the header, without empty rows, and the numbers of the rows."""
    pieces: list[list[str]] = [[] for _ in range(width)]
    all_numbers = [np.empty(0, np.int64)]
    count = 0
    while batch := list(islice(rows, _BATCH)):
        numbers = np.arange(first, first + len(batch))
        first += len(batch)
        columns = _joined(batch) if set(map(len, batch)) == {width} else []
        if all(_EMPTY_CELL.search(END + column) for column in columns):
            kept = [index for index, row in enumerate(batch) if "".join(row).strip()]
            columns = _joined([_fitted(batch[index], width, int(numbers[index]), names) for index in kept])
            numbers = numbers[kept]
        count += len(numbers)
        if count > _limits.TABLE_ROWS or count * width > _limits.TABLE_CELLS:
            raise InputError(f"more than the {_limits.TABLE_ROWS:,} rows or {_limits.TABLE_CELLS:,} cells allowed")
        all_numbers.append(numbers)
        for piece, column in zip(pieces, columns, strict=False):
            piece.append(column)
    return ["".join(piece) for piece in pieces], np.concatenate(all_numbers)


def _joined(rows: Sequence[Row]) -> list[str]:
    return [END.join(column) + END for column in zip(*rows, strict=True)]


def _fitted(row: Row, width: int, number: int, names: Names) -> Row:
    """A row as wide as the header. A comment or a note may run over, and is put together again."""
    if "".join(row[width:]).strip():
        is_comment = row[0].startswith("# ")
        if not is_comment and any(map(is_number, row)):
            raise InputError(f"row {number} has more cells than the header; put a cell that holds a comma in quotes")
        if not is_comment and names.count(row):
            raise second_table(number)
        row = [", ".join(row)]
    return [*row[:width], *[""] * (width - len(row))]


def second_table(number: int) -> InputError:
    return InputError(f"row {number} begins a second table; join the two under one header, or give each its own file")
