"""Fit words into a width. Widths are in ems, and are estimated, a little generously, for DejaVu Sans."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, takewhile

from sweep.charts.text import SUBSCRIPT

_WIDTHS = {
    **dict.fromkeys("ijlI'.,:;|/\u00a0 ", 0.33),
    **dict.fromkeys("frt()-[]", 0.42),
    **dict.fromkeys("mwMW%@=+<>−×…", 0.95),
    **dict.fromkeys("\ue000\ue001", 0.0),
}
_LETTER = re.compile("\ue000.*?\ue001|.", re.DOTALL)
"""A subscript is never parted."""


def width(words: str) -> float:
    """Of the widest line."""
    return max(_plain_width(line) - 0.25 * _plain_width("".join(SUBSCRIPT.findall(line))) for line in words.split("\n"))


def _plain_width(line: str) -> float:
    return sum(map(_width, line))


def _width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    return 1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.75 if letter.isupper() else 0.635


def wrapped(words: str, ems: float) -> str:
    r"""On as many lines as it needs. A word is parted only if it is longer than a line.

    >>> wrapped("High pressure cylinder liner", 9)
    'High pressure\ncylinder liner'
    """
    lines, used = [""], 0.0
    for word in words.split(" "):
        for number, piece in enumerate(_pieces(word, ems)):
            joined = " " * (number == 0 and bool(lines[-1])) + piece
            if lines[-1] and used + width(joined) > ems:
                lines.append("")
                joined, used = piece, 0.0
            lines[-1] += joined
            used += width(joined)
    return "\n".join(lines)


def _pieces(word: str, ems: float) -> Iterator[str]:
    for part in [word] if width(word) <= ems else re.split(r"(?<=[-_/])", word):
        yield from [part] if width(part) <= ems else _LETTER.findall(part)


def fitted(labels: Sequence[str], ems: float, lines: int) -> list[str]:
    """Labels in at most so many lines. Where they must be cut, those that differed still differ.

    >>> fitted(["High pressure liner 4711 rev A", "High pressure liner 4711 rev B"], 8, 1)
    ['High p… rev A', 'High p… rev B']
    """
    short = [_shortened(label, ems, lines) for label in labels]
    for clash in [label for label, count in Counter(short).items() if count > 1]:
        alike = [k for k, label in enumerate(short) if label == clash]
        start = len(list(takewhile(lambda at: len(set(at)) == 1, zip(*(labels[k] for k in alike), strict=False))))
        start = labels[alike[0]].rfind(" ", max(start - 6, 0), start) + 1 or start
        for k in alike if start < max(len(labels[k]) for k in alike) else ():
            short[k] = _shortened("…" * bool(start) + labels[k][start:], ems, lines)
    if len(set(short)) < len(set(labels)):
        return [_shortened(f"{k}: {label}", ems, lines) for k, label in enumerate(labels, 1)]
    return short


def _shortened(label: str, ems: float, lines: int) -> str:
    """The middle goes first, since names tend to differ at their ends."""
    cuts = (f"{label[:n]}…{label[-n:]}" for n in range(min(len(label) // 2, int(1.5 * ems * lines)), 0, -1))
    for option in chain([label[:1000]], cuts):
        if (result := wrapped(option, ems)).count("\n") < lines:
            break
    return result
