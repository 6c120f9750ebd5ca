"""Look at what lies in a cube's place, and settle what a run can keep of it. Nothing is written."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sweep._errors import InputError
from sweep._messages import listed, warn
from sweep.cube import lease, manifest, records
from sweep.cube.audit import Audit, inspect
from sweep.cube.manifest import Manifest
from sweep.cube.store import PRIVATE, Store
from sweep.engine.plain import is_failure
from sweep.runs import description
from sweep.runs.compare import as_begun, refuse_untrusted
from sweep.runs.identity import identity
from sweep.runs.layout import Layout
from sweep.runs.spot_check import SpotCheck
from sweep.study.problem import Problem


@dataclass(frozen=True)
class Prospect:
    """What a run would have to do."""

    layout: Layout
    manifest: Manifest
    """That of the cube while the run is at work."""
    old: Manifest | None
    audit: Audit
    """What can be kept of the cube that is there."""
    whole: bool = False
    """Whether that cube is the study's, complete and sound."""

    @property
    def needed(self) -> int:
        """Further bytes on disk."""
        return max(self.layout.bytes - self.audit.size, 0)

    def pending(self, phase: str) -> tuple[Iterator[records.Task], int]:
        """The tasks of a phase that are still to do, and their number."""
        total, done = 0 if self.whole else self.layout.tasks[phase], self.audit.done
        tasks = ((phase, number) for number in range(total) if (phase, number) not in done)
        return tasks, max(total - sum(task[0] == phase for task in done), 0)


def survey(problem: Problem, store: Store, overwrite: bool) -> Prospect:
    """Refuses to mix with another study's cube, or to replace anything unasked."""
    layout, names = Layout(problem), store.names()
    _check_names(layout, store)
    found = _manifests(store, layout) if names else []
    if names and not found and not _was_begun(store, layout):
        raise InputError(f"{store.name} exists and is not a rotorsweep cube, so it is left alone; choose another path")
    if overwrite or not names:
        return _afresh(layout, store, found[0] if found else None)
    if not found:
        refuse_untrusted(problem, store.name)
        started = description.unfinished(layout)
        audit = inspect(store, started, thorough=not store.remote)
        if not audit.done and _has_chunks(store):
            raise InputError(f"{store.name} is a damaged cube of an unknown study; use --overwrite to replace it")
        return Prospect(layout, started, None, audit)
    try:
        return _resuming(problem, store, found[0], trusted=len(found) == 1)
    except InputError:
        if len(found) == 1:
            raise
        return _resuming(problem, store, found[1], trusted=False)


def retrying(prospect: Prospect, store: Store) -> Prospect:
    """With the tasks to do again in which a call of plain Python failed, and the reductions that they feed."""
    layout, audit = prospect.layout, prospect.audit
    read = records.read_records(store, sorted(audit.done), prospect.manifest.stamp)
    failed = {task for task, found in read if any(is_failure(row[1]) for row in (found or {}).get("undefined", ()))}
    if not failed:
        return prospect
    audit.discard(failed | _reducing(layout))
    return replace(prospect, whole=False)


def _reducing(layout: Layout) -> set[records.Task]:
    return set(records.all_tasks({phase: layout.tasks[phase] for phase in layout.reductions}))


def _manifests(store: Store, layout: Layout) -> list[Manifest]:
    """The manifests that could be the cube's: one, unless the root and its copy differ and the records fit both."""
    found = list({each.digest: each for each in reversed(manifest.read_both(store)) if each}.values())
    if fitting := [each for each in found if records.read_record(store, records.FIRST, each.stamp)]:
        return fitting
    foreign = records.read_record(store, records.FIRST, description.unfinished(layout).stamp)
    return [] if foreign else found


def _was_begun(store: Store, layout: Layout) -> bool:
    """Whether a run has been here, though it has left no manifest: by the private folder, or by an array's metadata."""
    keys = [key for key, _ in store.listing(PRIVATE)]
    if any(key.startswith(records.DONE) for key in keys) or (store.names() == [PRIVATE] and len(keys) < 8):
        return True
    files = description.unfinished(layout).files()
    return any(store.read(key) == data for key, data in files.items()) or lease.was_here(keys)


def _has_chunks(store: Store) -> bool:
    return any(key.split("/")[1:2] == ["c"] for key, _ in store.listing())


def _afresh(layout: Layout, store: Store, old: Manifest | None) -> Prospect:
    audit = Audit(layout.tasks, size=sum(entry.size for _, entry in store.listing()))
    return Prospect(layout, description.unfinished(layout), old, audit)


def _resuming(problem: Problem, store: Store, old: Manifest, trusted: bool) -> Prospect:
    layout = Layout(as_begun(old, problem, store.name), old.part("chunks"))  # another release may cut it otherwise
    # After a crash of the machine, a file may have its size and date but not its content.
    audit = inspect(store, old, thorough=not store.remote and not old.complete)
    if old.complete and not store.remote and (audit.faults or not audit.finished):  # the rest may be unsound too
        audit = inspect(store, old, thorough=True)
    identical = old.part("identity") == identity(layout.problem)
    if not identical:
        SpotCheck(layout, store, old).run(audit)
    started = description.unfinished(layout, old)
    vouched = "seal" in old.attrs or all(manifest.read_both(store))
    if old.complete and audit.finished and not audit.faults and trusted and vouched:
        return Prospect(layout, started, old, audit, whole=True)
    if not audit.done or not _fits(layout, store, old, audit):
        return _afresh(Layout(problem), store, old)
    if not identical:  # another release may finish a search otherwise, and the slices of one must be alike
        audit.discard(_reducing(layout))
    return Prospect(layout, started, old, audit)


def _fits(layout: Layout, store: Store, old: Manifest, audit: Audit) -> bool:
    """Whether the cube's tasks and chunks are those of this layout."""
    if list(layout.tasks.items()) != list(old.part("tasks").items()):
        return False
    for array in (*layout.coordinates.values(), *layout.outputs.values()):
        then, now = old.arrays.get(array.name, {}), array.metadata()
        if any(then.get(key) != now[key] for key in ("dimension_names", "shape", "chunk_grid", "data_type", "codecs")):
            return False
    for phase, walk in layout.grid.items():
        task = min((task for task in audit.done if task[0] == phase), default=None)
        record = task and records.read_record(store, task, old.stamp)
        if record and not set(record["outputs"]) <= set(walk.outputs):
            return False
    return True


def _check_names(layout: Layout, store: Store) -> None:
    """Each array is a folder, and Windows and macOS take names that differ only in letter case for one."""

    def folded(name: str) -> str:
        return unicodedata.normalize("NFC", name).casefold()

    names = list(layout.arrays())
    counts = Counter(map(folded, names))
    if alike := [name for name in names if counts[folded(name)] > 1]:
        if store.ignores_case():
            raise InputError(f"{listed(alike)} differ only in letter case, which this disk ignores; rename one")
        warn(
            f"{listed(alike)} differ only in letter case, so the cube cannot be copied to Windows or macOS; rename one"
        )
