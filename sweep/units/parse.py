"""Read the text of a unit: words joined by products, quotients and small powers, from left to right."""

import re
from dataclasses import replace
from functools import lru_cache

from sweep._errors import InputError
from sweep._limits import VALUE_LENGTH
from sweep.units.text import clean, shown
from sweep.units.words import Unit, meaning

_RESPELLED = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"(?:°|\bград(?:ус(?:а|ов)?)?\.?) ?(?:[CС]|Цельсия)\b", "°C"),
        (r"(?:°|\b(?:deg(?:rees?)?|grad)\.?) ?([CFK])(?:elsius|ahrenheit|elvin)?\b", r"°\1"),
        (r"\b[ur](?= ?/ ?min\b)", "rev"),
        (r"\br\.p\.m\b\.?", "rpm"),
        (r"\b(?:per|pro|в)\b", "/"),
        (r"\bsq(?:uare|\.)? ([a-z]+)\.?", r"\1^2"),
        (r"\bcu(?:bic|\.)? ([a-z]+)\.?", r"\1^3"),
        (r"''", '"'),
        (r"(?<=[a-zа-я])\.(?= ?/|$)", ""),
        (r"(?-i:\bkg(?=[cm]?m\^?2))", "kg*"),
        (r"(?-i:\b([kMG]?N)(?=[cm]?m\^?2))", r"\1*"),  # a bending stiffness, not the square of a torque
        (r"(?-i:\bmPa[ *·⋅.]?s\b)", "cP"),
        (r"(?-i:(/ ?(?!Δ)[^\W\d_]+(?:\^?\d)?)[ ·⋅.-]?(°[CFK]|K)$)", r"\1/\2"),  # W/m·K, as data sheets write it
        (r"^1?(?= ?/)", ""),
    )
]
_TOKEN = re.compile(
    r"""\ ?(?:
        (?P<open>\()
      | (?P<sign>[*·⋅×/]|[-.](?=[^\W\d]))
      | (?:(?P<word>(?:Δ?°)?[^\W\d]+|[°%‰"'])|(?P<close>\)))
        (?:\ ?(?:\^|\*\*)\ ?(?P<power>[-+]?\d{1,2}(?:\.\d+)?|\([-+]?\d{1,2}(?:\.\d+|/[1-9])?\))
          | (?P<digit>-[1-9]|[2-9]))?
    )""",
    re.VERBOSE,
)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_POWER_OF_TEN = re.compile(r"(?:[x×*·⋅] ?(?=.{2,3}-))?(?:10\^|1[eE])([-+]?\d\d?)(?![\d.]) ?[*·⋅]? ?")
"""As data sheets head a column: 10⁻⁶/K. With a sign, ×10³ may as well say that the numbers were multiplied."""


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """The size and the dimensions of a unit.

    >>> parse_unit("Н/мм2").factor, parse_unit("Н/мм2").label
    (1000000.0, 'N/mm²')
    """
    malformed = InputError(f"{shown(text)} is not a unit; write one such as mm, kg/m^3 or N*m")
    if len(text) > VALUE_LENGTH:
        raise malformed
    text = clean(text)
    if text in ("", "1", "-", "dimensionless"):
        return Unit()
    scale = _POWER_OF_TEN.match(text)
    text = text[scale.end() :] if scale else text
    for pattern, plain in _RESPELLED:
        text = pattern.sub(plain, text)
    terms = _terms(text)
    if not terms or any(not 0 < abs(power) <= 12 for _, power in terms):
        raise malformed
    if scale:
        exponent = int(scale[1])
        terms.insert(0, (Unit(float(f"1e{exponent}"), label="10" + str(exponent).translate(_RAISED)), 1))
    try:
        unit = _product(terms)
    except ArithmeticError:
        raise malformed from None
    if not 1e-100 < unit.factor < 1e100:
        raise malformed
    return unit


def _terms(text: str) -> list[tuple[Unit, float]] | None:
    """Each word's unit with its exponent; None if the text is malformed."""
    groups: list[list[tuple[Unit, float]]] = [[]]
    signs, index, awaited = [1], 0, not text.startswith("/")
    while index < len(text):
        token = _TOKEN.match(text, index)
        if not token or (awaited and (token["sign"] or token["close"])) or (token["close"] and len(groups) == 1):
            return None
        index, awaited = token.end(), bool(token["sign"] or token["open"])
        if token["sign"]:
            signs[-1] = -1 if token["sign"] == "/" else 1
        elif token["open"]:
            groups.append([])
            signs.append(1)
        else:
            if token["close"]:
                signs.pop()
            terms = groups.pop() if token["close"] else [(meaning(token["word"]), 1.0)]
            top, _, bottom = (token["power"] or token["digit"] or "1").strip("()").partition("/")
            groups[-1] += [(unit, power * signs[-1] * float(top) / float(bottom or 1)) for unit, power in terms]
            signs[-1] = 1
    return None if awaited or len(groups) > 1 else groups[0]


def _product(terms: list[tuple[Unit, float]]) -> Unit:
    if len(terms) == 1 and terms[0][1] == 1:
        return terms[0][0]
    product, above, below = Unit(), list[str](), list[str]()
    for unit, power in terms:
        product = product.times(unit, power)
        size = f"{abs(power):g}"
        raised = "" if size == "1" else size.translate(_RAISED) if size.isdigit() else f"^{size}"
        label = f"({unit.label})" if "·" in unit.label and power != 1 else unit.label
        (above if power > 0 else below).append(label + raised)
    if product.angles == product.cycles == 1:  # rad·Hz says what the hertz counts
        product = replace(product, cycles=0)
    under = f"/({'·'.join(below)})" if len(below) > 1 else "".join(f"/{label}" for label in below)
    return replace(product, label=("·".join(above) or "1") + under)


def unit_label(unit: str) -> str:
    """A unit fit to print: "kg/m³", "°C", "rpm", or "" for none."""
    return parse_unit(unit).label
