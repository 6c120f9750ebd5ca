"""The cells of one column of cases, as SI values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sweep._errors import InputError
from sweep._messages import within
from sweep.model import Quantity, Table
from sweep.study.choices import find_row
from sweep.study.given import Given, check_value, doubt_bare, doubt_several, held, read_one
from sweep.study.tables.sheets import END
from sweep.study.values import Array
from sweep.units.convert import parse_unit, scaled
from sweep.units.numerals import clean, decimal_mark, split_number

AXIS = "case"
_EVIDENCE = 2000
"""How many of a column's cells with a point, and with a comma, are asked which is the decimal mark."""
_T = TypeVar("_T")


def find_decimal(columns: Sequence[str], delimiter: str) -> str | None:
    """How a table's numbers show that 1,500 and 1.500 are to be read; see `split_number`.

    A decimal point elsewhere is not enough to make 1,500 a thousand and a half: a typist may mix the two marks.
    """
    if not delimiter:
        return None
    proven, grouped = set[str | None](), False
    for column in columns:
        for mark in filter(column.__contains__, ".,"):
            for match in islice(re.finditer(f"{END}([^{END}{mark}]*+[{mark}][^{END}]*)", END + column), _EVIDENCE):
                proven.add(found := decimal_mark(match[1]))
                grouped |= found == "." and "," in match[1]
    if "," in proven:
        return "?" if "." in proven else ","
    if "." in proven:
        return "." if grouped else None
    return "?" if delimiter == ";" else None


@dataclass(frozen=True)
class Column:
    text: str
    numbers: NDArray[np.int64]
    """Of the rows."""

    def read(self, quantity: Quantity, table: Table | None, unit: str, decimal: str | None) -> Given:
        """`unit` is the header's, and holds for the cells that have none of their own."""
        if table:
            names, codes = self._distinct(lambda cell: find_row(cell.strip(), table.rows, table))
            labels = {name: place for place, name in enumerate(dict.fromkeys(names))}
            return held((AXIS,), np.array([labels[name] for name in names], dtype=float)[codes], labels=list(labels))
        if quantity.kind in ("flag", "category"):
            kinds, codes = self._distinct(lambda cell: read_one(cell, quantity)[0])
            return held((AXIS,), np.array(kinds)[codes])
        values, units, codes = self._alike(decimal) or self._mixed(decimal)
        units = [own or unit for own in units]
        firsts = np.unique(codes, return_index=True)[1]
        for code, typed in enumerate(units):
            with within(f"row {self.numbers[firsts[code]]}"):
                values[codes == code] = scaled(values[codes == code], quantity.unit, typed)
        with np.errstate(invalid="ignore"):
            refused = np.flatnonzero(~quantity.admits(values))
        for place in refused[:1]:
            with within(f"row {self.numbers[place]}"):
                check_value(float(values[place]), quantity, units[codes[place]])
        if units == [""]:
            doubt_bare(float(values[np.abs(values).argmax()]), quantity)
        elif "" in units:
            bare = np.flatnonzero(codes == units.index(""))
            places = [bare[np.abs(values[bare]).argmax()], *firsts]
            doubt_several([(float(values[place]), units[codes[place]]) for place in places], quantity)
        return held((AXIS,), values, unit or next(filter(None, units), ""))

    def _alike(self, decimal: str | None) -> tuple[Array, list[str], Any] | None:
        """The quick way, for plain numbers that are all followed by the same unit or by none."""
        text = self.text
        if decimal in (",", "?") and "." in text:
            return None
        text = text.replace(",", ".") if decimal == "," else text
        first = text[: text.index(END)]
        suffix = re.sub(r"^\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?", "", first).rstrip()
        try:
            if suffix and (split_number(first)[1] != clean(suffix) or text.count(suffix + END) != len(self.numbers)):
                return None
            values = np.array(text.split(suffix + END)[:-1], dtype=float)
        except ValueError:
            return None
        return (values, [clean(suffix)], np.zeros(len(values), np.int8)) if np.isfinite(values).all() else None

    def _mixed(self, decimal: str | None) -> tuple[Array, list[str], Any]:
        units: dict[str, int] = {}

        def read(cell: str) -> complex:
            number, unit = split_number(cell, decimal)
            if unit not in units:
                parse_unit(unit)  # an unknown unit is refused at its first row
                units[unit] = len(units)
            return complex(number, units[unit])

        cells, codes = self._distinct(read)
        pairs = np.array(cells)[codes]
        return pairs.real.copy(), list(units), pairs.imag.astype(np.intp)

    def _distinct(self, read: Callable[[str], _T]) -> tuple[list[_T], NDArray[np.intp]]:
        """Each distinct cell, read once, and each row's place among them."""
        places: dict[str, int] = {}
        codes = np.array([places.setdefault(cell, len(places)) for cell in cells_of(self.text)], dtype=np.intp)
        results = list[_T]()
        try:
            for cell in places:
                if not cell.strip():
                    raise InputError("the cell is empty; fill it in, or delete the row")
                results.append(read(cell))
        except InputError as error:
            raise InputError(f"row {self.numbers[np.argmax(codes == len(results))]}: {error}") from None
        return results, codes


def cells_of(column: str) -> list[str]:
    return column.split(END)[:-1]
