"""Results made by hand, so that what a chart must show is known exactly, and ways to read a chart back."""

import itertools

import numpy as np
import xarray as xr
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox

from sweep.charts.text import typed


def attrs(name, symbol="", unit="1", display=None, **more):
    return {"long_name": name, "symbol": symbol, "units": unit, "display_units": display or unit, **more}


def beam():
    """stress = load × span² × the grade's factor; `safe` is stress ≤ 200 MPa and `band` counts its hundreds of MPa."""
    ds = xr.Dataset(
        coords={
            "span": ("span", np.linspace(0.1, 1, 91), attrs("span", "L", "m", "mm")),
            "load": ("load", np.linspace(1e8, 4e8, 61), attrs("load", "p", "Pa", "MPa")),
            "grade": ("grade", ["mild", "hard"], {"long_name": "grade"}),
        }
    )
    stress = ds.span**2 * ds["load"] * xr.DataArray([1, 0.5], dims="grade")
    ds["stress"] = stress.dims, stress.values, attrs("stress", "σ", "Pa", "MPa")
    flag = {"long_name": "safe", "kind": "flag", "flag_meanings": "false true", "failure": "the beam yields"}
    ds["safe"] = stress.dims, 1.0 * (stress.values <= 2e8), flag
    ds["band"] = stress.dims, stress.values // 1e8, attrs("band", "k", kind="integer")
    return ds


def plain(words):
    return typed(words).replace(r"\$", "$").strip()


def points(ax, label):
    (found,) = (line.get_xydata() for line in ax.lines if plain(line.get_label()) == label)
    return found[np.isfinite(found).all(axis=1)].T


def labels(ax):
    return {plain(text.get_text()): text.get_position() for text in ax.texts}


def words(figure):
    return "\n".join(plain(text.get_text()) for text in figure.findobj(Text) if text.get_visible())


def overlaps(figure):
    """The pairs of texts whose outlines, turned as they are drawn, meet; and those that leave the figure."""
    figure.canvas.draw()
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.texts)]
    for ax in figure.axes:
        texts += [*ax.texts, ax.title]
        if ax.axison:
            texts += [ax.xaxis.label, ax.yaxis.label, *ax.get_xticklabels(), *ax.get_yticklabels()]
    outlines = []
    for text in (text for text in texts if text.get_text() and text.get_visible()):
        box, angle = text.get_window_extent(), text.get_rotation()
        text.set_rotation(0)
        half = text.get_window_extent().size / 2
        text.set_rotation(angle)
        turn = Affine2D().rotate_deg(angle).translate(*box.get_points().mean(axis=0))
        outlines.append((text.get_text(), turn.transform_path(_rectangle(Bbox([-half, half])))))
    cut = [name for name, path in outlines if not all(figure.bbox.padded(1).contains(*p) for p in path.vertices)]
    return cut + [(a, b) for (a, p), (b, q) in itertools.combinations(outlines, 2) if p.intersects_path(q)]


def _rectangle(box):
    from matplotlib.path import Path

    return Path(box.corners()[[0, 1, 3, 2, 0]], closed=True)
