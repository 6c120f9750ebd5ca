"""A small TrueType font of just the letters that DejaVu Sans lacks, for the two editions to embed."""

import io

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

from sweep.charts import fonts

_EM = 1000


def font_of(letters: str, name: str) -> bytes:
    """ReportLab takes only TrueType outlines, and most fonts for Chinese, Japanese and Korean have PostScript ones."""
    glyphs, metrics, codes = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": (_EM, 0)}, {}
    for path, supplied in fonts.fallbacks(letters).items():
        with TTFont(path, fontNumber=0, lazy=True) as source:
            outlines, names, scale = source.getGlyphSet(), source.getBestCmap(), _EM / source["head"].unitsPerEm
            for code in map(ord, supplied):
                outline, strokes, pen = outlines[names[code]], DecomposingRecordingPen(outlines), TTGlyphPen(None)
                outline.draw(strokes)
                quadratic = Cu2QuPen(pen, 1, reverse_direction="glyf" not in source)
                strokes.replay(TransformPen(quadratic, (scale, 0, 0, scale, 0, 0)))
                codes[code] = f"u{code:05X}"
                glyphs[codes[code]] = glyph = pen.glyph()
                glyph.recalcBounds(None)
                metrics[codes[code]] = (round(scale * outline.width), glyph.xMin)
    builder = FontBuilder(_EM)
    builder.updateHead(created=0, modified=0)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(codes)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(metrics)
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name, "fullName": name})
    builder.setupOS2(fsType=0, sTypoAscender=880, sTypoDescender=-120, usWinAscent=880, usWinDescent=120)
    builder.setupPost()
    builder.font.recalcTimestamp = False
    builder.save(buffer := io.BytesIO())
    return buffer.getvalue()
