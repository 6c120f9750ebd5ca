"""Write a table as CSV, Parquet or xlsx."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep.exports.table import Column, Table

_CELL_LENGTH = 32_767


def _arrow(table: Table) -> tuple[Any, Iterator[Any]]:
    """The table's Arrow schema and its batches. What is undefined is null."""
    import pyarrow as pa

    def kind_of(column: Column) -> Any:
        real = pa.float32() if column.variable.dtype == np.float32 else pa.float64()
        return {"real": real, "integer": pa.int64(), "flag": pa.bool_(), "text": pa.string()}[column.kind]

    schema = pa.schema([(column.header, kind_of(column)) for column in table.columns])
    batches = (
        pa.record_batch(
            [pa.array(values, from_pandas=True).cast(kind) for values, kind in zip(block, schema.types, strict=True)],
            schema=schema,
        )
        for block in table.blocks()
    )
    return schema, batches


def write_csv(table: Table, path: Path) -> None:
    import pyarrow as pa
    from pyarrow import compute, csv

    schema, batches = _arrow(table)
    words = [*schema.names, *(word for column in table.columns for word in column.texts())]
    with path.open("wb") as file:
        if not all(str(word).isascii() for word in words):
            file.write(b"\xef\xbb\xbf")  # without the mark, Excel reads the file in a legacy code page
        with csv.CSVWriter(file, schema) as writer:
            for batch in batches:
                # After an apostrophe, a spreadsheet takes a label for text and not for a formula, nor we for a comment.
                columns = [
                    compute.replace_substring_regex(column, r"^(\s*[-=+@]|[\t\r]|# )", r"'\1", max_replacements=1)
                    if column.type == pa.string()
                    else column
                    for column in batch.columns
                ]
                writer.write_batch(pa.record_batch(columns, schema=schema))


def write_parquet(table: Table, path: Path) -> None:
    from pyarrow import parquet

    schema, batches = _arrow(table)
    with path.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
        for batch in batches:
            writer.write_batch(batch)


def write_xlsx(table: Table, path: Path) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    schema, batches = _arrow(table)
    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True, "use_zip64": True}) as book:
            sheet, bold = book.add_worksheet("designs"), book.add_format({"bold": True})
            sheet.freeze_panes(1, 0)
            for index, header in enumerate(schema.names):
                sheet.set_column(index, index, max(len(header) + 2, 12))
                sheet.write_string(0, index, header, bold)
            parts = (batch.slice(start, 10_000) for batch in batches for start in range(0, len(batch), 10_000))
            rows = (row for part in parts for row in zip(*(column.to_pylist() for column in part), strict=True))
            for number, row in enumerate(rows, 1):
                for index, value in enumerate(row):
                    _write_cell(sheet, number, index, value)
    except FileCreateError as error:
        raise error.args[0] from None


def _write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value)
    elif value is not None:
        if len(str(value)) > _CELL_LENGTH:
            raise InputError(f"a label is longer than the {_CELL_LENGTH:,} characters of a cell; export to .csv")
        sheet.write_string(row, column, str(value))
