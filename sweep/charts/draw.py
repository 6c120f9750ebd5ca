"""The ways in: check a study's charts, draw one on an Axes, or write them all to files."""

import json
import logging
import uuid
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sweep._errors import InputError, RunError, suggest
from sweep.charts import campbell, catalog, defaults, results, text
from sweep.charts.keys import read_formats
from sweep.charts.roles import check_table, check_tables
from sweep.charts.selection import Selection, select
from sweep.charts.source import Source
from sweep.charts.spec import Chart
from sweep.study.problem import Problem

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

    from sweep.cube.reader import Reader

Tables = Sequence[Mapping[str, Any]]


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
    _report_picks(selection)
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
    return [path for path, _ in _written(results.of_dataset(ds), Path(folder), charts, formats, None, True)]


def draw_cube(
    reader: "Reader",
    folder: Path,
    charts: Tables | None = None,
    formats: Sequence[str] | None = None,
    *,
    afresh: bool = False,
) -> Iterator[tuple[Path, bool]]:
    """As `draw_charts`, but a file that is up to date is kept, unless `afresh`. Each comes with whether it is new."""
    return _written(results.of_cube(reader), Path(folder), charts, formats, reader.digest, afresh)


def selections(source: Source) -> list[Selection]:
    """The slices of a result's own charts."""
    return [select(source, checked) for checked in check_tables(_stored(source), source.catalog)]


def _written(
    source: Source, folder: Path, tables: Tables | None, formats: Sequence[str] | None, digest: str | None, afresh: bool
) -> Iterator[tuple[Path, bool]]:
    """`digest` stands for all that the result holds. Without one, nothing is known to be up to date."""
    from sweep.charts import records

    tables = _stored(source) if tables is None else tables
    charts, forms = check_tables(tables, source.catalog), read_formats(formats, "formats") if formats else ()
    if charts and forms == ("csv",) and all(checked.kind != "campbell" for checked in charts):
        raise InputError("formats: csv is for a campbell chart's crossings; for other numbers use `sweep export`")
    for table, checked in zip(tables, charts, strict=True):
        recipe = records.recipe(digest, {**table, "formats": ()}) if digest else b""
        wanted = [form for form in forms or checked.formats if form != "csv" or checked.kind == "campbell"]
        paths = {form: folder / f"{checked.name}.{form}" for form in wanted}
        stale = [form for form, path in paths.items() if afresh or not recipe or not records.is_current(path, recipe)]
        contents = _contents(source, checked, stale) if stale else {}
        for form, path in paths.items():
            if form in contents:
                _write(path, contents[form])
            if form in contents and recipe:
                records.keep(path, recipe, contents[form])
            yield path, form in contents


def _contents(source: Source, checked: Chart, forms: Sequence[str]) -> dict[str, bytes]:
    selection = select(source, checked)
    _report_picks(selection)
    contents = {"csv": campbell.as_csv(selection)} if "csv" in forms else {}
    if pictures := [form for form in forms if form != "csv"]:
        from sweep.charts.figure import new_figure, rendered

        figure = new_figure(selection, checked.title)
        contents |= {form: rendered(figure, form) for form in pictures}
    return contents


def _write(path: Path, content: bytes) -> None:
    """The file appears whole or not at all, and a link by its name does not carry the write elsewhere."""
    draft = path.with_name(f".{uuid.uuid4().hex}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"cannot write the chart {path}: {error.strerror}") from None


def _chosen(source: Source, name: str | None, keys: Mapping[str, Any]) -> Selection:
    stored = stored_tables(source)
    if name in stored or (name is None and len(stored) == 1 and not {*"xyz", "best", "kind", "statistic"} & set(keys)):
        keys = {**stored[name or next(iter(stored))], **keys}
    elif not {"x", "best", "kind", "statistic"} & set(keys) and defaults.usual_kind(keys, source.catalog) == "lines":
        wanted = f"the result has no chart named {name!r}" if name else "name a stored chart, or give x and y"
        raise InputError(f"{wanted}; {suggest(name or '', stored)}")
    return select(source, check_table({key: value for key, value in keys.items() if value is not None}, source.catalog))


def _report_picks(selection: Selection) -> None:
    picks = []
    for variable in selection.chart.at:
        values = [si for _, si in selection.members(variable)] if variable.dims else [selection.value(variable)]
        picks.append(f"{variable.name} = {text.typed(', '.join(text.value(variable, si, 6) for si in values))}")
    if picks:
        logging.getLogger("sweep").info("chart '%s' is drawn at %s", selection.chart.name, "; ".join(picks))


def stored_tables(source: Source) -> dict[str, Any]:
    """The tables of a result's own charts, by name."""
    return {table.get("name", f"chart-{number}"): table for number, table in enumerate(_stored(source), 1)}


def _stored(source: Source) -> list[Any]:
    """The study's charts or, if it has none, one for each set of Sobol's indices."""
    return json.loads(source.attrs.get("charts") or "[]") or defaults.sensitivity_charts(source.catalog)
