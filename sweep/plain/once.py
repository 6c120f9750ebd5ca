"""Call a bare function once, to learn what it returns.

That call may take minutes. Within `first_calls_kept` the run takes its result. Elsewhere the function's files might
change before the run, so only what it returns is noted, in the cache folder, and no later study needs the call.
"""

import contextlib
import hashlib
import json
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from sweep.compile.cache import cache_folder
from sweep.plain.process import Failure, Process
from sweep.plain.routine import Routine

Results = dict[str, bool]
"""The name of each result, or "" for a bare number, and whether it is a flag."""
FirstCall = tuple[Mapping[str, Any], Sequence[float] | Failure]

_kept: ContextVar[dict[str, list[FirstCall]] | None] = ContextVar("first_calls", default=None)


@contextlib.contextmanager
def first_calls_kept() -> Iterator[None]:
    """For a study that is run as soon as it is made."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def take_first_calls(routine: Routine) -> list[FirstCall]:
    return (_kept.get() or {}).pop(routine.reach.digest, [])


def results_of(
    function: Callable[..., Any], arguments: Sequence[str], trials: Iterable[Mapping[str, Any]], fixed: str
) -> Results | None:
    """What the first of these calls to succeed returns, or None if all fail. `fixed` shows the constant arguments.

    >>> with first_calls_kept():
    ...     results_of(lambda x: {"twice": 2 * x, "big": x > 1}, ["x"], [{"x": 1.5}], "")
    {'twice': False, 'big': True}
    """
    routine, kept = Routine(function, arguments, timeout=None), _kept.get()
    if kept is not None or routine.reach.untrusted:
        return _try(routine, trials, [] if kept is None else kept.setdefault(routine.reach.digest, []))
    note = _notes(routine) / hashlib.sha256(repr((arguments, fixed)).encode()).hexdigest()[:32]
    with contextlib.suppress(OSError, ValueError):
        return dict(json.loads(note.read_bytes()))
    if results := _try(routine, trials, []):
        with contextlib.suppress(OSError):
            note.parent.mkdir(parents=True, exist_ok=True)
            note.write_text(json.dumps(results))
    return results


def forget_results(routine: Routine) -> None:
    """Have the next study call the function again: what it returns may depend on a file."""
    shutil.rmtree(_notes(routine), ignore_errors=True)


def _notes(routine: Routine) -> Path:
    return cache_folder() / "results" / (routine.reach.digest[:32] or "none")


def _try(routine: Routine, trials: Iterable[Mapping[str, Any]], made: list[FirstCall]) -> Results | None:
    with contextlib.ExitStack() as processes:
        process = None
        for arguments in trials:
            if process is None or not process.alive:
                process = processes.enter_context(contextlib.closing(Process()))
            answer = process.once(routine, [arguments[name] for name in routine.arguments])
            made.append((arguments, answer if isinstance(answer, Failure) else answer[1]))
            if not isinstance(answer, Failure):
                return dict(answer[0])
    return None
