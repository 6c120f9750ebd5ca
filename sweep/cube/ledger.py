"""The record that each task leaves once its files are written, and the checks of a cube against those records.

Nothing is synced to disk as it is written. Instead no record is trusted further than its files bear it out.
"""

import contextlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from sweep.cube import manifest as manifests
from sweep.cube.arrays import checksum, read_sealed, write_sealed
from sweep.cube.manifest import Manifest
from sweep.cube.store import PRIVATE, Entry, Store

DONE = f"{PRIVATE}/done"
Task = tuple[str, int]
"""A phase's name, and a number within it."""
Record = dict[str, Any]


def _key(task: Task) -> str:
    return f"{DONE}/{task[0]}/{task[1]}"


def write_record(store: Store, task: Task, record: Record) -> None:
    write_sealed(store, _key(task), json.dumps(record).encode())


def read_record(store: Store, task: Task) -> Record | None:
    data = read_sealed(store, _key(task))
    return None if data is None else json.loads(bytes(data))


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
    for task in recorded:
        record = read_record(store, task)
        if record is None or record["fingerprint"] != manifest.attrs["fingerprint"]:
            faults = [f"{_key(task)} is altered"]
        else:
            since = float("-inf") if thorough else listing[_key(task)].modified
            checks = ((key, _fault(store, key, files.get(key), *facts, since)) for key, facts in record["files"].items())
            faults = [f"{key} is {fault}" for key, fault in checks if fault]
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
    data = store.read(key) if key.endswith("zarr.json") else read_sealed(store, key)
    return None if data is not None and checksum(data) == crc else "altered"


def strike(store: Store, tasks: set[Task]) -> None:
    """Drop these tasks' records, so that the cube no longer passes as whole and the next run does them again."""
    for task in tasks:
        store.remove(_key(task))


def verify(store: Store, manifest: Manifest) -> Audit:
    """Read the whole cube. What is damaged is struck from the ledger, where that can be written."""
    audit = inspect(store, manifest, thorough=True)
    if audit.finished and manifests.read_copy(store) != manifest:
        audit.faults.append("zarr.json differs from its copy, so one of them is altered")
    with contextlib.suppress(OSError):
        strike(store, audit.spoiled)
    return audit
