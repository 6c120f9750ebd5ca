"""Write a result, or part of one, to a file that other programs read."""

import math
import os
import shutil
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep._errors import InputError, RunError
from sweep._words import in_bytes
from sweep.cube.open import open_cube
from sweep.exports.select import select
from sweep.exports.table import Table

_SHEET_ROWS = 1_048_575
_CELL_LENGTH = 32_767
_LESS = (
    "select less with --at AXIS=VALUE, --at AXIS=FROM..TO, --outputs NAME,NAME or --best NAME "
    "(in Python: at=, outputs=, best=)"
)


def export(
    cube: xr.Dataset | str | os.PathLike[str],
    file: str | os.PathLike[str],
    *,
    outputs: Sequence[str] | None = None,
    best: str | None = None,
    at: Mapping[str, Any] | None = None,
    si: bool = False,
    overwrite: bool = False,
) -> None:
    """Write a cube or a dataset as .csv, .xlsx, .parquet or .nc, a block at a time.

    outputs, best: only these outputs, or the designs of one `[best.NAME]`.
    at: for some axes, a value (the nearest is taken), a list of values, or {"from": ..., "to": ...}.
    si: write a table in SI instead of the display units. NetCDF is always in SI.
    """
    path = Path(file).expanduser()
    suffix = path.suffix.lower()
    if suffix not in (*_TABLES, ".nc"):
        raise InputError(f"{path}: the file's name must end in {', '.join(_TABLES)} or .nc")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path} is a folder" if path.is_dir() else f"there is no folder {path.parent}")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} exists; use --overwrite to replace it, or choose another name")
    whole = cube if isinstance(cube, xr.Dataset) else open_cube(cube)
    everything = suffix == ".nc" and outputs is None and best is None
    ds = select(whole, list(map(str, whole.data_vars)) if everything else outputs, best, at)
    _refuse_too_large(ds, path, suffix)
    draft = path.with_name(f".{uuid.uuid4().hex}{suffix}")
    try:
        _netcdf(ds, draft) if suffix == ".nc" else _TABLES[suffix](Table(ds, si=si), draft)
        draft.replace(path)
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        draft.unlink(missing_ok=True)


def _refuse_too_large(ds: xr.Dataset, path: Path, suffix: str) -> None:
    rows, free = math.prod(ds.sizes.values()), shutil.disk_usage(path.parent).free
    if suffix == ".xlsx" and rows > _SHEET_ROWS:
        raise InputError(f"{path}: the table has {rows:,} rows and a sheet holds {_SHEET_ROWS:,}; {_LESS}")
    sizes = {".nc": ds.nbytes, ".parquet": sum(array.nbytes for array in ds.data_vars.values())}
    if (size := sizes.get(suffix, 16 * rows * len(ds.variables))) > free:
        raise InputError(f"{path} needs about {in_bytes(size)} and {in_bytes(free)} is free; {_LESS}")


def _arrow(table: Table) -> tuple[Any, Iterator[Any]]:
    """The table's Arrow schema and its batches. What is undefined is null."""
    import pyarrow as pa

    def kind_of(column: Any) -> Any:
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


def _csv(table: Table, path: Path) -> None:
    import pyarrow as pa
    from pyarrow import compute, csv

    schema, batches = _arrow(table)
    texts = [column.variable for column in table.columns if column.kind == "text"]
    words = [*schema.names, *(w for text in texts for w in text.attrs.get("labels") or text.values.ravel().tolist())]
    with path.open("wb") as file:
        if not all(str(word).isascii() for word in words):
            file.write(b"\xef\xbb\xbf")  # without the mark, Excel reads the file in a legacy code page
        with csv.CSVWriter(file, schema) as writer:
            for batch in batches:
                # After an apostrophe, a spreadsheet takes a label for text and not for a formula.
                columns = [
                    compute.replace_substring_regex(column, r"^(\s*[-=+@]|[\t\r])", r"'\1", max_replacements=1)
                    if column.type == pa.string()
                    else column
                    for column in batch.columns
                ]
                writer.write_batch(pa.record_batch(columns, schema=schema))


def _parquet(table: Table, path: Path) -> None:
    from pyarrow import parquet

    schema, batches = _arrow(table)
    with path.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
        for batch in batches:
            writer.write_batch(batch)


def _xlsx(table: Table, path: Path) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    schema, batches = _arrow(table)
    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True, "use_zip64": True}) as book:
            sheet, bold = book.add_worksheet("designs"), book.add_format({"bold": True})
            sheet.freeze_panes(1, 0)
            for place, header in enumerate(schema.names):
                sheet.set_column(place, place, max(len(header) + 2, 12))
                sheet.write_string(0, place, header, bold)
            parts = (batch.slice(start, 10_000) for batch in batches for start in range(0, len(batch), 10_000))
            rows = (row for part in parts for row in zip(*(column.to_pylist() for column in part), strict=True))
            for number, row in enumerate(rows, 1):
                for place, value in enumerate(row):
                    _write_cell(sheet, number, place, value)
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


def _netcdf(ds: xr.Dataset, path: Path) -> None:
    ds = ds.copy()
    ds.attrs = {key: ds.attrs[key] for key in ("title", "model", "study", "versions") if ds.attrs.get(key)}
    for name, variable in ds.variables.items():
        variable.encoding = {key: variable.encoding[key] for key in ("dtype", "_FillValue") if key in variable.encoding}
        if variable.dtype.kind == "T":
            ds[name] = (variable.dims, variable.values.astype(object), variable.attrs)
    ds.to_netcdf(path, engine="h5netcdf", compute=False).compute(scheduler="sync")


_TABLES: dict[str, Callable[[Table, Path], None]] = {".csv": _csv, ".xlsx": _xlsx, ".parquet": _parquet}
