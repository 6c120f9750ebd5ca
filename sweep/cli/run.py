"""`sweep run`."""

from argparse import Namespace

from sweep._api import default_cube
from sweep._errors import InputError
from sweep._progress import Progress
from sweep._words import counted, in_time
from sweep.charts import check_charts
from sweep.cli import report
from sweep.cli.cubes import draw
from sweep.cli.dry_run import dry_run
from sweep.cli.text import paragraph, say
from sweep.cube import manifest
from sweep.cube.store import store_at
from sweep.engine.plain import is_failure
from sweep.engine.threads import count_workers
from sweep.runs.write import store_cube
from sweep.study import Study
from sweep.study.build import problem_of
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
    store, older = store_at(cube), None if arguments.reuse is None else store_at(arguments.reuse)
    if arguments.dry_run:
        dry_run(problem, store, workers, arguments.overwrite, older, arguments.retry_failed)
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
            reuse=older,
            retry_failed=arguments.retry_failed,
            progress=progress,
        )
    finally:
        progress.close()
    if progress.computed is None:
        say("The cube was complete already, so nothing was computed.")
    else:
        say(f"Computed {counted(progress.computed, 'point')} in {in_time(progress.seconds)}.")
    stored = manifest.read(store)
    report.report(stored, cube)
    if any(is_failure(cause) for _, cause, _ in stored.part("summary")["undefined"]):
        say("To make only the failed calls again, run this with --retry-failed.")
    for caution in problem.model.cautions_for(asked_for(problem)):
        say()
        paragraph(caution, "Note: ")
    say()
    say(f"Cube: {store.name}")
    if problem.charts or any(statistic.sensitivity for statistic in problem.statistics):
        draw(cube, afresh=arguments.overwrite, workers=workers)
