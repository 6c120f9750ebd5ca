"""The run's own side: check the workers, and hand out the tasks."""

import contextlib
import copy
import logging
import pickle
import platform
import queue
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from sweep._errors import InputError, RunError
from sweep.engine.cluster import worker
from sweep.engine.cluster.pacing import Pacing
from sweep.engine.plain.calls import Calls
from sweep.engine.plain.survey import needed, shared_calls

_COUNT_SECONDS = 2
"""How often the workers' threads are counted."""

_log = logging.getLogger("sweep")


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


class Cluster:
    """Runs a job: a picklable object with a `problem`, `run(task)`, and `check()`, which raises where it cannot run.

    It is made within the run's `Calls`, and the workers leave the run when those are closed.
    """

    def __init__(self, client: Any, job: Any, key: str) -> None:
        calls = Calls.current()
        assert calls
        self._client, self._calls, self._key, self._phase = client, calls, key, 0
        parcel = worker.Parcel(key, worker.python(), worker.release(), _pickled((job, calls.journal, calls.reuse)))
        if not client.nthreads():
            _log.info("Waiting for a worker to join the cluster")
            client.submit(int, key=f"sweep-start-{key}").result()  # an adaptive cluster starts none without a task
        if faults := [f"worker {name}: {fault}" for name, fault in _faults(client, parcel).items() if fault]:
            raise InputError("the cluster cannot run this study:\n  " + "\n  ".join(faults[:10]))
        calls.before_closing.append(self._leave)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # A task, not scattered data: the scheduler can make it again if the workers that hold it die.
            self._parcel = client.submit(copy.copy, parcel, key=f"sweep-job-{key}")

    def share_calls(self, chunks: Mapping[str, int]) -> None:
        """Make the plain calls that several chunks need, so that no two workers make the same."""
        for tasks in shared_calls(self._calls.problem, chunks):
            self.run_tasks(tasks, len(tasks), lambda _: None)

    def run_tasks(self, tasks: Iterable[Any], count: int, done: Callable[[Any], object]) -> None:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        self._phase += 1
        tasks, flying, unsent, pacing = iter(tasks), set[Any](), count, Pacing(bool(needed(self._calls.problem)))
        threads, counted, landed = 1, float("-inf"), queue.SimpleQueue[Any]()
        try:
            while count:
                if time.monotonic() - counted > _COUNT_SECONDS:
                    threads, counted = sum(self._client.nthreads().values()) or 1, time.monotonic()
                size, room = pacing.plan(count, threads)
                while unsent and len(flying) < room:
                    batch = list(islice(tasks, size))
                    unsent -= len(batch)
                    future = self._client.submit(worker.work, self._parcel, self._phase, batch, pure=False)
                    future.add_done_callback(landed.put)
                    flying.add(future)
                ready = [landed.get(), *(landed.get() for _ in range(landed.qsize()))]
                flying.difference_update(ready)
                for results, seconds, tally in self._client.gather(ready):
                    count -= len(results)
                    pacing.record(seconds)
                    self._calls.add_tally(tally)
                    for result in results:
                        done(result)
        except (KilledWorker, FutureCancelledError, ImportError) as error:
            raise RunError(f"the cluster failed: {error}") from error
        finally:
            if flying:
                with contextlib.suppress(Exception):
                    self._client.cancel(list(flying))

    def _leave(self) -> None:
        with contextlib.suppress(Exception):  # the cluster may be what failed
            if self._client.status == "running":
                self._client.run(worker.leave, self._key, on_error="ignore")


def _pickled(value: Any) -> bytes:
    from sweep.plain import pickling

    with contextlib.suppress(Exception):
        return pickling.dumps_as_loaded(value)
    try:
        return pickling.dumps(value)
    except (TypeError, ValueError, pickle.PicklingError) as error:
        advice = "Open files, connections and the like inside the function"
        raise InputError(f"the model cannot be sent to the cluster ({error}). {advice}") from error


def _faults(client: Any, parcel: worker.Parcel) -> dict[str, str | None]:
    """Why each worker cannot take part, if it cannot."""
    # This function goes by name. The probe goes as bytecode, which would crash another Python.
    pythons = {name: ".".join(found[:2]) for name, found in client.run(platform.python_version_tuple).items()}
    faults = {name: f"it has Python {found}, not {parcel.python}" for name, found in pythons.items()}
    alike, packed, version = [n for n in pythons if pythons[n] == parcel.python], pickle.dumps(parcel), parcel.release

    def probe(dask_worker: Any) -> str | None:  # names nothing of this package, so that it runs where that is missing
        try:
            import sweep as theirs

            if theirs.__version__ != version.split()[0]:
                return f"it has rotorsweep {theirs.__version__}, not {version.split()[0]}"
            from sweep.engine.cluster.worker import join

            join(pickle.loads(packed), dask_worker)
        except ImportError as error:
            return f"rotorsweep or a package that the study needs is not installed there ({error})"
        except Exception as error:
            return str(error)
        return None

    found = client.run(probe, workers=alike, on_error="ignore") if alike else {}
    return {name: found.get(name) if name in alike else fault for name, fault in faults.items()}
