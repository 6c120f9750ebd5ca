"""One run at a time on a cube.

A run writes a lease and renews it every few seconds. On its own host a dead run is known at once, by a file lock or
by its process. From another host, a lease that is not renewed within its term has lapsed. On S3 the lease is written
on the condition that no other run has written it since it was read.
"""

import contextlib
import json
import os
import socket
import threading
import time
import uuid
from collections.abc import Collection
from itertools import islice
from typing import Any

import locket
import psutil

from sweep._errors import InputError, RunError
from sweep.cube.store import PRIVATE, Bucket, Folder, Store

_KEY = f"{PRIVATE}/claim"
_LOCK = f"{PRIVATE}/lock"
_RENEW = 2.0
_TERM = 12.0
_FIELDS = {"token": str, "host": str, "pid": int, "started": float, "renewed": float}


def _read(store: Store) -> dict[str, Any] | None:
    try:
        lease = json.loads(store.read(_KEY) or b"")
        return {key: kind(lease[key]) for key, kind in _FIELDS.items()}
    except (ValueError, KeyError, TypeError):
        return None


def _running(lease: dict[str, Any]) -> bool:
    try:
        process = psutil.Process(lease["pid"])
        return bool(abs(process.create_time() - lease["started"]) < 2 and process.status() != psutil.STATUS_ZOMBIE)
    except (psutil.Error, ValueError, OverflowError):
        return False


def _named(lease: dict[str, Any] | None) -> str:
    return f"process {lease['pid']} on {lease['host']}" if lease else "another run"


def holder(store: Store) -> str | None:
    """Who is writing the cube now, if anyone."""
    lease = _read(store)
    if lease is None:
        return None
    alive = _running(lease) if lease["host"] == socket.gethostname() else time.time() - lease["renewed"] < _TERM
    return _named(lease) if alive else None


def refuse_in_use(store: Store) -> None:
    """A quick check, before any costly work. Only a `Lease` settles the matter."""
    lease = _read(store)
    if lease and lease["host"] == socket.gethostname() and _running(lease):
        raise _in_use(store)


def _in_use(store: Store) -> InputError:
    return InputError(f"{store.name} is in use by {_named(_read(store))}; wait for that run, or choose another cube")


def left_behind(store: Store) -> bool:
    """Whether a run that is no longer at work did not get to tidy up."""
    return store.read(_KEY) is not None and holder(store) is None


def was_here(keys: Collection[str]) -> bool:
    """Whether these files show that a run has held the cube."""
    return _LOCK in keys or _KEY in keys


def is_held(store: Store, token: str) -> bool:
    return (_read(store) or {}).get("token") == token


class Lease:
    """Holds a cube for the length of a `with` block, or raises InputError if another run does."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.token = uuid.uuid4().hex
        self._lost = False
        self._stop = threading.Event()
        self._exit = contextlib.ExitStack()

    def __enter__(self) -> "Lease":
        with contextlib.ExitStack() as stack:
            self.store.prepare()
            self._take(locked=isinstance(self.store, Folder) and self._lock(self.store, stack))
            renewer = threading.Thread(target=self._renew, name="sweep-lease", daemon=True)
            renewer.start()
            stack.callback(self._release, renewer)
            self._exit = stack.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._exit.close()

    def check(self) -> None:
        if self._lost:
            raise RunError(f"another run has taken over {self.store.name}, or it was removed; this one stops")

    def _lock(self, store: Folder, stack: contextlib.ExitStack) -> bool:
        try:
            stack.enter_context(locket.lock_file(str(store.root / _LOCK), timeout=0))
        except locket.LockError:
            raise _in_use(self.store) from None
        except OSError:  # a file system without locks
            return False
        return True

    def _take(self, locked: bool) -> None:
        version = self._version()
        if (old := _read(self.store)) and self._alive(old, locked):
            raise _in_use(self.store)
        self.store.discard_drafts()
        if old and self._version() is None:  # its holder has ended while it was watched
            version = None
        # A second write on the same condition must fail. If it does not, the store ignores conditions.
        if self._write(version) and not locked and self._write(version):
            time.sleep(0.3)  # of two runs that start together, the later write stands
        if not is_held(self.store, self.token):
            raise _in_use(self.store)

    def _alive(self, lease: dict[str, Any], locked: bool) -> bool:
        if lease["host"] == socket.gethostname():
            return not locked and _running(lease)
        deadline = time.monotonic() + _TERM  # watched, not read off its clock, which may differ from ours
        while time.monotonic() < deadline:
            time.sleep(_RENEW / 4)
            if (now := _read(self.store)) != lease:
                return now is not None
        return False

    def _version(self) -> str | None:
        return self.store.version(_KEY) if isinstance(self.store, Bucket) else None

    def _write(self, version: str | None) -> bool:
        """False if the store knows that the lease is no longer at this version."""
        lease = {"token": self.token, "host": socket.gethostname(), "pid": os.getpid()}
        data = json.dumps(lease | {"started": psutil.Process().create_time(), "renewed": time.time()}).encode()
        if isinstance(self.store, Bucket):
            return self.store.write_if(_KEY, data, version)
        self.store.write(_KEY, data)
        return True

    def _renew(self) -> None:
        while not self._lost and not self._stop.wait(_RENEW):
            with contextlib.suppress(OSError):
                version = self._version()
                self._lost = not is_held(self.store, self.token)
                if not self._lost:
                    self._write(version)

    def _release(self, renewer: threading.Thread) -> None:
        self._stop.set()
        renewer.join()
        with contextlib.suppress(OSError):
            if is_held(self.store, self.token):
                self.store.remove(_KEY)
                if isinstance(self.store, Folder) and [key for key, _ in islice(self.store.listing(), 2)] == [_LOCK]:
                    self.store.remove(PRIVATE)  # the run was refused before it began a cube
                    self.store.root.rmdir()
