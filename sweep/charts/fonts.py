"""DejaVu Sans, and other fonts for the letters that it lacks."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path

import matplotlib
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.ft2font import FT2Font

from sweep._errors import SweepWarning

FOLDER = Path(matplotlib.get_data_path(), "fonts", "ttf")
MAIN = "DejaVu Sans"
_MARKS = "\n\ue000\ue001"


def lacking(words: str) -> str:
    """The letters that DejaVu Sans does not have.

    >>> lacking("Wał 转子 ω")
    '子转'
    """
    main = _letters(str(FOLDER / "DejaVuSans.ttf"))
    return "".join(sorted(letter for letter in set(words) if ord(letter) not in main and letter not in _MARKS))


def fallbacks(words: str) -> dict[str, str]:
    """The files of further fonts that these words need, each with the letters that it supplies."""
    wanted, found = lacking(words), {}
    for path in _candidates() if wanted else ():
        if supplied := "".join(letter for letter in wanted if ord(letter) in _letters(path)):
            found[path], wanted = supplied, "".join(letter for letter in wanted if letter not in supplied)
        if not wanted:
            break
    return found


def families(words: str) -> list[str]:
    """The fonts for matplotlib to try in turn, letter by letter."""
    return [MAIN, *map(_registered, fallbacks(words))]


def warn_of_missing_letters(where: str, words: str) -> None:
    supplied = "".join(fallbacks(words).values())
    if missing := "".join(letter for letter in lacking(words) if letter not in supplied):
        warnings.warn(
            f"{where}: the font has no {missing[:20]!r}, so boxes stand there; install one that has, such as Noto Sans "
            f"for that script, and delete the list of fonts in {matplotlib.get_cachedir()}",
            SweepWarning,
            3,
        )


def _candidates() -> Iterator[str]:
    """The font that comes with rotorsweep is first, so that Chinese, Japanese and Korean look the same everywhere."""
    yield str(files("noto_cjk_sans_jp_regular") / "NotoSansCJKjp-Regular.otf")
    own = Path(matplotlib.get_data_path())  # its fonts for mathematics put signs in the place of letters
    upright = [entry for entry in fontManager.ttflist if entry.style == "normal" and entry.weight in (400, "normal")]
    paths = {entry.fname for entry in upright if own not in Path(entry.fname).parents and "Last" not in entry.name}
    yield from sorted(paths, key=lambda path: ("sans" not in path.lower(), path))


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())


@cache
def _registered(path: str) -> str:
    """A name of our own for a font, which also stands in for its bold and italic."""
    entry = FontEntry(fname=path, name=f"rotorsweep {Path(path).stem}", weight=400, size="scalable")
    fontManager.ttflist += [entry, replace(entry, weight=700), replace(entry, style="italic")]
    return entry.name
