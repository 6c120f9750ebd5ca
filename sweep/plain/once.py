"""Call a function once, to learn what it returns."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sweep.plain.process import Failure, Process
from sweep.plain.routine import Routine

_MOST_KEPT = 64
_kept: list[tuple[str, dict[str, Any], "Outcome"]] = []
_lock = threading.Lock()


@dataclass(frozen=True)
class Outcome:
    names: tuple[str, ...] | None = None
    """The keys, if it returned a mapping."""
    kinds: tuple[str, ...] = ()
    """"flag" for a bool, otherwise "real": a function that returns the integer 0 here may return 0.5 elsewhere."""
    values: tuple[float, ...] = ()
    error: str | None = None
    """What it did instead of returning numbers, such as "raised ValueError: no root"."""
    traceback: str = ""


def call_once(function: Callable[..., Any], arguments: Mapping[str, Any], timeout: float | None = None) -> Outcome:
    """Make one call in a worker process. The next run that needs this very call takes its outcome.

    >>> call_once(lambda x: {"twice": 2 * x}, {"x": 1.5})
    Outcome(names=('twice',), kinds=('real',), values=(3.0,), error=None, traceback='')
    """
    routine, process = Routine(function, list(arguments), timeout), Process()
    try:
        answer = process.once(routine, list(arguments.values()))
    finally:
        process.close()
    if isinstance(answer, Failure):
        return Outcome(error=answer.cause, traceback=answer.traceback)
    names, flags, values = answer
    outcome = Outcome(names, tuple("flag" if flag else "real" for flag in flags), tuple(values))
    with _lock:
        _kept[:] = [*_kept[1 - _MOST_KEPT :], (routine.reach.digest, dict(arguments), outcome)]
    return outcome


def take_outcomes(routine: Routine) -> list[tuple[dict[str, Any], Outcome]]:
    """The successful calls that `call_once` has made of this code, with their arguments. Each is given once."""
    with _lock:
        taken = [(arguments, outcome) for digest, arguments, outcome in _kept if digest == routine.reach.digest]
        _kept[:] = [entry for entry in _kept if entry[0] != routine.reach.digest]
    return taken
