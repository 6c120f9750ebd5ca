"""Which checksum each chunk of a cube must have.

A chunk's own checksum shows that it is whole, but not that it belongs where it lies. A complete cube therefore has a
table of them all, whose hash is in its manifest. Where there is none (the cube is unfinished, or release 1.0.0 stored
it), the record of the task that wrote the chunk is asked.
"""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from sweep._errors import RunError
from sweep.cube import records
from sweep.cube.arrays import Stored
from sweep.cube.manifest import Manifest
from sweep.cube.store import PRIVATE, Store

KEY = f"{PRIVATE}/checksums"


class Table:
    """Every chunk's CRC-32C, array by array in the manifest's order, and within an array in C order."""

    def __init__(self, arrays: Sequence[Stored], data: bytes | None = None) -> None:
        self._shapes, self._starts, total = {array.name: array.counts for array in arrays}, {}, 0
        for array in arrays:
            self._starts[array.name], total = total, total + array.chunk_count
        self._crcs = np.zeros(total, "<u4") if data is None else np.frombuffer(data, "<u4")

    @classmethod
    def read(cls, store: Store, manifest: Manifest) -> "Table | None":
        """None if the cube has none that its manifest vouches for."""
        data = store.read(KEY) if "checksums" in manifest.attrs else None
        sound = data is not None and hashlib.sha256(data).hexdigest() == manifest.attrs["checksums"]
        return cls(manifest.stored, data) if sound else None

    def _position(self, name: str, index: Sequence[int]) -> int:
        number = 0
        for along, count in zip(index, self._shapes[name], strict=True):
            number = number * count + along
        return self._starts[name] + number

    def add(self, files: Mapping[str, Sequence[int]]) -> None:
        """Enter the chunks among a record's files."""
        for key, (_, crc) in files.items():
            name, _, *index = key.split("/")
            if name in self._starts:
                self._crcs[self._position(name, list(map(int, index)))] = crc

    def expected(self, array: Stored, index: Sequence[int]) -> int | None:
        return int(self._crcs[self._position(array.name, index)])

    @property
    def digest(self) -> str:
        return hashlib.sha256(self._crcs.tobytes()).hexdigest()

    def is_in(self, store: Store) -> bool:
        return store.read(KEY) == self._crcs.tobytes()

    def write(self, store: Store) -> None:
        if not self.is_in(store):
            store.write(KEY, self._crcs.tobytes())


class FromRecords:
    """Finds the record that names a chunk.

    A phase's tasks number the chunks of some axes in C order. The manifest does not say which axes, so each set of
    them that has as many chunks as the phase has tasks is tried, and the one that last served is tried first.
    """

    def __init__(self, store: Store, manifest: Manifest) -> None:
        self._store, self._stamp, self._tasks = store, manifest.stamp, manifest.part("tasks")
        chunks = manifest.part("chunks")
        counts = {axis: -(-length // chunks[axis]) for axis, length in manifest.part("axes").items()}
        self._counts = {axis: count for axis, count in counts.items() if count > 1}
        self._guesses: dict[str, list[tuple[str, tuple[str, ...]]]] = {}

    def _guess(self, array: Stored) -> Iterator[tuple[str, tuple[str, ...]]]:
        own = {dim for dim, count in zip(array.dims, array.counts, strict=True) if count > 1}
        others = [axis for axis in self._counts if axis not in own]
        for size in range(len(others) + 1):
            for further in combinations(others, size):
                axes = tuple(axis for axis in self._counts if axis in own or axis in further)
                count = math.prod(self._counts[axis] for axis in axes)
                yield from ((phase, axes) for phase, tasks in self._tasks.items() if tasks == count)
        yield from ((phase, ()) for phase, tasks in self._tasks.items() if tasks == 1 and own)

    def expected(self, array: Stored, index: Sequence[int]) -> int | None:
        """None if no record names the chunk."""
        if array.name not in self._guesses:
            self._guesses[array.name] = list(self._guess(array))
        guesses, along, key = self._guesses[array.name], dict(zip(array.dims, index, strict=True)), array.key(index)
        unsound = []
        for phase, axes in guesses:
            number = 0
            for axis in axes:
                number = number * self._counts[axis] + along.get(axis, 0)
            record = records.read_record(self._store, (phase, number), self._stamp)
            if record is None:
                unsound.append((phase, number))
            elif key in record["files"]:
                self._guesses[array.name] = list(dict.fromkeys([(phase, axes), *guesses]))
                return int(record["files"][key][1])
        for task in unsound:  # asked again, since a run at work may have written it just now
            if self._store.read(records.key_of(task)) is not None and not records.read_record(
                self._store, task, self._stamp
            ):
                raise RunError(f"{records.key_of(task)} is altered")
        return None
