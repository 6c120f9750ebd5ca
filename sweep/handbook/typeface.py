"""The fonts and paragraph styles of the PDF edition."""

import hashlib
import io
import re
from typing import Any

from reportlab import platypus
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from sweep.charts import fonts
from sweep.charts.text import SUBSCRIPT
from sweep.handbook import glyphs
from sweep.handbook.blocks import markup

ACCENT, TINT = "#004488", "#F3F5F8"
PLAIN, BOLD, MONO = "DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"


def style(size: float, font: str = PLAIN, **keys: Any) -> ParagraphStyle:
    return ParagraphStyle("", **{"fontName": font, "fontSize": size, "leading": 1.42 * size, **keys})


class Typeface:
    """DejaVu Sans, with a font of our own for `letters`, which it lacks."""

    def __init__(self, letters: str) -> None:
        for font in (PLAIN, BOLD, MONO):
            pdfmetrics.registerFont(TTFont(font, fonts.FOLDER / f"{font}.ttf"))
        pdfmetrics.registerFontFamily(PLAIN, PLAIN, BOLD, PLAIN, BOLD)
        # ReportLab keeps the first font of each name for as long as the process lives.
        self._further = f"Further{hashlib.sha256(letters.encode()).hexdigest()[:8]}"
        self._runs = re.compile(f"([{re.escape(letters)}]+)" if letters else "(?!)")
        if letters:
            pdfmetrics.registerFont(TTFont(self._further, io.BytesIO(glyphs.font_of(letters, self._further))))

    def markup(self, words: str) -> str:
        """ReportLab would break a line at the narrow space between thousands, so that becomes a wide one."""
        marked = markup(words, '<sub rise="1.6">').replace("\u202f", "\u00a0")
        return self._runs.sub(lambda run: f'<font name="{self._further}">{run[0]}</font>', marked)

    def paragraph(self, words: str, look: ParagraphStyle, **keys: Any) -> platypus.Paragraph:
        return platypus.Paragraph(self.markup(words), look, **keys)

    def width(self, words: str, font: str, size: float) -> float:
        runs = self._runs.split(SUBSCRIPT.sub(r"\1", words).replace("\u202f", "\u00a0"))
        return sum(pdfmetrics.stringWidth(run, self._further if k % 2 else font, size) for k, run in enumerate(runs))
