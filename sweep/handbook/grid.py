"""A table in the PDF edition. Words wrap, and numbers never do."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from reportlab import platypus

from sweep.handbook.blocks import Table
from sweep.handbook.typeface import ACCENT, BOLD, PLAIN, TINT, Typeface, style

_SIZE = 7.8
_PADDING = 5
_LONGEST_WORD = 75
"""Points. A longer word may be parted."""
_NUMBER = re.compile(r"[†‡§¶#*]*(–|−?[\d.\u202f×⁻⁰¹²³⁴-⁹∞]{1,24})")


def grid(table: Table, face: Typeface, room: float) -> platypus.Table:
    count, top = len(table.head), int(bool(table.spans))
    widths, shrink = _widths(table, face, room)
    size = _SIZE * shrink

    def cell(words: str, column: int, font: str = PLAIN, **keys: Any) -> platypus.Paragraph | str:
        if font == PLAIN and _NUMBER.fullmatch(words):
            return words
        keys = {"alignment": 0 if table.is_words(column) else 2, "leading": 1.28 * size, **keys}
        return face.paragraph(words, style(size, font, **keys))

    step = table.span_width
    spans = [part for words in table.spans for part in (cell(words, 1, BOLD, alignment=1), *[""] * (step - 1))]
    rows = [["", *spans]] * top
    rows.append([cell(words, k, BOLD) for k, words in enumerate(table.head)])
    rules = [
        ("LINEABOVE", (0, 0), (-1, 0), 0.9, "black"),
        ("LINEBELOW", (0, top), (-1, top), 0.5, "black"),
        ("LINEBELOW", (0, -1), (-1, -1), 0.9, "black"),
        ("ROWBACKGROUNDS", (0, top + 1), (-1, -1), [None, TINT]),
        ("FONT", (0, 0), (-1, -1), PLAIN, size, 1.28 * size),
        *((side + "PADDING", (0, 0), (-1, -1), 1.2) for side in ("TOP", "BOTTOM")),
        *((side + "PADDING", (0, 0), (-1, -1), _PADDING * shrink) for side in ("LEFT", "RIGHT")),
        *(("ALIGN", (k, 0), (k, -1), "LEFT" if table.is_words(k) else "RIGHT") for k in range(count)),
        *(("SPAN", (1 + k * step, 0), ((k + 1) * step, 0)) for k in range(len(table.spans))),
        *[("LINEBELOW", (1, 0), (-1, 0), 0.3, "grey")] * top,
    ]
    for cells in table.rows:
        if len(cells) == 1:
            rules.append(("SPAN", (0, len(rows)), (-1, len(rows))))
            rows.append([cell(cells[0], 0, BOLD, textColor=ACCENT)])
        else:
            rows.append([cell(words, k) for k, words in enumerate(cells)])
    rows = [[*cells, *[""] * (count - len(cells))] for cells in rows]
    return platypus.Table(rows, widths, style=rules, repeatRows=top + 1, hAlign="LEFT", spaceAfter=5, splitInRow=1)


def _widths(table: Table, face: Typeface, room: float) -> tuple[list[float], float]:
    """Each column's width, and the factor on the type's size with which the numbers fit.

    Numbers and single words come first, then whole cells, and the headings get what room is left.
    """
    body = [cells for cells in table.rows if len(cells) == len(table.head)]
    needs = [_needs(head, [cells[k] for cells in body], face) for k, head in enumerate(table.head)]
    least, *further = np.maximum.accumulate(np.transpose(needs)) + 2 * _PADDING + 1
    shrink = min(room / least.sum(), 1)
    widths = least * shrink
    for wanted in further:
        more = wanted - widths
        widths = widths + more * np.clip((room - widths.sum()) / max(more.sum(), 1), 0, 1)
    return widths.tolist(), shrink


def _needs(head: str, cells: Sequence[str], face: Typeface) -> tuple[float, float, float]:
    def unbroken(words: str, font: str) -> float:
        widest = max(face.width(word, font, _SIZE) for word in words.split(" "))
        return widest if _NUMBER.fullmatch(words) else min(widest, _LONGEST_WORD)

    return (
        max([unbroken(head, BOLD), *(unbroken(cell, PLAIN) for cell in cells)]),
        min(max((face.width(cell, PLAIN, _SIZE) for cell in cells), default=0), 250),
        min(max(face.width(head, BOLD, _SIZE), 40), 250),
    )
