"""The ways in: check a study's charts, draw one on an Axes, or write them all to files."""

import json
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sweep._errors import InputError, RunError, suggest
from sweep.charts import catalog, text
from sweep.charts.roles import check_table, check_tables
from sweep.charts.spec import read_formats
from sweep.study.problem import Problem

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes

    from sweep.charts.selection import Selection


def check_charts(problem: Problem) -> None:
    """Refuse, before the run, any chart that could not be drawn after it."""
    if problem.charts:
        check_tables(problem.charts, catalog.of_problem(problem))


def chart(ds: "xr.Dataset", name: str | None = None, *, ax: "Axes | None" = None, **keys: Any) -> "Axes":
    """Draw a chart of a result, and return its Axes (the first, if it has panels).

    `name` picks one of the study's charts, and `keys` are those of a `[[chart]]` table; with both, the keys replace
    the stored ones. Without `ax` the chart gets a figure of its own: save it with `.figure.savefig(...)`.
    """
    from sweep.charts.figure import draw_into, new_figure
    from sweep.charts.selection import select
    from sweep.charts.source import Source

    stored = {table.get("name", f"chart-{number}"): table for number, table in enumerate(_stored(ds), 1)}
    if name in stored or (name is None and not keys and len(stored) == 1):
        keys = {**stored[name or next(iter(stored))], **keys}
    elif not {"x", "best", "kind"} & set(keys):
        wanted = f"the result has no chart named {name!r}" if name else "name a stored chart, or give x and y"
        raise InputError(f"{wanted}; {suggest(name or '', stored)}")
    known = catalog.of_dataset(ds)
    selection = select(Source(ds, known), check_table({k: v for k, v in keys.items() if v is not None}, known))
    _report_picks(selection)
    if ax is None:
        return new_figure(selection, selection.chart.title).axes[0]
    draw_into(ax, selection)
    return ax


def draw_charts(
    ds: "xr.Dataset",
    folder: Path,
    charts: Sequence[Mapping[str, Any]] | None = None,
    formats: Sequence[str] | None = None,
) -> list[Path]:
    """Write the result's own charts, or those of these tables, as NAME.FORMAT in a folder."""
    forms, paths = read_formats(formats, "formats") if formats else (), []
    for selection in selections(ds, charts):
        from sweep.charts.figure import new_figure, rendered

        _report_picks(selection)
        figure = new_figure(selection, selection.chart.title)
        for form in forms or selection.chart.formats:
            path, content = Path(folder) / f"{selection.chart.name}.{form}", rendered(figure, form)
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.unlink(missing_ok=True)  # a link by this name must not carry the write elsewhere
                path.write_bytes(content)
            except OSError as error:
                raise RunError(f"cannot write the chart {path}: {error.strerror}") from None
            paths.append(path)
    return paths


def selections(ds: "xr.Dataset", charts: Sequence[Mapping[str, Any]] | None = None) -> list["Selection"]:
    from sweep.charts.selection import select
    from sweep.charts.source import Source

    tables = _stored(ds) if charts is None else charts
    if not tables:
        return []
    known = catalog.of_dataset(ds)
    source = Source(ds, known)
    return [select(source, checked) for checked in check_tables(tables, known)]


def _report_picks(selection: "Selection") -> None:
    picks = []
    for variable in selection.chart.at:
        values = [si for _, si in selection.members(variable)] if variable.dims else [selection.value(variable)]
        picks.append(f"{variable.name} = {text.typed(', '.join(text.value(variable, si, 6) for si in values))}")
    if picks:
        logging.getLogger("sweep").info("chart '%s' is drawn at %s", selection.chart.name, "; ".join(picks))


def _stored(ds: "xr.Dataset") -> list[Any]:
    return json.loads(ds.attrs.get("charts") or "[]")
