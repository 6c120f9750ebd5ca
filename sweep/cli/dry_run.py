"""`sweep run --dry-run`."""

import contextlib
import io
import math
import tempfile
import time
from importlib import import_module
from pathlib import Path

import psutil

from sweep._words import counted, in_bytes, in_time
from sweep.charts import catalog
from sweep.charts.draw import draw_cube
from sweep.charts.roles import check_tables
from sweep.cli import report
from sweep.cli.text import say, table
from sweep.cube.reader import Reader, reading
from sweep.cube.store import Folder, Store
from sweep.runs import description
from sweep.runs.estimate import Rehearsal
from sweep.runs.reuse import Reuse, open_older
from sweep.runs.survey import Prospect, retrying, survey
from sweep.study.problem import Problem

_IMPORTS_A_FILE, _IMPORTS_A_POINT = 1.2, 1e-8
"""A chart's time, as a multiple of the time to import matplotlib, which stands for the machine's speed."""


def dry_run(problem: Problem, store: Store, workers: int, overwrite: bool, older: Store | None, retry: bool) -> None:
    reader = open_older(older, store) if older else None
    with reading(store):
        prospect = survey(problem, store, overwrite)
        prospect = retrying(prospect, store) if retry else prospect
    _sizes(prospect, store)
    layout, started = prospect.layout, time.time() - psutil.Process().create_time()
    with tempfile.TemporaryDirectory(prefix="sweep-trial-") as folder:
        cube = Folder(Path(folder, "cube.zarr"))
        rehearsal = Rehearsal(prospect, cube, workers)
        rehearsal.run(Reuse(layout, reader) if reader else None, older)
        charts = 0.0
        if rehearsal.whole:
            _present(cube, Path(folder), workers)
        elif not (prospect.whole and prospect.old and description.restyled(prospect.old, layout) == prospect.old):
            charts = _chart_seconds(problem) / max(min(workers, len(problem.charts)), 1)
        seconds = started + rehearsal.seconds + charts
    about = "at most about" if rehearsal.at_most else "about"
    say(f"  time        {about} {in_time(seconds)} on {counted(workers, 'worker')} here, from a short trial")
    if rehearsal.compiling > 0.05:
        say(f"  compiling   took {in_time(rehearsal.compiling)} more just now, and need not be done again")


def _sizes(prospect: Prospect, store: Store) -> None:
    layout, free, (done, total) = prospect.layout, store.free_bytes(), prospect.audit.progress
    shape = " × ".join(f"{length:,}" for length in layout.chunks.values()) or "1"
    room = "" if free is None else f"; {in_bytes(free)} is free" + ", so it will not fit" * (prospect.needed > free)
    table(
        [
            ("points", report.grid(layout.problem.axes)),
            ("chunks", f"{total:,} of {shape} points" + (f"; {done:,} are done" if done else "")),
            ("disk space", f"{in_bytes(layout.bytes)} in {store.name}{room}"),
        ]
    )


def _present(cube: Folder, folder: Path, workers: int) -> None:
    """Summarise a cube and draw its charts, for nobody to see."""
    reader = Reader(cube)
    reader.digest = None  # so that no record of these charts is kept
    with contextlib.redirect_stdout(io.StringIO()):
        report.report(reader.manifest, cube.url)
        list(draw_cube(reader, folder, workers=workers))


def _chart_seconds(problem: Problem) -> float:
    """For charts that there is no cube to draw from."""
    if not problem.charts:
        return 0.0
    start = time.perf_counter()
    import_module("sweep.charts.figure")
    importing, charts = time.perf_counter() - start, check_tables(problem.charts, catalog.of_problem(problem))
    points = sum(math.prod(problem.axes.get(axis, 1) for axis in chart.along) * len(chart.drawn) for chart in charts)
    return importing * (_IMPORTS_A_FILE * sum(len(chart.formats) for chart in charts) + _IMPORTS_A_POINT * points)
