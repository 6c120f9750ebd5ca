"""A function as worker processes are to call it."""

import functools
import inspect
import itertools
import os
import pickle
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sweep.compile.reach import Reach
from sweep.plain import pickling

_numbers = itertools.count()


class Routine:
    """`arguments` are the names of the parameters that each call gives, in order."""

    def __init__(self, function: Callable[..., Any], arguments: Sequence[str], timeout: float | None) -> None:
        self.number, self.arguments, self.timeout = next(_numbers), tuple(arguments), timeout
        declared = _parameters(function, follow_wrapped=True)
        while type(function) is functools.partial and not (function.args or function.keywords):
            function = function.func
        self.function = function
        self.name = getattr(function, "__name__", type(function).__name__)
        # Passing by position is several times as quick. A wrapper that takes *args gets what its signature declares.
        actual = _parameters(function, follow_wrapped=False)
        parameters = actual if actual and all(p.kind is not p.VAR_POSITIONAL for p in actual) else declared
        leading = [p.name for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
        by_position = max(k for k in range(len(arguments) + 1) if leading[:k] == list(arguments[:k]))
        self.keywords = [None] * by_position + list(arguments[by_position:])

    @functools.cached_property
    def reach(self) -> Reach:
        return Reach(self.function, compiled=False)

    @property
    def folder(self) -> str | None:
        """That of the file in which the function was written."""
        files = (function.__globals__.get("__file__") for function in self.reach.functions[:1])
        return next((os.path.dirname(os.path.abspath(file)) for file in files if file), None)

    def payloads(self, complaints: list[str]) -> Iterator[bytes]:
        """The ways to send the function, the best first. Why one cannot be made is added to `complaints`."""
        for way in ("_as_loaded", "_by_name"):
            try:
                yield getattr(self, way)
            except Exception as error:
                complaints.append(f"{type(error).__name__}: {error}")

    @functools.cached_property
    def _as_loaded(self) -> bytes:
        return pickling.dumps_as_loaded(self.function)

    @functools.cached_property
    def _by_name(self) -> bytes:
        return pickle.dumps(pickling.Verified(self.function, self.reach.digest))


def _parameters(function: Callable[..., Any], follow_wrapped: bool) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function, follow_wrapped=follow_wrapped).parameters.values())
    except (TypeError, ValueError):
        return []
