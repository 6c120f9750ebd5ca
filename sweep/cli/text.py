"""Print lines and aligned tables."""

import math
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import TextIO

from sweep._words import number

__all__ = ["number", "paragraph", "percent", "say", "span", "table"]
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", stream: TextIO | None = None) -> None:
    """Users' text cannot steer the terminal, and a reader that has gone (`| head`) does not stop a run."""
    stream = stream or sys.stdout
    text = _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def paragraph(text: str, first: str = "") -> None:
    width = min(shutil.get_terminal_size((120, 24)).columns, 120)
    say(textwrap.fill(text, max(width, 40), initial_indent=first, subsequent_indent=" " * len(first)))


def table(rows: Iterable[Sequence[str]], right: Iterable[int] = ()) -> None:
    """`right` numbers the columns that are aligned to the right. Columns that are empty throughout take no room."""
    cells, numbers = [[" ".join(cell.split()) for cell in row] for row in rows], set(right)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        aligned = (cell.rjust(widths[k]) if k in numbers else cell.ljust(widths[k]) for k, cell in enumerate(row))
        say("  " + "  ".join(filter(None, aligned)).rstrip())


def span(values: Iterable[float], digits: int = 4) -> str:
    """The least and the greatest of some numbers, or one where they read alike."""
    defined = [value for value in values if not math.isnan(value)]
    return " to ".join(dict.fromkeys(number(end(defined, default=math.nan), digits) for end in (min, max)))


def percent(part: float, whole: float) -> str:
    """A percentage that reads 0% or 100% only when it is so."""
    value, digits = 100 * part / whole, 3
    while part < whole and digits < 17 and float(f"{value:.{digits}g}") == 100:
        digits += 1
    return f"{value:.{digits}g}%"
