"""Store a study's cube: start it, or finish what an earlier run left. `store_cube` is the whole of a run, in order."""

import errno
import logging
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from sweep._errors import InputError, RunError
from sweep._words import counted, in_bytes
from sweep.cube import checksums, manifest, partials, records
from sweep.cube.audit import glance
from sweep.cube.lease import Lease, left_behind, refuse_in_use
from sweep.cube.store import CALLS, PRIVATE, Store
from sweep.engine.cluster import Cluster, connect
from sweep.engine.plain import Calls, Journal
from sweep.engine.threads import count_workers, run_tasks
from sweep.runs import description
from sweep.runs.job import Done, Job
from sweep.runs.reuse import Reuse, open_older
from sweep.runs.survey import Prospect, retrying, survey
from sweep.study.problem import Problem

Progress = Callable[[int, int], object]
"""Called with the points done and the points in all: first before any work, then after each task."""

_log = logging.getLogger("sweep")


def store_cube(
    problem: Problem,
    store: Store,
    *,
    workers: int | None = None,
    client: Any = None,
    overwrite: bool = False,
    reuse: Store | None = None,
    retry_failed: bool = False,
    progress: Progress = lambda done, total: None,
) -> None:
    threads, older = count_workers(workers), open_older(reuse, store) if reuse else None
    try:
        refuse_in_use(store)
        seen = manifest.read_both(store)
        prospect = survey(problem, store, overwrite)
        prospect = retrying(prospect, store) if retry_failed else prospect
        if prospect.whole:
            _restyle(prospect, store, seen)
            return
        _refuse_too_large(prospect, store)
        layout, journal = prospect.layout, Journal(store, CALLS)
        job = Job(layout, store, prospect.manifest.stamp, Reuse(layout, older) if older else None)
        _compile(prospect, job, threads)
        calls = Calls(layout.problem, threads, journal, Journal(reuse, CALLS) if reuse else None)
        with connect(client) as connection, Lease(store) as lease, calls:
            job.token = lease.token
            cluster = Cluster(connection, job, lease.token) if connection else None
            _refuse_changed(store, seen)
            _begin(prospect, store, overwrite)
            if retry_failed:
                journal.forget_failures()
            taken = _work(prospect, job, lease, cluster, threads, progress)
            _finish(prospect, store, lease, calls)
        if reuse:
            _tell_of_reuse(reuse, job.reuse, taken, calls)
    except OSError as error:
        cause = "the disk is full" if error.errno in (errno.ENOSPC, errno.EDQUOT) else error.strerror or error
        raise RunError(f"cannot write {store.name}: {cause}. What is done is kept; run this again to resume") from error


def _compile(prospect: Prospect, job: Job, threads: int) -> None:
    """Before anything is written, since a formula that does not compile must cost no old cube."""
    from sweep.compile.ahead import compile_ahead
    from sweep.cube.scan import scan
    from sweep.engine.driver import driver

    layout = prospect.layout
    phases = [phase for phase in layout.grid if prospect.pending(phase)[1]]
    formulas = layout.problem.graph.formulas([name for phase in phases for name in layout.grid[phase].wanted])
    scans = [partial(scan, np.zeros(1), dtype) for dtype in {array.dtype for array in layout.outputs.values()}]
    compile_ahead(formulas, layout.problem.quantities, [driver, *scans], threads)
    for phase in phases:
        job.walker(phase)


def _restyle(prospect: Prospect, store: Store, seen: object) -> None:
    """A complete cube takes over the study's title, charts and display units."""
    assert prospect.old
    restyled = description.restyled(prospect.old, prospect.layout)
    if restyled.stale(store) or left_behind(store):
        with Lease(store):
            _refuse_changed(store, seen)
            restyled.write(store)


def _refuse_changed(store: Store, seen: object) -> None:
    """Another run may have come and gone since the survey."""
    if manifest.read_both(store) != seen:
        raise InputError(f"{store.name} was changed by another run just now; run this again")


def _refuse_too_large(prospect: Prospect, store: Store) -> None:
    free = store.free_bytes()
    if free is not None and not prospect.audit.finished and prospect.needed > free:
        raise InputError(
            f"{store.name} needs {in_bytes(prospect.needed)} of disk space and {in_bytes(free)} is free; ask for fewer "
            'points or outputs, set precision = "float32" in [storage], keep only [best] designs with outputs = [], '
            "or choose another disk"
        )


def _begin(prospect: Prospect, store: Store, overwrite: bool) -> None:
    """Mark the cube unfinished, and drop what cannot be kept. Stopped at any step, it leaves an unfinished cube."""
    old, new, audit = prospect.old, prospect.manifest, prospect.audit
    if audit.faults and audit.done:
        _log.info("Repairing %s: %s%s", store.name, audit.faults[0], ", and more" * (len(audit.faults) > 1))
    if old and old.complete:
        old.sealed(status=manifest.UNFINISHED).write(store)
    if overwrite:
        store.remove(CALLS)
    if audit.done:  # no reduction may outlive a chunk of the grid that is to change
        records.remove_records(store, sorted(audit.spoiled, key=lambda task: task[0] in prospect.layout.grid))
        stale = [name for name in (old.arrays if old else ()) if name not in new.arrays]
    elif old or store.names() != [PRIVATE]:
        for key in (records.DONE, partials.FOLDER, checksums.KEY):
            store.remove(key)
        stale = list((old or new).arrays)
    else:
        stale = []
    for name in stale:
        store.remove(f"{name}/c")
        store.remove(f"{name}/zarr.json")
    new.write(store)


def _work(
    prospect: Prospect, job: Job, lease: Lease, cluster: Cluster | None, threads: int, show: Progress
) -> Counter[str]:
    """Do the tasks that are left, phase by phase. Each is a call of `Job.run`. Returns what they reused."""
    layout, reused = prospect.layout, Counter[str]()
    if prospect.audit.finished:
        return reused
    total = sum(layout.tiling(walk.dims).points for walk in layout.grid.values())
    done = sum(map(layout.points, prospect.audit.done))
    show(done, total)

    def count(task: Done) -> None:
        nonlocal done
        lease.check()
        done += task.points
        reused.update(task.reused)
        show(done, total)

    if cluster and any(prospect.pending(phase)[1] for phase in layout.grid):
        cluster.share_calls(layout.chunks)
    for phase in layout.tasks:
        tasks, number = prospect.pending(phase)
        if cluster and phase != "labels":
            cluster.run_tasks(tasks, number, count)
        else:
            run_tasks(job.run, tasks, threads, count)
    return reused


def _finish(prospect: Prospect, store: Store, lease: Lease, calls: Calls) -> None:
    """Add up the records, and mark the cube complete."""
    finished = description.finished(prospect.layout, prospect.manifest, store)
    if faults := glance(store, finished.manifest).faults:
        raise RunError(f"{store.name} was damaged during the run: {faults[0]}; run this again to repair it")
    lease.check()
    calls.finish()
    store.discard_drafts()  # those of workers that died
    finished.table.write(store)
    finished.manifest.write(store)


def _tell_of_reuse(older: Store, reuse: Reuse | None, taken: Counter[str], calls: Calls) -> None:
    if calls.reused:
        _log.info("Reused %s of plain Python, and made %s.", counted(calls.reused, "call"), f"{calls.made:,}")
    elif not taken:
        _log.info("Reused nothing of %s.", older.name)
    for line in reuse.in_words(taken) if reuse else ():
        _log.info("%s", line)
