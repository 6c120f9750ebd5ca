"""Errors and warnings that name their place, and keys found whatever their letter case."""

import sys
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from sweep._errors import InputError, SweepWarning, suggest
from sweep.units.text import shown, spelling

_PLACES = ContextVar[tuple[str, ...]]("places", default=())


@contextmanager
def within(where: str) -> Iterator[None]:
    """Begin the message of any InputError or warning with the place that it concerns."""
    token = _PLACES.set((*_PLACES.get(), where))
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}" if where else str(error)) from error.__cause__
    finally:
        _PLACES.reset(token)


def warn(message: str) -> None:
    """Warn, from the caller's first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sweep."):
        frame, level = frame.f_back, level + 1
    warnings.warn(": ".join([*filter(None, _PLACES.get()), message]), SweepWarning, stacklevel=level)


def listed(names: Sequence[str], most: int = 8) -> str:
    """'a', 'b' and 'c'."""
    words = [shown(name) for name in names[:most]] + [f"{len(names) - most} more"] * (len(names) > most)
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def find(word: object, choices: Collection[str]) -> str | None:
    """The choice that a word names: itself, or the only one that differs just in letter case, spaces and hyphens."""
    if not isinstance(word, str):
        return None
    if word in choices:
        return word
    wanted = spelling(word[:1000])
    found = [choice for choice in choices if spelling(choice) == wanted]
    return found[0] if len(found) == 1 else None


def choose(word: object, choices: Collection[str], what: str) -> str:
    found = find(word, choices)
    if found is None:
        raise InputError(f"unknown {what} {shown(word)}; {suggest(word if isinstance(word, str) else '', choices)}")
    return found


def as_table(value: object) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table of keys and values, not {shown(value)}")
    return value


def keyed(table: object, choices: Collection[str], what: str = "key") -> dict[str, Any]:
    """A table with each key spelled as among the choices."""
    result = {}
    for key, value in as_table(table).items():
        name = choose(key, choices, what)
        if name in result:
            raise InputError(f"'{name}' is given twice; leave one out")
        result[name] = value
    return result
