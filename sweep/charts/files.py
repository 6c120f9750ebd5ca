"""Write charts to files, leaving alone those that are up to date."""

import uuid
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from sweep._errors import InputError, RunError
from sweep._forks import side_by_side
from sweep.charts import campbell, records
from sweep.charts.keys import PICTURES, read_formats
from sweep.charts.roles import check_tables
from sweep.charts.selection import Selection, select
from sweep.charts.source import Source

Tables = Sequence[Mapping[str, Any]]


def write_charts(
    source: Source,
    folder: Path,
    tables: Tables,
    formats: Sequence[str] | None,
    digest: str | None = None,
    afresh: bool = False,
    workers: int = 1,
) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it is new. `digest` stands for all that the result holds; with none, all are drawn."""
    charts, forms = check_tables(tables, source.catalog), read_formats(formats, "formats") if formats else ()
    if charts and forms == ("csv",) and all(chart.kind != "campbell" for chart in charts):
        raise InputError("formats: csv is for a campbell chart's crossings; for other numbers use `sweep export`")
    plans, jobs = [], []
    for table, chart in zip(tables, charts, strict=True):
        recipe = records.recipe(digest, {**table, "formats": ()}) if digest else b""
        wanted = [form for form in forms or chart.formats if form != "csv" or chart.kind == "campbell"]
        paths = {form: folder / f"{chart.name}.{form}" for form in wanted}
        stale = [form for form, path in paths.items() if afresh or not recipe or not records.is_current(path, recipe)]
        plans.append((paths, recipe, stale))
        if stale:
            selection = select(source, chart)
            selection.log_picks()
            jobs.append(partial(_contents, selection, stale))
        if set(stale) & set(PICTURES):
            import_module("sweep.charts.figure")  # once, and not in each process
    drawn = side_by_side(jobs, workers)
    for paths, recipe, stale in plans:
        contents = next(drawn) if stale else {}
        for form, path in paths.items():
            if form in contents:
                _write(path, contents[form])
            if form in contents and recipe:
                records.keep(path, recipe, contents[form])
            yield path, form in contents


def _contents(selection: Selection, forms: Sequence[str]) -> dict[str, bytes]:
    contents = {"csv": campbell.as_csv(selection)} if "csv" in forms else {}
    if pictures := [form for form in forms if form in PICTURES]:
        from sweep.charts.figure import new_figure, rendered

        figure = new_figure(selection, selection.chart.title)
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
