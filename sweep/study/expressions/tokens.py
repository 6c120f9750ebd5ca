"""The tokens of an expression, and how far a constant with its unit reaches among them."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass

from sweep._errors import InputError
from sweep.units.numerals import NUMBER
from sweep.units.text import clean
from sweep.units.words import WORDS, listed_unit

KEYWORDS = ("and", "or", "not", "if", "else")
_SIGNS = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "×": "*", "·": "*", "⋅": "*", "÷": "/", "π": "pi"})
_TOKEN = re.compile(
    r"""\ ?(?:
        (?P<number>(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<word>(?i:r\.p\.m\b\.?)|(?:Δ?°)?[^\W\d]\w*|[°%‰]|(?<=[0-9])(?:"|''?))
      | (?P<label>"[^"]*"|'[^']*')
      | (?P<sign>\*\*|[<>=!]=|//|<<|>>|.)
    )""",
    re.VERBOSE,
)
_VULGAR = re.compile("(?:(?<![\\w.])([0-9]{1,15}) ?)?([¼-¾⅐-⅞])")
_FRACTIONAL = re.compile(r"(?i)in\.?|inch(es)?|\"|''?|ft|zoll|дюйм\w*|[cm]?m|rev|deg|°|%")
"""Units whose fractions are usual. 1/2 s may as well be a rate."""
_JOINING_WORDS = ("per", "pro", "в", "sq", "square", "cu", "cubic")


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    start: int
    stop: int


class Tokens:
    """A cursor on the tokens of a text. `quantities` and `defined` are names, and so no units."""

    def __init__(self, text: str, quantities: Collection[str], defined: Collection[str]) -> None:
        text = _VULGAR.sub(lambda match: repr(int(match[1] or 0) + unicodedata.numeric(match[2])), text)
        self.text = clean(text).translate(_SIGNS)
        found = [(match, str(match.lastgroup)) for match in _TOKEN.finditer(self.text)]
        self._tokens = [Token(kind, match[kind], *match.span(kind)) for match, kind in found]
        self.warnings: list[str] = []
        self._quantities, self._defined, self._index = quantities, defined, 0

    def peek(self, ahead: int = 0) -> Token:
        index = self._index + ahead
        return self._tokens[index] if 0 <= index < len(self._tokens) else Token("end", "", *[len(self.text)] * 2)

    def skip(self) -> None:
        self._index += 1

    def take(self, *texts: str) -> str | None:
        text = self.peek().text
        self._index += text in texts
        return text if text in texts else None

    def since(self, start: int) -> str:
        """The text from a position to the end of the last token taken."""
        return self.text[start : self.peek(-1).stop]

    def tight(self, ahead: int) -> bool:
        """Whether no space stands before a token."""
        return self.peek(ahead - 1).stop == self.peek(ahead).start

    def take_constant(self) -> tuple[str, str]:
        """Take a number and the unit after it, if any. The unit runs on for as long as words of units follow."""
        first, divisor = self.peek(), self.peek(-1).text == "/"
        exponent = self.peek(-1 - (self.peek(-1).text == "-")).text in ("^", "**")
        length = 1 if exponent else self._number_length()
        self._index += length
        number, start = self.since(first.start), self.peek().start
        if not (length := self._unit_start(0, exponent)):
            if self._is_word(0) and self.peek().text != "%":
                raise InputError(f"write {number} * {self.peek().text} to multiply")
            return number, ""
        self._index += length
        self._index += self._power(0, bare=not divisor and self.peek(-1).text in ("min", "s", "K", "мин", "с"))
        while length := self._unit_factor():
            juxtaposed = length == 1
            self._index += length
            self._index += self._power(0, bare=juxtaposed)
        self._index += self.peek().text == "." and self.tight(0) and self.peek(-1).kind == "word"
        unit = self.since(start)
        if re.fullmatch(r"\d/\d+", number) and _FRACTIONAL.fullmatch(unit) is None:
            top, _, bottom = number.partition("/")
            self.warnings.append(
                f"{number} {unit} is read as a fraction; write a decimal, or {top} / ({bottom} {unit})"
            )
        return number, unit

    def _number_length(self) -> int:
        """The tokens in a number. Before a unit it may have any form that an input's has, such as 3/8 or 2×10^5."""
        match = NUMBER.match(self.text, self.peek().start)
        length = next((k + 1 for k in range(12) if match and self.peek(k).stop == match.end()), 1)
        if not match or length == 1 or "," in match[0]:
            return 1
        if not re.search(r"[-/*^xkK]", match[0]):
            return length  # grouped digits
        if not self._unit_start(length, exponent=False):
            return 1
        if match["top"] and self.tight(0) and self.peek(-1).text in ("*", "/"):
            if match["whole"]:
                raise InputError(f"put brackets around {match[0]} and its unit, or spaces around the operators")
            return 1 if self.peek(-1).text == "/" else length
        return length

    def _unit_start(self, ahead: int, exponent: bool) -> int:
        """The tokens up to the end of a unit's first word, as in mm, /K and 1/min; 0 if no unit begins here."""
        if self.peek(ahead).text == "%" and self.peek(ahead + 1).kind == "number":
            return 0
        if self._is_unit(ahead, joined=True):
            return 1
        one = self.peek(ahead).text == "1"
        word = self.peek(ahead + one + 1)
        if exponent or self.peek(ahead + one).text != "/" or not self._is_word(ahead + one + 1):
            return 0
        if one:
            return 3
        # A single letter is more likely the name of a missing quantity than a unit.
        usual = word.text in ("K", "s", "C", "F", "К") or (len(word.text) > 1 and listed_unit(word.text))
        return 2 if usual and not self._is_name(word.text) else 0

    def _unit_factor(self) -> int:
        """The tokens up to the end of the unit's next word or bracket of words, or 0 if it ends here."""
        sign, joined = self.peek().text, self.tight(0) and self.tight(1)
        if self._is_word(0):
            return int(sign in _JOINING_WORDS or self._is_unit(0, joined=True))
        if sign in ("-", ".") and joined and self.peek(-1).kind == "word" and listed_unit(self.peek(1).text):
            return 2 if self._is_unit(1, joined) else 0
        if sign not in ("*", "/"):
            return 0
        if self.peek(1).text != "(":
            return 2 if self._is_unit(1, joined) else 0
        ahead = 2
        while self._is_unit(ahead, joined):
            ahead = self._power(ahead + 1)
            if self.peek(ahead).text == ")":
                return ahead + 1
            ahead += self.peek(ahead).text in ("*", "/")
        return 0

    def _power(self, ahead: int, bare: bool = False) -> int:
        """Pass over a unit's exponent, if there is one. With `bare`, it may be written as in min-1."""
        if bare and self.peek(ahead).text == "-" and self.tight(ahead) and self.tight(ahead + 1):
            alone = not self._is_word(ahead + 2) and self.peek(ahead + 2).text not in ("/", "^", "**")
            return ahead + 2 if alone and self.peek(ahead + 1).text in ("1", "2", "3") else ahead
        if self.peek(ahead).text not in ("**", "^"):
            return ahead
        last = ahead + 1 + (self.peek(ahead + 1).text == "-")
        return last + 1 if self.peek(last).kind == "number" else ahead

    def _is_word(self, ahead: int) -> bool:
        return self.peek(ahead).kind == "word" and self.peek(ahead).text not in KEYWORDS

    def _is_name(self, word: str) -> bool:
        return word in self._quantities or word in self._defined or word == "pi"

    def _is_unit(self, ahead: int, joined: bool) -> bool:
        word = self.peek(ahead).text
        if not self._is_word(ahead) or self.peek(ahead + 1).text == "(":
            return False
        if self._is_name(word) and word in WORDS and (word in self._defined or not joined):
            unit = "rename the quantity" if word in self._defined else "leave out the spaces"
            raise InputError(
                f"'{word}' after a number could be a unit or a quantity; for the unit, {unit}; "
                f"for the quantity, put the constant in brackets, as in (2 mm) * {word}"
            )
        return word in WORDS or not self._is_name(word)
