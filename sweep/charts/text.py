"""The words and numbers on a chart. Symbols keep their underscores until `typeset` or a page sets them."""

import math
import re
from collections.abc import Sequence

from sweep._errors import InputError
from sweep.charts.catalog import Variable
from sweep.units.convert import unit_label

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
SUBSCRIPT = re.compile("\ue000(.*?)\ue001")
"""How a subscript travels inside a text: between two private-use characters, which `plain` removes from users' text."""
_FAR_SCRIPT = re.compile("[\u0700-\u1cff\u2c00-\ud7ff\uf900-\U0010ffff]")


def plain(text: object) -> str:
    """Users' text on one line, with no control characters."""
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ue000\ue001\ufffe\uffff]", " ", str(text)).split())


def sentence(text: str) -> str:
    """With a capital, unless it begins with a symbol or a quantity's name."""
    return text[:1].upper() + text[1:] if re.match(r"[a-z][a-z'-]+(\s|,|$)", text) else text


def symbol(variable: Variable) -> str:
    return subscripted(plain(variable.symbol))


def subscripted(text: str) -> str:
    """What follows an underscore becomes a subscript."""
    return re.sub(r"_([^\W_²³]+(?:,[^\W_]+)*)", "\ue000\\1\ue001", text)


def unit(variable: Variable) -> str:
    try:
        return plain(unit_label(variable.display_unit))
    except InputError:  # a dataset from elsewhere may name any unit
        return plain(variable.display_unit)


def number(value: float, digits: int = 4) -> str:
    """Rounded, with a true minus sign, and with a power of ten only where it saves many zeros."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    rounded = float(f"{value:.{digits}g}")
    if rounded and not 1e-4 <= abs(rounded) < 1e7:
        mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
        mantissa = mantissa.rstrip("0").rstrip(".")
        text = ("" if mantissa == "1" else f"{mantissa}×") + "10" + str(int(exponent)).translate(_RAISED)
    else:
        text = f"{rounded + 0.0:,.12g}".replace(",", "\u202f" if abs(rounded) >= 1e4 else "")
    return text.replace("-", "−")


def digits_apart(values: Sequence[float], least: int = 4) -> int:
    """The fewest digits with which different values look different."""
    return next((n for n in range(least, 12) if len({number(v, n) for v in values}) == len(set(values))), 12)


def fixed(value: float, decimals: int) -> str:
    """With trailing zeros, for a column."""
    if not math.isfinite(value):
        return number(value)
    return f"{value:z,.{decimals}f}".replace(",", "\u202f" if abs(value) >= 1e4 else "").replace("-", "−")


def percent(fraction: float) -> str:
    """In per cent, and never rounded up to all."""
    digits = next((d for d in range(3, 12) if number(100 * fraction, d) != "100"), 3)
    return f"{number(100 * fraction, digits)}\u00a0%"


def value(variable: Variable, si: float, digits: int = 4, *, bare: bool = False) -> str:
    """A value in its display unit, which a bare one leaves unsaid."""
    if variable.labels and not math.isnan(si):
        return ("no", "yes")[bool(si)] if variable.kind == "flag" else _label(variable, si)
    text = number(float(variable.shown(si)), 12 if variable.kind == "integer" else digits)
    after = "" if bare or math.isnan(si) else unit(variable)
    return text + after if after in ("", "°") else f"{text}\u00a0{after}"


def _label(variable: Variable, code: float) -> str:
    return plain(variable.labels[int(code)]) if 0 <= code < len(variable.labels) else number(code)


def equation(variable: Variable, si: float, digits: int = 6, *, brief: bool = False) -> str:
    """Such as "R = 250 mm". A brief one gives a category's label alone."""
    shown = value(variable, si, digits)
    if variable.labels:
        return shown if brief and variable.kind != "flag" else f"{plain(variable.description)}:\u00a0{shown}"
    return f"{symbol(variable) or plain(variable.description)}\u00a0=\u00a0{shown}"


def equations(values: Sequence[tuple[Variable, float]]) -> str:
    """Several in a row, with no break in a short one. Quantities that share a symbol go by name."""
    symbols = [variable.symbol for variable, _ in values]
    each = [
        f"{plain(v.description)} " * bool(v.symbol and not v.labels and symbols.count(v.symbol) > 1) + equation(v, si)
        for v, si in values
    ]
    return "; ".join(words.replace(" ", "\u00a0") if len(words) < 36 else words for words in each)


def name(variable: Variable) -> str:
    """Such as "wall thickness h"."""
    return f"{plain(variable.description)} {symbol(variable)}".strip()


def defined(variable: Variable) -> str:
    """Such as "h: wall thickness"."""
    return f"{symbol(variable)}: {plain(variable.description)}".removeprefix(": ")


def heading(variables: Sequence[Variable]) -> str:
    """Name, symbol and unit, for an axis or a column. Several quantities go by the word that their names share."""
    words = name(variables[0])
    if len(variables) > 1:
        parts = [variable.attrs.get("quantity", variable.name).split("_") for variable in variables]
        shared = sorted((word for word in parts[0] if all(word in other for other in parts)), key=len)[-1:]
        own = [symbol(variable) or ("" if shared else plain(variable.description)) for variable in variables]
        words = " ".join([*shared, ", ".join(dict.fromkeys(own)) if all(own) else ""]).strip()
    return sentence(words) + (f" ({unit(variables[0])})" if unit(variables[0]) else "")


def typeset(text: str) -> str:
    """For matplotlib: subscripts set as such, and all else taken literally."""
    return "\n".join(map(_typeset_line, text.replace("$", r"\$").split("\n")))


def _typeset_line(line: str) -> str:
    if _FAR_SCRIPT.search(line):  # a line with mathematics in it is held to one font
        return SUBSCRIPT.sub(r"_\1", line)
    return SUBSCRIPT.sub(lambda match: rf"$_{{\mathrm{{{match[1]}}}}}$", line)


def typed(text: str) -> str:
    """For a terminal."""
    return SUBSCRIPT.sub(r"_\1", text).replace("\u00a0", " ").replace("\u202f", "").replace("−", "-")
