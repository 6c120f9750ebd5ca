"""The cells of one column, as SI values."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sweep._errors import InputError
from sweep._messages import within
from sweep.model import Quantity
from sweep.study.given import check_value, read_one, warn_if_absurd, warn_of_bare_numbers
from sweep.study.tables.pages import END, cells_of
from sweep.study.values import Array
from sweep.units.convert import parse_unit, scaled
from sweep.units.kinds import warn_if_misread
from sweep.units.numerals import split_number
from sweep.units.text import clean, shown

ERROR = r"(?:#(?:[A-ZÄÖÜА-Я][A-ZÄÖÜА-Я/0_]+[!?]|N/A|NV|Н/Д|#+)|Err:\d+)"
"""What a spreadsheet shows for a formula that fails."""
_MONTH = r"(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
DATE = re.compile(
    rf"(?:\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d\d(?:\d\d)?|\d\d?[-. ]+{_MONTH}(?:[- ]\d+)?|{_MONTH}[- ]\d+)"
    r"(?:[ T]\d\d?:[\d:.]+)?|\d\d?:\d\d[\d:.]*|PT\d+H.*",
    re.IGNORECASE,
)
_POINT_THOUSANDS = re.compile(rf"{END}\s*-?([1-9]\d?\d?\.\d{{3}})(?![\d.,eE])")
_DECIMAL_POINT = re.compile(r"\.(?:(?!\d{3}(?!\d))|(?<=\b0\.))")
_T = TypeVar("_T")


@dataclass(frozen=True)
class Cells:
    text: str
    numbers: NDArray[np.int64]
    """Of the rows."""
    empty: bool = False
    """Whether an empty cell is allowed. It is then NaN."""
    exact: bool = False
    """Whether the source holds numbers as such. Only a text can then end in a needless zero."""

    def labels(self, read: Callable[[str], str]) -> tuple[Array, list[str]]:
        """Each row's index among the distinct texts, and those."""
        texts, codes = self._distinct(lambda cell: read(cell.strip()), None)
        indexes = {text: index for index, text in enumerate(dict.fromkeys(filter(None, texts)))}
        return np.array([indexes.get(text or "", math.nan) for text in texts], dtype=float)[codes], list(indexes)

    def kinds(self, quantity: Quantity) -> Array:
        """Flags, or the codes of a category."""
        values, codes = self._distinct(lambda cell: read_one(cell.strip(), quantity)[0], math.nan)
        return np.array(values)[codes]

    def typed(self, unit: str, decimal: str | None, percent_rows: Sequence[int] = ()) -> "Typed":
        """The numbers as they stand. `unit` is the header's, and holds for the cells that have none of their own."""
        numbers, units, codes = self._alike(decimal) or self._mixed(decimal, unit)
        units = [own or unit for own in units]
        if len(percent_rows):  # the workbook holds 0.25 where it shows 25%
            percent = np.isin(self.numbers, percent_rows)
            numbers[percent], codes[percent] = scaled(numbers[percent], "%", "dimensionless"), len(units)
            units.append("%")
        typed = Typed(numbers, units, codes, self.numbers)
        if decimal is None and "." in self.text and not _DECIMAL_POINT.search(self.text):
            self._check_points(typed)
        return typed

    def _check_points(self, typed: "Typed") -> None:
        """Warn where 10.000 may be ten thousand."""
        text = END + self.text
        for match in islice(_POINT_THOUSANDS.finditer(text), 20):
            index = text.count(END, 0, match.start())
            with within(f"row {self.numbers[index]}"):
                unit, is_typed = typed.units[typed.codes[index]], not self.exact or match[1].endswith("0")
                if unit and is_typed and warn_if_misread(match[1], unit):
                    return

    def _alike(self, decimal: str | None) -> tuple[Array, list[str], Any] | None:
        """The quick way, for plain numbers that are all followed by the same unit or by none."""
        text = self.text
        if decimal in (",", "?") and "." in text:
            return None
        text = text.replace(",", ".") if decimal == "," else text
        first = text[: text.index(END)]
        suffix = re.sub(r"^\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?", "", first).rstrip()
        try:
            if suffix and (suffix_of(first) != clean(suffix) or text.count(suffix + END) != len(self.numbers)):
                return None
            parse_unit(clean(suffix))
            values = np.array(text.split(suffix + END)[:-1], dtype=float)
        except ValueError:
            return None
        return (values, [clean(suffix)], np.zeros(len(values), np.int8)) if np.isfinite(values).all() else None

    def _mixed(self, decimal: str | None, header_unit: str) -> tuple[Array, list[str], Any]:
        units: dict[str, int] = {}

        def read(cell: str) -> complex:
            number, unit = split_number(cell, decimal, header_unit)
            if unit not in units:
                parse_unit(unit)  # an unknown unit is refused at its first row
                units[unit] = len(units)
            return complex(number, units[unit])

        cells, codes = self._distinct(read, complex(math.nan, 0))
        pairs = np.array(cells)[codes]
        return pairs.real.copy(), list(units) or [""], pairs.imag.astype(np.intp)

    def _distinct(self, read: Callable[[str], _T], nothing: _T) -> tuple[list[_T], NDArray[np.intp]]:
        """Each distinct cell, read once, and each row's index among them."""
        indexes: dict[str, int] = {}
        codes = np.array([indexes.setdefault(cell, len(indexes)) for cell in cells_of(self.text)], dtype=np.intp)
        results = list[_T]()
        for cell in indexes:
            try:
                is_empty = cell.strip() in (("", "-", "–", "—") if self.empty else ("",))
                if is_empty and not self.empty:
                    raise InputError("the cell is empty; fill it in, or delete the row")
                results.append(nothing if is_empty else read(cell))
            except InputError as error:
                row = self.numbers[np.argmax(codes == len(results))]
                raise InputError(f"row {row}: {_explain(cell.strip()) or error}") from None
        return results, codes


@dataclass(frozen=True)
class Typed:
    """A column's numbers, each with the index of its unit."""

    numbers: Array
    units: list[str]
    codes: NDArray[np.integer]
    rows: NDArray[np.int64]

    def in_si(self, quantity: Quantity) -> Array:
        """The values, each checked against the quantity's range."""
        values = self.numbers.copy()
        for code, index in self.first_of_each_unit().items():
            these = slice(None) if len(self.units) == 1 else self.codes == code
            with within(f"row {self.rows[index]}"):
                values[these] = scaled(values[these], quantity.unit, self.units[code])
        with np.errstate(invalid="ignore"):
            refused = np.flatnonzero(~quantity.admits(values) & ~np.isnan(self.numbers))
        for index in refused[:1]:
            with within(f"row {self.rows[index]}"):
                check_value(float(values[index]), quantity, self.units[self.codes[index]])
        return values

    def first_of_each_unit(self) -> dict[int, int]:
        filled = ~np.isnan(self.numbers)
        used = ((code, filled & (self.codes == code)) for code in range(len(self.units)))
        return {code: int(rows.argmax()) for code, rows in used if rows.any()}

    @property
    def unit(self) -> str:
        """The first unit that a cell has."""
        return next(filter(None, (self.units[code] for code in self.first_of_each_unit())), "")

    def check_bare(self, values: Array, quantity: Quantity) -> None:
        """Warn of numbers without a unit that do not look like SI."""
        firsts = self.first_of_each_unit()
        if bare_codes := [code for code in firsts if not self.units[code]]:
            bare = np.flatnonzero(self.codes == bare_codes[0])
            largest = bare[np.nanargmax(np.abs(values[bare]))]
            if len(firsts) == 1:
                warn_if_absurd(float(values[largest]), quantity)
            else:
                indexes = [largest, *firsts.values()]
                warn_of_bare_numbers(
                    [(float(values[index]), self.units[self.codes[index]]) for index in indexes], quantity
                )


def suffix_of(cell: str) -> str:
    """What follows the number in a cell; all of it, if it has no number."""
    with suppress(InputError):
        return split_number(cell, ".")[1]
    return cell


def _explain(cell: str) -> str | None:
    """What a spreadsheet has done to a cell that cannot be read."""
    if re.fullmatch(ERROR, cell):
        return f"the cell shows the error {cell}; fix its formula"
    if cell.startswith("="):
        return f"the formula {shown(cell)} has no saved value; open the file in a spreadsheet program and save it"
    if DATE.fullmatch(cell):
        return (
            f"the cell is a date or a time, {shown(cell)}; a spreadsheet makes one of 3/8 or 1.5, "
            "so format the cell as a number and type the value again"
        )
    return None
