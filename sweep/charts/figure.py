"""Compose a chart: its panels, title, key and the conditions that it holds under."""

import io
import math
import textwrap
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend

from sweep._errors import InputError
from sweep.charts import text
from sweep.charts.frame import draw_frames
from sweep.charts.front import draw_front
from sweep.charts.histogram import draw_histogram
from sweep.charts.lines import draw_campbell, draw_lines, draw_profile
from sweep.charts.panel import INK, Panel
from sweep.charts.section import draw_section
from sweep.charts.surfaces import draw_surface
from sweep.charts.view import View

WIDTH = 6.7
"""Inches: the text width of an A4 page."""
_KINDS: dict[str, Callable[[Panel, View], object]] = {
    "lines": draw_lines,
    "profile": draw_profile,
    "campbell": draw_campbell,
    "contour": draw_surface,
    "map": draw_surface,
    "histogram": draw_histogram,
    "front": draw_front,
    "section": draw_section,
}
_STYLE = {"svg.hashsalt": "sweep", "pdf.fonttype": 42, "hatch.linewidth": 0.45, "axes.linewidth": 0.7}
_UNDATED: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def _house_style() -> AbstractContextManager[None]:
    """Sets the user's own matplotlib settings aside for the moment, so that the same input gives the same bytes."""
    return matplotlib.style.context(["default", _STYLE])


def new_figure(view: View, title: str) -> Figure:
    with _house_style():
        parts = view.panels()
        columns = 1 if len(parts) == 1 else 2 if len(parts) in (2, 4) else 3
        rows = math.ceil(len(parts) / columns)
        height = 4.3 if rows == columns == 1 else 0.5 + (2.9 if rows == 1 else 4.8 / columns + 0.1) * rows
        if view.chart.regions and view.chart.by and rows == columns == 1:
            height = 5.2
        figure = Figure((WIDTH, height), dpi=200)
        FigureCanvasAgg(figure)
        panels = [Panel(figure.add_subplot(rows, columns, number + 1)) for number in range(len(parts))]
        key = _draw(panels, parts)
        for number, panel in enumerate(panels):
            if number % columns:
                panel.ax.set_ylabel("")
                panel.ax.tick_params(labelleft=False)
            if number + columns < len(panels):
                panel.ax.set_xlabel("")
        _lay_out(figure, text.plain(title), key, _conditions(view))
        for panel in panels:
            panel.place_labels()
    return figure


def draw_into(ax: Axes, view: View) -> None:
    """Draw on the caller's Axes, leaving the figure's layout to the caller."""
    if view.chart.panels:
        raise InputError(f"{view.chart.where}: 'panels' needs a figure of its own; leave out ax, or choose with 'at'")
    panel, width = Panel(ax), int(ax.bbox.width / ax.figure.dpi * 17)
    key = _draw([panel], [("", view)])
    notes = textwrap.fill("; ".join(filter(None, [ax.get_title(), _conditions(view)])), max(width, 20))
    ax.set_title("\n".join(filter(None, [text.typeset(text.plain(view.chart.title)), text.typeset(notes)])), fontsize=8)
    if key:
        below = -36 / (ax.bbox.height * 72 / ax.figure.dpi)
        ax.add_artist(_key(ax, key, width, loc="upper left", bbox_to_anchor=(0, below))).set_clip_on(False)
    panel.place_labels()


def rendered(figure: Figure, form: str) -> bytes:
    buffer = io.BytesIO()
    with _house_style():
        figure.savefig(buffer, format=form, dpi=300 if form != "png" else 200, metadata=_UNDATED[form])
    return buffer.getvalue()


def _draw(panels: Sequence[Panel], parts: Sequence[tuple[str, View]]) -> dict[str, Any]:
    for panel, (heading, view) in zip(panels, parts, strict=True):
        _KINDS[view.chart.kind](panel, view)
        words = textwrap.fill("; ".join(filter(None, [heading, *panel.notes])), 90 // min(len(panels), 3))
        if words:
            panel.ax.set_title(text.typeset(words), fontsize=8.5, pad=4)
        if panel.scale:
            bar = panel.ax.figure.colorbar(panel.scale[0], ax=panel.ax, pad=0.02, aspect=30)
            bar.set_label(text.typeset(text.heading([panel.scale[1]])), fontsize=9)
            bar.ax.tick_params(labelsize=8)
    draw_frames(panels, [view for _, view in parts])
    return {words: sample for panel in panels for words, sample in panel.key.items()}


def _conditions(view: View) -> str:
    return ";  ".join(text.equation(variable, view.value(variable)) for variable in view.conditions())


def _key(parent: Axes | Figure, key: dict[str, Any], width: int, **place: Any) -> Legend:
    labels = [textwrap.fill(text.sentence(words), max(width - 8, 20)) for words in key]
    lengths = [min(len(label), width) + 9 for label in labels]
    columns = len(labels) if sum(lengths) < width else max(width // max(lengths), 1)
    labels = [text.typeset(f" {label}" if label.startswith("_") else label) for label in labels]
    look = {"fontsize": 8, "frameon": False, "handlelength": 2.6, "borderaxespad": 0, "columnspacing": 1.5}
    return Legend(parent, list(key.values()), labels, ncols=columns, **look, **place)


def _lay_out(figure: Figure, title: str, key: dict[str, Any], conditions: str) -> None:
    """Add the title above and the key and the conditions below, making the figure taller by as much."""
    inches, plot, margin = figure.dpi_scale_trans, figure.get_figheight(), 0.06
    below = margin

    def height(artist: Any) -> float:
        artist.set_in_layout(False)
        return artist.get_window_extent().height / figure.dpi + margin

    if conditions:
        words = text.typeset(textwrap.fill(conditions, 112))
        below += height(figure.text(0.12, below, words, transform=inches, fontsize=7.5, color="#333333", va="bottom"))
    if key:
        legend = _key(figure, key, 112, loc="lower left", bbox_to_anchor=(0.08, below), bbox_transform=inches)
        figure.legends.append(legend)
        below += height(legend) - margin
    total = below + plot
    if title:
        style: dict[str, Any] = {"fontsize": 11, "fontweight": "bold", "color": INK, "va": "bottom"}
        words = text.typeset(textwrap.fill(title, 66))
        total += margin + height(figure.text(0.12, total + margin / 2, words, transform=inches, **style))
    figure.set_figheight(math.ceil(total * 50) / 50)
    whole = figure.get_figheight()
    ConstrainedLayoutEngine(rect=(0, below / whole, 1, plot / whole), w_pad=0.08, h_pad=0.05).execute(figure)
