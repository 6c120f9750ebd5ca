"""Charts, drawn from a result alone. Importing this loads no matplotlib."""

from sweep.charts.draw import chart, check_charts, draw_charts

__all__ = ["chart", "check_charts", "draw_charts"]
