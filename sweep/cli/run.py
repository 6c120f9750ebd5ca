"""`sweep run`."""

from argparse import Namespace

from sweep._api import default_cube
from sweep._errors import InputError
from sweep._progress import Progress
from sweep._words import counted, in_bytes, in_time
from sweep.charts import check_charts
from sweep.cli import report
from sweep.cli.cubes import draw
from sweep.cli.text import paragraph, say, table
from sweep.cube import manifest
from sweep.cube.store import Store, store_at
from sweep.engine.threads import count_workers
from sweep.runs.estimate import core_seconds
from sweep.runs.write import store_cube, survey
from sweep.study import Study
from sweep.study.build import problem_of
from sweep.study.problem import Problem
from sweep.study.wanted import asked_for
from sweep.units.convert import within


def run(arguments: Namespace) -> None:
    if arguments.scheduler and arguments.workers is not None:
        raise InputError("--workers counts threads on this machine; with --scheduler the cluster's workers are used")
    workers = count_workers(arguments.workers)
    problem = problem_of(Study.from_file(arguments.study))
    with within(arguments.study):
        check_charts(problem)
    cube = default_cube(arguments.study) if arguments.output is None else arguments.output
    store = store_at(cube)
    if arguments.dry_run:
        _dry_run(problem, store, workers, arguments.overwrite)
        return
    say(f"{problem.title or problem.model.name}: {report.grid(problem.axes)}")
    progress = Progress()
    try:
        store_cube(
            problem,
            store,
            workers=workers,
            client=arguments.scheduler,
            overwrite=arguments.overwrite,
            progress=progress,
        )
    finally:
        progress.close()
    if progress.computed is None:
        say("The cube was complete already, so nothing was computed.")
    else:
        say(f"Computed {counted(progress.computed, 'point')} in {in_time(progress.seconds)}.")
    report.report(manifest.read(store), cube)
    for caution in problem.model.cautions_for(asked_for(problem)):
        say()
        paragraph(caution, "Note: ")
    say()
    say(f"Cube: {store.name}")
    if problem.charts or any(statistic.sensitivity for statistic in problem.statistics):
        draw(cube, afresh=arguments.overwrite, workers=workers)


def _dry_run(problem: Problem, store: Store, workers: int, overwrite: bool) -> None:
    prospect = survey(problem, store, overwrite)
    layout, free = prospect.layout, store.free_bytes()
    done, total = prospect.audit.progress
    shape = " × ".join(f"{length:,}" for length in layout.chunks.values()) or "1"
    room = "" if free is None else f"; {in_bytes(free)} is free" + ", so it will not fit" * (prospect.needed > free)
    table(
        [
            ("points", report.grid(problem.axes)),
            ("chunks", f"{total:,} of {shape} points" + (f"; {done:,} are done" if done else "")),
            ("disk space", f"{in_bytes(layout.bytes)} in {store.name}{room}"),
        ]
    )
    seconds = core_seconds(prospect) / max(min(workers, total - done), 1)
    apart = ", compiling and refining" if any(best.refine for best in problem.best) else " and compiling"
    estimate = f"about {in_time(seconds)} on {counted(workers, 'worker')} here, from a short trial"
    say(f"  time        {estimate}; start-up{apart} come on top")
