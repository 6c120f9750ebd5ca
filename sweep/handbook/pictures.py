"""Charts, sketches and equations, each in the forms that the two editions need."""

from collections.abc import Iterator

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser

from sweep.charts import text
from sweep.charts.figure import WIDTH, house_style, new_figure, rendered
from sweep.charts.selection import Selection
from sweep.handbook import models
from sweep.handbook.blocks import Block, Drawing, Equations, Picture, Text

_PLOT_HEIGHT = 3.6
"""Inches, so that two figures share a page."""
_MATH_SIZE, _INDENT, _LEADING = 11, 14, 6


def of_chart(selection: Selection) -> Picture:
    drawing = _drawing(new_figure(selection, "", _PLOT_HEIGHT))
    return Picture(title_of(selection), text.plain(selection.chart.caption), drawing)


def title_of(selection: Selection) -> str:
    chart = selection.chart
    if chart.kind == "histogram":
        usual = f"spread of {text.name(chart.x)}"
    elif chart.kind == "sensitivity":
        usual = "Sobol's indices"
    elif len(chart.along) == 2 and chart.z:
        usual = f"{text.name(chart.z)} against {text.name(chart.x)} and {text.name(chart.ys[0])}"
    else:
        usual = f"{', '.join(map(text.name, chart.ys))} against {text.name(chart.x)}"
    return text.plain(chart.title) or text.sentence(usual)


def sketch(model: str) -> Picture:
    caption = text.subscripted(models.opening(model).CAPTION)
    return Picture("The part and its symbols", caption, _drawing(models.sketch(model)))


def equations(model: str) -> Iterator[Block]:
    for words, *lines in models.opening(model).EQUATIONS:
        yield Text(text.subscripted(words))
        yield Equations("; ".join(lines), _drawing(typeset(lines)))


def typeset(lines: list[str]) -> Figure:
    """Lines of mathematics, one under another."""
    lines = [line.replace("''", "″").replace("'", "′") for line in lines]  # or they would be raised twice
    with house_style(models.MATHEMATICS):
        font = FontProperties(size=_MATH_SIZE)
        sizes = [MathTextParser("path").parse(f"${line}$", 72, font) for line in lines]
        top = sum(size.height + _LEADING for size in sizes)
        figure = Figure((WIDTH, top / 72))
        FigureCanvasAgg(figure)
        for line, size in zip(lines, sizes, strict=True):
            top -= size.height + _LEADING
            baseline = top + _LEADING / 2 + size.depth
            figure.text(_INDENT / 72, baseline / 72, f"${line}$", font=font, transform=figure.dpi_scale_trans)
    return figure


def _drawing(figure: Figure) -> Drawing:
    size = 72 * figure.get_figwidth(), 72 * figure.get_figheight()
    return Drawing(rendered(figure, "svg"), rendered(figure, "pdf", truetype=False), size)
