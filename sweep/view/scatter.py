"""One of the linked plots over the table of designs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sweep.charts import text, wrapping
from sweep.charts.catalog import Variable
from sweep.charts.panel import COLOURS
from sweep.charts.source import Array
from sweep.view.drawing import FRAME, LOOK, colour_bar
from sweep.view.traces import COLOUR_SCALE, Json, markup, trace

_MOST_TICKS = 20


def scatter(roles: Sequence[tuple[Variable, Array, Array]], rows: NDArray[np.intp]) -> Json:
    """`roles` are x, y and any colour, each with its values within the filters and outside. Dots bear their rows."""
    (x, *_), (y, *_), *colour = roles
    inside, outside = (np.column_stack([role[0].shown(role[side]) for role in roles[:2]]) for side in (1, 2))
    size = 8 if len(rows) < 200 else 5
    data = [trace(outside, mode="markers", marker={"color": "#D5D9DE", "size": size}, showlegend=False)]

    def dots(chosen: NDArray[np.bool_], marker: Json, name: str = "") -> Json:
        style = {"mode": "markers", "marker": {"size": size} | marker, "name": markup(name), "showlegend": bool(name)}
        return trace(inside[chosen], **style, customdata=rows[chosen].tolist(), hoverinfo="none")

    plain = np.ones(len(rows), bool)
    for z, values, _ in colour:
        plain = ~np.isfinite(values)
        if z.labels and len(codes := np.unique(values[~plain])) <= len(COLOURS):
            # The rarest are drawn last, so that they show.
            for number, code in sorted(enumerate(codes), key=lambda each: -np.sum(values == each[1])):
                shade = COLOURS[int(code) if len(z.labels) <= len(COLOURS) else number]
                data.append(dots(values == code, {"color": shade}, wrapping.fitted([text.value(z, code)], 14, 1)[0]))
        else:
            bar = colour_bar(wrapping.wrapped(text.heading([z]), 22)) | _ticks(z)
            data.append(
                dots(~plain, {"color": z.shown(values[~plain]).tolist(), "colorscale": COLOUR_SCALE, "colorbar": bar})
            )
    data.append(dots(plain, {"color": "#888888" if colour else COLOURS[0]}))
    layout = LOOK | {"xaxis": _axis(x), "yaxis": _axis(y), "hovermode": "closest", "dragmode": "select"}
    legend = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}
    layout |= {"showlegend": True, "legend": legend, "height": 330, "margin": {"l": 60, "r": 12, "t": 10, "b": 45}}
    return {"data": data, "layout": layout, "numeric": [not x.labels, not y.labels]}


def _axis(variable: Variable) -> Json:
    title = {"text": markup(wrapping.wrapped(text.heading([variable]), 24)), "standoff": 8}
    look = {"title": title, "gridcolor": "#ECEEF0", "automargin": True, "exponentformat": "power", "minexponent": 6}
    return FRAME | look | _ticks(variable)


def _ticks(variable: Variable) -> Json:
    codes = range(0, len(variable.labels), len(variable.labels) // _MOST_TICKS + 1)
    labels = wrapping.fitted([text.value(variable, code) for code in codes], 12, 1)
    return {"tickvals": list(codes), "ticktext": list(map(markup, labels))} if labels else {}
