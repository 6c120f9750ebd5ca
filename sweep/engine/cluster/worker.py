"""What runs on a cluster's workers."""

import hashlib
import pickle
import sys
import threading
import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import sweep
from sweep._errors import RunError
from sweep.engine.plain.calls import Calls, Tally
from sweep.engine.plain.survey import SharedCalls
from sweep.engine.stopping import raise_if_stopped, stop_request

_CHECK_SECONDS = 2.0
_MOST_JOBS = 8

_lock = threading.Lock()
_shares: dict[tuple[str, str], "_Share"] = {}


@cache
def release() -> str:
    """The package's version, with a hash of its engine's code, since a checkout changes without a new number."""
    root, digest = Path(sweep.__file__).parent, hashlib.sha256()
    for part in ("model", "compile", "plain", "units", "study", "engine", "search", "cube", "runs"):
        for path in sorted((root / part).rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{sweep.__version__} ({digest.hexdigest()[:8]})"


def python() -> str:
    return "{}.{}".format(*sys.version_info)


@dataclass(frozen=True)
class Parcel:
    """A run's job and its journals. They hold bytecode, so they stay pickled until the versions have been compared."""

    key: str
    python: str
    release: str
    payload: bytes


class _Share:
    """One worker's share of a run. It ends when told to, or when the run no longer holds the cube."""

    def __init__(self, parcel: Parcel, threads: int) -> None:
        if python() != parcel.python:
            raise RunError(f"it has Python {python()}, not {parcel.python}")
        if release() != parcel.release:
            raise RunError(f"it has rotorsweep {release()}, not {parcel.release}")
        self.job, journal, reuse = pickle.loads(parcel.payload)
        self.job.check()
        self.calls = Calls(self.job.problem, threads, journal, reuse, remote=True)
        self._phase: Hashable = None
        self._stop = threading.Event()

    def run(self, phase: Hashable, batch: Sequence[Any]) -> list[Any]:
        self.job.check()
        if phase != self._phase:  # the other workers' calls of earlier phases are all in the journal by now
            self.calls.read_journal()
            self._phase = phase
        finished, token = threading.Event(), stop_request.set(self._stop)
        threading.Thread(target=self._watch, args=(finished,), daemon=True).start()
        try:
            with self.calls.in_use():
                return [self._do(task) for task in batch]
        finally:
            finished.set()
            stop_request.reset(token)

    def _do(self, task: Any) -> Any:
        raise_if_stopped()
        return task.make(self.job.problem) if isinstance(task, SharedCalls) else self.job.run(task)

    def _watch(self, finished: threading.Event) -> None:
        """A batch may outlast a run that was killed, and must not then write into another run's cube."""
        try:
            while not finished.wait(_CHECK_SECONDS):
                self.job.check()
        except RunError:
            self.close(save=False)

    def close(self, save: bool) -> None:
        self._stop.set()
        self.calls.close(save)


def join(parcel: Parcel, dask_worker: Any) -> _Share:
    """This worker's share, set up and checked once. Several workers may live in one process."""
    with _lock:
        if (parcel.key, dask_worker.id) not in _shares:
            _shares[parcel.key, dask_worker.id] = _Share(parcel, dask_worker.state.nthreads)
            for key in [key for key in _shares if key[1] == dask_worker.id][:-_MOST_JOBS]:
                del _shares[key]  # its run was killed, or it would have left
        return _shares[parcel.key, dask_worker.id]


def leave(key: str, dask_worker: Any) -> None:
    with _lock:
        share = _shares.pop((key, dask_worker.id), None)
    if share:
        share.close(save=True)


def work(parcel: Parcel, phase: Hashable, batch: Sequence[Any]) -> tuple[list[Any], float, Tally]:
    """The tasks' results, the seconds that each took, and what became of the plain calls."""
    from distributed import get_worker

    try:
        share = join(parcel, get_worker())
    except (RunError, ImportError) as error:
        raise RunError(f"worker {get_worker().address} cannot take part: {error}") from None
    start = time.perf_counter()
    results = share.run(phase, batch)
    return results, (time.perf_counter() - start) / len(batch), share.calls.take_tally()
