"""Numbers as people type them. Nothing is evaluated, and a form with two readings is refused."""

import math
import re
import reprlib
import unicodedata
from functools import lru_cache

from sweep._errors import InputError
from sweep._limits import VALUE_LENGTH

_SIGNS = str.maketrans(
    dict.fromkeys("−‐‑‒–—", "-")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("“”„″", '"')
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad", "")
)
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?(?:
        (?:(?P<whole>\d+)[ -])?(?P<top>\d+)/(?P<bottom>\d+)(?![\d.,])
      | 10(?:\^|\*\*)(?P<bare>[-+]?\d+)
      | (?P<digits>(?:\d{1,3}(?:[ ']\d{3})+(?!\d)|\d+(?:_\d+)*|(?=[.,]\d))(?:[.,]\d+)*\.?)
        (?:[eE](?P<exponent>[-+]?\d+)|\ ?[x×*·⋅]\ ?10(?:\^|\*\*)(?P<power>[-+]?\d+))?
    )""",
    re.VERBOSE | re.ASCII,
)
_PLAIN = re.compile(r"([0-9]+(?:\.[0-9]+)?) ?([A-Za-z]*)")
"""The usual case, which a long table needs read quickly."""
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 70
_SHORT.maxlevel = 2


def shown(value: object) -> str:
    """A value for a message: quoted if it is text, and cut short if it is long."""
    if isinstance(value, bool):
        return str(value).lower()
    return "a huge number" if isinstance(value, int) and value.bit_length() > 1024 else _SHORT.repr(value)


def clean(text: str) -> str:
    """Plain signs, letters and single spaces for typographic ones. A superscript becomes ^n and ½ becomes 1/2."""
    if not text.isascii():
        text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text.translate(_SIGNS))
        text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞]", r" \g<0>", text))
        text = text.translate(_SIGNS).replace("⁄", "/").replace("∕", "/")
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def spelling(text: str) -> str:
    """What is left of a name without its letter case and its way of joining words."""
    return re.sub(r"[ _-]+", "_", clean(text).casefold())


def split_number(text: str, decimal: str | None = None) -> tuple[float, str]:
    """The number that a text begins with, and the rest.

    `decimal` settles 1,500 and 1.500: it is the decimal mark that a table has shown, or "?" where neither is safe.
    """
    if len(text) > VALUE_LENGTH:
        raise InputError(f"{shown(text)} is longer than the {VALUE_LENGTH} characters allowed for a value")
    if decimal in (None, ".") and (plain := _PLAIN.fullmatch(text)):
        return float(plain[1]), plain[2]
    cleaned = clean(text)
    match = _NUMBER.match(cleaned)
    if not match or cleaned[match.end() :].lstrip().startswith(("^", "**", ",", ".")):
        raise InputError(f'{shown(text)} is not a number; write one such as 0.25 or, with a unit, "250 mm"')
    if match["top"]:
        value = float(match["whole"] or 0) + float(match["top"]) / (float(match["bottom"]) or math.nan)
    else:
        exponent = match["exponent"] or match["power"] or match["bare"] or 0
        value = float(f"{_plain(match['digits'] or '1', decimal, text)}e{exponent}")
    if not math.isfinite(value):
        raise InputError(f"{shown(text)} is not a finite number")
    return (0.0 - value if match["sign"] == "-" else value), cleaned[match.end() :].strip()


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a cell proves its table to use: 1,5 proves the comma, but 1,500 proves nothing."""
    match = _NUMBER.match(clean(text[:VALUE_LENGTH]))
    return _proven(match["digits"]) if match and match["digits"] else None


def _proven(digits: str) -> str | None:
    marks = re.findall("[.,]", digits)
    if not marks:
        return None
    if len(marks) > 1:
        return marks[-1] if marks[-1] != marks[0] else ",."[marks[0] == ","]
    return None if _GROUPED[marks[0]].fullmatch(digits) else marks[0]


def _plain(digits: str, decimal: str | None, text: str) -> str:
    """Digits without their grouping, and with a decimal point."""
    mark = _proven(digits) or decimal
    if "," in digits and mark in (None, "?"):
        whole, part = digits.split(",")
        raise InputError(
            f"{shown(text)} is ambiguous, as the comma may mark decimals or thousands; "
            f"write {whole}.{part.rstrip('0') or 0} or {whole}{part}"
        )
    if mark in (",", "?") and "." in digits and _proven(digits) is None:
        decimals = digits.replace(".", "," if mark == "," else ".") + "0"
        raise InputError(
            f"{shown(text)} is ambiguous in this table, as the point may mark decimals or thousands; "
            f"write {decimals} or {digits.replace('.', '')}"
        )
    group = "." if mark == "," else ","
    whole, _, part = digits.partition(mark or ".")
    if (group in whole and not _GROUPED[group].fullmatch(whole)) or (part and not part.isdigit()):
        raise InputError(f"{shown(text)} is not a number; write one such as 1234.5, or several as a list")
    return re.sub(r"\D", "", whole) + "." + part
