"""Share work that holds Python's lock, where a new interpreter would take as long to start as the work itself."""

import contextlib
import multiprocessing
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection
from typing import TypeVar

from sweep._errors import SweepWarning

T = TypeVar("T")


def side_by_side(jobs: Sequence[Callable[[], T]], workers: int) -> Iterator[T]:
    """The jobs' results in order. Where forking is safe, up to `workers` processes share them, this one included.

    A job that fails or warns in another process is done again here, so that it does so in the usual way.
    """
    safe = sys.platform == "linux" and threading.active_count() == 1 and not multiprocessing.current_process().daemon
    count = min(workers, len(jobs)) if safe else 1
    with contextlib.ExitStack() as stack:
        pipes: dict[int, Connection] = {}
        for number in range(1, count):
            with contextlib.suppress(OSError):
                pipes[number] = stack.enter_context(_forked(jobs[number::count]))
        for number, job in enumerate(jobs):
            sent = []
            if number % count in pipes:
                with contextlib.suppress(EOFError, OSError):
                    sent = pipes[number % count].recv()
            yield sent[0] if sent else job()


@contextlib.contextmanager
def _forked(jobs: Sequence[Callable[[], object]]) -> Iterator[Connection]:
    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_serve, args=(jobs, theirs, ours), daemon=True)
    with ours:
        with theirs:
            child.start()
        try:
            yield ours
        finally:
            child.kill()
            child.join()


def _serve(jobs: Sequence[Callable[[], object]], pipe: Connection, other_end: Connection) -> None:
    other_end.close()  # or it would wait for ever on a parent that was killed
    with contextlib.suppress(BaseException):
        for job in jobs:
            with warnings.catch_warnings(record=True, action="always", category=SweepWarning) as caught:
                result = job()
            pipe.send([] if caught else [result])
