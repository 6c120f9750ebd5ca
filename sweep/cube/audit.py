"""Check a cube's files against its records.

Nothing is synced to disk as it is written. Instead no record is trusted further than its files bear it out.
"""

import contextlib
import struct
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sweep.cube import checksums, records
from sweep.cube.arrays import TRAILER, checksum, read_sealed
from sweep.cube.manifest import Manifest
from sweep.cube.records import DONE, Task
from sweep.cube.store import Entry, Folder, Store


@dataclass
class Audit:
    total: Mapping[str, int]
    """Tasks in each phase."""
    done: set[Task] = field(default_factory=set)
    spoiled: set[Task] = field(default_factory=set)
    """Tasks with a record that cannot be kept."""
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

    def discard(self, tasks: set[Task]) -> None:
        """Have these tasks done again."""
        self.spoiled |= tasks & self.done
        self.done -= tasks


def progress(store: Store, manifest: Manifest) -> tuple[int, int]:
    """As `Audit.progress`, from a listing of the records alone."""
    counts = manifest.part("tasks")
    return Audit(counts, set(records.recorded(counts, (key for key, _ in store.listing(DONE))))).progress


def glance(store: Store, manifest: Manifest) -> Audit:
    """From a listing alone: which tasks are recorded and, if all are, whether each array has all its bytes."""
    listing, counts = dict(store.listing()), manifest.part("tasks")
    audit = Audit(counts, set(records.recorded(counts, listing)), size=sum(entry.size for entry in listing.values()))
    if not audit.finished or not manifest.complete:
        return audit
    arrays = manifest.stored
    sizes, found = {array.name: array.chunk_bytes for array in arrays}, Counter[str]()
    for key, entry in listing.items():
        name, *rest = key.split("/")
        if name in sizes and rest[:1] == ["c"] and all(map(str.isdecimal, rest[1:])):
            found[name] += 1
            if sizes[name] not in (None, entry.size):
                audit.faults.append(f"{key} is truncated or altered")
    for array in arrays:
        if found[array.name] < array.chunk_count:
            audit.faults.append(
                f"'{array.name}' has chunks missing: {found[array.name]} of {array.chunk_count} are there"
            )
    return audit


def inspect(store: Store, manifest: Manifest, *, thorough: bool) -> Audit:
    """Check every record against its files. Those newer than their record, or if `thorough` all, are read whole."""
    dates = dict(store.listing(DONE))  # first, so that a run in progress cannot record what is not listed below
    files, counts = dict(store.listing()), manifest.part("tasks")
    audit = Audit(counts, size=sum(entry.size for entry in files.values()))
    writers: dict[str, Task] = {}
    table = checksums.Table(manifest.stored) if "checksums" in manifest.attrs else None
    for task, record in records.read_records(store, sorted(records.recorded(counts, dates)), manifest.stamp):
        key = records.key_of(task)
        # A record of release 1.0.0 does not name its task, so a misplaced copy shows only beside its original.
        twin = writers.setdefault(min(record["files"], default=key), task) if record else task
        if record is None or twin != task:
            faults = [f"{key} is altered"]
            audit.discard({twin})
        else:
            since = float("-inf") if thorough else dates[key].modified
            found = {
                name: _fault(store, name, files.get(name), facts, since) for name, facts in record["files"].items()
            }
            faults = [f"{name} is {fault}" for name, fault in found.items() if fault]
            if table:
                table.add(record["files"])
        (audit.spoiled if faults else audit.done).add(task)
        audit.faults += faults
    if table and audit.finished and not (table.digest == manifest.attrs["checksums"] and table.is_in(store)):
        audit.faults.append(f"{checksums.KEY} is missing, or differs from the records")
    return audit


def _fault(store: Store, key: str, entry: Entry | None, facts: Sequence[int], since: float) -> str | None:
    size, crc = facts
    if entry is None:
        return "missing"
    if entry.size != size:
        return "truncated" if entry.size < size else "altered"
    if entry.modified > since:
        data = read_sealed(store, key)
        return None if data is not None and checksum(data) == crc else "altered"
    misplaced = isinstance(store, Folder) and store.read_end(key, TRAILER) != struct.pack("<I", crc)
    return "altered" if misplaced else None


def verify(store: Store, manifest: Manifest, *, mark: bool) -> Audit:
    """Read the whole cube. With `mark`, the records of what is damaged are removed, where that is allowed."""
    audit = inspect(store, manifest, thorough=True)
    if manifest.complete:
        audit.faults += [f"{key} is missing, or differs from the other metadata" for key in manifest.stale(store)]
    with contextlib.suppress(OSError):
        records.remove_records(store, audit.spoiled if mark else ())
    return audit
