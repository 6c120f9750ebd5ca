"""Read a table against the quantities that its columns may name."""

import math
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import InputError
from sweep._messages import listed, warn, within
from sweep.model import Quantity, Table
from sweep.study.choices import find_row
from sweep.study.tables.body import check_rows_above, designs_only
from sweep.study.tables.cells import Cells, Typed
from sweep.study.tables.decimals import settle_decimals
from sweep.study.tables.names import Heading, Names
from sweep.study.tables.pages import PERCENT, cells_of, first_cells, is_number
from sweep.study.tables.remarks import check_marks, check_remarks
from sweep.study.tables.roles import find_inputs, read_labels
from sweep.study.tables.sheets import Sheet, read_sheet
from sweep.study.tables.totals import warn_of_totals
from sweep.study.values import Array
from sweep.units.convert import conversion
from sweep.units.text import shown


@dataclass(frozen=True)
class Column:
    quantity: Quantity
    values: Array
    """In SI, with NaN for an empty cell."""
    unit: str = ""
    """As typed; empty for bare numbers."""
    labels: Sequence[str] | None = None
    """For a column of names: those that the values are indexes of."""
    typed: Typed | None = None

    def cell(self, index: int) -> str | bool | float:
        """One value, as a study file would have it."""
        value = float(self.values[index])
        if labels := self.labels or self.quantity.labels:
            return labels[int(value)]
        if self.typed and (unit := self.typed.units[self.typed.codes[index]]):
            return f"{float(self.typed.numbers[index])!r} {unit}"
        return bool(value) if self.quantity.kind == "flag" else value


@dataclass(frozen=True)
class Contents:
    where: str
    """How a message names the table."""
    rows: NDArray[np.int64]
    """Each row's number, as a spreadsheet shows it."""
    labels: list[str] | None
    columns: dict[str, Column]

    def record(self, index: int) -> dict[str, str | bool | float]:
        """The filled cells of one row."""
        return {name: c.cell(index) for name, c in self.columns.items() if not math.isnan(c.values[index])}


def read_table(
    table: Any,
    folder: Path,
    quantities: Mapping[str, Quantity],
    *,
    key: str = "cases",
    choices: Mapping[str, Table] | None = None,
    texts: Collection[str] = (),
    empty: bool = False,
    own: Collection[str] = (),
    stated: Collection[str] = (),
    computed: Callable[[list[str]], Collection[str]] = lambda names: (),
) -> Contents:
    """Read a CSV, xlsx or ODS file, a DataFrame or a mapping of columns.

    key: the study's key that gave the table, for messages.
    choices: the columns whose cells name a row of another table, as materials do. texts: those of any text.
    empty: whether a cell may be empty.
    own: further names that a column may have. Its quantity is inferred from its unit and its cells.
    stated: the inputs that the study gives elsewhere.
    computed: picks from the columns' names those that are results, and so are ignored.

    >>> table = {"name": ["hub", "rim"], "Width [mm]": [20, None]}
    >>> parts = read_table(table, Path(), {"width": Quantity("width", "m")}, key="parts", empty=True)
    >>> parts.labels, parts.columns["width"].values.tolist(), parts.record(0)
    (['hub', 'rim'], [0.02, nan], {'width': '20.0 mm'})
    """
    choices, where = choices or {}, key
    if isinstance(table, str | os.PathLike):
        path = str(os.fspath(table)).strip()
        table = folder / (path if os.path.exists(folder / path) else path.replace("\\", "/"))
        where = f"{key}, {str(table)[-300:]}"
    with within(where):
        names = Names(quantities, own, [*texts, *choices])
        sheet = read_sheet(table, names)
        inputs = find_inputs(sheet, names, stated)
        ignored = computed([heading.name for heading in inputs.values()])
        results = [column for column, heading in inputs.items() if heading.name in ignored]
        inputs = {column: heading for column, heading in inputs.items() if column not in results}
        if not inputs:
            raise InputError(f"no column names an input; {listed(list(ignored))} is computed by the study")
        sheet = designs_only(sheet, inputs, names, empty)
        if not len(sheet.numbers):
            raise InputError("the table has a header but no rows")
        labels = read_labels(sheet, inputs, results, names)
        if results:
            warn(f"these columns are ignored, since the study computes them from the others: {listed(list(ignored))}")
        columns = _read_columns(sheet, inputs, names, choices, empty)
        numeric = [column for column, heading in inputs.items() if columns[heading.name].typed]
        check_rows_above(sheet, numeric, names, [*columns, *stated])
        typed = [column.typed.numbers for column in columns.values() if column.typed]
        warn_of_totals(sheet, inputs, labels, typed)
    return Contents(where, sheet.numbers, labels, columns)


def _read_columns(
    sheet: Sheet, inputs: Mapping[int, Heading], names: Names, choices: Mapping[str, Table], empty: bool
) -> dict[str, Column]:
    numeric = {
        column: sheet.columns[column]
        for column, heading in inputs.items()
        if names.is_numeric(heading.name)
        and (
            heading.name in names.quantities or heading.unit or any(map(is_number, first_cells(sheet.columns[column])))
        )
    }
    decimals = settle_decimals(numeric, sheet.page.delimiter)
    notes = {
        f"the column {shown(sheet.title(column))}": ", ".join(first_cells(text)[:3])
        for column, text in enumerate(sheet.columns)
        if column not in sheet.headings
    }
    columns = {}
    for column, heading in inputs.items():
        name, quantity = heading.name, names.quantities.get(heading.name)
        text, decimal = decimals.get(column, (sheet.columns[column], None))
        cells = Cells(text, sheet.numbers, empty, exact=not sheet.page.delimiter)
        with within(f"column {shown(sheet.title(column))}"):
            if column in numeric:
                percent_rows = sheet.page.marks.formats.get(column, {}).get(PERCENT, ())
                if quantity and heading.unit:
                    conversion(heading.unit, quantity.unit)
                typed = cells.typed(heading.unit, decimal, percent_rows)
                columns[name] = _numbers(
                    sheet, column, heading, quantity or _infer(name, [0.0], typed.unit), typed, notes
                )
            elif name in choices or (name in names.texts and not (quantity and quantity.labels)):
                values, labels = cells.labels(_row_finder(choices[name]) if name in choices else str)
                columns[name] = Column(quantity or Quantity(name), values, labels=labels)
            else:
                quantity = quantity or _infer(name, list(filter(None, dict.fromkeys(map(str.strip, cells_of(text))))))
                columns[name] = Column(quantity, cells.kinds(quantity))
    return columns


def _numbers(
    sheet: Sheet, column: int, heading: Heading, quantity: Quantity, typed: Typed, notes: Mapping[str, str]
) -> Column:
    warned = check_marks(sheet, column, quantity, heading.unit)
    if not warned and not typed.unit:
        warned = check_remarks({**sheet.remarks, **notes}, quantity)
    values = typed.in_si(quantity)
    if not warned:
        typed.check_bare(values, quantity)
    return Column(quantity, values, heading.unit or typed.unit, typed=typed)


def _row_finder(table: Table) -> Callable[[str], str]:
    return lambda cell: find_row(cell, table.rows, table)


def _infer(name: str, cells: list[Any], unit: str = "") -> Quantity:
    from sweep.study.inferred import infer_quantity

    return infer_quantity(name, cells, unit)
