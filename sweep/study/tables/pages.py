"""What every source of a table comes down to: rows of text, and what a workbook knows beyond its values."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from sweep import _limits
from sweep._errors import InputError

END = "\0"
"""Follows each cell of a column, which is kept as one text: a list would take ten times the memory."""
PERCENT = "per cent"
"""The format that shows 0.25 as 25%."""
NUMBER_START = r"\s*[-+−–]?\s?[.,]?[\d¼-¾⅐-⅞]"
Row = Sequence[str]
Rows = Iterator[Row]
_NUMBER_START = re.compile(NUMBER_START)


@dataclass
class Marks:
    """What the values of a sheet do not show. Columns count from 0, and rows from 1 as a spreadsheet numbers them."""

    formats: dict[int, dict[str, list[int]]] = field(default_factory=dict)
    """For each column and each unit that a number format shows in it, the rows."""
    uncalculated: dict[int, tuple[int, str]] = field(default_factory=dict)
    """For each column, the first row and formula whose saved value is only its writer's stand-in."""
    comments: dict[str, str] = field(default_factory=dict)
    """The comments on cells, by where they are."""

    def add_format(self, column: int, unit: str, rows: Iterable[int]) -> None:
        self.formats.setdefault(column, {}).setdefault(unit, []).extend(rows)


@dataclass(frozen=True)
class Page:
    """A sheet of a workbook, a text split at one delimiter, or columns in memory."""

    rows: Callable[[], Rows]
    name: str = ""
    delimiter: str = ""
    hidden: bool = False
    in_memory: bool = False
    """Then the designs are numbered from 1, since no header takes up a row."""
    indexed: bool = False
    """Whether the first column is the index of a DataFrame."""
    marks: Marks = field(default_factory=Marks)


def as_texts(row: Iterable[Any]) -> list[str]:
    """Cells as text that reads back as the same values.

    >>> as_texts([1.0, 0.1, None, "A"])
    ['1', '0.1', '', 'A']
    """
    return [
        repr(cell).removesuffix(".0") if type(cell) is float else "" if cell is None else str(cell).replace(END, "")
        for cell in row
    ]


def cells_of(column: str) -> list[str]:
    return column.split(END)[:-1]


def first_cells(column: str) -> list[str]:
    """Enough of a column's filled cells to tell what it holds."""
    return [cell.strip() for cell in cells_of(column[: column.find(END, 4000) + 1 or None]) if cell.strip()]


def is_number(cell: str) -> bool:
    """Whether a cell begins as a number does."""
    return _NUMBER_START.match(cell) is not None


def holds_numbers(column: str) -> bool:
    cells = first_cells(column)
    return bool(cells) and all(map(is_number, cells))


def find_cells(column: str, pattern: str) -> Iterator[int]:
    """The indexes of the cells that begin with a pattern."""
    text, index, start = END + column, 0, 0
    for match in re.finditer(f"{END}(?={pattern})", text):
        index, start = index + text.count(END, start, match.start()), match.start()
        if start < len(column):
            yield index


def merge_cells(above: Row, row: list[str], columns: Iterable[int]) -> None:
    """Fill the cells of a row that are merged with those above them."""
    for column in columns:
        if column < min(len(above), len(row)) and not row[column]:
            row[column] = above[column]


def check_span(cells: int) -> None:
    if cells > _limits.TABLE_CELLS:
        raise InputError(f"the sheets span more than the {_limits.TABLE_CELLS:,} cells allowed; delete stray cells")
