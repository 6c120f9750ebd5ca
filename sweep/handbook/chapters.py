"""Run studies and write up their results: a chapter for each model, a section for each study."""

import logging
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from pathlib import Path
from typing import Any

import joblib

from sweep._errors import RunError, SweepWarning
from sweep._messages import within
from sweep._words import counted
from sweep.charts import results, text
from sweep.cube.reader import Reader
from sweep.cube.store import store_at
from sweep.handbook import models, pictures
from sweep.handbook.blocks import Block, Bullets, Heading, Picture, Table, Text
from sweep.handbook.section import section
from sweep.model import Model, registry
from sweep.runs.write import store_cube
from sweep.study import Study
from sweep.study.build import problem_of
from sweep.study.problem import Problem
from sweep.study.wanted import asked_for


def chapters(studies: Sequence[tuple[Path, Study]], workers: int) -> list[Block]:
    """The chapters come in the order in which the studies first name their models.

    Compiling and drawing hold Python's lock, so the chapters are written by separate processes.
    """
    by_model: dict[tuple[object, ...], list[Path]] = {}
    for path, study in studies:
        by_model.setdefault(_identity(problem_of(study).model), []).append(path.absolute())
    processes, blocks = min(workers, len(by_model)), []
    logging.getLogger("sweep").info("writing %s; a model is compiled on first use", counted(len(by_model), "chapter"))
    with tempfile.TemporaryDirectory(prefix="sweep-handbook-") as scratch:
        jobs = (
            joblib.delayed(_chapter)(number, paths, Path(scratch), workers // processes)
            for number, paths in enumerate(by_model.values(), 1)
        )
        for chapter, raised in _in_order(jobs, processes):
            for warning in raised:
                warnings.warn(warning, stacklevel=2)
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
    blocks = [*_opening([*map(problem_of, studies)], number)]
    with warnings.catch_warnings(record=True, action="always", category=SweepWarning) as caught:
        for index, (path, study) in enumerate(zip(paths, studies, strict=True), 1):
            title = text.plain(problem_of(study).title or path.stem)
            blocks.append(Heading(2, f"{number}.{index}\u2002{title}", f"section-{number}-{index}"))
            with within(str(path)), tempfile.TemporaryDirectory(dir=scratch) as folder:
                store = store_at(Path(folder, "cube.zarr"))
                store_cube(problem_of(study), store, workers=workers)
                blocks += section(path.name, problem_of(study), results.of_cube(Reader(store)), index == 1)
    return [*_numbered(blocks, number)], list({str(w.message): w.message for w in caught or ()}.values())


def _opening(problems: Sequence[Problem], number: int) -> Iterator[Block]:
    """What the chapter's studies share. A built-in model has a sketch and its equations."""
    model = problems[0].model
    built_in = model.name in models.names() and _identity(model) == _identity(registry.load(model.name))
    yield Heading(1, f"{number}\u2002{text.sentence(text.plain(model.title))}", f"chapter-{number}")
    if model.summary:
        yield Text(text.plain(model.summary), "lead")
    if built_in:
        yield pictures.sketch(model.name)
    for caution in dict.fromkeys(words for each in problems for words in each.model.cautions_for(asked_for(each))):
        yield Text(text.plain(caution), "caution")
    if built_in:
        yield Heading(2, "Governing equations")
        yield from pictures.equations(model.name)
    points = [_stopped(assumption) for assumption in model.assumptions]
    flags = (quantity for each in problems for quantity in each.quantities.values() if quantity.public)
    if failures := dict.fromkeys(text.plain(flag.failure) for flag in flags if flag.failure):
        points.append(f"A result is outside the theory's range where {'; or where '.join(failures)}.")
    if points:
        yield Heading(2, "Assumptions and range")
        yield Bullets(points)
    if model.source:
        yield Text(f"Source: {_stopped(model.source)}", "note")


def _identity(model: Model) -> tuple[object, ...]:
    return model.name, model.title, model.summary, model.assumptions, model.caution, model.source


def _numbered(blocks: Sequence[Block], chapter: int) -> Iterator[Block]:
    counts = Counter[type]()
    for block in blocks:
        counts[type(block)] += 1
        number = f"{chapter}.{counts[type(block)]}"
        yield replace(block, number=number) if isinstance(block, Picture | Table) else block


def _stopped(sentence: str) -> str:
    sentence = text.plain(sentence)
    return sentence if sentence.endswith((".", "!", "?")) else f"{sentence}."
