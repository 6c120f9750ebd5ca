"""Run studies and write up their results: a chapter for each model, a section for each study."""

import logging
import math
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from pathlib import Path
from typing import Any

import joblib
import xarray as xr

from sweep._api import run
from sweep._errors import RunError, SweepWarning
from sweep._messages import within
from sweep._words import counted
from sweep.charts import catalog, text
from sweep.charts.draw import selections
from sweep.charts.figure import new_figure, rendered
from sweep.charts.roles import UNORDERED
from sweep.charts.selection import Selection
from sweep.charts.source import Picks, Source
from sweep.handbook import example, tables
from sweep.handbook.blocks import Block, Bullets, Heading, Picture, Table, Text
from sweep.model import Model
from sweep.study import Study
from sweep.study.build import problem_of
from sweep.study.problem import Best, Problem

_PLOT_HEIGHT = 3.6
"""Inches, so that two figures share a page."""


def chapters(studies: Sequence[tuple[Path, Study]], workers: int) -> list[Block]:
    """The chapters come in the order in which the studies first name their models.

    Compiling and drawing hold Python's lock, so the chapters are written by separate processes.
    """
    by_model: dict[tuple[object, ...], list[Path]] = {}
    for path, study in studies:
        model = problem_of(study).model
        key = (model.name, model.title, model.summary, model.assumptions, model.caution, model.source)
        by_model.setdefault(key, []).append(path.absolute())
    processes, blocks = min(workers, len(by_model)), []
    logging.getLogger("sweep").info("writing %s; a model is compiled on first use", counted(len(by_model), "chapter"))
    with tempfile.TemporaryDirectory(prefix="sweep-handbook-") as scratch:
        jobs = (
            joblib.delayed(_chapter)(number, paths, Path(scratch), workers // processes)
            for number, paths in enumerate(by_model.values(), 1)
        )
        for chapter, cautions in _in_order(jobs, processes):
            for caution in cautions:
                warnings.warn(caution, stacklevel=2)
            assert isinstance(chapter[0], Heading)
            number, title = chapter[0].text.split("\u2002", 1)
            logging.getLogger("sweep").info("chapter %s of %d: %s", number, len(by_model), title)
            blocks += chapter
    return blocks


def _in_order(jobs: Iterable[Any], processes: int) -> Iterator[Any]:
    try:
        yield from joblib.Parallel(processes, "loky", return_as="generator", batch_size=1)(jobs)
    except BrokenProcessPool:
        raise RunError("a process died while it wrote a chapter; if memory ran out, try --workers 1") from None


def _chapter(number: int, paths: Sequence[Path], scratch: Path, workers: int) -> tuple[list[Block], list[Any]]:
    """A chapter, and the warnings met in writing it."""
    with warnings.catch_warnings(action="ignore"):  # those of reading were given when the studies were checked
        studies = [Study.from_file(path) for path in paths]
    model = problem_of(studies[0]).model
    blocks = [*_opening(model, number)]
    with warnings.catch_warnings(record=True, action="always", category=SweepWarning) as caught:
        for index, (path, study) in enumerate(zip(paths, studies, strict=True), 1):
            title = text.plain(problem_of(study).title or path.stem)
            blocks.append(Heading(2, f"{number}.{index}\u2002{title}", f"section-{number}-{index}"))
            with within(str(path)), tempfile.TemporaryDirectory(dir=scratch) as folder:
                ds = run(study, Path(folder, "cube.zarr"), workers=workers)
                blocks += _section(path.name, problem_of(study), ds, index == 1)
    return [*_numbered(blocks, number)], list({str(w.message): w.message for w in caught or ()}.values())


def _opening(model: Model, number: int) -> Iterator[Block]:
    yield Heading(1, f"{number}\u2002{text.plain(model.title)}", f"chapter-{number}")
    if model.summary:
        yield Text(text.plain(model.summary), "lead")
    if model.source:
        yield Text(f"Source: {_stopped(model.source)}", "note")
    if model.caution:
        yield Text(text.plain(model.caution), "caution")
    points = [_stopped(assumption) for assumption in model.assumptions]
    if failures := [text.plain(q.failure) for q in model.quantities.values() if q.failure and q.public]:
        points.append(f"A result is outside the theory's range where {'; or where '.join(failures)}.")
    if points:
        yield Heading(2, "Assumptions and range")
        yield Bullets(points)


def _section(name: str, problem: Problem, ds: xr.Dataset, first: bool) -> list[Block]:
    source, charts = Source(ds, catalog.of_dataset(ds)), selections(ds)
    marked = next((selection for selection in charts if selection.chart.example), None)
    main = next((selection for selection in charts if not any("best" in v.attrs for v in selection.chart.drawn)), None)
    lead = marked or main
    variables = source.catalog.variables
    stepped = {axis for axis in source.catalog.lengths if axis in UNORDERED or variables[axis].kind != "real"}
    picks: Picks = {axis: 0 if axis in stepped else n // 2 for axis, n in source.catalog.lengths.items()}
    picks = {**picks, **(lead.example().picks if lead else {})}

    blocks: list[Block] = [Text(f"The study {text.plain(name)} {_extent(problem, source)}."), *map(_picture, charts)]
    if main and main.chart.along != ("sample",):
        blocks += tables.of_chart(main)
    else:
        blocks += tables.of_variables(source, [variables[output] for output in problem.outputs], picks)
    for best in problem.best:
        blocks += _best(best, source, picks)
    if problem.outputs and (first or marked or not problem.axes):
        blocks.append(Heading(3, "Worked example"))
        blocks += example.worked(problem, source, picks, _title(marked) if marked else "")
    return blocks


def _extent(problem: Problem, source: Source) -> str:
    """What the study covers."""
    parts = []
    for variable in (source.catalog.variables[name] for name in problem.given):
        if len(variable.dims) != 1:
            continue
        if variable.labels:
            listed = ", ".join(text.value(variable, k) for k in range(min(len(variable.labels), 12)))
            parts.append(f"{text.name(variable)}: {listed}{', …' * (len(variable.labels) > 12)}")
        else:
            low, high = (text.value(variable, end) for end in source.ends(variable))
            parts.append(f"{text.name(variable)} from {low} to {high}")
    count = math.prod(problem.axes.values())
    return f"covers {text.fixed(count, 0)} points, with {'; '.join(parts)}" if parts else "is of one design"


def _title(selection: Selection) -> str:
    chart = selection.chart
    if chart.kind == "histogram":
        usual = f"spread of {text.name(chart.x)}"
    elif len(chart.along) == 2 and chart.z:
        usual = f"{text.name(chart.z)} against {text.name(chart.x)} and {text.name(chart.ys[0])}"
    else:
        usual = f"{', '.join(map(text.name, chart.ys))} against {text.name(chart.x)}"
    return text.plain(chart.title) or text.sentence(usual)


def _picture(selection: Selection) -> Picture:
    figure = new_figure(selection, "", _PLOT_HEIGHT)
    size = 72 * figure.get_figwidth(), 72 * figure.get_figheight()
    svg, pdf = rendered(figure, "svg"), rendered(figure, "pdf", truetype=False)
    return Picture(_title(selection), text.plain(selection.chart.caption), svg, pdf, size)


def _best(best: Best, source: Source, picks: Picks) -> Iterator[Block]:
    variables = [v for v in source.catalog.variables.values() if v.attrs.get("best") == best.name]
    variables.sort(key=lambda v: ("goal" not in v.attrs, v.kind == "flag"))
    words = {"minimize": "least", "maximize": "greatest"}
    goals = [f"the {words[v.attrs['goal']]} {text.plain(v.description)}" for v in variables if "goal" in v.attrs]
    over = ", ".join(text.plain(source.catalog.variables[axis].description) for axis in best.over)
    condition = f", subject to {text.plain(best.where)}" if best.where else ""
    yield Text(f"The search “{best.name}” seeks {' and '.join(goals)} over {over}{condition}.")
    once = {variable.attrs["quantity"]: variable for variable in variables}
    feasible, shown = once.pop("feasible"), list(once.values())
    if (len(best.objectives) > 1 or not feasible.dims) and not source.read(feasible, picks):
        yield Text(
            f"{held}, no design is feasible."
            if (held := tables.held(source, picks, [feasible]))
            else "No design is feasible."
        )
    elif len(best.objectives) > 1:
        yield from tables.of_front(source, shown, picks, best.name)
    elif feasible.dims:
        yield from (replace(table, title="The best designs") for table in tables.of_variables(source, shown, picks))
    else:
        rows = example.rows_of([(variable, float(source.read(variable, {}))) for variable in shown])
        yield Table("The best design", example.HEAD, rows, words=2)


def _numbered(blocks: Sequence[Block], chapter: int) -> Iterator[Block]:
    counts = Counter[type]()
    for block in blocks:
        counts[type(block)] += 1
        number = f"{chapter}.{counts[type(block)]}"
        yield replace(block, number=number) if isinstance(block, Picture | Table) else block


def _stopped(sentence: str) -> str:
    sentence = text.plain(sentence)
    return sentence if sentence.endswith((".", "!", "?")) else f"{sentence}."
