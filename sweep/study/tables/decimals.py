"""Settle 1,500 and 1.500 from the other numbers of a table."""

import re
from collections.abc import Collection, Mapping
from itertools import islice

from sweep.study.tables.pages import END
from sweep.units.numerals import decimal_mark

_EVIDENCE = 2000
"""How many of a column's cells with a point, and with a comma, are asked which is the decimal mark."""
_ROUND = r"(?<![\d.,])[1-9]\d?\d?[{}]\d\d0(?![\d.,])"


def settle_decimals(columns: Mapping[int, str], delimiter: str) -> dict[int, tuple[str, str | None]]:
    """Each column's text, and its decimal mark as `split_number` takes it."""
    evidence = {column: _evidence(text) for column, text in columns.items()}
    proven = {mark for marks in evidence.values() for mark in marks}
    if not delimiter:
        return {column: (text, _mark_of_texts(text, evidence.values())) for column, text in columns.items()}
    if len(proven) != 1:
        unsure = "?" if proven or delimiter == ";" else None
        return {column: (text, unsure) for column, text in columns.items()}
    (mark,) = proven
    any_grouped = any(marks.get(mark) for marks in evidence.values())
    group = "," if mark == "." else "."
    settled: dict[int, tuple[str, str | None]] = {}
    for column, text in columns.items():
        # A typist may mix the two marks, so 3,000 is trusted to be thousands only in a column of whole numbers.
        thousands = group in text and (any_grouped or (not evidence[column] and re.search(_ROUND.format(group), text)))
        if mark == ".":
            settled[column] = text, "." if thousands or group not in text else None
        else:
            settled[column] = re.sub(r"(?<=\d)\.(?=\d{3}(?!\d))", "", text) if thousands else text, ","
    return settled


def _mark_of_texts(column: str, evidence: Collection[Mapping[str, bool]]) -> str | None:
    """A workbook's numbers come with points in any country, so only those that it holds as text are evidence."""
    commas, points = any("," in marks for marks in evidence), any(marks.get(".") for marks in evidence)
    if commas and not points and ("." not in column or re.search(_ROUND.format("."), column)):
        return ","
    return "." if points and not commas else None


def _evidence(column: str) -> dict[str, bool]:
    """The decimal marks that a column's cells prove, and for each whether one of those cells is grouped too."""
    proven: dict[str, bool] = {}
    marks = [mark for mark in ".," if mark in column]
    for mark in marks:
        for match in islice(re.finditer(f"{END}([^{END}{mark}]*+[{mark}][^{END}]*)", END + column), _EVIDENCE):
            if found := decimal_mark(match[1]):
                proven[found] = proven.get(found, False) or bool(re.search(rf"\d(?![{found}])[.,]\d", match[1]))
                if marks == [found]:  # no other cell has more to tell
                    break
    return proven
