"""The sheets of an OpenDocument spreadsheet.

Each cell holds both its value and the text that it shows. Calamine would give the first alone, and so lose per cent,
units in formats and errors.
"""

import re
from functools import partial
from itertools import chain, repeat
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from sweep import _limits
from sweep.study.tables.names import is_lone_unit
from sweep.study.tables.pages import PERCENT, Marks, Page, Row, Rows, check_span, merge_cells

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_VALUE_IN = {"float": "value", "percentage": "value", "currency": "value", "date": "date-value"}
_VALUE_IN |= {"time": "time-value", "boolean": "boolean-value"}
_SHOWN_UNIT = re.compile(r"[\d.,\s'-]*\d(?:[eE][-+]?\d+|/\d+)?\s*(\D.*)")


def pages(archive: ZipFile) -> list[Page]:
    found, hidden_styles, sheet, cells = [], set[str | None](), _Sheet(), 0
    with archive.open("content.xml") as file:
        for _, node in iterparse(file):
            if node.tag == _TABLE + "table-row":
                sheet.add(node, cells)
                node.clear()
            elif node.tag == _TABLE + "table":
                hidden = node.get(_TABLE + "style-name", "") in hidden_styles
                found.append(Page(partial(_rows, sheet), node.get(_TABLE + "name", ""), "", hidden, marks=sheet.marks))
                sheet, cells = _Sheet(), cells + sheet.span
                node.clear()
            elif node.tag == _STYLE + "style" and any(part.get(_TABLE + "display") == "false" for part in node):
                hidden_styles.add(node.get(_STYLE + "name"))
    return found


class _Sheet:
    def __init__(self) -> None:
        self.runs: list[tuple[Row, int]] = []
        """Each row, and how often it is repeated."""
        self.marks = Marks()
        self.width = self.height = 0
        """Up to the last filled cell. A sheet is padded with empty ones to its full size."""
        self._count = 0
        self._merged_until: dict[int, int] = {}

    @property
    def span(self) -> int:
        return self.width * self.height

    def add(self, node: Element, earlier_cells: int) -> None:
        first, times = self._count + 1, _count(node, "number-rows-repeated")
        self._count += times
        row, column = list[str](), 0
        for cell in node:
            copies = _count(cell, "number-columns-repeated")
            text, unit = _read_cell(cell)
            for comment in cell.iterfind(_OFFICE + "annotation"):
                self.marks.comments[f"the comment in row {first}, column {column + 1}"] = _paragraphs(comment)
            if text:
                filled = max(copies, _count(cell, "number-columns-spanned") if is_lone_unit(text) else 1)
                self.width, self.height = max(self.width, column + filled), self._count
                check_span(earlier_cells + self.span)
                row[column:] = [""] * (column - len(row)) + [text] * filled
                if (rows := _count(cell, "number-rows-spanned")) > 1:
                    self._merged_until[column] = first + rows - 1
                for index in range(column, column + copies) if unit else ():
                    self.marks.add_format(index, unit, range(first, first + times))
            column += copies
        if merged := [index for index, last in self._merged_until.items() if first <= last and self.runs]:
            row += [""] * (max(merged) + 1 - len(row))
            merge_cells(self.runs[-1][0], row, [index for index in merged if not row[index]])
        self.runs.append((row, times))


def _count(node: Element, attribute: str) -> int:
    return min(max(int(node.get(_TABLE + attribute, 1)), 1), _limits.TABLE_CELLS + 1)


def _read_cell(cell: Element) -> tuple[str, str]:
    """A cell's value as text, and the unit that its format shows."""
    kind, text = cell.get(_OFFICE + "value-type"), _paragraphs(cell)
    if kind not in _VALUE_IN or text.startswith(("#", "Err:")):
        formula = "" if kind else cell.get(_TABLE + "formula", "")
        return text or cell.get(_OFFICE + "string-value") or formula.removeprefix("of:"), ""
    value = cell.get(_OFFICE + _VALUE_IN[kind], "")
    shown = _SHOWN_UNIT.fullmatch(text) if kind == "float" else None
    unit = shown[1] if shown else ""
    return value.removesuffix(".0"), PERCENT if kind == "percentage" else unit


def _paragraphs(node: Element) -> str:
    for space in node.iter(_TEXT + "s"):
        space.text = " "
    return "\n".join("".join(part.itertext()) for part in node.iterfind(_TEXT + "p"))


def _rows(sheet: _Sheet) -> Rows:
    rows = chain.from_iterable(repeat([*row, *[""] * (sheet.width - len(row))], times) for row, times in sheet.runs)
    return (row for _, row in zip(range(sheet.height), rows, strict=False))
