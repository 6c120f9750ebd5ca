"""Read the text of a formula into a tree. Only what this grammar lists is accepted, and nothing is run as Python."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sweep._errors import InputError
from sweep.units.numerals import clean, shown
from sweep.units.words import WORDS

LENGTH = 2000
"""The most characters in an expression."""
DEPTH = 32
"""The deepest nesting of brackets, calls, signs and powers."""
KEYWORDS = ("and", "or", "not", "if", "else")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")

_LEVELS = (("or",), ("and",), COMPARISONS, ("+", "-"), ("*", "/"))
"""Operators that join two operands, from the loosest to the tightest."""
_NOT = 2
_SIGNS = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "×": "*", "·": "*", "⋅": "*", "÷": "/", "π": "pi"})
_TOKEN = re.compile(
    r"""\ ?(?:
        (?P<number>(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<word>(?:Δ?°)?[^\W\d]\w*|[°%‰])
      | (?P<label>"[^"]*"|'[^']*')
      | (?P<sign>\*\*|[<>=!]=|//|<<|>>|.)
    )""",
    re.VERBOSE,
)
_MENDS = {
    "=": "write == to compare",
    "&": "write 'and'",
    "|": "write 'or'",
    "!": "write 'not'",
    "~": "write 'not'",
    "%": "write mod(a, b) for a remainder",
    "//": "write floor(a / b)",
    ",": "write decimals with a point, and thousands with no mark",
}


@dataclass(frozen=True)
class Node:
    kind: str
    """"number", "name", "label", "call" (of a function, or of an operator by its sign) or "chain"."""
    text: str
    """As typed, for messages."""
    words: tuple[str, ...]
    """A number and its unit; a name, label or function; or the operators between a chain's operands."""
    operands: tuple["Node", ...] = ()

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield self.words[0]
        for operand in self.operands:
            yield from operand.names()


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str
    start: int
    stop: int


def parse(text: str, quantities: Collection[str], defined: Collection[str] = ()) -> Node:
    """The model's `quantities` and the study's `defined` names show where the unit after a number ends."""
    if len(text) > LENGTH:
        raise InputError(f"the expression has {len(text):,} characters and the most is {LENGTH:,}; split it into parts")
    parser = _Parser(clean(text).translate(_SIGNS), quantities, defined)
    node = parser.expression()
    parser.expect("")
    return node


def mentioned(text: str, known: Collection[str]) -> list[str]:
    """The names in an expression; all its words if it is malformed, so that reading it reports the true mistake."""
    try:
        return list(dict.fromkeys(parse(text, known).names()))
    except InputError:
        return list(dict.fromkeys(re.findall(r"[^\W\d]\w*", clean(text[: 10 * LENGTH]))))


class _Parser:
    def __init__(self, text: str, quantities: Collection[str], defined: Collection[str]) -> None:
        self._text, self._defined, self._names = text, defined, {*quantities, *defined, "pi"}
        found = [(match, str(match.lastgroup)) for match in _TOKEN.finditer(text)]
        self._tokens = [_Token(kind, match[kind], *match.span(kind)) for match, kind in found]
        self._place = self._depth = 0

    def _peek(self, ahead: int = 0) -> _Token:
        place = self._place + ahead
        return self._tokens[place] if place < len(self._tokens) else _Token("end", "", *[len(self._text)] * 2)

    def _take(self, *texts: str) -> str | None:
        text = self._peek().text
        self._place += text in texts
        return text if text in texts else None

    def _node(self, start: int, kind: str, words: tuple[str, ...], *operands: Node) -> Node:
        return Node(kind, self._text[start : self._peek(-1).stop], words, operands)

    def expect(self, text: str) -> None:
        if self._take(text) is None:
            raise self._unexpected(f"expected an operator{f' or {text!r}' if text else ''}")

    def _unexpected(self, mend: str) -> InputError:
        token = self._peek()
        if token.kind == "end":
            return InputError(f"the expression {'ends too soon' if self._tokens else 'is empty'}; {mend}")
        before = self._text[max(token.start - 30, 0) : token.start].strip()
        place = f"after {before!r}" if before else "at the start"
        return InputError(f"{shown(token.text)} is not allowed {place}; {_MENDS.get(token.text, mend)}")

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > DEPTH:
            raise InputError(f"the expression is nested more than {DEPTH} deep; split it into parts")

    def expression(self) -> Node:
        start, node = self._peek().start, self._chain(0)
        if not self._take("if"):
            return node
        condition = self._chain(0)
        self.expect("else")
        self._descend()
        other = self.expression()
        self._depth -= 1
        return self._node(start, "call", ("where",), condition, node, other)

    def _chain(self, level: int) -> Node:
        start = self._peek().start
        if level == len(_LEVELS):
            return self._factor()
        if level == _NOT and self._take("not"):
            self._descend()
            operand = self._chain(level)
            self._depth -= 1
            return self._node(start, "call", ("not",), operand)
        operands, signs = [self._chain(level + 1)], []
        while sign := self._take(*_LEVELS[level]):
            signs.append(sign)
            operands.append(self._chain(level + 1))
        return self._node(start, "chain", tuple(signs), *operands) if signs else operands[0]

    def _factor(self) -> Node:
        start = self._peek().start
        self._descend()
        if sign := self._take("+", "-"):
            node = self._factor()
            if sign == "-" and node.kind == "number" and node.words[1] and node.text[0] not in "-(":
                node = self._node(start, "number", (f"-{node.words[0]}", node.words[1]))  # -20 °C is not -(293 K)
            elif sign == "-":
                node = self._node(start, "call", ("-",), node)
        else:
            node = self._atom()
            if self._take("**", "^"):
                exponent = self._factor()
                node = self._node(start, "call", ("**",), node, exponent)
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        token = self._peek()
        if self._take("("):
            node = self.expression()
            self.expect(")")
            return self._node(token.start, node.kind, node.words, *node.operands)
        if token.kind not in ("number", "label") and not (token.text.isidentifier() and token.text not in KEYWORDS):
            raise self._unexpected("expected a number, a quantity or a function")
        self._place += 1
        if token.kind == "label":
            return self._node(token.start, "label", (token.text[1:-1],))
        if token.kind == "number":
            unit = self._unit(token)
            return self._node(token.start, "number", (token.text, unit))
        if not self._take("("):
            return self._node(token.start, "name", (token.text,))
        arguments = [self.expression()]
        while self._take(","):
            arguments.append(self.expression())
        self.expect(")")
        return self._node(token.start, "call", (token.text,), *arguments)

    def _unit(self, number: _Token) -> str:
        """Take the unit after a number. It runs on over * and / for as long as words of units follow."""
        first = self._peek()
        if first.kind != "word" or first.text in KEYWORDS or (first.text == "%" and self._peek(1).kind == "number"):
            return ""
        if not self._is_unit(0, joined=True):
            raise InputError(f"write {number.text} * {first.text} to multiply")
        if re.search(r"(?<![\w.])[1-9][0-9]*,$", self._text[: number.start]):
            raise InputError(f"the comma before {number.text} {first.text} is ambiguous; {_MENDS[',']}")
        self._place += self._power(1)
        while self._peek().text in ("*", "/") and (length := self._unit_factor()):
            self._place += self._power(length)
        return self._text[first.start : self._peek(-1).stop]

    def _unit_factor(self) -> int:
        """The tokens in an operator and the word or bracket of words after it, or 0 if these are no unit."""
        joined = self._peek(-1).stop + 1 == self._peek(1).start
        if self._peek(1).text != "(":
            return 2 if self._is_unit(1, joined) else 0
        ahead = 2
        while self._is_unit(ahead, joined):
            ahead = self._power(ahead + 1)
            if self._peek(ahead).text not in ("*", "/"):
                return ahead + 1 if self._peek(ahead).text == ")" else 0
            ahead += 1
        return 0

    def _power(self, ahead: int) -> int:
        """Pass over a unit's exponent, if there is one."""
        if self._peek(ahead).text not in ("**", "^"):
            return ahead
        last = ahead + 1 + (self._peek(ahead + 1).text == "-")
        return last + 1 if self._peek(last).kind == "number" else ahead

    def _is_unit(self, ahead: int, joined: bool) -> bool:
        token = self._peek(ahead)
        if token.kind != "word" or token.text in KEYWORDS or self._peek(ahead + 1).text == "(":
            return False
        if token.text in self._names and token.text in WORDS and (token.text in self._defined or not joined):
            unit = "rename the formula" if token.text in self._defined else "leave out the spaces"
            raise InputError(
                f"'{token.text}' after a number could be a unit or a quantity; for the unit, {unit}; "
                f"for the quantity, put the constant in brackets, as in (2 mm) * {token.text}"
            )
        return token.text in WORDS or token.text not in self._names
