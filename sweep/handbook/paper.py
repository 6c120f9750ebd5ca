"""The PDF edition: A4 pages, with the charts as vector drawings."""

import hashlib
import io
import textwrap
import zlib
from collections.abc import Sequence
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject
from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.platypus.tableofcontents import TableOfContents

from sweep.charts import wrapping
from sweep.charts.figure import WIDTH
from sweep.charts.text import typed
from sweep.handbook.blocks import Block, Bullets, Drawing, Equations, Heading, Picture, Text
from sweep.handbook.grid import grid
from sweep.handbook.typeface import ACCENT, BOLD, MONO, PLAIN, TINT, Typeface, style

_WIDTH = 72 * WIDTH
_SIDE, _TOP, _BOTTOM = (A4[0] - _WIDTH) / 2, 42, 48
_BOX: dict[str, Any] = {"borderPadding": 6, "leftIndent": 6, "rightIndent": 6, "spaceBefore": 12, "spaceAfter": 14}
_STYLES = {
    "title": style(24, BOLD, textColor=ACCENT, spaceAfter=14, leading=30),
    1: style(16, BOLD, textColor=ACCENT, spaceAfter=8, leading=20),
    2: style(11.5, BOLD, textColor=ACCENT, spaceBefore=12, spaceAfter=4),
    3: style(10, BOLD, textColor=ACCENT, spaceBefore=10, spaceAfter=3),
    "lead": style(10, spaceAfter=6),
    "body": style(9, spaceAfter=5),
    "bullet": style(9, leftIndent=12, spaceAfter=2, bulletFontName=PLAIN),
    "caution": style(9, backColor="#FBF3E4", **_BOX),
    "command": style(7.5, MONO, backColor=TINT, **_BOX | {"spaceBefore": 8}),
    "label": style(9, BOLD, spaceBefore=9, spaceAfter=3),
    "note": style(7.8, textColor="#333333", spaceBefore=2, spaceAfter=5),
}


def book(title: str, preface: Sequence[Block], blocks: Sequence[Block], seal: str, letters: str) -> bytes:
    """`letters` are those that need a further font."""
    face = Typeface(letters)
    levels = [style(9.5, BOLD, spaceBefore=4, leading=12), style(8.5, leftIndent=14, leading=10.5)]
    story = [face.paragraph(title, _STYLES["title"]), *_story(preface, face), face.paragraph("Contents", _STYLES[2])]
    story += [TableOfContents(levelStyles=levels, dotsMinLevel=1), *_story(blocks, face)]
    buffer = io.BytesIO()
    _Book(buffer, title, face).multiBuild(story)

    writer = PdfWriter(clone_from=PdfReader(buffer))
    drawn = [block.drawing for block in blocks if isinstance(block, Picture | Equations)]
    drawings = {f"/FormXob.{_form(drawing)}": drawing for drawing in drawn}
    for page in writer.pages:
        resources: Any = page["/Resources"]
        for name, form in resources.get("/XObject", {}).items():
            _fill(form.get_object(), drawings[name], writer)
        page.compress_content_streams()
    writer.metadata = {"/Title": title, "/Creator": "rotorsweep", "/Seal": seal}
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


class _Book(platypus.BaseDocTemplate):
    def __init__(self, buffer: io.BytesIO, title: str, face: Typeface) -> None:
        frame = platypus.Frame(_SIDE, _BOTTOM, _WIDTH, A4[1] - _TOP - _BOTTOM, 0, 0, 0, 0)
        template = platypus.PageTemplate(frames=[frame], onPageEnd=self._foot)
        options = {"invariant": True, "pageCompression": 0, "initialFontName": PLAIN, "lang": "en"}
        super().__init__(buffer, pagesize=A4, pageTemplates=[template], title=title, **options)
        self._chapter, self._face = "", face

    def afterFlowable(self, flowable: platypus.Flowable) -> None:
        if heading := getattr(flowable, "heading", None):
            self._chapter = heading.text if heading.level == 1 else self._chapter
            self.canv.bookmarkHorizontalAbsolute(heading.anchor, self.frame._y + flowable.height + 12)
            self.canv.addOutlineEntry(typed(heading.text), heading.anchor, heading.level - 1)
            self.notify("TOCEntry", (heading.level - 1, self._face.markup(heading.text), self.page, heading.anchor))

    def beforeDocument(self) -> None:
        self._chapter = ""

    def _foot(self, canvas: Any, _: Any) -> None:
        if self._chapter:
            canvas.setFont(PLAIN, 7.5)
            canvas.setFillColor("#555555")
            (words,) = wrapping.fitted([self._chapter], 55, 1)
            name = self._face.paragraph(words, style(7.5, textColor="#555555"))
            name.drawOn(canvas, _SIDE, 37.5 - name.wrap(_WIDTH, _BOTTOM)[1])
            canvas.drawRightString(_SIDE + _WIDTH, 30, str(self.page))


class _Frame(platypus.Flowable):
    """An empty form of a drawing's size, which `_fill` fills."""

    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self._drawing, self._scale = drawing, min(1, 640 / drawing.size[1])
        self.width, self.height = (self._scale * side for side in drawing.size)

    def draw(self) -> None:
        name = _form(self._drawing)
        if not self.canv.hasForm(name):
            self.canv.beginForm(name, 0, 0, *self._drawing.size)
            self.canv.endForm()
        self.canv.scale(self._scale, self._scale)
        self.canv.doForm(name)


def _form(drawing: Drawing) -> str:
    return f"figure{hashlib.sha256(drawing.pdf).hexdigest()[:16]}"


def _fill(form: Any, drawing: Drawing, writer: PdfWriter) -> None:
    page: Any = PdfReader(io.BytesIO(drawing.pdf)).pages[0]
    form.pop("/Filter", None)
    form.set_data(zlib.compress(page.get_contents().get_data()))
    form[NameObject("/Filter")] = NameObject("/FlateDecode")
    form[NameObject("/Resources")] = page["/Resources"].clone(writer)


def _story(blocks: Sequence[Block], face: Typeface) -> list[platypus.Flowable]:
    """A heading and the words that introduce a picture or a table stay on its page."""
    story: list[platypus.Flowable] = []
    waiting: list[platypus.Flowable] = []
    for block, after in zip(blocks, [*blocks[1:], None], strict=False):
        story += [platypus.PageBreak()] if isinstance(block, Heading) and block.level == 1 else []
        waiting += _flowables(block, face)
        introduces = isinstance(block, Text) and block.style == "body" and after and not isinstance(after, Heading)
        heads = isinstance(block, Heading) and after and getattr(after, "level", 2) > 1
        if not (introduces or heads or (isinstance(after, Text) and after.style == "note")):
            story.append(platypus.KeepTogether(waiting))
            waiting = []
    return story


def _flowables(block: Block, face: Typeface) -> list[platypus.Flowable]:
    def captioned(label: str, body: platypus.Flowable, note: str) -> list[platypus.Flowable]:
        return [face.paragraph(label, _STYLES["label"]), body, *[face.paragraph(note, _STYLES["note"])] * bool(note)]

    match block:
        case Heading(level, words, anchor):
            paragraph = face.paragraph(words, _STYLES[level])
            paragraph.heading = block if anchor else None
            return [paragraph]
        case Text(words, "command"):
            lines = textwrap.wrap(words, 98, break_long_words=False, break_on_hyphens=False)
            return [platypus.Paragraph(" \\<br/>".join(map(face.markup, lines)), _STYLES["command"])]
        case Text(words, look):
            return [platypus.Paragraph("<b>Caution.</b> " * (look == "caution") + face.markup(words), _STYLES[look])]
        case Bullets(items):
            return [face.paragraph(item, _STYLES["bullet"], bulletText="•") for item in items]
        case Equations(_, drawing):
            return [_Frame(drawing), platypus.Spacer(0, 4)]
        case Picture(title, caption, drawing, number):
            return captioned(f"Figure {number}.\u2002{title}", _Frame(drawing), caption)
    return captioned(f"Table {block.number}.\u2002{block.title}", grid(block, face, _WIDTH), block.note)
