"""From study files to the two editions."""

import os
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import sweep
from sweep._messages import within
from sweep.charts import check_charts, text
from sweep.engine.threads import count_workers
from sweep.handbook import editions
from sweep.handbook.blocks import Block, Text, words_of
from sweep.study import Study
from sweep.study.build import problem_of

_READY_ORDER = ("drum", "shell", "disc", "tube", "fit", "rings", "blade", "beam", "bar", "rotor")
_READING = (
    "Every chart, table and example here was computed by rotorsweep {version}. Curves are labelled where they run, and "
    "the line under a chart gives the values of the other inputs that bear on it. Hatching on a chart, or a sign "
    "before a number in a table, marks a result outside the range of its theory; the key says why."
)
_READY_NOTE = (
    "The named materials have typical properties, not guaranteed ones, and no safety factor is applied unless one is "
    "stated. To redraw a section for your own sizes, copy its study with “sweep init”, edit it and run it."
)


def build(
    studies: Sequence[str | os.PathLike[str]] = (),
    folder: str | os.PathLike[str] = "handbook",
    *,
    title: str | None = None,
    workers: int | None = None,
    overwrite: bool = False,
) -> tuple[Path, Path]:
    """Run these study files, or else the ready studies, and write handbook.pdf and handbook.html into a folder.

    An earlier handbook there is replaced; one that was changed since, only with `overwrite`; any other file, never.
    """
    from sweep.charts import fonts
    from sweep.handbook import paper, web
    from sweep.handbook.chapters import chapters

    targets = Path(folder, "handbook.pdf"), Path(folder, "handbook.html")
    for target in targets:
        editions.check(target, overwrite)
    workers = count_workers(workers)
    read = [(path, _read(path)) for path in dict.fromkeys(map(Path, studies))] or _ready()
    title = text.plain(title or "")[:300] or ("Design handbook" if studies else "Handbook of spinning structures")
    preface: list[Block] = [Text(_READING.format(version=sweep.__version__))]
    preface += [] if studies else [Text(_READY_NOTE)]

    blocks = chapters(read, workers)
    words = f"{title} {words_of(blocks)}"
    fonts.warn_of_missing_letters(targets[0].name, words)
    letters = "".join(fonts.fallbacks(words).values())
    contents = [edition(title, preface, blocks, editions.BLANK_SEAL, letters) for edition in (paper.book, web.page)]
    for target, content in zip(targets, contents, strict=True):
        editions.check(target, overwrite)
        editions.write(target, content)
    return targets


def _read(path: Path) -> Study:
    study = Study.from_file(path)
    with within(str(path)):
        check_charts(problem_of(study))
    return study


def _ready() -> list[tuple[Path, Study]]:
    """Each model's own study comes first among those of its chapter."""

    def rank(entry: tuple[Path, Study]) -> tuple[int, bool, bool, str]:
        path, problem = entry[0], problem_of(entry[1])
        name = problem.model.name
        return (*_READY_ORDER, name).index(name), path.stem != name, bool(problem.best or problem.sampled), path.stem

    paths = [Path(str(entry)) for entry in files("sweep.configs").iterdir() if entry.name.endswith(".toml")]
    return sorted(((path, _read(path)) for path in paths), key=rank)
