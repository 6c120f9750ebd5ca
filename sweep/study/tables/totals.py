"""Rows of totals and averages, which look just like designs."""

import re
from collections.abc import Collection, Sequence
from itertools import islice

import numpy as np

from sweep._messages import listed, warn
from sweep.study.tables.pages import END, first_cells
from sweep.study.tables.sheets import Sheet
from sweep.study.values import Array
from sweep.units.text import spelling

_SUMS = (
    "total totals subtotal totale totaal totalt sum summe gesamt gesamtsumme gesamtergebnis zwischensumme somme suma "
    "summa razem итого итог всего сумма 合计 合計 总计 小计 σ ∑"
)
_MEANS = "mean average avg median mittel mittelwert durchschnitt moyenne media promedio średnia среднее 平均 平均值"
_OTHERS = "min max minimum maximum count std stdev stddev sd anzahl мин макс"
_TOTAL = re.compile(rf"(?:(?:\w+_)?(?:{'|'.join(_SUMS.split())})|(?:total|sum)_(?:of_)?(?:all|\(?\d+\)?|général))")
_STEMS = ("otal", "OTAL", "um", "UM", "esamt", "тог", "ТОГ", "сего", "计", "計")
"""A quick first look: a subtotal further up has one of these."""
_LAST_ROWS = 8


def _word(label: str) -> str:
    return spelling(label[:100]).strip("_.:=*")


def is_total(label: str) -> bool:
    """Whether a label is a word for a sum or a mean.

    >>> [is_total(label) for label in ("Grand Total", "Summe:", "Total loss of oil")]
    [True, True, False]
    """
    return bool(_TOTAL.fullmatch(_word(label))) or _word(label) in _MEANS.split()


def find_totals(sheet: Sheet, inputs: Collection[int]) -> list[int]:
    """The indexes of the rows that the first column of text calls a total.

    A mean counts only among the last rows, since min, mean and max may be three designs.
    """
    text = next(
        (cells for column, cells in enumerate(sheet.columns) if column not in inputs and first_cells(cells)), ""
    )
    last = text.rsplit(END, _LAST_ROWS + 1)[-_LAST_ROWS - 1 : -1]
    found, start = set[int](), len(sheet.numbers) - len(last)
    is_statistic = [is_total(label) or _word(label) in _OTHERS.split() for label in last]
    for index, label in enumerate(last):
        if is_total(label) and all(is_statistic[index:]) and (start or not all(is_statistic)):
            found.add(start + index)
    stems = [re.escape(stem) for stem in _STEMS if stem in text]
    index = position = 0
    for match in islice(re.finditer("|".join(stems), text), 10_000) if stems else ():
        index, position = index + text.count(END, position, match.start()), match.start()
        if _TOTAL.fullmatch(_word(text[text.rfind(END, 0, position) + 1 : text.find(END, position)])):
            found.add(index)
    return sorted(found)


def warn_of_totals(sheet: Sheet, inputs: Collection[int], labels: Sequence[str] | None, values: list[Array]) -> None:
    """A total that has every cell filled is read as a design. Without a label, it is known by its numbers."""
    totals = find_totals(sheet, inputs)
    names = [labels[index] if labels else f"row {sheet.numbers[index]}" for index in totals]
    fix = "if it is none, delete it or begin it with '# '"
    if totals == [len(sheet.numbers) - 1]:
        warn(f"the last row, {listed(names)}, is read as a design like the others; {fix}")
    elif totals:
        warn(f"each of {listed(names)} is read as a design like the others, as is any row below; {fix}")
    elif what := _summarises(values, unlabelled=labels is not None and labels[-1] == f"row {sheet.numbers[-1]}"):
        warn(f"the last row, {sheet.numbers[-1]}, is the {what} of the others but is read as a design like them; {fix}")


def _summarises(columns: list[Array], unlabelled: bool) -> str | None:
    if not columns or len(columns[0]) < 3 or not any(column[-1] for column in columns):
        return None
    with np.errstate(all="ignore"):
        last, sums = np.array([[column[-1], column[:-1].sum()] for column in columns]).T
    # 1, 2, 3 and 1, 1, 2 are sums by chance.
    by_chance = len(columns[0]) == 3 and all(np.isclose(c[1], [c[0], 2 * c[0]], atol=0).any() for c in columns)
    if np.allclose(last, sums, rtol=1e-6, atol=0) and (unlabelled or (len(columns) > 1 and not by_chance)):
        return "sum"
    return "mean" if unlabelled and np.allclose(last, sums / (len(columns[0]) - 1), rtol=1e-3, atol=0) else None
