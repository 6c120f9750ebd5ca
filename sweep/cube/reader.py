"""Read a cube's chunks, each checked against the run that the cube held when it was opened. It needs only NumPy."""

import contextlib
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import RunError
from sweep.cube import audit, checksums, manifest, records
from sweep.cube.arrays import TRAILER, Stored, checksum
from sweep.cube.manifest import UNFINISHED
from sweep.cube.store import Store

_MOST_LISTED = 10_000
"""A cube of up to this many files is listed as it is opened. In a larger one a missing chunk shows when it is read."""


@contextlib.contextmanager
def reading(store: Store) -> Iterator[None]:
    """Name the cause when a cube cannot be read."""
    try:
        yield
    except OSError as error:
        raise RunError(f"cannot read {store.name}: {error.strerror or error}") from error


class Reader:
    """An open cube, for any thread or process. An unfinished or damaged one is refused, unless `partial` is true.

    A partial reader follows a run at work: a chunk is undefined until its task is recorded. `found` is the manifest, if
    it has been read already.
    """

    def __init__(self, store: Store, partial: bool = False, found: manifest.Manifest | None = None) -> None:
        self.store = store
        with reading(store):
            self.manifest = found = found or manifest.read(store)
            self.arrays = {array.name: array for array in found.stored}
            table = checksums.Table.read(store, found)
            fault = self._first_fault(table) if found.complete else None
            if not partial and not found.complete:
                done, total = audit.progress(store, found)
                raise RunError(
                    f"{store.name} is unfinished ({done:,} of {total:,} chunks are done); run its study again to "
                    "finish it, or take what is there with --unfinished (in Python, partial=True)"
                )
            if not partial and fault:
                raise RunError(f"{store.name} is damaged: {fault}; run its study again to repair it")
        self._damaged, self._stamp = fault is not None, found.stamp
        self._whole = found.complete and not fault
        self._checksums = table if table and self._whole else checksums.FromRecords(store, found)
        self.attrs = {**found.attrs, "status": found.attrs["status"] if self._whole else UNFINISHED}
        """The root's attributes. A damaged cube counts as unfinished."""
        self.digest = found.digest if self._whole else None
        """It changes whenever a number or an attribute of the cube may have; None while the cube is not whole."""

    def _first_fault(self, table: checksums.Table | None) -> str | None:
        files = sum(self.manifest.part("tasks").values()) + sum(array.chunk_count for array in self.arrays.values())
        if files <= _MOST_LISTED:
            found = audit.glance(self.store, self.manifest)
            if found.faults or not found.finished:
                return found.faults[0] if found.faults else "some of its chunks are not sound"
        return f"{checksums.KEY} is missing or altered" if not table and "checksums" in self.manifest.attrs else None

    def chunk(self, name: str, index: Sequence[int]) -> NDArray[Any]:
        """A whole chunk in its stored type, padded where it overhangs the array."""
        array = self.arrays[name]
        key = array.key(index)
        with reading(self.store):
            try:
                expected = self._checksums.expected(array, index)
            except RunError as fault:
                raise self._error(str(fault)) from None
            data = None if expected is None else self.store.read_array(key)
            if data is None:
                is_lost = self._whole or (expected is not None and not self._damaged)
                if is_lost or array.read_dtype.kind != "f" or not self._has_begun():  # only floats can be NaN
                    raise self._error(f"the record of {key} is missing" if expected is None else f"{key} is missing")
                return np.full(array.chunks, array.fill, array.dtype)
            if array.chunk_bytes not in (None, len(data)) or checksum(data[:-TRAILER]) != expected:
                raise self._error(f"{key} fails its checksum")
        return array.unpack(data[:-TRAILER])

    def read(self, name: str, key: Sequence[int | slice] = ()) -> NDArray[Any]:
        """Part of an array, by an index or a slice along its first dimensions. Undefined numbers are NaN."""
        array = self.arrays[name]
        key = (*key, *[slice(None)] * (len(array.shape) - len(key)))
        spans = [range(length)[part] for length, part in zip(array.shape, key, strict=True)]
        ranges = [span if isinstance(span, range) else range(span, span + 1) for span in spans]
        values = self._gather(array, [span if span.step > 0 else span[::-1] for span in ranges])
        turn: Any = [slice(None, None, 1 if s.step > 0 else -1) if isinstance(s, range) else 0 for s in spans]
        return array.decode(values[(*turn, ...)])

    def _gather(self, array: Stored, ranges: Sequence[range]) -> NDArray[Any]:
        pieces = list(product(*map(_pieces, ranges, array.chunks)))
        whole = None
        if len(pieces) != 1:
            whole = np.empty([len(span) for span in ranges], object if array.dtype == "string" else array.dtype)
        for piece in pieces:
            index, source, target = zip(*piece, strict=True) if piece else ((), (), ())
            values = self.chunk(array.name, index)[(*source, ...)]
            if whole is None:
                return values if 2 * values.size >= np.prod(array.chunks) else values.copy()
            whole[target] = values
        assert whole is not None
        return whole

    def _has_begun(self) -> bool:
        """Whether the store holds this cube, with its first task done."""
        return records.read_record(self.store, records.FIRST, self._stamp) is not None

    def _is_same(self, now: manifest.Manifest) -> bool:
        tables = {attrs["checksums"] for attrs in (now.attrs, self.attrs) if "checksums" in attrs}
        return now.stamp == self._stamp and len(tables) <= 1

    def _error(self, fault: str) -> RunError:
        name, now = self.store.name, [each for each in manifest.read_both(self.store) if each]
        if not now:
            return RunError(f"{name} has been moved or removed since it was opened; open it again")
        if not any(map(self._is_same, now)):
            return RunError(f"{name} has been overwritten since it was opened; open it again")
        if not self.manifest.complete and self.store.read(records.key_of(records.FIRST)) is None:
            return RunError(f"{name} is unfinished, and holds nothing yet; run its study again, or wait for its run")
        return RunError(f"{name} is damaged: {fault}; to repair it, run `sweep info --verify` and then its study again")


def _pieces(span: range, length: int) -> list[tuple[int, slice, slice]]:
    """For each chunk that a rising range touches: its number, the part of it, and where that part goes."""
    pieces, done = [], 0
    while done < len(span):
        number, start = divmod(span[done], length)
        count = min(len(range(start, length, span.step)), len(span) - done)
        pieces.append((number, slice(start, start + (count - 1) * span.step + 1, span.step), slice(done, done + count)))
        done += count
    return pieces
