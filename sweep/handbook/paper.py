"""The PDF edition: A4 pages, with the charts as vector drawings."""

import io
import textwrap
import zlib
from collections.abc import Sequence
from html import escape
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject
from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus.tableofcontents import TableOfContents

from sweep.charts.figure import FONTS, WIDTH
from sweep.charts.text import SUBSCRIPT, typed
from sweep.handbook.blocks import Block, Bullets, Heading, Picture, Table, Text, markup

_WIDTH = 72 * WIDTH
_SIDE, _TOP, _BOTTOM = (A4[0] - _WIDTH) / 2, 42, 48
_ACCENT, _TINT = "#004488", "#F3F5F8"
_PLAIN, _BOLD, _MONO = "DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"


def _style(size: float, font: str = _PLAIN, **keys: Any) -> ParagraphStyle:
    return ParagraphStyle("", **{"fontName": font, "fontSize": size, "leading": 1.42 * size, **keys})


_BOX: dict[str, Any] = {"borderPadding": 6, "leftIndent": 6, "rightIndent": 6, "spaceBefore": 12, "spaceAfter": 14}
_STYLES = {
    "title": _style(24, _BOLD, textColor=_ACCENT, spaceAfter=14, leading=30),
    1: _style(16, _BOLD, textColor=_ACCENT, spaceAfter=8, leading=20),
    2: _style(11.5, _BOLD, textColor=_ACCENT, spaceBefore=12, spaceAfter=4),
    3: _style(10, _BOLD, textColor=_ACCENT, spaceBefore=10, spaceAfter=3),
    "lead": _style(10, spaceAfter=6),
    "body": _style(9, spaceAfter=5),
    "bullet": _style(9, leftIndent=12, spaceAfter=2, bulletFontName=_PLAIN),
    "caution": _style(9, backColor="#FBF3E4", **_BOX),
    "command": _style(7.5, _MONO, backColor=_TINT, **_BOX | {"spaceBefore": 8}),
    "label": _style(9, _BOLD, spaceBefore=9, spaceAfter=3),
    "note": _style(7.8, textColor="#333333", spaceBefore=2, spaceAfter=5),
}


def book(title: str, preface: Sequence[Block], blocks: Sequence[Block], seal: str) -> bytes:
    for font in (_PLAIN, _BOLD, _MONO):
        pdfmetrics.registerFont(TTFont(font, FONTS / f"{font}.ttf"))
    pdfmetrics.registerFontFamily(_PLAIN, _PLAIN, _BOLD, _PLAIN, _BOLD)
    levels = [_style(9.5, _BOLD, spaceBefore=4, leading=12), _style(8.5, leftIndent=14, leading=10.5)]
    story = [_paragraph(title, "title"), *_story(preface), _paragraph("Contents", 2)]
    story += [TableOfContents(levelStyles=levels, dotsMinLevel=1), *_story(blocks)]
    buffer = io.BytesIO()
    _Book(buffer, title).multiBuild(story)

    writer = PdfWriter(clone_from=PdfReader(buffer))
    pictures = {f"/FormXob.{_form(block)}": block for block in blocks if isinstance(block, Picture)}
    for page in writer.pages:
        resources: Any = page["/Resources"]
        for name, form in resources.get("/XObject", {}).items():
            _fill(form.get_object(), pictures[name], writer)
        page.compress_content_streams()
    writer.metadata = {"/Title": title, "/Creator": "rotorsweep", "/Seal": seal}
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


class _Book(platypus.BaseDocTemplate):
    def __init__(self, buffer: io.BytesIO, title: str) -> None:
        frame = platypus.Frame(_SIDE, _BOTTOM, _WIDTH, A4[1] - _TOP - _BOTTOM, 0, 0, 0, 0)
        template = platypus.PageTemplate(frames=[frame], onPageEnd=self._foot)
        options = {"invariant": True, "pageCompression": 0, "initialFontName": _PLAIN, "lang": "en"}
        super().__init__(buffer, pagesize=A4, pageTemplates=[template], title=title, **options)
        self._chapter = ""

    def afterFlowable(self, flowable: platypus.Flowable) -> None:
        if heading := getattr(flowable, "heading", None):
            self._chapter = heading.text if heading.level == 1 else self._chapter
            self.canv.bookmarkHorizontalAbsolute(heading.anchor, self.frame._y + flowable.height + 12)
            self.canv.addOutlineEntry(typed(heading.text), heading.anchor, heading.level - 1)
            self.notify("TOCEntry", (heading.level - 1, _markup(heading.text), self.page, heading.anchor))

    def beforeDocument(self) -> None:
        self._chapter = ""

    def _foot(self, canvas: Any, _: Any) -> None:
        if self._chapter:
            canvas.setFont(_PLAIN, 7.5)
            canvas.setFillColor("#555555")
            canvas.drawString(_SIDE, 30, self._chapter[:80])
            canvas.drawRightString(_SIDE + _WIDTH, 30, str(self.page))


class _Frame(platypus.Flowable):
    """An empty form of a picture's size, which `_fill` fills."""

    def __init__(self, picture: Picture) -> None:
        super().__init__()
        self._picture, self._scale = picture, min(1, 640 / picture.size[1])
        self.width, self.height = (self._scale * side for side in picture.size)

    def draw(self) -> None:
        self.canv.beginForm(_form(self._picture), 0, 0, *self._picture.size)
        self.canv.endForm()
        self.canv.scale(self._scale, self._scale)
        self.canv.doForm(_form(self._picture))


def _form(picture: Picture) -> str:
    return f"figure{picture.number}"


def _fill(form: Any, picture: Picture, writer: PdfWriter) -> None:
    page: Any = PdfReader(io.BytesIO(picture.pdf)).pages[0]
    form.set_data(zlib.compress(page.get_contents().get_data()))
    form[NameObject("/Filter")] = NameObject("/FlateDecode")
    form[NameObject("/Resources")] = page["/Resources"].clone(writer)


def _markup(words: str) -> str:
    return markup(words, '<sub rise="1.6">')


def _paragraph(words: str, style: str | int) -> platypus.Paragraph:
    return platypus.Paragraph("<b>Caution.</b> " * (style == "caution") + _markup(words), _STYLES[style])


def _story(blocks: Sequence[Block]) -> list[platypus.Flowable]:
    """A heading and the words that introduce a picture or a table stay on its page."""
    story: list[platypus.Flowable] = []
    waiting: list[platypus.Flowable] = []
    for block, after in zip(blocks, [*blocks[1:], None], strict=False):
        story += [platypus.PageBreak()] if isinstance(block, Heading) and block.level == 1 else []
        waiting += _flowables(block)
        introduces = isinstance(block, Text) and block.style == "body" and after and not isinstance(after, Heading)
        if not (introduces or (isinstance(block, Heading) and after and getattr(after, "level", 2) > 1)):
            story.append(platypus.KeepTogether(waiting))
            waiting = []
    return story


def _flowables(block: Block) -> list[platypus.Flowable]:
    match block:
        case Heading(level, words, anchor):
            paragraph = _paragraph(words, level)
            paragraph.heading = block if anchor else None
            return [paragraph]
        case Text(words, "command"):
            lines = textwrap.wrap(words, 98, break_long_words=False, break_on_hyphens=False)
            return [platypus.Paragraph(" \\<br/>".join(map(escape, lines)), _STYLES["command"])]
        case Text(words, style):
            return [_paragraph(words, style)]
        case Bullets(items):
            return [platypus.Paragraph(_markup(item), _STYLES["bullet"], bulletText="•") for item in items]
        case Picture(title, caption):
            return [_paragraph(f"Figure {block.number}.\u2002{title}", "label"), _Frame(block), *_note(caption)]
    return [_paragraph(f"Table {block.number}.\u2002{block.title}", "label"), _grid(block), *_note(block.note)]


def _note(words: str) -> list[platypus.Flowable]:
    return [_paragraph(words, "note")] if words else []


def _grid(table: Table) -> platypus.Table:
    count, top = len(table.head), int(bool(table.spans))

    def cell(words: str, column: int, font: str = _PLAIN, **keys: Any) -> platypus.Paragraph:
        keys = {"alignment": 0 if table.is_words(column) else 2, "leading": 10, **keys}
        return platypus.Paragraph(_markup(words), _style(7.8, font, **keys))

    def width(words: str, font: str) -> float:
        return min(pdfmetrics.stringWidth(SUBSCRIPT.sub(r"\1", words), font, 7.8) + 13, 260)

    step = table.span_width
    spans = [part for words in table.spans for part in (cell(words, 1, _BOLD, alignment=1), *[""] * (step - 1))]
    rows = [["", *spans]] * top
    rows.append([cell(words, k, _BOLD) for k, words in enumerate(table.head)])
    rules = [
        ("LINEABOVE", (0, 0), (-1, 0), 0.9, "black"),
        ("LINEBELOW", (0, top), (-1, top), 0.5, "black"),
        ("LINEBELOW", (0, -1), (-1, -1), 0.9, "black"),
        ("ROWBACKGROUNDS", (0, top + 1), (-1, -1), [None, _TINT]),
        ("FONTNAME", (0, 0), (-1, -1), _PLAIN),
        *((side + "PADDING", (0, 0), (-1, -1), 1.2) for side in ("TOP", "BOTTOM")),
        *(("SPAN", (1 + k * step, 0), ((k + 1) * step, 0)) for k in range(len(table.spans))),
        *[("LINEBELOW", (1, 0), (-1, 0), 0.3, "grey")] * top,
    ]
    for cells in table.rows:
        if len(cells) == 1:
            rules.append(("SPAN", (0, len(rows)), (-1, len(rows))))
            rows.append([cell(cells[0], 0, _BOLD, textColor=_ACCENT)])
        else:
            rows.append([cell(words, k) for k, words in enumerate(cells)])

    # A column is as wide as its cells need, and its heading gets what room is left.
    body = [cells for cells in table.rows if len(cells) == count]
    longest = [max(words.split(" "), key=len) for words in table.head]
    least = [max([width(longest[k], _BOLD), *(width(cells[k], _PLAIN) for cells in body)]) for k in range(count)]
    wanted = [max(need, width(words, _BOLD), 52) for need, words in zip(least, table.head, strict=True)]
    share = min(max((_WIDTH - sum(least)) / max(sum(wanted) - sum(least), 1), 0), 1)
    widths = [
        (low + share * (high - low)) * min(_WIDTH / sum(least), 1) for low, high in zip(least, wanted, strict=True)
    ]
    rows = [[*cells, *[""] * (count - len(cells))] for cells in rows]
    return platypus.Table(rows, widths, style=rules, repeatRows=top + 1, hAlign="LEFT", spaceAfter=5, splitInRow=1)
