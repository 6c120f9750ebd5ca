"""The ways in: check a study's charts, draw one on an Axes, or write them all to files."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sweep._errors import InputError, suggest
from sweep.charts import campbell, catalog, defaults, results
from sweep.charts.files import Tables, write_charts
from sweep.charts.roles import check_table, check_tables
from sweep.charts.selection import Selection, select
from sweep.charts.source import Source
from sweep.study.problem import Problem

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

    from sweep.cube.reader import Reader


def check_charts(problem: Problem) -> None:
    """Refuse, before the run, any chart that could not be drawn after it."""
    if problem.charts:
        check_tables(problem.charts, catalog.of_problem(problem))


def chart(ds: "xr.Dataset", name: str | None = None, *, ax: "Axes | None" = None, **keys: Any) -> "Axes":
    """Draw a chart of a result, and return its Axes (the first, if it has panels).

    `name` picks one of the study's charts, and `keys` are those of a `[[chart]]` table; with both, the keys replace
    the stored ones. Without `ax` the chart gets a figure of its own, which a notebook shows: save it with
    `.figure.savefig(...)`.

    >>> import xarray as xr
    >>> ds = xr.Dataset({"stress": ("load", [1e6, 4e6], {"units": "Pa", "display_units": "MPa"})}, {"load": [1, 2]})
    >>> chart(ds, x="load", y="stress").get_ylabel()
    'Stress (MPa)'
    """
    from sweep.charts.figure import draw_into, new_figure
    from sweep.charts.notebook import make_visible

    selection = _chosen(results.of_dataset(ds), name, keys)
    selection.log_picks()
    if ax is not None:
        draw_into(ax, selection)
        return ax
    figure = new_figure(selection, selection.chart.title)
    make_visible(figure)
    return figure.axes[0]


def crossings(ds: "xr.Dataset", name: str | None = None, **keys: Any) -> "pd.DataFrame":
    """The crossings of a Campbell diagram, by rising speed: their mode, order, speed and frequency, in SI.

    `name` and `keys` are as for `chart`. The speeds are interpolated between those of the grid.

    >>> import xarray as xr
    >>> speed = ("speed", [0.0, 100.0], {"units": "rad/s"})
    >>> ds = xr.Dataset({"bending": ("speed", [60.0, 60.0], {"units": "rad/s"})}, {"speed": speed})
    >>> crossings(ds, x="speed", y="bending", orders=[1, 2])[["mode", "order", "speed"]]
          mode  order  speed
    0  bending      2   30.0
    1  bending      1   60.0
    """
    import pandas as pd

    source = results.of_dataset(ds)
    stored = [key for key, table in stored_tables(source).items() if table.get("kind") == "campbell"]
    name = stored[0] if name is None and len(stored) == 1 and "x" not in keys else name
    selection = _chosen(source, name, {"kind": "campbell", **keys} if name or keys else {})
    if selection.chart.kind != "campbell":
        raise InputError(f"{selection.chart.where}: only a campbell chart has crossings; give x, y and orders")
    return pd.DataFrame({name: values for name, (_, values) in campbell.columns(selection).items()})


def draw_charts(
    ds: "xr.Dataset", folder: Path, charts: Tables | None = None, formats: Sequence[str] | None = None
) -> list[Path]:
    """Write the result's own charts, or those of these tables, as NAME.FORMAT in a folder."""
    source = results.of_dataset(ds)
    return [path for path, _ in write_charts(source, Path(folder), _stored(source, charts), formats)]


def draw_cube(
    reader: "Reader",
    folder: Path,
    charts: Tables | None = None,
    formats: Sequence[str] | None = None,
    *,
    afresh: bool = False,
    workers: int = 1,
) -> Iterator[tuple[Path, bool]]:
    """As `draw_charts`, but a file that is up to date is kept, unless `afresh`. Each comes with whether it is new."""
    source = results.of_cube(reader)
    return write_charts(source, Path(folder), _stored(source, charts), formats, reader.digest, afresh, workers)


def selections(source: Source) -> list[Selection]:
    """The slices of a result's own charts."""
    return [select(source, checked) for checked in check_tables(_stored(source), source.catalog)]


def _chosen(source: Source, name: str | None, keys: Mapping[str, Any]) -> Selection:
    stored = stored_tables(source)
    if name in stored or (name is None and len(stored) == 1 and not {*"xyz", "best", "kind", "statistic"} & set(keys)):
        keys = {**stored[name or next(iter(stored))], **keys}
    elif not {"x", "best", "kind", "statistic"} & set(keys) and defaults.usual_kind(keys, source.catalog) == "lines":
        wanted = f"the result has no chart named {name!r}" if name else "name a stored chart, or give x and y"
        raise InputError(f"{wanted}; {suggest(name or '', stored)}")
    return select(source, check_table({key: value for key, value in keys.items() if value is not None}, source.catalog))


def stored_tables(source: Source) -> dict[str, Any]:
    """The tables of a result's own charts, by name."""
    return {table.get("name", f"chart-{number}"): table for number, table in enumerate(_stored(source), 1)}


def _stored(source: Source, instead: Tables | None = None) -> Tables:
    """The study's charts or, if it has none, one for each set of Sobol's indices."""
    if instead is not None:
        return instead
    return json.loads(source.attrs.get("charts") or "[]") or defaults.sensitivity_charts(source.catalog)
