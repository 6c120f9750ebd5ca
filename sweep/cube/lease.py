"""One run at a time on a cube.

A run writes a claim and renews it every few seconds. On its own host a dead run is known at once, by a file lock or
by its process. From another host, a claim that is not renewed within its term has lapsed.
"""

import contextlib
import json
import os
import socket
import threading
import time
import uuid
from itertools import islice
from typing import Any

import locket
import psutil

from sweep._errors import InputError, RunError
from sweep.cube.store import PRIVATE, Folder, Store

_KEY = f"{PRIVATE}/claim"
_LOCK = f"{PRIVATE}/lock"
_RENEW = 2.0
_TERM = 12.0


def _read(store: Store) -> dict[str, Any] | None:
    try:
        claim = json.loads(store.read(_KEY) or b"")
        return {key: claim[key] for key in ("token", "host", "pid", "started", "renewed")}
    except (ValueError, KeyError, TypeError):
        return None


def _running(claim: dict[str, Any]) -> bool:
    try:
        process = psutil.Process(claim["pid"])
        return bool(abs(process.create_time() - claim["started"]) < 2 and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _named(claim: dict[str, Any] | None) -> str:
    return f"process {claim['pid']} on {claim['host']}" if claim else "another run"


def holder(store: Store) -> str | None:
    """Who is writing the cube now, if anyone."""
    claim = _read(store)
    if claim is None:
        return None
    alive = _running(claim) if claim["host"] == socket.gethostname() else time.time() - claim["renewed"] < _TERM
    return _named(claim) if alive else None


def refuse_in_use(store: Store) -> None:
    """A quick check, before any costly work. Only a `Claim` settles the matter."""
    claim = _read(store)
    if claim and claim["host"] == socket.gethostname() and _running(claim):
        raise _in_use(store)


def _in_use(store: Store) -> InputError:
    return InputError(f"{store.name} is in use by {_named(_read(store))}; wait for that run, or choose another cube")


def is_held(store: Store, token: str) -> bool:
    return (_read(store) or {}).get("token") == token


class Claim:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.token = uuid.uuid4().hex
        self._lost = False
        self._stop = threading.Event()
        self._exit = contextlib.ExitStack()

    def __enter__(self) -> "Claim":
        with contextlib.ExitStack() as stack:
            self.store.prepare()
            locked = isinstance(self.store, Folder) and self._lock(self.store, stack)
            if (old := _read(self.store)) and self._alive(old, locked):
                raise _in_use(self.store)
            self.store.discard_drafts()
            self._write()
            if not locked:
                time.sleep(0.3)  # of two runs that start together, the later write stands
                if not is_held(self.store, self.token):
                    raise _in_use(self.store)
            renewer = threading.Thread(target=self._renew, name="sweep-claim", daemon=True)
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

    def _alive(self, claim: dict[str, Any], locked: bool) -> bool:
        if claim["host"] == socket.gethostname():
            return not locked and _running(claim)
        deadline = time.monotonic() + _TERM  # watched, not read off its clock, which may differ from ours
        while time.monotonic() < deadline:
            time.sleep(_RENEW / 4)
            if (now := _read(self.store)) != claim:
                return now is not None
        return False

    def _write(self) -> None:
        claim = {"token": self.token, "host": socket.gethostname(), "pid": os.getpid()}
        times = {"started": psutil.Process().create_time(), "renewed": time.time()}
        self.store.write(_KEY, json.dumps(claim | times).encode())

    def _renew(self) -> None:
        while not self._lost and not self._stop.wait(_RENEW):
            with contextlib.suppress(OSError):
                self._lost = not is_held(self.store, self.token)
                if not self._lost:
                    self._write()

    def _release(self, renewer: threading.Thread) -> None:
        self._stop.set()
        renewer.join()
        with contextlib.suppress(OSError):
            if is_held(self.store, self.token):
                self.store.remove(_KEY)
                if isinstance(self.store, Folder) and [key for key, _ in islice(self.store.listing(), 2)] == [_LOCK]:
                    self.store.remove(PRIVATE)  # the run was refused before it began a cube
                    self.store.root.rmdir()
