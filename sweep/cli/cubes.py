"""The commands that work on stored cubes: `info`, `chart`, `export` and `handbook`."""

import math
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import sweep
from sweep._errors import InputError, RunError
from sweep._words import counted, in_bytes
from sweep.charts.draw import draw_cube
from sweep.cli import report
from sweep.cli.text import percent, say
from sweep.cube import audit, lease, manifest
from sweep.cube.open import reading
from sweep.cube.reader import Reader
from sweep.cube.store import store_at
from sweep.engine.threads import count_workers
from sweep.study.build import problem_of

_MOST_FAULTS = 20


def info(arguments: Namespace) -> None:
    store = store_at(arguments.cube)
    with reading(store):
        found, writer = manifest.read(store), lease.holder(store)
        checked = audit.verify(store, found, mark=not writer) if arguments.verify else audit.glance(store, found)
    attrs, (done, total) = found.attrs, checked.progress
    say(f"{store.name}: {attrs['title'] or 'a study'} (model {attrs['model']})")
    say(f"{report.grid(found.part('axes'))}, {in_bytes(checked.size)}")
    say(f"Format {attrs['sweep_format']}, made with " + ", ".join(map(" ".join, found.part("versions").items())))
    if checked.faults or (found.complete and not checked.finished):
        for fault in checked.faults[:_MOST_FAULTS]:
            say(f"  {fault}")
        count = f" ({counted(len(checked.faults), 'fault')})" if checked.faults else ""
        raise RunError(f"{store.name} is damaged{count}; run its study again to repair it")
    if found.complete:
        say("Complete" + (", and every chunk is verified." if arguments.verify else "."))
        report.report(found, arguments.cube)
        return
    state = f"Being written by {writer}." if writer else "No run is at work on it; run its study again to resume."
    say(f"Unfinished: {done:,} of {total:,} chunks are done ({percent(done, total or math.inf)}). {state}")
    if arguments.verify:
        raise RunError(f"{store.name} is unfinished; the chunks that it has are sound")


def chart(arguments: Namespace) -> None:
    charts = None
    if arguments.study:
        charts = problem_of(sweep.Study.from_file(arguments.study)).charts
    if not draw(arguments.cube, arguments.output, charts, arguments.format, arguments.unfinished):
        raise InputError(f"{arguments.study or arguments.cube} has no [[chart]]; add one to the study, and use --study")


def draw(
    cube: str,
    folder: str | None = None,
    charts: Sequence[Mapping[str, Any]] | None = None,
    formats: Sequence[str] | None = None,
    partial: bool = False,
    afresh: bool = False,
    workers: int | None = None,
) -> list[Path]:
    """Charts go beside the cube or, for one on S3, into the current folder."""
    store = store_at(cube)
    place = Path(Path(store.url).name if store.remote else store.name if Path(store.name).stem else store.url)
    beside = place.expanduser().with_name(f"{place.name.removesuffix('.zarr')}-charts")
    reader, workers, paths = Reader(store, partial), count_workers(workers), []
    for path, new in draw_cube(reader, Path(folder or beside), charts, formats, afresh=afresh, workers=workers):
        say(f"Chart: {path}" + " (up to date)" * (not new))
        paths.append(path)
    return paths


def export(arguments: Namespace) -> None:
    at: dict[str, Any] = {}
    for text in arguments.at:
        name, sign, value = (part.strip() for part in text.partition("="))
        if not sign or not value:
            raise InputError(f"--at {text!r}: write AXIS=VALUE or AXIS=FROM..TO")
        if name in at and (".." in value or isinstance(at[name], dict)):
            raise InputError(f"--at names '{name}' twice; give either one range or several values")
        ends = zip(("from", "to"), value.split("..", 1), strict=False)
        at[name] = {key: end for key, end in ends if end.strip()} if ".." in value else [*at.get(name, ()), value]
    options = {key: getattr(arguments, key) for key in ("outputs", "best", "si", "overwrite")}
    with reading(store_at(arguments.cube)):
        sweep.export(arguments.cube, arguments.file, at=at, partial=arguments.unfinished, **options)
    say(f"Wrote {arguments.file}")


def handbook(arguments: Namespace) -> None:
    from sweep.handbook import build

    studies, folder = [Path(study) for study in arguments.studies], Path(arguments.output)
    for path in build(studies, folder, title=arguments.title, workers=arguments.workers, overwrite=arguments.overwrite):
        say(f"Wrote {path}")
