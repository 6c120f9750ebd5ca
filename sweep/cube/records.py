"""The record that each task leaves once its files are written, and the checks of a cube against those records.

Nothing is synced to disk as it is written. Instead no record is trusted further than its files bear it out.
"""

import contextlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from sweep.cube.arrays import checksum, read_sealed, write_sealed
from sweep.cube.manifest import COMPLETE, Manifest
from sweep.cube.store import PRIVATE, Entry, Store

DONE = f"{PRIVATE}/done"
_REQUESTS = 16
"""At once, to a remote store."""
Task = tuple[str, int]
"""A phase's name, and a number within it."""
Record = dict[str, Any]


def _key(task: Task) -> str:
    return f"{DONE}/{task[0]}/{task[1]}"


def write_record(store: Store, task: Task, record: Record) -> None:
    write_sealed(store, _key(task), json.dumps(record).encode())


def read_records(store: Store, tasks: Iterable[Task]) -> Iterator[tuple[Task, Record | None]]:
    """Each task's record, or None where it is missing or damaged."""

    def read(task: Task) -> tuple[Task, Record | None]:
        data = read_sealed(store, _key(task))
        return task, None if data is None else json.loads(bytes(data))

    tasks = iter(tasks)
    with ThreadPoolExecutor(_REQUESTS) as pool:
        while batch := list(islice(tasks, 64 * _REQUESTS)):
            yield from pool.map(read, batch) if store.remote else map(read, batch)


def _recorded(manifest: Manifest, listing: Mapping[str, Entry]) -> Iterator[Task]:
    tasks = manifest.part("tasks")
    for key in listing:
        phase, _, number = key.removeprefix(f"{DONE}/").partition("/")
        if key.startswith(DONE) and number.isdecimal() and int(number) < tasks.get(phase, 0):
            yield phase, int(number)


@dataclass
class Audit:
    total: Mapping[str, int]
    """Tasks in each phase."""
    done: set[Task] = field(default_factory=set)
    spoiled: set[Task] = field(default_factory=set)
    """Tasks with a record that their files do not bear out."""
    faults: list[str] = field(default_factory=list)
    size: int = 0
    """Bytes in the store."""

    @property
    def finished(self) -> bool:
        return len(self.done) == sum(self.total.values())

    @property
    def progress(self) -> tuple[int, int]:
        """Chunks of the grid: done, and in all."""
        total = sum(count for phase, count in self.total.items() if phase.startswith("grid"))
        return sum(phase.startswith("grid") for phase, _ in self.done), total


def glance(store: Store, manifest: Manifest) -> Audit:
    """From a listing alone: which tasks are recorded and, if all are, whether each array has all its bytes."""
    listing = dict(store.listing())
    audit = Audit(manifest.part("tasks"), set(_recorded(manifest, listing)), size=sum(e.size for e in listing.values()))
    if audit.finished:
        arrays = {array.name: array for array in manifest.stored}
        found = Counter[str]()
        for key, entry in listing.items():
            name, *rest = key.split("/")
            if name in arrays and rest[:1] == ["c"] and all(map(str.isdecimal, rest[1:])):
                found[name] += 1
                if arrays[name].chunk_bytes not in (None, entry.size):
                    audit.faults.append(f"{key} is truncated or altered")
        for name, array in arrays.items():
            if found[name] != array.chunk_count:
                audit.faults.append(f"'{name}' has chunks missing: {found[name]} of {array.chunk_count} are there")
    return audit


def inspect(store: Store, manifest: Manifest, *, thorough: bool) -> Audit:
    """Check every record against its files: their sizes, and the checksums of all or of those written since."""
    listing = dict(store.listing(DONE))  # first, so that a run in progress cannot record what is not listed below
    recorded = sorted(_recorded(manifest, listing))
    files = dict(store.listing())
    audit = Audit(manifest.part("tasks"), size=sum(entry.size for entry in files.values()))
    stamp = manifest.stamp
    for task, record in read_records(store, recorded):
        if record is None or record["stamp"] != stamp:
            faults = [f"{_key(task)} is altered"]
        else:
            since = float("-inf") if thorough else listing[_key(task)].modified
            faults = [
                f"{key} is {fault}"
                for key, (size, crc) in record["files"].items()
                if (fault := _fault(store, key, files.get(key), size, crc, since))
            ]
        (audit.spoiled if faults else audit.done).add(task)
        audit.faults += faults
    return audit


def _fault(store: Store, key: str, entry: Entry | None, size: int, crc: int, since: float) -> str | None:
    if entry is None:
        return "missing"
    if entry.size != size:
        return "truncated" if entry.size < size else "altered"
    if entry.modified < since:
        return None
    data = read_sealed(store, key)
    return None if data is not None and checksum(data) == crc else "altered"


def strike(store: Store, tasks: set[Task]) -> None:
    """Drop these tasks' records, so that the cube no longer passes as whole and the next run does them again."""
    for task in tasks:
        store.remove(_key(task))


def verify(store: Store, manifest: Manifest, *, mark: bool) -> Audit:
    """Read the whole cube. With `mark`, what is damaged is struck from the ledger, where that can be written."""
    audit = inspect(store, manifest, thorough=True)
    if manifest.attrs["status"] == COMPLETE:
        audit.faults += [f"{key} is missing, or differs from the other metadata" for key in manifest.stale(store)]
    with contextlib.suppress(OSError):
        strike(store, audit.spoiled if mark else set())
    return audit
