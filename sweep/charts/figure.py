"""Compose a chart: its panels, its title and its footer."""

import io
import math
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from sweep._errors import InputError
from sweep.charts import fonts, omissions, text, wrapping
from sweep.charts.footer import ALERT, Footer
from sweep.charts.frame import draw_frames, length, points_from
from sweep.charts.kinds import KINDS
from sweep.charts.panel import INK, Panel, place_labels
from sweep.charts.selection import Selection

WIDTH = 6.7
"""Inches: the text width of an A4 page."""
_MARGIN = 0.12
_STYLE = {"svg.hashsalt": "sweep", "hatch.linewidth": 0.45, "axes.linewidth": 0.7}
_UNDATED: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def house_style(settings: Mapping[str, Any]) -> Iterator[None]:
    """Sets the user's own matplotlib settings aside for the moment, so that the same input gives the same bytes."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", {**_STYLE, **settings}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def style_for(selection: Selection) -> AbstractContextManager[None]:
    """The house style, with the fonts that this chart's words need."""
    return house_style({"font.family": fonts.families(_vocabulary(selection))})


def new_figure(selection: Selection, title: str, height: float = 4.3) -> Figure:
    """`height` is that of a single plot with its axes, in inches."""
    with style_for(selection):
        parts = selection.panels()
        columns = 1 if len(parts) == 1 else 2 if len(parts) in (2, 4) else 3
        rows = math.ceil(len(parts) / columns)
        if len(parts) > 1:
            height = 0.5 + (3.1 if rows == 1 else 4.8 / columns + 0.1) * rows
        elif selection.chart.regions and selection.chart.by:
            height += 0.9
        figure = Figure((WIDTH, height), dpi=200)
        FigureCanvasAgg(figure)
        panels = [Panel(figure.add_subplot(rows, columns, k), part) for k, (_, part) in enumerate(parts, 1)]
        draw_panels(panels, parts)
        for number, panel in enumerate(panels):
            if number % columns:
                panel.ax.set_ylabel("")
                panel.ax.tick_params(labelleft=False)
            if number + columns < len(panels):
                panel.ax.set_xlabel("")
        figure.set_figheight(height + rows * max(panel.overhang for panel in panels) / 72)
        ConstrainedLayoutEngine(w_pad=0.08, h_pad=0.05).execute(figure)
        _surround(figure, text.plain(title), selection, panels)
    fonts.warn_of_missing_letters(selection.chart.where, _words_on(figure))
    return figure


def draw_into(ax: Axes, selection: Selection) -> None:
    """Draw on the caller's Axes, leaving the figure's layout to the caller."""
    chart = selection.chart
    if chart.panels:
        raise InputError(f"{chart.where}: 'panels' needs a figure of its own; leave out ax, or choose with 'at'")
    families = [*matplotlib.rcParams["font.family"], *fonts.families(_vocabulary(selection))[1:]]
    with _ONE_AT_A_TIME, matplotlib.rc_context({"font.family": families}):
        panel, width = Panel(ax, selection), max(length(ax.xaxis), 100)
        draw_panels([panel], [("", selection)])
        notes = "; ".join(filter(None, [*panel.notes, _conditions(selection)]))
        lines = [wrapping.wrapped(words, width / 8) for words in (text.plain(chart.title), notes) if words]
        ax.set_title(text.typeset("\n".join(lines)), fontsize=8)
        for label in (ax.title, ax.xaxis.label, ax.yaxis.label):
            label.set_fontfamily(families)
        ax.tick_params(labelfontfamily=families)
        corner = Affine2D().translate(0, -36 - panel.overhang * (chart.kind != "stack")) + points_from(ax, 0, 0)
        _write_footer(Footer(ax, corner, width), selection, [panel])


def rendered(figure: Figure, form: str, truetype: bool = True) -> bytes:
    """Publishers ask for TrueType fonts in a PDF; Type 3 fonts look the same, and can hold any font's letters."""
    buffer = io.BytesIO()
    truetype = truetype and form == "pdf" and not fonts.lacking(_words_on(figure))
    quick: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} if form == "png" else {}
    with house_style({"pdf.fonttype": 42 if truetype else 3}):
        figure.savefig(buffer, format=form, dpi=300 if form != "png" else 200, metadata=_UNDATED[form], **quick)
    return buffer.getvalue()


def _vocabulary(selection: Selection) -> str:
    """All the users' text that the chart might show."""
    chart = selection.chart
    words = [chart.title, *(limit.label for limit in chart.limits)]
    for variable in filter(None, [*chart.drawn, chart.by, chart.panels, *selection.conditions()]):
        words += [variable.name, variable.description, variable.symbol, variable.attrs.get("failure", "")]
        words += variable.labels
    return text.plain("".join({*"".join(map(str, words))}))


def _words_on(figure: Figure) -> str:
    return " ".join(label.get_text() for label in figure.findobj(Text))


def draw_panels(panels: Sequence[Panel], parts: Sequence[tuple[str, Selection]]) -> None:
    """The marks and the frames, but not yet the labels. `parts` are those of `Selection.panels`."""
    for panel, (heading, selection) in zip(panels, parts, strict=True):
        KINDS[selection.chart.kind](panel, selection)
        if words := "; ".join(filter(None, [heading, *panel.notes])):
            words = wrapping.wrapped(words, length(panel.ax.xaxis) / 8.5)
            panel.ax.set_title(text.typeset(words), fontsize=8.5, pad=4)
            panel.overhang += 10 * words.count("\n")
        if panel.scale:
            bar = panel.ax.figure.colorbar(panel.scale[0], ax=panel.ax, pad=0.02, aspect=30, use_gridspec=False)
            words = wrapping.wrapped(text.heading([panel.scale[1]]), length(panel.ax.yaxis) / 9)
            bar.set_label(text.typeset(words), fontsize=9)
            bar.ax.tick_params(labelsize=8)
    draw_frames(panels, [selection for _, selection in parts])


def _conditions(selection: Selection) -> str:
    return text.equations([(variable, selection.value(variable)) for variable in selection.conditions()])


def _write_footer(footer: Footer, selection: Selection, panels: Sequence[Panel]) -> None:
    footer.key(place_labels(panels))
    for panel, (heading, _) in zip(panels, selection.panels(), strict=True):
        footer.table(panel.table, heading)
    footer.note(omissions.UNFINISHED * selection.source.unfinished, **ALERT)
    for warning in selection.warnings():
        footer.note(text.plain(f"{warning.partition(';')[0]}."), **ALERT)
    log = [role for role in "xy" if getattr(panels[0].ax, f"get_{role}scale")() == "log"]
    footer.note(omissions.words(selection, [panel.omissions for panel in panels], log))


def _surround(figure: Figure, title: str, selection: Selection, panels: Sequence[Panel]) -> None:
    """Add the title above and the footer below, making the figure taller by as much."""
    inches, plot, width = figure.dpi_scale_trans, figure.get_figheight(), 72 * (WIDTH - 2 * _MARGIN)
    corner = Affine2D().scale(1 / 72)
    footer = Footer(figure, corner + inches, width)
    _write_footer(footer, selection, panels)
    footer.note(_conditions(selection))
    below = footer.height / 72 + 0.03
    corner.translate(_MARGIN, below)
    total = below + plot
    if title:
        style: dict[str, Any] = {"fontsize": 11, "fontweight": "bold", "color": INK, "va": "bottom"}
        words = text.typeset(wrapping.wrapped(title, width / (11 * 1.12)))
        label = figure.text(_MARGIN, total + 0.03, words, transform=inches, **style)
        total += 0.12 + label.get_window_extent().height / figure.dpi
    figure.set_figheight(math.ceil(total * 50) / 50)
    whole = figure.get_figheight()
    for ax in figure.axes:
        left, bottom, across, tall = ax.get_position(original=True).bounds
        ax.set_position((left, (below + bottom * plot) / whole, across, tall * plot / whole))
