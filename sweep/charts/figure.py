"""Compose a chart: its panels, title, key and the conditions that it holds under."""

import io
import math
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend

from sweep._errors import InputError, SweepWarning
from sweep.charts import text
from sweep.charts.frame import draw_frames
from sweep.charts.kinds.front import draw_front
from sweep.charts.kinds.histogram import draw_histogram
from sweep.charts.kinds.lines import draw_campbell, draw_lines, draw_profile
from sweep.charts.kinds.section import draw_section
from sweep.charts.kinds.surface import draw_surface
from sweep.charts.panel import INK, Panel, place_labels
from sweep.charts.selection import Selection

WIDTH = 6.7
"""Inches: the text width of an A4 page."""
FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_KINDS: dict[str, Callable[[Panel, Selection], object]] = {
    "lines": draw_lines,
    "profile": draw_profile,
    "campbell": draw_campbell,
    "contour": draw_surface,
    "map": draw_surface,
    "histogram": draw_histogram,
    "front": draw_front,
    "section": draw_section,
}
_STYLE = {"svg.hashsalt": "sweep", "hatch.linewidth": 0.45, "axes.linewidth": 0.7}
_UNDATED: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def _house_style() -> Iterator[None]:
    """Sets the user's own matplotlib settings aside for the moment, so that the same input gives the same bytes."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_figure(selection: Selection, title: str, height: float = 4.3) -> Figure:
    """`height` is that of a single plot with its axes, in inches."""
    with _house_style():
        parts = selection.panels()
        columns = 1 if len(parts) == 1 else 2 if len(parts) in (2, 4) else 3
        rows = math.ceil(len(parts) / columns)
        if len(parts) > 1:
            height = 0.5 + (3.1 if rows == 1 else 4.8 / columns + 0.1) * rows
        elif selection.chart.regions and selection.chart.by:
            height += 0.9
        figure = Figure((WIDTH, height), dpi=200)
        FigureCanvasAgg(figure)
        panels = [Panel(figure.add_subplot(rows, columns, number + 1)) for number in range(len(parts))]
        _draw(panels, parts)
        for number, panel in enumerate(panels):
            if number % columns:
                panel.ax.set_ylabel("")
                panel.ax.tick_params(labelleft=False)
            if number + columns < len(panels):
                panel.ax.set_xlabel("")
        ConstrainedLayoutEngine(w_pad=0.08, h_pad=0.05).execute(figure)
        _surround(figure, text.plain(title), place_labels(panels), _conditions(selection))
        words = [
            label.get_text() for ax in figure.axes for label in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts)
        ]
    warn_of_missing_letters(selection.chart.where, " ".join([*words, *(label.get_text() for label in figure.texts)]))
    return figure


def warn_of_missing_letters(where: str, words: str) -> None:
    letters = get_font(FONTS / "DejaVuSans.ttf").get_charmap()
    if missing := "".join(dict.fromkeys(letter for letter in words if ord(letter) not in letters and letter != "\n")):
        warnings.warn(f"{where}: the font has no {missing[:20]!r}; boxes stand in their index", SweepWarning, 3)


def draw_into(ax: Axes, selection: Selection) -> None:
    """Draw on the caller's Axes, leaving the figure's layout to the caller."""
    if selection.chart.panels:
        raise InputError(
            f"{selection.chart.where}: 'panels' needs a figure of its own; leave out ax, or choose with 'at'"
        )
    panel, width = Panel(ax), int(ax.bbox.width / ax.figure.dpi * 17)
    _draw([panel], [("", selection)])
    notes = text.wrapped("; ".join(filter(None, [ax.get_title(), _conditions(selection)])), max(width, 20))
    ax.set_title(
        "\n".join(filter(None, [text.typeset(text.plain(selection.chart.title)), text.typeset(notes)])), fontsize=8
    )
    if key := place_labels([panel]):
        below = -36 / (ax.bbox.height * 72 / ax.figure.dpi)
        ax.add_artist(_key(ax, key, width, loc="upper left", bbox_to_anchor=(0, below))).set_clip_on(False)


def rendered(figure: Figure, form: str, truetype: bool = True) -> bytes:
    """Publishers ask for TrueType fonts in a PDF; Type 3 fonts look the same and are much quicker to embed."""
    buffer = io.BytesIO()
    with _house_style(), matplotlib.rc_context({"pdf.fonttype": 42 if truetype else 3}):
        figure.savefig(buffer, format=form, dpi=300 if form != "png" else 200, metadata=_UNDATED[form])
    return buffer.getvalue()


def _draw(panels: Sequence[Panel], parts: Sequence[tuple[str, Selection]]) -> None:
    for panel, (heading, selection) in zip(panels, parts, strict=True):
        _KINDS[selection.chart.kind](panel, selection)
        words = text.wrapped("; ".join(filter(None, [heading, *panel.notes])), 90 // min(len(panels), 3))
        if words:
            panel.ax.set_title(text.typeset(words), fontsize=8.5, pad=4)
        if panel.scale:
            bar = panel.ax.figure.colorbar(panel.scale[0], ax=panel.ax, pad=0.02, aspect=30, use_gridspec=False)
            bar.set_label(text.typeset(text.heading([panel.scale[1]])), fontsize=9)
            bar.ax.tick_params(labelsize=8)
    draw_frames(panels, [selection for _, selection in parts])


def _conditions(selection: Selection) -> str:
    return text.equations([(variable, selection.value(variable)) for variable in selection.conditions()])


def _key(parent: Axes | Figure, key: dict[str, Any], width: int, **position: Any) -> Legend:
    labels = [text.wrapped(text.sentence(words), max(width - 8, 20)) for words in key]
    lengths = [min(len(text.typed(label)), width) + 8 for label in labels]
    fitting = (n for n in range(len(labels), 1, -1) if sum(map(max, np.array_split(lengths, n))) <= width)
    columns = next(fitting, 1)
    labels = [text.typeset(f" {label}" if label.startswith("_") else label) for label in labels]
    look: dict[str, Any] = {
        "fontsize": 8,
        "frameon": False,
        "handlelength": 2.6,
        "borderaxespad": 0,
        "columnspacing": 1.5,
    }
    return Legend(parent, list(key.values()), labels, ncols=columns, **look, **position)


def _surround(figure: Figure, title: str, key: dict[str, Any], conditions: str) -> None:
    """Add the title above and the key and the conditions below, making the figure taller by as much."""
    inches, plot, margin = figure.dpi_scale_trans, figure.get_figheight(), 0.06
    below = margin

    def height(artist: Any) -> float:
        artist.set_in_layout(False)
        return artist.get_window_extent().height / figure.dpi + margin

    if conditions:
        words = text.typeset(text.wrapped(conditions, 112))
        below += height(figure.text(0.12, below, words, transform=inches, fontsize=7.5, color="#333333", va="bottom"))
    if key:
        legend = _key(figure, key, 112, loc="lower left", bbox_to_anchor=(0.08, below), bbox_transform=inches)
        figure.legends.append(legend)
        below += height(legend) - margin
    total = below + plot
    if title:
        style: dict[str, Any] = {"fontsize": 11, "fontweight": "bold", "color": INK, "va": "bottom"}
        words = text.typeset(text.wrapped(title, 66))
        total += margin + height(figure.text(0.12, total + margin / 2, words, transform=inches, **style))
    figure.set_figheight(math.ceil(total * 50) / 50)
    whole = figure.get_figheight()
    for ax in figure.axes:
        left, bottom, width, tall = ax.get_position(original=True).bounds
        ax.set_position((left, (below + bottom * plot) / whole, width, tall * plot / whole))
