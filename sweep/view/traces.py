"""The marks that `sweep.charts` has put on an Axes, as Plotly's traces and annotations."""

import base64
import html
import re
from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.text import Annotation, Text

from sweep.charts import text
from sweep.charts.regions import joined
from sweep.charts.source import Array

Json = dict[str, Any]

PIXELS = 1.45
"""Of the screen, to a point of the printed chart."""
COLOUR_SCALE = [[k / 8, "rgb({},{},{})".format(*colormaps["viridis"](k / 8, bytes=True))] for k in range(9)]
_HATCHES = {"/": "/", ".": ".", "\\": "\\", "o": "x", "*": "+"}
_SYMBOLS = {"o": "circle", "s": "square", "D": "diamond", "d": "diamond-tall", "p": "pentagon", "h": "hexagon"}
_SYMBOLS |= {"^": "triangle-up", "v": "triangle-down", "<": "triangle-left", ">": "triangle-right", "*": "star"}
_SYMBOLS |= {"P": "cross", "X": "x", "+": "cross-thin", "x": "x-thin", "|": "line-ns"}
_SYMBOLS |= {"1": "y-down", "2": "y-up", "3": "y-left"}
_TYPESET = re.compile(r"(?<!\\)\$_\{\\mathrm\{([\w,]*)\}\}\$")


def markup(words: str) -> str:
    """For Plotly, which reads tags, entities, `%{templates}` and `$TeX$`. Only our subscripts are left as tags.

    >>> markup("<b>5%</b> " + text.subscripted("E_k"))
    '&lt;b&gt;5&#37;&lt;/b&gt; E<sub>k</sub>'
    """
    escaped = html.escape(words, quote=False).replace("%", "&#37;").replace("$", "&#36;")
    return text.SUBSCRIPT.sub(r"<sub>\1</sub>", escaped).replace("\n", "<br>")


def untypeset(words: str) -> str:
    """The inverse of `text.typeset`."""
    return _TYPESET.sub("\ue000\\1\ue001", words).replace(r"\$", "$")


def packed(values: Any) -> Json:
    """As Plotly takes a typed array. What is not finite is a gap."""
    values = np.asarray(values, "<f8")
    return {"dtype": "f8", "bdata": base64.b64encode(np.where(np.isfinite(values), values, np.nan).tobytes()).decode()}


def trace(points: Any, **style: Any) -> Json:
    x, y = np.reshape(points, (-1, 2)).T
    return {"type": "scatter", "x": packed(x), "y": packed(y), "mode": "lines", "hoverinfo": "skip", **style}


def traces(ax: Axes) -> Iterator[tuple[float, Json]]:
    """Each with its place in the order of drawing."""
    for artist in (*ax.collections, *ax.patches, *ax.lines):
        if artist.get_visible():
            yield from ((artist.get_zorder(), each) for each in _traces(ax, artist))


def _traces(ax: Axes, artist: Artist) -> Iterator[Json]:
    def placed(points: Any, filled: bool = False) -> Array:
        points = np.array((artist.get_transform() - ax.transData).transform(np.ma.filled(points, np.nan)))
        for column, axis in zip(points.T, (ax.xaxis, ax.yaxis), strict=True):
            if axis.get_scale() == "log":  # an area runs off the edge where a line breaks off
                column[column <= 0] = min(axis.get_view_interval()) / 10 if filled else np.nan
        return points

    if isinstance(artist, Line2D):
        points, every = placed(artist.get_xydata()), artist.get_markevery()
        yield from _line(artist, points, points if every is None else points[cast(list[int], every)])
    elif isinstance(artist, PathCollection):
        scale = {"color": packed(artist.get_array()), "cmin": artist.norm.vmin, "cmax": artist.norm.vmax}
        marker = {"size": PIXELS * float(artist.get_sizes()[0]) ** 0.5, "colorscale": COLOUR_SCALE, **scale}
        yield trace(artist.get_offsets(), mode="markers", marker=marker)
    elif isinstance(artist, LineCollection):
        if segments := [placed(segment, filled=True) for segment in artist.get_segments() if len(segment)]:
            yield trace(joined(segments), line=_stroke(artist.get_edgecolor()[0], np.ravel(artist.get_linewidth())[0]))
    elif isinstance(artist, Collection):
        artist.update_scalarmappable()
        faces, edges, width = artist.get_facecolor(), artist.get_edgecolor(), np.ravel(artist.get_linewidth())[0]
        for number, path in enumerate(artist.get_paths()):
            rings = [placed(ring, filled=True) for ring in _rings(path)]
            yield from _area(rings, faces[number % len(faces)], edges[0] if len(edges) else "none", width, None)
    elif isinstance(artist, Patch):
        yield from _patch(artist, [placed(ring, filled=True) for ring in _rings(artist.get_path())])


def swatch(artist: Artist) -> list[Json]:
    """A sample for the key, within the unit square."""
    if isinstance(artist, Line2D):
        return list(_line(artist, np.array([(0, 0.5), (1, 0.5)]), np.array([(0.5, 0.5)])))
    assert isinstance(artist, Patch)
    return list(_patch(artist, [np.array([(0.02, 0.1), (0.98, 0.1), (0.98, 0.9), (0.02, 0.9), (0.02, 0.1)])]))


def annotation(ax: Axes, label: Text) -> Json:
    shift = np.zeros(2)
    point: Any
    if isinstance(label, Annotation):
        point, shift = label.xy, PIXELS * np.array(label.get_position())
    else:
        point = (label.get_transform() - ax.transData).transform(label.get_position())
    x, y = ax.transScale.transform(point).tolist()
    anchors = {"center": "middle", "center_baseline": "middle", "baseline": "bottom"}
    backing, va = label.get_bbox_patch(), label.get_verticalalignment()
    font = {"size": PIXELS * float(label.get_fontsize()), "color": _colour(label.get_color())}
    found: Json = {"text": markup(untypeset(label.get_text())), "font": font | {"style": label.get_fontstyle()}}
    found |= {"x": x, "y": y, "xshift": shift[0], "yshift": shift[1], "showarrow": False, "borderpad": 0}
    found |= {"xanchor": label.get_horizontalalignment(), "yanchor": anchors.get(va, va)}
    found |= {"textangle": (180 - label.get_rotation()) % 360 - 180}
    return found | ({"bgcolor": _colour(backing.get_facecolor())} if backing else {})


def _line(line: Line2D, points: Array, marked: Array) -> Iterator[Json]:
    if line.get_linestyle() != "None":
        dashes = line._dash_pattern[1]  # type: ignore[attr-defined]  # matplotlib has no getter
        stroke = _stroke(to_rgba(line.get_color(), line.get_alpha()), line.get_linewidth())
        yield trace(points, line=stroke | ({"dash": ",".join(f"{PIXELS * d:.1f}px" for d in dashes)} if dashes else {}))
    if symbol := _SYMBOLS.get(str(line.get_marker())):
        size, width = PIXELS * line.get_markersize(), PIXELS * line.get_markeredgewidth()
        marker = {"symbol": symbol, "size": size, "color": _colour(line.get_markerfacecolor())}
        edge = {"color": _colour(line.get_markeredgecolor()), "width": width}
        yield trace(marked, mode="markers", marker=marker | {"line": edge}, cliponaxis=line.get_clip_on())


def _patch(patch: Patch, rings: list[Array]) -> Iterator[Json]:
    return _area(rings, patch.get_facecolor(), patch.get_edgecolor(), patch.get_linewidth(), patch.get_hatch())


def _area(rings: list[Array], face: Any, edge: Any, width: float, hatch: str | None) -> Iterator[Json]:
    """Plotly fills each piece of a line by itself, so a hole is joined to its outline by a cut of no width."""
    if not rings:
        return
    whole = np.concatenate([part for ring in rings for part in (ring, ring[:1], rings[0][:1])])
    style: Json = {"fill": "toself", "fillcolor": _colour(face), "line": {"width": 0, "simplify": False}}
    if hatch:
        pattern = {
            "shape": _HATCHES[hatch[0]],
            "size": 7,
            "solidity": 0.06 if hatch[0] == "." else 0.12,
            "fgopacity": 1,
        }
        style["fillpattern"] = pattern | {"fgcolor": _colour(edge), "bgcolor": _colour(face)}
    yield trace(whole[np.isfinite(whole).all(axis=1)], **style)
    if width and to_rgba(edge)[3]:
        yield trace(joined(rings), line=_stroke(edge, width))


def _rings(path: Path) -> list[Array]:
    points = np.array(path.vertices)
    if path.codes is None:
        return [points] if len(points) else []
    codes, rings = np.asarray(path.codes), []
    for start, stop in zip(starts := np.flatnonzero(codes == Path.MOVETO), [*starts[1:], len(codes)], strict=False):
        if codes[stop - 1] == Path.CLOSEPOLY:
            points[stop - 1] = points[start]
        rings.append(points[start:stop])
    return rings


def _stroke(colour: Any, width: float) -> Json:
    return {"color": _colour(colour), "width": PIXELS * float(width)}


def _colour(colour: Any) -> str:
    *parts, alpha = to_rgba(colour)
    return "rgba({},{},{},{:.3g})".format(*(round(255 * part) for part in parts), alpha)
