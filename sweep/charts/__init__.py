"""Charts, drawn from a result alone. Importing this loads neither matplotlib nor xarray.

A result becomes a `Source` (results), a table of keys a checked `Chart` (spec, roles), and the two a `Selection`, whose
points are thinned (decimate, family) and worded (text, omissions). All of that is free of matplotlib, and serves the
viewer too. `figure` then composes the panels that `kinds` draw.
"""

from sweep.charts.draw import chart, check_charts, crossings, draw_charts

__all__ = ["chart", "check_charts", "crossings", "draw_charts"]
