"""Tell the designs from the other rows: comments, notes, totals and further tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from sweep._messages import warn
from sweep.study.tables.cells import ERROR
from sweep.study.tables.header import heads_numbers
from sweep.study.tables.names import Heading, Names
from sweep.study.tables.pages import NUMBER_START, Row, find_cells, first_cells, is_number
from sweep.study.tables.sheets import Sheet, second_table
from sweep.study.tables.totals import find_totals, is_total
from sweep.units.text import shown, spelling

_NOTE = re.compile(
    r"\s*(?:[*†‡¹²³]|(?:foot)?notes?\b|remarks?\b|sources?\b|comments?\b|n\.?b\b|hinweis|anmerkung)", re.I
)
_MOST_ODD_ROWS = 10_000


def designs_only(sheet: Sheet, inputs: Mapping[int, Heading], names: Names, empty: bool) -> Sheet:
    """The sheet without the rows that are no designs. Only those that say so themselves go without a warning."""
    sheet = _without_comments(sheet, inputs)
    numeric = [
        column
        for column, heading in inputs.items()
        if names.is_numeric(heading.name)
        and (heading.name in names.quantities or any(map(is_number, first_cells(sheet.columns[column]))))
    ]
    pattern = f"(?![0-9]|{NUMBER_START})" if numeric else r"\s*\0"
    odd = list(islice(find_cells(sheet.columns[(numeric or list(inputs))[0]], pattern), _MOST_ODD_ROWS))
    odd = sorted({*odd, *find_totals(sheet, inputs)})
    dropped, notes, remarks = list[int](), list[tuple[int, str]](), dict(sheet.remarks)
    for index, row in zip(odd, sheet.rows_at(odd), strict=True):
        number, text = int(sheet.numbers[index]), ", ".join(cell.strip() for cell in row if cell.strip())
        has_numbers = any(is_number(row[column]) for column in numeric)
        if _repeats_header(row, sheet):
            pass
        elif not has_numbers and _is_header(row, inputs, names):
            raise second_table(number)
        elif is_total(text.partition(", ")[0]) and (empty or not _is_complete(row, inputs, numeric)):
            warn(f"row {number}, {shown(text.partition(', ')[0])}, is a total and is passed over")
        elif not has_numbers and _is_note(row, inputs, numeric) and not (empty and _is_name(text)):
            remarks[f"row {number}"] = text
            notes += [] if _NOTE.match(text) else [(number, text)]
        else:
            continue
        dropped.append(index)
    if notes:
        more = f", like {len(notes) - 1} more" * (len(notes) > 1)
        warn(f"row {notes[0][0]}, {shown(notes[0][1])}, has no values and is passed over as a note{more}")
    return replace(sheet.without(dropped), remarks=remarks)


def _without_comments(sheet: Sheet, inputs: Collection[int]) -> Sheet:
    """A row that begins with "# " is a comment. Labels may begin with # too, as "#1" does."""
    column = next((index for index, cell in enumerate(sheet.header.cells) if cell.strip()), 0)
    column = 0 if first_cells(sheet.columns[0]) else column
    text = sheet.columns[column]
    marked = list(find_cells(text, f"(?!{ERROR})(?:#|//)")) if "#" in text or "//" in text else []
    if len(marked) == len(sheet.numbers) and column not in inputs:
        return sheet
    comments, doubtful, remarks = [], [], dict(sheet.remarks)
    for index, row in zip(marked, sheet.rows_at(marked), strict=True):
        cell, number = row[column], sheet.numbers[index]
        is_design = column not in inputs and any(is_number(row[other]) for other in inputs)
        if cell.startswith("# ") or not is_design:
            comments.append(index)
            if not is_design:
                remarks[f"row {number}"] = ", ".join(row)
            elif cell[2:].strip().isdigit():
                doubtful.append(f"row {number}, {shown(cell)}, is passed over as a comment; for a label, write #1")
        elif not is_number(cell[1:]):
            doubtful.append(f"row {number}, {shown(cell)}, is read as a design; to leave it out, begin it with '# '")
    for message in doubtful[:1]:
        warn(message)
    return replace(sheet.without(comments), remarks=remarks)


def _repeats_header(row: Row, sheet: Sheet) -> bool:
    """As where files were joined, or a report has the header on each page."""
    return _filled(row) in (_filled(sheet.header.cells), _filled(sheet.unit_row))


def _filled(row: Row) -> dict[int, str]:
    return {column: spelling(cell) for column, cell in enumerate(row) if cell.strip()}


def _is_header(row: Row, inputs: Collection[int], names: Names) -> bool:
    filled = sum(bool(cell.strip()) for cell in row)
    return names.count(row) > 0 and filled >= min(2, len(inputs)) and not any(map(is_number, row))


def _is_complete(row: Row, inputs: Collection[int], numeric: Sequence[int]) -> bool:
    return all(is_number(row[column]) if column in numeric else row[column].strip() for column in inputs)


def _is_note(row: Row, inputs: Collection[int], numeric: Sequence[int]) -> bool:
    """Whether a row without numbers is running text, and not a design whose cells are wrong."""
    first, *rest = (column for column, cell in enumerate(row) if cell.strip())
    cell = row[first].strip()
    if _NOTE.match(cell) and numeric and (first not in inputs or first in numeric):
        return True
    is_sentence = first in numeric and " " in cell and not cell.startswith("=")
    return (first not in inputs or is_sentence) and not any(column in inputs for column in rest)


def _is_name(text: str) -> bool:
    return len(text.split()) < 3 and not _NOTE.match(text)


def check_rows_above(sheet: Sheet, numeric: Collection[int], names: Names, given: Collection[str]) -> None:
    """Warn of title rows that hold more than a title: another table, a design, or the value of an input."""
    above = sheet.above[: sheet.header.index]
    for index, row in enumerate(above):
        filled = [cell for cell in row if cell.strip()]
        if not filled or filled[0].startswith("#"):
            continue
        where = f"row {index + 1}, above the header in row {len(above) + 1},"
        counts_columns = filled == [str(number + 1) for number in range(len(filled))]
        if not any(map(is_number, row)) and heads_numbers(row, above[index + 1 :], names):
            return warn(f"{where} begins another table, whose rows are passed over; join the two under one header")
        if len(numeric) > 1 and not counts_columns and all(is_number("".join(row[c : c + 1])) for c in numeric):
            return warn(f"{where} looks like a design but is passed over; move it under the header")
        key, value = [*re.split(r"\s*[:=]\s*(?=\S)", filled[0], maxsplit=1), *filled[1:], ""][:2]
        heading = names.read(key.rstrip(" ="))
        if not heading or heading.may_be_label or heading.name in given:
            continue
        if is_number(value) if names.is_numeric(heading.name) else value and not names.read(value):
            warn(f"{where} gives '{heading.name}' but is passed over; make it a column, or put it under [inputs]")
    return None
