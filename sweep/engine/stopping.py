"""Let Ctrl-C end work that Python cannot interrupt: other threads, and a user's compiled loops."""

import threading
from collections.abc import Callable
from contextvars import ContextVar

from sweep._errors import RunError

PATIENCE = 0.05
"""Seconds between two looks at whether the run has been stopped."""
_GRACE = 0.5

stop_request: ContextVar[threading.Event | None] = ContextVar("stop_request", default=None)
"""Set by whoever hands tasks to other threads, once their results are no longer wanted."""
_lock = threading.Lock()


def raise_if_stopped() -> None:
    request = stop_request.get()
    if request and request.is_set():
        raise RunError("the run was stopped")


def call_stoppably(compiled: Callable[[], object]) -> None:
    """Run compiled code on a thread of its own, while this one stays able to take a signal.

    A `while` loop is then ended. Anything else is left to finish by itself, and does not hold up the process's exit.
    `compiled` must keep alive all the memory that it uses.
    """
    done = threading.Event()

    def work() -> None:
        try:
            compiled()
        finally:
            done.set()

    thread = threading.Thread(target=work, name="sweep-formula", daemon=True)
    try:
        thread.start()
        while not done.wait(PATIENCE):
            raise_if_stopped()
    except BaseException:
        from sweep.compile.checks import thread_to_stop

        with _lock:
            try:
                thread_to_stop.value = thread.ident or 0
                done.wait(_GRACE)
            finally:
                thread_to_stop.value = 0
        raise
