"""A table of designs, one a row, as inputs along the axis `case`."""

import difflib
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from sweep._errors import InputError, suggest
from sweep._limits import VALUE_LENGTH
from sweep._messages import listed, warn, within
from sweep.model import Model, Quantity, Table
from sweep.study.given import Given, held
from sweep.study.tables.columns import AXIS, Column, cells_of, find_decimal
from sweep.study.tables.sheets import END, Sheet, read_sheet
from sweep.study.wanted import public
from sweep.units.convert import conversion, fits
from sweep.units.numerals import clean, shown, spelling
from sweep.units.words import everyday

_LABELS = ("label", "name", "case", "design", "variant", "tag", "part", "id", "no", "nr", "number", "index", "#", "")
"""Headers of the label column, the likeliest first."""
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_UNPRINTED = re.compile("[\\x01-\\x1f\\x7f-\\xa0\\u202f]+")
_BRACKETED = re.compile(r"([^[({]+?)[ ,_]*(?:\[(.*)\]|\((.*)\)|\{(.*)\})")


def read_cases(cases: Any, folder: Path, model: Model, choices: Mapping[str, Table]) -> dict[str, Given]:
    where = "cases"
    if isinstance(cases, str | os.PathLike):
        path = str(os.fspath(cases)).strip()
        cases = folder / (path if os.path.exists(folder / path) else path.replace("\\", "/"))
        where = f"cases, {str(cases)[-300:]}"
    with within(where):
        names = _Names(model)
        sheet = read_sheet(cases, names.count)
        inputs, others = _sort_columns(sheet, names)
        numeric = [model.quantities[name] for name in inputs if model.quantities[name].kind in ("real", "integer")]
        sheet, units = _take_units(sheet, inputs, numeric)
        if not len(sheet.numbers):
            raise InputError("the table has a header but no rows")
        decimal = find_decimal([sheet.columns[inputs[quantity.name][0]] for quantity in numeric], sheet.delimiter)
        indexes = _read_labels(sheet, others)
        given = {}
        for name, (place, _) in inputs.items():
            with within(f"column {shown(clean(sheet.header[place]))}"):
                quantity, unit = model.quantities[name], units[name]
                if unit:
                    conversion(unit, quantity.unit)
                column = Column(sheet.columns[place], sheet.numbers)
                given[name] = replace(column.read(quantity, choices.get(name), unit, decimal), indexes=indexes)
    return given


class _Names:
    """Finds the input, and the unit, that a header names."""

    def __init__(self, model: Model) -> None:
        self.quantities = public(model)
        self._spelled: dict[str, list[Quantity]] = {}
        for quantity in self.quantities.values():
            self._spelled.setdefault(spelling(quantity.description), []).append(quantity)
        for name in self.quantities:
            self._spelled[spelling(name)] = [q for q in self.quantities.values() if q.name.lower() == name.lower()]
        self._spelled.pop("", None)
        self.read = lru_cache(maxsize=4096)(self._read)

    def _named(self, words: str) -> Quantity | None:
        found = [self.quantities[words]] if words in self.quantities else self._spelled.get(spelling(words), [])
        return found[0] if len(found) == 1 else None

    def _read(self, header: str) -> tuple[str, str] | None:
        header = clean(header[:VALUE_LENGTH]).lstrip("# ").rstrip(":* ")
        if quantity := self._named(header):
            return quantity.name, ""
        if (match := _BRACKETED.fullmatch(header)) and (quantity := self._named(match[1])):
            return quantity.name, _unit(match[match.lastindex or 0])
        # Without brackets, only a fitting everyday unit counts. "radius_in" may well be an inner radius.
        for gap in reversed(list(re.finditer(r"[ ,_/:]+", header[:60]))):
            quantity, unit = self._named(header[: gap.start()]), _unit(header[gap.end() :])
            plain = unit and everyday(unit) and header[gap.start() :].lower() != "_in"
            if quantity and plain and fits(unit, quantity.unit):
                return quantity.name, unit
        return None

    def count(self, cells: Sequence[str]) -> int:
        return sum(self.read(cell) is not None for cell in cells if cell.strip()[:1] not in "0123456789")


def _unit(text: str) -> str:
    text = re.sub(r"^in (?=\w)", "", text.strip())
    return "" if text in ("-", "1") else text


def _sort_columns(sheet: Sheet, names: _Names) -> tuple[dict[str, tuple[int, str]], list[int]]:
    """The place and the unit of each input's column, and the places of the columns of text."""
    inputs: dict[str, tuple[int, str]] = {}
    others = []
    for place, header in enumerate(sheet.header):
        word, blank = _word(header), not re.search(rf"[^\s{END}]", sheet.columns[place])
        if found := names.read(header):
            if found[0] in inputs:
                raise InputError(f"there are two columns of '{found[0]}'; delete one")
            inputs[found[0]] = place, found[1]
        elif not word and not blank and place and (inputs or _has_numbers(sheet.columns[place])):
            raise InputError(f"column {place + 1} has cells but no header; name it, or delete it")
        elif word in _LABELS + _NOTES:
            others += [place] * (not blank)
        elif blank or _has_numbers(sheet.columns[place]) or difflib.get_close_matches(word, names.quantities, 1, 0.8):
            stem = re.split(r"[\[(]", header)[0].strip()
            raise InputError(
                f"unknown column {shown(header)}; {suggest(stem, names.quantities)} "
                "(a column that is no input must be headed 'label' or 'note')"
            )
        else:
            others.append(place)
    if not inputs:
        raise InputError("no column names an input; head each with a name and a unit, as in 'radius [mm]'")
    return inputs, others


def _word(header: str) -> str:
    return spelling(header[:VALUE_LENGTH]).strip("._:")


def _has_numbers(column: str) -> bool:
    """Whether its first cells, but for a row of units, all begin as numbers do."""
    cells = [cell for cell in column[:2000].split(END)[:-1] if cell.strip()]
    return all(re.match(r"\s*[-+−]?[.,]?\d", cell) for cell in cells[len(cells) > 1 :])


def _take_units(
    sheet: Sheet, inputs: Mapping[str, tuple[int, str]], numeric: Sequence[Quantity]
) -> tuple[Sheet, dict[str, str]]:
    """Each input's unit: from its header, or from a row of units under the header, which is then taken off."""
    units = {name: unit for name, (_, unit) in inputs.items()}
    below = {}
    for quantity in numeric:
        cell = clean(sheet.columns[inputs[quantity.name][0]][:VALUE_LENGTH].partition(END)[0])
        below[quantity.name] = unit = _unit(cell[1:-1] if cell[:1] + cell[-1:] in ("[]", "()") else cell)
        if (cell == "1" and quantity.unit) or (unit and not fits(unit, quantity.unit)):
            return sheet, units
        if (
            unit
            and (above := units[quantity.name])
            and fits(above, quantity.unit)
            and (conversion(above, quantity.unit) != conversion(unit, quantity.unit))
        ):
            raise InputError(f"'{quantity.name}' has two units, {shown(above)} and {shown(unit)}; delete one")
    if not any(below.values()):
        return sheet, units
    rest = replace(sheet, columns=[column.partition(END)[2] for column in sheet.columns], numbers=sheet.numbers[1:])
    return rest, units | {name: unit for name, unit in below.items() if unit}


def _read_labels(sheet: Sheet, others: Sequence[int]) -> dict[str, Given]:
    """The coordinate of the axis, if the table has a label column. A row without a label takes its number."""
    ranks = {word: rank for rank, word in enumerate(_LABELS + _NOTES)}
    places = sorted(others, key=lambda place: ranks.get(_word(sheet.header[place]), ranks["id"] - 0.5))
    if not places:
        return {}
    if ignored := [sheet.header[place] for place in places[1:] if _word(sheet.header[place]) not in ranks]:
        warn(f"{listed(ignored)} is no input and is ignored; the labels are in {shown(sheet.header[places[0]])}")
    cells = zip(cells_of(_UNPRINTED.sub(" ", sheet.columns[places[0]])), sheet.numbers.tolist(), strict=True)
    labels = [cell.strip() or f"row {number}" for cell, number in cells]
    if _word(labels[-1]) in ("total", "totals", "sum", "mean", "average"):
        warn(f"the last row, {shown(labels[-1])}, is read as a design like the others")
    if len(set(labels)) < len(labels):
        label = Counter(labels).most_common(1)[0][0]
        warn(f"several rows have the label {shown(label)}, so it cannot select one")
    return {AXIS: held((AXIS,), np.arange(len(labels), dtype=float), labels=labels)}
