"""The errors and the warning that users meet, and the wording they share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input, found before any work. The command exits 2."""


class RunError(RuntimeError):
    """A run failed, or a cube is unfinished or damaged. The command exits 1."""


class SweepWarning(UserWarning):
    """Input that is allowed but probably not meant."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """Name the nearest valid choice, or list the choices when none is near."""
    by_lower = {choice.lower(): choice for choice in choices}
    text = str(word).lower()[:100]
    near = difflib.get_close_matches(text, by_lower, n=1) or [key for key in by_lower if text and key.startswith(text)]
    if near:
        return f"did you mean '{by_lower[near[0]]}'?"
    names = list(by_lower.values())
    return f"choose from {', '.join(names[:40])}{', …' if len(names) > 40 else ''}" if names else "there is none"
