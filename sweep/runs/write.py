"""Store a study's cube: start it, or finish what an earlier run left."""

import errno
import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sweep._errors import InputError, RunError
from sweep._words import in_bytes
from sweep.cube import manifest, records
from sweep.cube.lease import Claim, refuse_in_use
from sweep.cube.manifest import COMPLETE, Manifest
from sweep.cube.records import Audit
from sweep.cube.store import PRIVATE, Store
from sweep.engine.cluster import Cluster, connect
from sweep.engine.threads import count_workers, run_tasks
from sweep.runs.identity import differences
from sweep.runs.job import WINNERS, Job
from sweep.runs.layout import Layout
from sweep.runs.summary import add_up
from sweep.study.problem import Problem

Progress = Callable[[int, int], object]
"""Called with the points done and the points in all: first before any work, then after each task."""

_log = logging.getLogger("sweep")


@dataclass(frozen=True)
class Prospect:
    """What a run would have to do."""

    layout: Layout
    old: Manifest | None
    audit: Audit
    """What can be kept of the cube that is there."""

    @property
    def needed(self) -> int:
        """Further bytes on disk."""
        return max(self.layout.bytes - self.audit.size, 0)

    def pending(self, phase: str) -> tuple[Iterator[records.Task], int]:
        total, done = self.layout.tasks[phase], self.audit.done
        tasks = ((phase, number) for number in range(total) if (phase, number) not in done)
        return tasks, total - sum(task[0] == phase for task in done)


def survey(problem: Problem, store: Store, overwrite: bool) -> Prospect:
    """Look at what lies in the cube's place, and refuse to mix with it or to replace it unasked. Writes nothing."""
    layout, old = _previous(problem, store, overwrite)
    if overwrite or not store.names():
        return Prospect(layout, old, Audit(layout.tasks, size=sum(entry.size for _, entry in store.listing())))
    # After a crash of the machine, a file may have its size and date but not its content.
    crashed = not store.remote and (old is None or old.attrs["status"] != COMPLETE)
    audit = records.inspect(store, layout.manifest(), thorough=crashed)
    if old is None and not audit.done and store.names() != [PRIVATE]:
        raise InputError(f"{store.name} is a damaged cube of an unknown study; use --overwrite to replace it")
    return Prospect(layout, old, audit)


def _previous(problem: Problem, store: Store, overwrite: bool) -> tuple[Layout, Manifest | None]:
    layout, names = Layout(problem), store.names()
    if not names:
        return layout, None
    root, copy = manifest.read_root(store), manifest.read_copy(store)
    old = copy or root
    if old is None and not _keeps_books(store):
        raise InputError(f"{store.name} exists and is not a rotorsweep cube, so it is left alone; choose another path")
    if old is None or overwrite:
        return layout, old
    if changes := differences(old.part("identity"), layout.identity):
        then, now = old.part("versions"), layout.manifest().part("versions")
        if "code" in changes and (moved := [name for name in ("rotorsweep", "python") if then[name] != now[name]]):
            changes += f" (it was made with {' and '.join(f'{name} {then[name]}' for name in moved)})"
        raise InputError(
            f"{store.name} holds another study: {changes}. Use --overwrite to replace it, or choose another path"
        )
    # Another release may cut the grid otherwise.
    agreed = root and copy and root.stamp == copy.stamp
    return (Layout(problem, old.part("chunks")) if agreed else layout), old


def _keeps_books(store: Store) -> bool:
    """Whether the private folder shows that a run has been here."""
    keys = [key for key, _ in store.listing(PRIVATE)]
    return any(key.startswith(records.DONE) for key in keys) or (store.names() == [PRIVATE] and len(keys) < 8)


def store_cube(
    problem: Problem,
    store: Store,
    *,
    workers: int | None = None,
    client: Any = None,
    overwrite: bool = False,
    progress: Progress = lambda done, total: None,
) -> None:
    threads = count_workers(workers)
    try:
        refuse_in_use(store)
        prospect = survey(problem, store, overwrite)
        if prospect.audit.finished and not _complete(prospect.layout, store).stale(store):
            return
        _refuse_too_large(prospect, store)
        job = Job(prospect.layout, store)
        for phase in prospect.layout.grid:  # a formula that does not compile must cost no old cube
            if prospect.pending(phase)[1]:
                job.program(phase)
        with connect(client) as connection, Claim(store) as claim:
            job.token = claim.token
            cluster = Cluster(connection, job, claim.token) if connection else None
            # Another run may have come and gone since the survey.
            if manifest.read_copy(store) not in (prospect.old, None):
                raise InputError(f"{store.name} was changed by another run just now; run this again")
            _begin(prospect, store)
            _work(prospect, job, claim, cluster, threads, progress)
            final = _complete(prospect.layout, store)
            if faults := records.glance(store, final).faults:
                raise RunError(f"{store.name} was damaged during the run: {faults[0]}; run this again to mend it")
            claim.check()
            store.discard_drafts()  # those of workers that died
            final.write(store)
    except OSError as error:
        cause = "the disk is full" if error.errno in (errno.ENOSPC, errno.EDQUOT) else error.strerror or error
        raise RunError(f"cannot write {store.name}: {cause}. What is done is kept; run this again to resume") from error


def _refuse_too_large(prospect: Prospect, store: Store) -> None:
    free = store.free_bytes()
    if free is not None and not prospect.audit.finished and prospect.needed > free:
        raise InputError(
            f"{store.name} needs {in_bytes(prospect.needed)} of disk space and {in_bytes(free)} is free; ask for fewer "
            'points or outputs, set precision = "float32" in [storage], keep only [best] designs with outputs = [], '
            "or choose another disk"
        )


def _begin(prospect: Prospect, store: Store) -> None:
    """Mark the cube unfinished, and drop what cannot be kept. Stopped at any step, it leaves an unfinished cube."""
    old, new, audit = prospect.old, prospect.layout.manifest(), prospect.audit
    if audit.finished:
        return
    if audit.done:
        if audit.faults:
            _log.info("Mending %s: %s%s", store.name, audit.faults[0], ", and more" * (len(audit.faults) > 1))
        records.strike(store, audit.spoiled)
    elif store.names() != [PRIVATE] or old:
        if old:
            Manifest({**old.attrs, "status": manifest.UNFINISHED}, old.arrays).write(store)
        for key in (records.DONE, WINNERS):
            store.remove(key)
        for name in (old or new).arrays:
            store.remove(f"{name}/c")
            store.remove(f"{name}/zarr.json")
    new.write(store)


def _work(prospect: Prospect, job: Job, claim: Claim, cluster: Cluster | None, threads: int, show: Progress) -> None:
    layout = prospect.layout
    if prospect.audit.finished:
        return
    total = sum(layout.tiling(walk.dims).points for walk in layout.grid.values())
    done = sum(map(layout.points, prospect.audit.done))
    show(done, total)

    def count(points: int) -> None:
        nonlocal done
        claim.check()
        done += points
        show(done, total)

    for phase in layout.tasks:
        tasks, number = prospect.pending(phase)
        if cluster and phase != "labels":
            cluster.run_tasks(tasks, number, count)
        else:
            run_tasks(job.run, tasks, threads, count)


def _complete(layout: Layout, store: Store) -> Manifest:
    """The manifest of the finished cube, from the records as they lie in the store."""

    def stored() -> Iterator[tuple[str, records.Record]]:
        tasks = ((phase, number) for phase, count in layout.tasks.items() for number in range(count))
        for task, record in records.read_records(store, tasks):
            if record is None:
                raise RunError(f"{store.name} was damaged during the run; run this again to mend it")
            yield task[0], record

    return layout.manifest(add_up(stored()))
