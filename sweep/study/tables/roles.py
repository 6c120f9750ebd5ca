"""Settle what each column is: an input, the labels, or something to leave alone."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from sweep._errors import InputError
from sweep._limits import VALUE_LENGTH
from sweep._messages import listed, warn
from sweep.study.tables.cells import DATE, suffix_of
from sweep.study.tables.names import Heading, Names, is_lone_unit, split_header, unit_text
from sweep.study.tables.pages import END, cells_of, first_cells, holds_numbers, is_number
from sweep.study.tables.sheets import Sheet
from sweep.units.text import shown, spelling

_LABELS = ("label", "name", "case", "design", "variant", "tag", "part", "id", "no", "nr", "number", "index", "#", "")
"""Headers of the label column, the likeliest first."""
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_IDENTIFYING = re.compile(
    r"(?:^|_)(?:id|no|nr|num|number|#|№|label|name|code|ref|serial|sn|s/n|pn|p/n|sku|\w*nummer|номер)$"
    r"|^(?:run|item|pos|row|line|test|trial|sample|specimen|size|type|model|drawing|dwg|article|station|teil\w*)$"
)
_BOOKKEEPING = re.compile(
    r"(?:^|_)(?:date|datum|year|timestamp|qty|quantity|pcs|menge|anzahl|stück|cost|price|preis|weight|gewicht|stock"
    r"|rev|revision|version|batch|lot|order|priority|status|lead_time)(?:_|$)"
)
_UNPRINTED = re.compile("[\\x01-\\x1f\\x7f-\\xa0\\u202f]+")
_GUARD = re.compile(rf"(?<={END})'(?=\s*[-=+@]|# )")
"""The apostrophe that keeps a spreadsheet from taking a label for a formula."""


def find_inputs(sheet: Sheet, names: Names, stated: Collection[str]) -> dict[int, Heading]:
    """The columns that name a quantity. `stated` are the inputs that the study gives elsewhere."""
    inputs = {column: heading for column, heading in sheet.headings.items() if not heading.may_be_label}
    for column, heading in sheet.headings.items():
        if heading.may_be_label and _is_diameter(sheet, column, inputs, stated, names):
            inputs[column] = heading
    for name, count in Counter(heading.name for heading in inputs.values()).items():
        if count > 1:
            raise InputError(f"there are two columns of '{name}'; delete one")
    if not inputs:
        raise InputError("no column names an input; head each with a name and a unit, as in 'radius [mm]'")
    return dict(sorted(inputs.items()))


def _is_diameter(
    sheet: Sheet, column: int, inputs: Mapping[int, Heading], stated: Collection[str], names: Names
) -> bool:
    """Whether a column headed `ID`, with no unit in its header, holds inner diameters and not labels."""
    name, cells = sheet.headings[column].name, first_cells(sheet.columns[column])[:20]
    numbers = [cell for cell in cells if is_number(cell)]
    units = {*map(suffix_of, numbers), *sheet.page.marks.formats.get(column, ())} - {""}
    if units and all(is_lone_unit(unit) and names.fits(name, unit) for unit in units):
        return True
    given = {*stated, *(heading.name for heading in inputs.values())}
    if units or 2 * len(numbers) <= len(cells) or given & {name, name.replace("diameter", "radius")}:
        return False
    outer = next((other for other, head in inputs.items() if head.name == name.replace("inner", "outer")), None)
    whole = all(cell.isdigit() for cell in numbers)
    if outer is None and whole:
        return False
    if outer is not None and abs(outer - column) == 1 and not whole and not inputs[outer].unit:
        return True
    title = sheet.title(column)
    fix = f"head it '{title} [{inputs[outer].unit or 'mm' if outer is not None else 'mm'}]', or 'label'"
    raise InputError(f"column {shown(title)} may hold inner diameters or labels; {fix}")


def read_labels(sheet: Sheet, inputs: Collection[int], results: Collection[int], names: Names) -> list[str] | None:
    """The labels of the rows, if a column has them. A row without one takes its number.

    `results` are columns that are ignored since they are computed. Those to their right came with the same export.
    """
    others = [column for column in range(len(sheet.columns)) if column not in inputs and column not in results]
    ranks = {column: _rank(sheet, column, names, column > min(results, default=column)) for column in others}
    filled = [column for column in others if first_cells(sheet.columns[column])]
    chosen = min((column for column in filled if ranks[column] is not None), key=lambda c: ranks[c] or 0, default=None)
    ignored = [
        sheet.title(column) or f"column {column + 1}"
        for column in filled
        if column != chosen and not _says_it_is_no_input(sheet, column)
    ]
    if ignored:
        labelled = "" if chosen is None else f"; the labels are in {shown(sheet.title(chosen))}"
        warn(f"{listed(ignored)} is no input and is ignored{labelled}")
    if chosen is None:
        return None
    text = _UNPRINTED.sub(" ", sheet.columns[chosen])
    text = _GUARD.sub("", END + text)[1:] if "'" in text else text
    labels = list(map(str.strip, cells_of(text)))
    if "" in labels:
        labels = [label or f"row {number}" for label, number in zip(labels, sheet.numbers.tolist(), strict=True)]
    return labels


def _word(sheet: Sheet, column: int) -> str:
    return re.sub(
        r"[._:]+", "_", spelling(split_header(sheet.title(column))[0].lstrip("# ") or sheet.title(column)[:1])
    )


def _says_it_is_no_input(sheet: Sheet, column: int) -> bool:
    word = _word(sheet, column).strip("_")
    if not word:
        return not any(map(first_cells, sheet.columns[:column]))
    return word in _LABELS or word.partition("_")[0] in _NOTES or (sheet.page.indexed and not column)


def _rank(sheet: Sheet, column: int, names: Names, exported: bool) -> float | None:
    """How well a column that is no input suits as the labels, the least best. One that may be an input is refused."""
    title, word, cells = sheet.title(column), _word(sheet, column).strip("_"), sheet.columns[column]
    is_first = not any(map(first_cells, sheet.columns[:column]))
    numeric = holds_numbers(cells) and not any(DATE.fullmatch(cell) for cell in first_cells(cells)[:1])
    if not title and not is_first:
        if numeric:
            raise InputError(f"column {column + 1} has cells but no header; name it, or delete it")
        return None
    if word in _LABELS and not (word == "id" and _has_unit(sheet, column)):
        return _LABELS.index(word)
    if word.partition("_")[0] in _NOTES:
        return len(_LABELS) + 1 if word in _NOTES and not exported else None
    if sheet.page.indexed and not column and not _has_unit(sheet, column) and not names.nearest(title, 0.8):
        return -1
    if not _has_unit(sheet, column) and _IDENTIFYING.search(word) and not (numeric and names.nearest(title, 0.8)):
        return None if exported else _LABELS.index("id") - 0.25
    if not names.nearest(title, 0.8) or exported:
        if _BOOKKEEPING.search(word):
            return len(_LABELS) if is_first else None
        if exported or not first_cells(cells):
            return None
        if not numeric or (not _has_unit(sheet, column) and _are_codes(first_cells(cells))):
            return _LABELS.index("id") - 0.5
    fix = "a column that is no input must be headed 'label', or begin with 'note'"
    raise InputError(f"unknown column {shown(title[:VALUE_LENGTH])}; {names.hint(title)} ({fix})")


def _has_unit(sheet: Sheet, column: int) -> bool:
    units = [split_header(sheet.title(column))[1], *map(unit_text, sheet.unit_row[column : column + 1])]
    return any(map(is_lone_unit, units))


def _are_codes(cells: Sequence[str]) -> bool:
    """Whether cells that begin with digits are such as 007 or 4711-B2, which no quantity is."""
    return any(re.fullmatch(r"0\d+|\d+[-_][^\W_]{2,}[-\w]*|\d+-[^\W\d]", cell) for cell in cells)
