"""The sheets of an xlsx workbook.

Calamine gives the values. It shows no number formats, and gives an error or a formula without a value as an empty
cell, so those come from one pass over each sheet's XML. Patterns make that pass: a parser would take several times as
long as calamine itself.
"""

import html
import io
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, partial
from itertools import chain, repeat
from typing import IO, Any
from xml.etree import ElementTree
from zipfile import ZipFile

from sweep.study.tables.names import is_lone_unit
from sweep.study.tables.pages import PERCENT, Marks, Page, Rows, as_texts, check_span, merge_cells

_PIECE = 1 << 20
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_FORMAT_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(General|.)', re.IGNORECASE)
_ADDRESS = rb'(?=[^<>]*?\br="([A-Z]{1,3})(\d{1,10})")'
_FILLED = rb' r="(?!(?:%s)\d)([A-Z]{1,7})\d{1,10}"[^<>/]{0,100}>'
_LAST_FILLED = re.compile(rb'.* r="[A-Z]{1,7}(\d{1,10})"[^<>/]{0,100}>', re.DOTALL)
_ERROR = re.compile(rb"<c " + _ADDRESS + rb'[^<>]*?\bt="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_FORMULA = re.compile(
    rb"<c (?=[^<>]*><f)" + _ADDRESS + rb'(?![^<>]*\bt="(?:str|b)")[^<>]*><f(?:[^<>]*/>|[^<>]*>([^<]*)</f>)'
    rb"(?:<v ?/>|<v></v>|(<v>0</v>))?</c>"
)


def pages(archive: ZipFile, data: bytes) -> list[Page]:
    import python_calamine as calamine

    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    # Programs that write formulas but cannot calculate them ask for this, and Excel takes it off when it saves.
    uncalculated = any(node.get("fullCalcOnLoad") in ("1", "true") for node in book.iterfind("{*}calcPr"))
    links, units, scans = _links(archive, "xl/workbook.xml"), _style_units(archive), dict[str, _Scan]()
    for node in book.iterfind("{*}sheets/{*}sheet"):
        kind, part = links[next((value for key, value in node.items() if key.endswith("}id")), "")]
        if kind == "worksheet":
            with archive.open(part) as file:
                scan = _Scan(file, units, uncalculated)
            scan.marks.comments.update(_comments(archive, part))
            scans[node.get("name", "")] = scan
    # Calamine allots the whole rectangle that a sheet's cells span, so a stray far cell must not reach it.
    check_span(sum(scan.span for scan in scans.values()))
    try:
        values = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        hidden = {sheet.name for sheet in values.sheets_metadata if sheet.visible != calamine.SheetVisibleEnum.Visible}
        return [
            Page(partial(_rows, values.get_sheet_by_name(name), scan), name, hidden=name in hidden, marks=scan.marks)
            for name, scan in scans.items()
        ]
    except calamine.CalamineError as error:
        raise ValueError(str(error)) from None


def _links(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that a part refers to."""
    folder, name = posixpath.split(part)
    if (path := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return {}
    return {
        node.get("Id", ""): (
            posixpath.basename(node.get("Type", "")),
            posixpath.normpath(posixpath.join(folder, node.get("Target", ""))).lstrip("/"),
        )
        for node in ElementTree.fromstring(archive.read(path))
    }


def _comments(archive: ZipFile, part: str) -> Iterator[tuple[str, str]]:
    for kind, path in _links(archive, part).values():
        if kind == "comments" and path in archive.namelist():
            for node in ElementTree.fromstring(archive.read(path)).iterfind(".//{*}comment"):
                yield f"the comment on {node.get('ref')}", "".join(node.itertext())


def _style_units(archive: ZipFile) -> dict[bytes, str]:
    """The unit that each cell style shows, for those that show one."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {node.get("numFmtId", ""): node.get("formatCode", "") for node in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes = _BUILT_IN_FORMATS | own
    units = (format_unit(codes.get(node.get("numFmtId", ""), "")) for node in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % style: unit for style, unit in enumerate(units) if unit}


def format_unit(code: str) -> str:
    """The unit that a number format writes after the stored number.

    >>> [format_unit(code) for code in ('0.0 "mm"', "0%", "#,##0.00", '0,, "MPa"')]
    ['mm', 'per cent', '', '']
    """
    after, digits = "", ""
    for quoted, escaped, sign in _FORMAT_TOKEN.findall(code):
        if sign == ";":
            break
        if sign == "%":
            return PERCENT
        if sign.lower() in ("0", "#", "?", ",", "general"):
            after, digits = "", sign
        else:
            after += quoted or escaped or sign
    # A last comma divides by a thousand, so the unit is not that of the stored number.
    return "" if digits in ("", ",") else after.strip(" .)")


@cache
def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


class _Scan:
    """One pass over a sheet's XML."""

    def __init__(self, file: IO[bytes], units: Mapping[bytes, str], uncalculated: bool) -> None:
        self.marks = Marks()
        self.faults = defaultdict[int, dict[int, str]](dict)
        """By row and column: the text of an error, or of a formula that has no value."""
        self._letters, self._last_row = {b"A"}, 0
        for piece in _pieces(file):
            self._measure(piece)
            self._find_formats(piece, units)
            self._find_faults(piece, uncalculated)

    @property
    def span(self) -> int:
        return max(self._last_row, *self.faults, 0) * (max(map(_column, self._letters)) + 1)

    def _measure(self, piece: bytes) -> None:
        self._letters.update(re.findall(_FILLED % b"|".join(sorted(self._letters)[:52]), piece))
        if last := _LAST_FILLED.match(piece):
            self._last_row = max(self._last_row, int(last[1]))

    def _find_formats(self, piece: bytes, units: Mapping[bytes, str]) -> None:
        if not units:
            return
        numbers = rb'<c (?=[^<>]*?\bs="(%s)")(?![^<>]*\bt="[^n])' % b"|".join(units) + _ADDRESS
        rows = defaultdict[tuple[bytes, bytes], list[bytes]](list)
        for style, letters, row in re.findall(numbers, piece):
            rows[style, letters].append(row)
        for (style, letters), found in rows.items():
            self.marks.add_format(_column(letters), units[style], map(int, found))

    def _find_faults(self, piece: bytes, uncalculated: bool) -> None:
        for letters, row, error in _ERROR.findall(piece) if b't="e"' in piece else ():
            self.faults[int(row)][_column(letters)] = error.decode(errors="replace")
        for letters, row, formula, zero in _FORMULA.findall(piece) if b"<f" in piece else ():
            text = "=" + html.unescape(formula.decode(errors="replace"))
            if not zero:
                self.faults[int(row)][_column(letters)] = text
            elif uncalculated:
                self.marks.uncalculated.setdefault(_column(letters), (int(row), text))


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    """Runs of whole rows, with no namespace prefix on their tags."""
    rest, prefix = b"", None
    while more := file.read(_PIECE):
        piece = rest + more
        if prefix is None:
            prefix = b"".join(re.findall(rb"<(\w+:)worksheet\b", piece[:2000]))
        if prefix:
            piece = piece.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
        end = piece.rfind(b"</row>") + 1 or max(len(piece) - 200, 0)
        yield piece[:end]
        rest = piece[end:]
    yield rest


def _rows(sheet: Any, scan: _Scan) -> Rows:
    rows = map(as_texts, sheet.iter_rows() if sheet.height else ())
    if sheet.height and sheet.start[1]:
        rows = map(([""] * sheet.start[1]).__add__, rows)
    merges = sheet.merged_cell_ranges or []
    last = max([0, *scan.faults, *(min(end[0], sheet.total_height) + 1 for _, end in merges)])
    return chain(_patched(rows, last, scan.faults, merges), rows)


def _patched(rows: Iterator[list[str]], count: int, faults: Mapping[int, Mapping[int, str]], merges: Any) -> Rows:
    """The first rows, with their faults written in and their merged cells filled."""
    starting = defaultdict[int, list[Any]](list)
    for (top, left), (bottom, right) in merges:
        starting[top + 1].append((bottom + 1, left, right))
    above, merged_until = list[str](), dict[int, int]()
    for number, row in zip(range(1, count + 1), chain(rows, map(list, repeat(()))), strict=False):
        for column, text in faults.get(number, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        merge_cells(above, row, [column for column, bottom in merged_until.items() if number <= bottom])
        for bottom, left, right in starting.get(number, ()):
            merged_until[left] = bottom
            if left < len(row) and is_lone_unit(row[left]):
                row[left : right + 1] = [row[left]] * len(row[left : right + 1])
        yield (above := row)
