"""Warn of units that a table shows where they are not read: in number formats, titles, comments and notes."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from sweep._messages import warn
from sweep.model import Quantity
from sweep.study.tables.names import is_lone_unit
from sweep.study.tables.pages import PERCENT
from sweep.study.tables.sheets import Sheet
from sweep.units.convert import conversion, fits, unit_label
from sweep.units.text import clean, shown

_WORD = re.compile(r"[^\s,;:=|()[\]{}]+")
_LONGEST = 20_000


def check_marks(sheet: Sheet, column: int, quantity: Quantity, unit: str) -> bool:
    """Warn where a workbook shows a column otherwise than it is read, and say whether a format has a unit."""
    if found := sheet.page.marks.uncalculated.get(column):
        warn(
            f"row {found[0]}: the workbook was never calculated, so the formula {shown(found[1])} is read as 0; "
            "open it in a spreadsheet program and save it"
        )
    for shows, rows in sheet.page.marks.formats.get(column, {}).items():
        differs = shows != PERCENT and is_lone_unit(shows) and not _same(shows, unit, quantity)
        if differs and (rows := np.intersect1d(rows, sheet.numbers).tolist()):
            warn(
                f"row {rows[0]}: the cell's format shows {shown(shows)}, but formats are not read, so its number is "
                f"taken {_reading(unit, quantity)}; {_fix(quantity, shows)}"
            )
            return True
    return False


def check_remarks(remarks: Mapping[str, str], quantity: Quantity) -> bool:
    """Warn if a text near the table names a unit for a column that has none, and say whether one does."""
    mentions = [
        (where, unit) for where, text in remarks.items() for unit in units_in(text) if fits(unit, quantity.unit)
    ]
    if not mentions or any(_same(unit, "", quantity) for _, unit in mentions):
        return False
    where, unit = mentions[0]
    warn(
        f"{where} mentions {shown(unit)}, but this column has no unit and is read {_reading('', quantity)}; "
        f"{_fix(quantity, unit)}"
    )
    return True


def units_in(text: str) -> Iterator[str]:
    """The everyday units that a text names by themselves, and not after a number.

    >>> list(units_in("Sizes in inches, loads in psi, tested at 3000 rpm"))
    ['inches', 'psi']
    """
    text = clean(text[:_LONGEST])
    for match in _WORD.finditer(text):
        word, before, after = match[0].rstrip(".!"), text[: match.start()][-20:].rstrip(), text[match.end() :][:2]
        if before[-1:].isdigit() or not is_lone_unit(word):
            continue
        # "in" and single letters are words too, so they count only where a unit is announced or stands alone.
        announced = not before or bool(re.search(r"(?:[\[(:=,;#]|\bin|\bunits?)$", before, re.IGNORECASE))
        alone = not after[1:2].isalnum() or after[0] != " "
        if (len(word) > 1 and word.lower() != "in") or (announced and alone):
            yield word


def _same(one: str, other: str, quantity: Quantity) -> bool:
    return fits(one, quantity.unit) and conversion(one, quantity.unit) == conversion(
        other or quantity.unit, quantity.unit
    )


def _reading(unit: str, quantity: Quantity) -> str:
    return f"in {unit_label(unit or quantity.unit)}" if unit or quantity.unit else "as a plain number"


def _fix(quantity: Quantity, unit: str) -> str:
    return f"write the unit in the header, as in '{quantity.name} [{unit_label(unit)}]'"
