"""Write rows as the files that spreadsheet programs save."""

import csv
import io
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape

import xlsxwriter


@dataclass(frozen=True)
class Cell:
    value: object
    format: str = ""
    shown: str = ""
    formula: str = ""
    comment: str = ""
    rows: int = 1
    columns: int = 1


def delimited(rows, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **options).writerows(rows)
    return text.getvalue()


def _cells(rows):
    return [[cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in rows]


def xlsx(*sheets, hidden=()):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_formulas": False, "in_memory": True}) as book:
        for index, rows in enumerate(sheets):
            sheet = book.add_worksheet()
            if index in hidden:
                sheet.hide()
            else:
                sheet.activate()
            for y, row in enumerate(_cells(rows)):
                for x, cell in enumerate(row):
                    style = book.add_format({"num_format": cell.format}) if cell.format else None
                    if cell.rows * cell.columns > 1:
                        sheet.merge_range(y, x, y + cell.rows - 1, x + cell.columns - 1, "")
                    if cell.formula:
                        sheet.write_formula(y, x, cell.formula, style, "" if cell.value is None else cell.value)
                    elif cell.value not in (None, ""):
                        sheet.write(y, x, cell.value, style)
                    if cell.comment:
                        sheet.write_comment(y, x, cell.comment)
    return file.getvalue()


def _ods_cell(cell):
    keys = f' table:number-rows-spanned="{cell.rows}" table:number-columns-spanned="{cell.columns}"'
    keys += f' table:formula="of:{escape(cell.formula)}"' * bool(cell.formula)
    note = f"<office:annotation><text:p>{cell.comment}</text:p></office:annotation>" * bool(cell.comment)
    if cell.value in (None, ""):
        return f"<table:table-cell{keys}/>"
    if isinstance(cell.value, str):
        keys += ' office:value-type="string"'
    elif hasattr(cell.value, "isoformat"):
        keys += f' office:value-type="date" office:date-value="{cell.value.isoformat()}"'
    else:
        keys += f' office:value-type="{"percentage" if cell.format == "0%" else "float"}" office:value="{cell.value!r}"'
    return f"<table:table-cell{keys}>{note}<text:p>{escape(cell.shown or str(cell.value))}</text:p></table:table-cell>"


def ods(*sheets, hidden=()):
    """Rows and sheets are padded with repeated empty cells, as LibreOffice does."""
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = ""
    for index, rows in enumerate(sheets):
        body += f'<table:table table:name="Sheet{index + 1}" table:style-name="{"off" if index in hidden else "on"}">'
        for row in _cells(rows):
            body += f"<table:table-row>{''.join(map(_ods_cell, row))}{padding}</table:table-row>"
        body += f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row></table:table>'
    style = '<style:style style:name="off"><style:table-properties table:display="false"/></style:style>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content{spaces}><office:automatic-styles>{style}</office:automatic-styles>"
            f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()
