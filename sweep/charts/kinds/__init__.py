"""One module for each kind of chart. Each draws the marks of one panel; `sweep.charts.spec` has the keys they take."""

from collections.abc import Callable

from sweep.charts.kinds.campbell import draw_campbell
from sweep.charts.kinds.front import draw_front
from sweep.charts.kinds.histogram import draw_histogram
from sweep.charts.kinds.lines import draw_lines
from sweep.charts.kinds.profile import draw_profile
from sweep.charts.kinds.section import draw_section
from sweep.charts.kinds.sensitivity import draw_sensitivity
from sweep.charts.kinds.stack import draw_stack
from sweep.charts.kinds.surface import draw_surface
from sweep.charts.panel import Panel
from sweep.charts.selection import Selection

KINDS: dict[str, Callable[[Panel, Selection], object]] = {
    "lines": draw_lines,
    "profile": draw_profile,
    "campbell": draw_campbell,
    "contour": draw_surface,
    "map": draw_surface,
    "histogram": draw_histogram,
    "front": draw_front,
    "section": draw_section,
    "stack": draw_stack,
    "sensitivity": draw_sensitivity,
}
