"""Rows of text from a delimited file, a workbook or columns in memory, and the header among them."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import warn
from sweep.study import source
from sweep.units.numerals import shown

END = "\0"
"""Follows each cell of a column, which is kept as one text: a list would take ten times the memory."""
_PIECE = 1 << 20
_BATCH = 500
_ODD = re.compile(rf"{END}(?:\s*{END}|# )")
"""A first cell that an empty row or a comment would have."""
_LAST_LINE = "\0"
"""Put after a text, to show whether its last quotation mark is closed."""
_DAMAGED = "the workbook is damaged or is not xlsx; save it again as xlsx or CSV"
Rows = Iterator[Sequence[str]]


@dataclass(frozen=True)
class Sheet:
    header: Sequence[str]
    columns: list[str]
    numbers: NDArray[np.int64]
    """Each row's number, as a spreadsheet shows it."""
    delimiter: str
    """Empty where the cells did not come from a text."""


def read_sheet(cases: Any, score: Callable[[Sequence[str]], int]) -> Sheet:
    """`score` counts the inputs that a row names. The header is the first row that names the most."""
    readings: dict[str, Callable[[], Rows]]
    delimited = False
    if not isinstance(cases, Path):
        readings = {"": partial(_memory_rows, cases)}
    elif (data := source.read_bytes(cases, _limits.TABLE_BYTES)).startswith(b"PK\3\4"):
        readings = _workbook(data)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("the workbook is in the old xls format, or has a password; save it as xlsx or CSV")
    else:
        text, delimited = source.decode(data), True
        if text.count("\n") > _limits.TABLE_ROWS + _limits.TITLE_ROWS:
            raise InputError(f"the table has more than the {_limits.TABLE_ROWS:,} rows allowed")
        readings = {delimiter: partial(_text_rows, text, delimiter) for delimiter in "\t;,|"}
    found = {name: _find_header(rows(), score) for name, rows in readings.items()}
    # The delimiter is the one that brings out most names; of several sheets, the first that has any.
    name = max(found, key=lambda name: found[name][:2] if delimited else (found[name][0] > 0, found[name][1] > 0))
    if not delimited and sum(named > 0 for named, _, _ in found.values()) > 1:
        warn(f"several sheets hold cases; only {shown(name)} is read")
    _, width, place = found[name]
    if not width:
        raise InputError("the table is empty")
    rows = readings[name]()
    header = next(islice(rows, place, None))
    return Sheet(header, *_gather(rows, len(header), place + 2), name if delimited else "")


def _find_header(rows: Rows, score: Callable[[Sequence[str]], int]) -> tuple[int, int, int]:
    """How many inputs it names, how many cells it has, and its place."""
    best = (0, 0, 0)
    try:
        for place, row in enumerate(islice(rows, _limits.TITLE_ROWS + 1)):
            cells = [cell for cell in row if cell.strip()]
            if len(cells) > _limits.TABLE_COLUMNS or len(row) > 16384:
                raise InputError(f"row {place + 1} has more than the {_limits.TABLE_COLUMNS} columns allowed")
            mark = (score(cells), len(row) if cells else 0, place)
            best = mark if mark[0] > best[0] or (not best[0] and mark[1] > best[1]) else best
    except _UnclosedError:
        pass  # it may be closed under another delimiter; if not, it is met again
    return best


def _gather(rows: Rows, width: int, first: int) -> tuple[list[str], NDArray[np.int64]]:
    """The columns under the header, without empty rows and comments."""
    pieces: list[list[str]] = [[] for _ in range(width)]
    numbers = [np.empty(0, np.int64)]
    count = 0
    while batch := list(islice(rows, _BATCH)):
        places = np.arange(first, first := first + len(batch))
        if set(map(len, batch)) != {width} or _ODD.search(END.join(["", *(row[0] for row in batch), ""])):
            kept = [place for place, row in enumerate(batch) if not _is_void(row)]
            batch, places = [_fitted(batch[place], width, int(places[place])) for place in kept], places[kept]
        count += len(batch)
        if count > _limits.TABLE_ROWS or count * width > _limits.TABLE_CELLS:
            raise InputError(f"more than the {_limits.TABLE_ROWS:,} rows or {_limits.TABLE_CELLS:,} cells allowed")
        numbers.append(places)
        for piece, column in zip(pieces, zip(*batch, strict=True), strict=False):
            piece.append(END.join(column) + END)
    return ["".join(piece) for piece in pieces], np.concatenate(numbers)


def _is_void(row: Sequence[str]) -> bool:
    """Whether a row is empty, or a comment. A label may begin with # too, but then numbers follow."""
    if row and row[0].startswith("# "):
        return not any(cell.strip()[:1].isdigit() for cell in row[1:])
    return not "".join(row).strip()


def _fitted(row: Sequence[str], width: int, number: int) -> list[str]:
    if "".join(row[width:]).strip():
        raise InputError(f"row {number} has more cells than the header; put a cell that holds a comma in quotes")
    return [*row[:width], *[""] * (width - len(row))]


class _UnclosedError(InputError):
    """A quotation mark that opens a cell is never closed."""


def _text_rows(text: str, delimiter: str) -> Rows:
    reader = csv.reader(chain(_lines(text), [_LAST_LINE]), delimiter=delimiter, skipinitialspace=True)

    def batches() -> Iterator[list[list[str]]]:
        count, last, batch = 0, [""], list[list[str]]()
        with suppress(csv.Error):
            while True:
                batch.extend(islice(reader, _BATCH if count > _limits.TITLE_ROWS else 1))
                if (last := batch[-1]) and last[-1].endswith(_LAST_LINE):
                    batch.pop()
                    yield batch
                    break
                yield batch
                count, batch = count + len(batch), []
        if last != [_LAST_LINE]:
            row = count + len(batch) + 1
            raise _UnclosedError(f"row {row} opens a quotation mark and never closes it, or has a very long cell")

    return chain.from_iterable(batches())


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = len(text) if len(text) - start <= _PIECE else text.rfind("\n", start, start + _PIECE) + 1
        if not stop:
            raise InputError(f"a line is longer than the {_PIECE:,} characters allowed")
        yield from io.StringIO(text[start:stop])
        start = stop


def _texts(row: Iterable[Any]) -> list[str]:
    return [
        repr(cell).removesuffix(".0") if type(cell) is float else "" if cell is None else str(cell).replace(END, "")
        for cell in row
    ]


def _memory_rows(table: Any) -> Rows:
    if hasattr(table, "reset_index") and hasattr(table, "columns"):
        named = table.index.name is not None or table.index.dtype.kind not in "iu"
        table = table.reset_index() if named else table
    elif not isinstance(table, Mapping):
        raise InputError(f'expected the path of a table, such as "designs.csv", not {shown(table)}')
    header, columns = [], list[Any]()
    for name, column in table.items():
        if not isinstance(column, list | tuple | range) and getattr(column, "ndim", 0) != 1:
            raise InputError(f"column {shown(name)} must be a list of values, not {shown(column)}")
        if columns and len(column) != len(columns[0]):
            raise InputError(f"column {shown(name)} has {len(column)} values, but the first has {len(columns[0])}")
        header.append(str(name))
        columns.append(column)
    yield header
    yield from map(_texts, zip(*columns, strict=True))


def _workbook(data: bytes) -> dict[str, Callable[[], Rows]]:
    """The rows of each visible sheet. Formulas give the values that were saved with them."""
    import python_calamine as calamine

    try:
        _check_workbook(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = (calamine.SheetTypeEnum.WorkSheet, calamine.SheetVisibleEnum.Visible)
        sheets = [book.get_sheet_by_name(s.name) for s in book.sheets_metadata if (s.typ, s.visible) == visible]
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, KeyError, RuntimeError):
        raise InputError(_DAMAGED) from None

    def rows(sheet: Any) -> Rows:
        return map(_texts, sheet.iter_rows() if sheet.height else ())

    return {sheet.name: partial(rows, sheet) for sheet in sheets} or {"": lambda: iter(())}


def _check_workbook(data: bytes) -> None:
    """The reader allots the whole rectangle that a sheet's cells span, so a stray far cell must not reach it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        archive.getinfo("xl/workbook.xml")
        if sum(entry.file_size for entry in archive.infolist()) > _limits.WORKBOOK_BYTES:
            raise InputError(f"unpacked, the workbook is larger than the {_limits.WORKBOOK_BYTES >> 20} MiB allowed")
        cells = 0
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as file:
                    cells += _span(file.read)
        if cells > _limits.TABLE_CELLS:
            raise InputError(f"the sheets span more than the {_limits.TABLE_CELLS:,} cells allowed; delete stray cells")


def _span(read: Callable[[int], bytes]) -> int:
    letters, last, piece = {b"A"}, 0, b""
    while more := read(_PIECE):
        piece = piece[-200:] + more
        if filled := re.findall(rb' r="([A-Z]{1,7})(\d{1,10})"[^<>/]{0,100}>', piece):
            letters.update(column for column, _ in filled)
            last = max(last, int(filled[-1][1]))
    widest = max(letters, key=lambda column: (len(column), column))
    return last * sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(widest)))
