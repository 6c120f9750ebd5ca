"""Run tasks on a dask.distributed cluster, a bounded number at a time."""

import contextlib
import hashlib
import logging
import queue
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import cloudpickle

import sweep
from sweep._errors import InputError, RunError

_BATCH_SECONDS = 0.4
"""Chunks are sent in batches about this long, against which the scheduler's own time is small."""
_MOST_IN_BATCH = 256
_MOST_IN_FLIGHT = 4096

_log = logging.getLogger("sweep")
_lock = threading.Lock()
_jobs: dict[str, Any] = {}


@cache
def release() -> str:
    """The package's version, with a hash of its engine's code, since a checkout changes without a new number."""
    root, digest = Path(sweep.__file__).parent, hashlib.sha256()
    for part in ("model", "compile", "units", "study", "engine", "search", "cube", "runs"):
        for path in sorted((root / part).rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{sweep.__version__} ({digest.hexdigest()[:8]})"


@contextlib.contextmanager
def connect(client: Any) -> Iterator[Any]:
    """A client as it is, or one for a scheduler's address, closed afterwards."""
    if not isinstance(client, str):
        yield client
        return
    from distributed import Client

    try:
        connection = Client(client, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a dask scheduler at {client}: {error}") from None
    with connection:
        yield connection


def _load(key: str, payload: bytes, expected: str) -> Any:
    """On a worker: the job, unpickled and checked once. One that joins late is checked here too."""
    with _lock:
        if key not in _jobs:
            if release() != expected:
                raise RunError(f"it has rotorsweep {release()}, not {expected}")
            job = cloudpickle.loads(payload)
            job.check()
            while len(_jobs) >= 2:
                del _jobs[next(iter(_jobs))]
            _jobs[key] = job
        return _jobs[key]


def _work(key: str, payload: bytes, expected: str, batch: list[Any]) -> tuple[list[Any], float]:
    try:
        job = _load(key, payload, expected)
        job.check()
    except RunError as error:
        raise RunError(f"a worker cannot take part: {error}") from None
    start = time.perf_counter()
    return [job.run(task) for task in batch], (time.perf_counter() - start) / len(batch)


class Cluster:
    """Runs a job: any picklable object with `run(task)`, and `check()`, which raises RunError where it cannot run."""

    def __init__(self, client: Any, job: Any, key: str) -> None:
        self._client, self._key = client, key
        payload, expected = cloudpickle.dumps(job), release()
        if not client.nthreads():
            _log.info("Waiting for a worker to join the cluster")
            client.wait_for_workers(1)

        def probe() -> str | None:  # sent by value, so that it runs where the package is missing
            try:
                import sweep as theirs

                if theirs.__version__ != expected.split()[0]:
                    return f"it has rotorsweep {theirs.__version__}, not {expected.split()[0]}"
                from sweep.engine.cluster import _load

                _load(key, payload, expected)
            except ImportError as error:
                return f"rotorsweep or a package that the study needs is not installed there ({error})"
            except Exception as error:
                return str(error)
            return None

        faults = [f"worker {name}: {fault}" for name, fault in client.run(probe, on_error="ignore").items() if fault]
        if faults:
            raise InputError("the cluster cannot run this study:\n  " + "\n  ".join(faults[:10]))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # A task, not scattered data: the scheduler can make it again if the workers that hold it die.
            self._payload = client.submit(bytes, payload, key=f"sweep-job-{key}")

    def run_tasks(self, tasks: Iterable[Any], count: int, done: Callable[[Any], object]) -> None:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        tasks, flying, size = iter(tasks), set[Any](), 1
        threads, counted, landed = 1, float("-inf"), queue.SimpleQueue[Any]()
        try:
            while count or flying:
                if time.monotonic() - counted > 5:
                    threads, counted = sum(self._client.nthreads().values()) or 1, time.monotonic()
                while count and len(flying) < min(2 * threads + 1, _MOST_IN_FLIGHT):
                    batch = list(islice(tasks, max(1, min(size, count // (2 * threads)))))
                    count -= len(batch)
                    future = self._client.submit(_work, self._key, self._payload, release(), batch, pure=False)
                    future.add_done_callback(landed.put)
                    flying.add(future)
                ready = [landed.get(), *(landed.get() for _ in range(landed.qsize()))]
                flying.difference_update(ready)
                for results, seconds in self._client.gather(ready):
                    size = max(1, min(int(_BATCH_SECONDS / max(seconds, 1e-6)), _MOST_IN_BATCH))
                    for result in results:
                        done(result)
        except (KilledWorker, FutureCancelledError) as error:
            raise RunError(f"the cluster failed: {error}") from error
        finally:
            if flying:
                with contextlib.suppress(Exception):
                    self._client.cancel(list(flying))
