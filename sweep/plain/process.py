"""One worker process, as its parent sees it. `worker` describes the other side."""

import contextlib
import mmap
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import InputError, RunError
from sweep.plain import worker
from sweep.plain.routine import Routine

_GLANCE = 0.05
"""Seconds between two looks at the shared file."""
_LONGEST_BATCH = 0.5
"""After this many seconds the rest of a batch is handed back, so that idle processes can take it."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Failure:
    cause: str
    """What the function did, such as "raised ValueError: no root"."""
    traceback: str = ""


@dataclass(frozen=True)
class Finished:
    """Consecutive calls of a batch."""

    values: NDArray[np.float64]
    """A row a call; NaN for one that failed."""
    failures: dict[int, Failure] = field(default_factory=dict)


class Process:
    """Used by one thread at a time, but for `kill`. After a crash or a timeout it is no longer `alive`."""

    def __init__(self) -> None:
        descriptor, self._path = tempfile.mkstemp(prefix="sweep-worker-")
        with open(descriptor, "r+b") as file:
            file.truncate(8 * worker.WORDS)
            self._doubles = np.frombuffer(mmap.mmap(descriptor, 0), np.float64)
        self._bits = self._doubles.view(np.int64)
        # In a session of its own, Ctrl-C does not reach it, and it can be ended with all the programs that it starts.
        self._process = subprocess.Popen(
            [sys.executable, "-P", worker.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | dict(os.environ),
            start_new_session=True,
        )
        self._replies: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._process.stdout, self._replies), daemon=True).start()
        self._loaded: set[int] = set()
        self._failures: list[Failure] = []
        self.alive = True
        self.seconds = 0.0
        """Those that the calls of the last batch took."""
        self._send(self._path, sys.path, sys.argv)

    def kill(self) -> None:
        with contextlib.suppress(OSError):
            if self.alive and hasattr(os, "killpg"):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()

    def close(self) -> None:
        self.kill()
        self.alive = False
        self._process.wait()
        assert self._process.stdin
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        with contextlib.suppress(OSError):
            os.unlink(self._path)

    def _send(self, *message: Any) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError):  # a dead process is noticed while waiting for its reply
            self._process.stdin.write(pickle.dumps(message))
            self._process.stdin.flush()

    def _receive(self, seconds: float) -> tuple[Any, ...]:
        """The next reply: ("silent",) if none comes in time, and ("ended",) if none ever will."""
        try:
            reply = self._replies.get(timeout=seconds)
        except queue.Empty:  # a child of the process may hold the pipe open
            return ("silent",) if self._process.poll() is None else ("ended",)
        if reply[0] == "cause":
            self._failures.append(Failure(*reply[1:]))
        return reply

    def _answer(self, timeout: float | None = None) -> tuple[Any, ...]:
        start = time.monotonic()
        while (reply := self._receive(_GLANCE))[0] == "silent" and time.monotonic() - start < (timeout or np.inf):
            pass
        return reply

    def _end(self, timeout: float | None) -> Failure:
        """Close the process, because of this timeout or else because it has crashed."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(0 if timeout else 1)
        self.close()
        if timeout:
            return Failure(f"took longer than its timeout of {timeout:g} s")
        code = self._process.returncode
        names = {-number.value: number.name for number in signal.Signals}
        return Failure(f"crashed its process ({names.get(code, f'exit code {code}')})")

    def _load(self, routine: Routine) -> None:
        if routine.number in self._loaded:
            return
        complaints: list[str] = []
        for payload in routine.payloads(complaints):
            self._send("load", routine.number, payload, routine.keywords, routine.folder)
            reply = self._answer()
            if reply[0] == "done":
                self._loaded.add(routine.number)
                return
            if reply[0] == "ended":
                raise RunError(f"a worker process could not start: loading '{routine.name}' {self._end(None).cause}")
            complaints.append(reply[1])
        culprit = f"; {routine.reach.untrusted}" if routine.reach.untrusted else ""
        raise InputError(
            f"'{routine.name}' cannot be sent to a worker process ({complaints[-1]}{culprit}). "
            "Open files, connections and the like inside the function"
        )

    def once(self, routine: Routine, arguments: Sequence[Any]) -> Failure | tuple[Any, ...]:
        """One call: whether each of its results is a flag, by name, and their values."""
        self._load(routine)
        self._send("once", routine.number, arguments)
        kind, *rest = self._answer(routine.timeout)
        if kind in ("silent", "ended"):
            return self._end(routine.timeout if kind == "silent" else None)
        return Failure(*rest) if kind == "failed" else tuple(rest)

    def run(
        self, routine: Routine, rows: NDArray[np.float64], kinds: Sequence[Any], outputs: Sequence[str] | int
    ) -> Iterator[Finished]:
        """Call a function on the first of these rows of arguments, at least one, and yield results as they come.

        `kinds` and `outputs` are as `Worker.run` takes them.
        """
        self._load(routine)
        width = outputs if isinstance(outputs, int) else len(outputs)
        rows = rows[: (worker.WORDS - 1) // (rows.shape[1] + width)]
        self._bits[0] = 0
        self._doubles[1 : 1 + rows.size].reshape(rows.shape[::-1])[...] = rows.T
        results = self._bits[1 + rows.size :][: len(rows) * width].reshape(len(rows), width)
        results[...] = worker.WAITING
        self._send("run", routine.number, len(rows), kinds, outputs)
        began = progressed = time.monotonic()
        while True:
            kind, *rest = self._receive(min(_GLANCE, (routine.timeout or np.inf) / 10))
            now, finished = time.monotonic(), self._collect(results)
            self._bits[0], self.seconds = now - began > _LONGEST_BATCH, rest[0] if kind == "done" else now - began
            if count := len(finished.values):
                results, progressed = results[count:], now
                yield finished
            late = kind == "silent" and len(results) and now - progressed > (routine.timeout or np.inf)
            if late or kind == "ended":
                failure, last = self._end(routine.timeout if late else None), self._collect(results)
                if len(results):  # a call that returned at the last moment is not to blame, nor is the next
                    yield last if len(last.values) else Finished(np.full((1, width), np.nan), {0: failure})
            if kind == "done" or not self.alive:
                return

    def _collect(self, results: NDArray[np.int64]) -> Finished:
        """The leading results that have come, as far as the causes of their failures have come too."""
        marks = results[:, -1] - worker.WAITING
        marked = np.flatnonzero((marks >= 0) & (marks < 1 << 32))
        pending = marked[(marks[marked] == 0) | (marks[marked] > len(self._failures))]
        count = int(pending[0]) if len(pending) else len(results)
        values, failed = results[:count].view(np.float64).copy(), marked[marked < count]
        values[failed] = np.nan
        return Finished(values, {k: self._failures[n - 1] for k, n in zip(failed.tolist(), marks[failed], strict=True)})


def _listen(pipe: IO[bytes], replies: "queue.SimpleQueue[tuple[Any, ...]]") -> None:
    with pipe, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(pipe))
    replies.put(("ended",))
