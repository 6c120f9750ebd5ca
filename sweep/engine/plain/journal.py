"""Finished calls, kept in a cube. Resuming, retrying and reusing all come down to not making a known call again.

Each function has a folder, named by a hash of its code, of files that are never changed. A file is a checksum, a line
of JSON with the failures, and then each successful call's arguments and results as doubles. A damaged file is passed
over, so its calls are made again.
"""

import hashlib
import json
import time
import uuid
from collections.abc import Iterable, Iterator
from typing import Any, Protocol

Known = dict[bytes, bytes | str]
"""For the bytes of a call's arguments: those of its results, or the cause of its failure."""

MOST_KNOWN = 1 << 21
"""Calls of one function that are held in memory, at about 150 bytes each."""
_MERGED = "all"


class Files(Protocol):
    def read(self, key: str) -> bytes | None: ...

    def write(self, key: str, *parts: Any) -> None: ...

    def listing(self, prefix: str = "") -> Iterator[tuple[str, Any]]: ...

    def remove(self, key: str) -> None: ...


class Journal:
    """It is pickled to reach cluster workers."""

    def __init__(self, store: Files, prefix: str) -> None:
        self._store, self._prefix = store, prefix

    def add(self, function: str, calls: Known) -> str:
        """Write a new file, and return its key."""
        key = f"{self._prefix}/{function}/{time.time_ns():020}-{uuid.uuid4().hex[:12]}"
        self._store.write(key, _packed(function, calls))
        return key

    def read(self, function: str, seen: set[str]) -> Known:
        """The calls in the files that are not among `seen`, which gains them. Of too many, the latest."""
        known: Known = {}
        for key in sorted(self._keys(function) - seen, reverse=True):
            seen.add(key)
            if len(known) < MOST_KNOWN:
                learn(known, _unpacked(function, self._store.read(key)))
        return known

    def merge(self) -> None:
        """Leave one sorted file a function, which is the same however the calls were shared out."""
        for function in self._functions():
            keys = self._keys(function)
            if keys != {f"{self._prefix}/{function}/{_MERGED}"}:
                self._replace(function, self.read(function, set()), keys)

    def forget_failures(self) -> None:
        """Have the failed calls made again."""
        for function in self._functions():
            keys: set[str] = set()
            known = self.read(function, keys)
            if len(successes := only_successes(known)) < len(known):
                self._replace(function, successes, keys)

    def _replace(self, function: str, calls: Known, keys: Iterable[str]) -> None:
        merged = f"{self._prefix}/{function}/{_MERGED}"
        self._store.write(merged, _packed(function, dict(sorted(calls.items()))))
        for key in set(keys) - {merged}:
            self._store.remove(key)

    def _keys(self, function: str) -> set[str]:
        return {key for key, _ in self._store.listing(f"{self._prefix}/{function}")}

    def _functions(self) -> set[str]:
        paths = [key.removeprefix(f"{self._prefix}/").split("/") for key, _ in self._store.listing(self._prefix)]
        return {path[0] for path in paths if len(path) == 2}


def learn(known: Known, calls: Known) -> None:
    """Add calls. A success replaces a failure, and nothing replaces a success."""
    known.update({key: value for key, value in calls.items() if not isinstance(known.get(key), bytes)})


def only_successes(known: Known) -> Known:
    return {key: value for key, value in known.items() if isinstance(value, bytes)}


def _checksum(function: str, body: bytes) -> bytes:
    return hashlib.sha256(function.encode() + body).hexdigest()[:32].encode()


def _packed(function: str, calls: Known) -> bytes:
    failures: dict[str, list[str]] = {}
    successes: list[bytes] = []
    for arguments, outcome in calls.items():
        if isinstance(outcome, str):
            failures.setdefault(outcome, []).append(arguments.hex())
        else:
            successes += arguments, outcome
    header = {"bytes": [len(part) for part in successes[:2]], "failures": failures}
    body = b"".join([json.dumps(header).encode(), b"\n", *successes])
    return _checksum(function, body) + body


def _unpacked(function: str, data: bytes | None) -> Known:
    if not data or data[:32] != _checksum(function, data[32:]):
        return {}
    line, _, body = data[32:].partition(b"\n")
    header = json.loads(line)
    calls: Known = {bytes.fromhex(key): cause for cause, keys in header["failures"].items() for key in keys}
    if body:
        split, length = header["bytes"][0], sum(header["bytes"])
        calls |= {body[at : at + split]: body[at + split : at + length] for at in range(0, len(body), length)}
    return calls
