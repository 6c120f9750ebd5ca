"""Share calls among worker processes, in batches that last about a tenth of a second."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import RunError
from sweep.plain.process import Finished, Process
from sweep.plain.routine import Routine

_BATCH_SECONDS = 0.1
_SHORTEST_BATCH = 0.002
"""A request is not cut finer than this, however many processes are idle."""
_IDLE_SECONDS = 60


@dataclass
class Pace:
    """How long one function's calls have taken."""

    calls: int = 0
    seconds: float = 0.0
    latest: float = _BATCH_SECONDS
    """Seconds a call, in the latest batch."""


@dataclass(frozen=True, eq=False)
class Request:
    """Calls to make. The first four fields are as `Process.run` takes them."""

    routine: Routine
    rows: NDArray[np.float64]
    kinds: Sequence[Any]
    outputs: Sequence[str] | int
    pace: Pace
    deliver: Callable[[int, Finished], None]
    """Called from any thread, holding `Pool.changed`, with the first row of some calls and their results."""


class Pool:
    """Each process is started when there is work for it, and is served by a thread."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.changed = threading.Condition()
        """Notified when results have been delivered."""
        self.error: BaseException | None = None
        """What keeps the processes from working at all."""
        self._queue: deque[tuple[Request, int, int]] = deque()
        self._threads: dict[threading.Thread, Process | None] = {}
        self._idle, self._closed = 0, False

    def submit(self, request: Request, urgent: bool = False) -> None:
        with self.changed:
            if self._closed:
                raise RunError("the run was stopped")
            (self._queue.appendleft if urgent else self._queue.append)((request, 0, len(request.rows)))
            waiting = sum(stop - start for _, start, stop in self._queue)
            for _ in range(min(self.size - len(self._threads), waiting - self._idle)):
                thread = threading.Thread(target=self._serve, name="sweep-calls", daemon=True)
                self._threads[thread] = None
                thread.start()
            self.changed.notify_all()

    def close(self) -> None:
        """End the processes, with the calls in progress."""
        with self.changed:
            self._closed, threads = True, dict(self._threads)
            self.changed.notify_all()
        for process in filter(None, threads.values()):
            process.kill()
        for thread in threads:
            thread.join()

    def _take(self) -> tuple[Request, int, int] | None:
        with self.changed:
            self._idle += 1
            self.changed.wait_for(lambda: self._queue or self._closed, _IDLE_SECONDS)
            self._idle -= 1
            if self._closed or not self._queue:
                del self._threads[threading.current_thread()]
                return None
            request, start, stop = self._queue.popleft()
            each = max(request.pace.latest, 1e-8)
            fraction = max((stop - start) / self.size, _SHORTEST_BATCH / each)
            end = min(start + max(1, int(min(_BATCH_SECONDS / each, fraction))), stop)
            if end < stop:
                self._queue.appendleft((request, end, stop))
            return request, start, end

    def _serve(self) -> None:
        process = None
        try:
            while batch := self._take():
                if process is None or not process.alive:
                    process = Process()
                    with self.changed:
                        self._threads[threading.current_thread()] = process
                if not self._closed:
                    self._work(process, *batch)
        except BaseException as error:
            with self.changed:
                self.error = self.error or error
                self.changed.notify_all()
        finally:
            if process:
                process.close()

    def _work(self, process: Process, request: Request, start: int, stop: int) -> None:
        reached = start
        for finished in process.run(request.routine, request.rows[start:stop], request.kinds, request.outputs):
            with self.changed:
                if self._closed and not process.alive:  # the call did not crash: it was ended
                    return
                request.deliver(reached, finished)
                reached += len(finished.values)
                self.changed.notify_all()
        with self.changed:
            request.pace.calls += reached - start
            request.pace.seconds += process.seconds
            request.pace.latest = process.seconds / max(reached - start, 1)
            if reached < stop:
                self._queue.appendleft((request, reached, stop))
                self.changed.notify_all()
