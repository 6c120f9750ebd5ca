"""Numbers as people type them. Nothing is evaluated, and a form with two readings is refused."""

import math
import re

from sweep._errors import InputError
from sweep._limits import VALUE_LENGTH
from sweep._messages import warn
from sweep.units.text import clean, shown, spelling

__all__ = ["NUMBER", "clean", "decimal_mark", "shown", "spelling", "split_number", "warn_of_list_commas"]

NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?(?:
        (?:(?P<whole>\d+)[ -])?(?P<top>\d+)/(?P<bottom>\d+)(?![\d.,])
      | 10(?:\^|\*\*)(?P<bare>[-+]?\d+)
      | (?P<digits>(?:\d{1,3}(?:[ ']\d{3})+(?!\d)|\d+(?:_\d+)*|(?=[.,]\d))(?:[.,]\d+)*\.?)
        (?:[eE](?P<exponent>[-+]?\d+)|\ ?[x×*·⋅]\ ?10(?:\^|\*\*)(?P<power>[-+]?\d+)
          | (?P<kilo>\ ?k(?=\ [A-Za-zА-я])|\ ?K(?=\ (?i:rpm|psi))))?
    )""",
    re.VERBOSE | re.ASCII,
)
_PLAIN = re.compile(r"([0-9]+(?:\.[0-9]+)?) ?([A-Za-z]*)")
"""The usual case, which a long table needs read quickly."""
_INCH = re.compile(r"(?i)in\b|inch|\"|''|zoll|дюйм")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}


def split_number(text: str, decimal: str | None = None, unit: str = "") -> tuple[float, str]:
    """The number that a text begins with, and the rest.

    `decimal` settles 1,500 and 1.500: it is the decimal mark that a table has shown, or "?" where neither is safe.
    `unit` is the one that holds if the text has none, such as a column's.

    >>> split_number("1½ in"), split_number("12k rpm")
    ((1.5, 'in'), (12000.0, 'rpm'))
    """
    if len(text) > VALUE_LENGTH:
        raise InputError(f"{shown(text)} is longer than the {VALUE_LENGTH} characters allowed for a value")
    if decimal in (None, ".") and (plain := _PLAIN.fullmatch(text)):
        return float(plain[1]), plain[2]
    cleaned = clean(text)
    match = NUMBER.match(cleaned)
    rest = cleaned[match.end() :].strip() if match else ""
    if not match or rest.startswith(("^", "**", ",", ".")):
        raise InputError(f'{shown(text)} is not a number; write one such as 0.25 or, with a unit, "250 mm"')
    if match["top"]:
        value = _fraction(match, rest or unit, text)
    else:
        exponent = match["exponent"] or match["power"] or match["bare"] or (3 if match["kilo"] else 0)
        value = float(f"{_plain(match['digits'] or '1', decimal, text)}e{exponent}")
    if not math.isfinite(value):
        raise InputError(f"{shown(text)} is not a finite number")
    return (0.0 - value if match["sign"] == "-" else value), rest


def _fraction(match: re.Match[str], unit: str, text: str) -> float:
    """3/8 is a fraction, but 1500/1800 rpm is a pair of values, and 6/8 mm may be either."""
    top, bottom = int(match["top"]), int(match["bottom"])
    if not bottom or max(top, bottom) > 1e30:
        return math.nan
    value = float(match["whole"] or 0) + top / bottom
    halved = bottom in (2, 4, 8, 16, 32, 64, 128) and (not unit or _INCH.match(unit))
    simple = top < bottom and (not unit or math.gcd(top, bottom) == 1) and (bottom <= 12 or (not unit and top < 10))
    if match["whole"] or top == 1 or halved or simple or not 0.1 < top / bottom < 10:
        return value
    fix = f"write {value:.6g} for the fraction, or a list for two values"
    if unit and min(top, bottom) >= 10:
        raise InputError(f"{shown(text)} looks like two values, not a fraction; {fix}")
    warn(f"{shown(text)} is read as a fraction, though it may be two values; {fix}")
    return value


def warn_of_list_commas(text: str) -> None:
    """Warn of a list such as [12,500, 15,750], in a study's text without its strings and comments."""
    for items in re.findall(r"\[([-+\d\s.,_]*+)\]", text):
        joined = re.search(r"(?<![\d.])\d{1,3},\d+", items)
        if joined and (re.search(r",\s+\S", items) or _alternates(items.split(","))):
            whole, part = joined[0].split(",")
            meant = whole + part if len(part) == 3 else f"{whole}.{part}"
            warn(
                f"{joined[0]} in the list {shown(f'[{clean(items)}]')} is read as two values, {whole} and {part}; "
                f"write {meant} for one, or put a space after the comma"
            )


def _alternates(items: list[str]) -> bool:
    """Whether thousands alternate with three further digits, as in 12,500,15,750."""
    lengths = [len(item.strip()) for item in items]
    return len(items) >= 4 and not len(items) % 2 and set(lengths[1::2]) == {3} and max(lengths[::2]) < 3


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a cell proves its table to use: 1,5 proves the comma, but 1,500 proves nothing."""
    match = NUMBER.match(clean(text[:VALUE_LENGTH]))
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
